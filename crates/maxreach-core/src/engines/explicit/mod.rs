//! Reach sets as unions of difference-bound matrices (DBMs): the paper's Algorithms 1 to 4.
//!
//! The method is exponential by nature. It looks at no more than 10,000,000 regions in one step,
//! holds no more than 100,000 DBMs or 256 MB in one set, and compares DBMs no more than 10⁹ times
//! to build it.
//!
//! ```
//! use maxreach_core::{Algorithm, Constraint, Control, Matrix, Problem, Set, Verdict, explicit};
//!
//! let gap = |least| Set::all_of([Constraint::at_least(0, 1, least)]);
//! let problem = Problem::new(Matrix::from_rows([[2, 5], [3, 3]])?, gap(3), gap(2))?;
//! for algorithm in Algorithm::ALL {
//!     let verdict = explicit::solve(&problem, algorithm, &Control::default())?;
//!     assert!(matches!(verdict, Verdict::Reachable(run) if run.step() == 2));
//! }
//! # Ok::<(), maxreach_core::Error>(())
//! ```

mod budget;
mod engine;
mod pwa;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;

use crate::{
    Algorithm, Control, Direction, Dynamics, Error, Matrix, Problem, Rational, Result, Set, Unroll,
    Verdict,
    dbm::{AffineRow, Frame, TightDbm},
    steps,
};
use budget::afford;
use engine::DbmEngine;
use pwa::PiecewiseMap;

/// Answers a problem with fixed delays. Past a budget the verdict is [`Verdict::Unknown`].
///
/// It proves [`Verdict::Unreachable`] by an empty set, an empty backward set, or a repeat of the
/// rows of `A^k` that the target watches. Failing that and a horizon, it gives up at a budget of
/// steps, which [`Control::with_max_steps`] replaces.
pub fn solve(problem: &Problem, algorithm: Algorithm, control: &Control) -> Result<Verdict> {
    problem.solve_by_stages(control, |problem| match DbmEngine::new(problem, algorithm, control) {
        Ok(mut engine) => steps::run(problem, algorithm, &mut engine, control),
        Err(error) => {
            Ok(Verdict::Unknown { obstacle: control.obstacle(error)?, checked_through: 0 })
        }
    })
}

/// The reach sets after 1, 2, … steps, without end: forward, the states that runs from the
/// initial set are in; backward, the states whose runs are in the target.
///
/// A forward set says nothing of a state that [has no time](Dynamics::has_time) at its step.
/// A set with no alternative is empty. An error, such as
/// [`Error::ExplicitBudget`], is the last item.
///
/// ```
/// use maxreach_core::{Constraint, Control, Direction, Matrix, Problem, Set, explicit};
///
/// let matrix = Matrix::from_rows([[2, 5], [3, 3]])?;
/// let initial = Set::all_of([Constraint::at_least(0, 1, 3)]);
/// let problem = Problem::new(matrix, initial, Set::everything())?;
/// let control = Control::default();
/// let mut sets = explicit::reach_sets(&problem, Direction::Forward, &control)?;
/// let one_behind = Set::all_of([Constraint::at_least(0, 1, -1), Constraint::at_most(0, 1, -1)]);
/// assert_eq!(sets.next(), Some(Ok(one_behind)));
/// # Ok::<(), maxreach_core::Error>(())
/// ```
pub fn reach_sets<'a>(
    problem: &'a Problem,
    direction: Direction,
    control: &'a Control,
) -> Result<impl Iterator<Item = Result<Set>> + 'a> {
    if direction == Direction::Backward && problem.pattern().is_some() {
        return Err(Error::NeedsSet("going backward"));
    }
    let algorithm = Algorithm::new(direction, Unroll::Sequential);
    let mut engine = Some(DbmEngine::new(problem, algorithm, control)?);
    Ok(std::iter::from_fn(move || {
        let set = engine.as_mut()?.next_set();
        engine.take_if(|_| set.is_err());
        Some(set)
    }))
}

/// A set of states on which a matrix acts as an affine map.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Region {
    set: Set,
    dynamics: Vec<(usize, Rational)>,
    /// The events whose row has no entry, in order.
    sources: Vec<usize>,
}

impl Region {
    /// The states, as one conjunction.
    pub fn set(&self) -> &Set {
        &self.set
    }

    /// For each event, the `(source, delay)` that gives its next time: `x_source + delay`.
    /// An event with no next time has a placeholder; [`Self::next_time`] tells it apart.
    pub fn dynamics(&self) -> &[(usize, Rational)] {
        &self.dynamics
    }

    /// An event's item of [`Self::dynamics`], unless its next time is ε.
    pub fn next_time(&self, event: usize) -> Option<(usize, Rational)> {
        self.dynamics.get(event).copied().filter(|_| self.sources.binary_search(&event).is_err())
    }
}

/// The piecewise-affine form of a square matrix.
///
/// The regions are closed, cover all states and share only their borders. A region that is no more
/// than the border of another is left out.
///
/// ```
/// use maxreach_core::{Control, Matrix, explicit};
///
/// let matrix = Matrix::from_rows([[Some(2), Some(5)], [None, None]])?;
/// let regions = explicit::regions(&matrix, &Control::default())?;
/// let next_times = |event| regions.iter().map(|it| it.next_time(event)).collect::<Vec<_>>();
/// assert_eq!(next_times(0), [Some((0, 2.into())), Some((1, 5.into()))]);
/// assert_eq!(next_times(1), [None, None]);
/// # Ok::<(), maxreach_core::Error>(())
/// ```
pub fn regions(matrix: &Matrix, control: &Control) -> Result<Vec<Region>> {
    let system = Dynamics::fixed(matrix.clone())?;
    let events = system.states();
    let states = Frame::of_events(events, matrix.denominator());
    afford(states.variables(), states.variables())?;
    let entry = |(event, picked): (usize, &AffineRow)| {
        let source = picked.variable.checked_sub(1);
        let entry = source.and_then(|source| Some((source, matrix.get(event, source).finite()?)));
        entry.unwrap_or((event, Rational::ZERO))
    };
    let mut regions = Vec::new();
    let everything = TightDbm::everything(states.variables());
    let map = PiecewiseMap::new(matrix, matrix.denominator(), |_| true, control)?;
    map.pieces::<()>(&everything, &mut |piece, sources| {
        let set = states.set(std::slice::from_ref(piece), control)?;
        let dynamics = sources[1..].iter().enumerate().map(entry).collect();
        regions.push(Region { set, dynamics, sources: system.sources().collect() });
        afford(regions.len(), states.variables()).map(ControlFlow::Continue)
    })?;
    Ok(regions)
}
