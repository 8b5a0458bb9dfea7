//! Reach sets as unions of difference-bound matrices (DBMs): the paper's Algorithms 1 to 4.
//!
//! The method is exponential by nature. It looks at no more than 10,000,000 regions in one step,
//! holds no more than 100,000 DBMs or 256 MB in one set, and compares DBMs no more than 10⁹ times
//! to build it.

mod budget;
mod engine;
mod pwa;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;

use crate::{
    Algorithm, Control, Direction, Dynamics, Error, Matrix, Problem, Rational, Result, Set, Unroll,
    Verdict,
    dbm::{Frame, Source, Zone},
    steps,
};
use budget::{Budget, afford};
use engine::{OneShot, Sequential};
use pwa::Map;

/// Answers a problem with fixed delays. Past a budget the verdict is [`Verdict::Unknown`].
///
/// It proves [`Verdict::Unreachable`] by an empty set, an empty backward set, or a repeat of the
/// rows of `A^k` that the target watches. Failing that and a horizon, it gives up at a budget of
/// steps, which [`Control::with_max_steps`] replaces.
pub fn solve(problem: &Problem, algorithm: Algorithm, control: &Control) -> Result<Verdict> {
    needs_fixed_delays(problem)?;
    let direction = algorithm.direction();
    let verdict = match algorithm.unroll() {
        Unroll::Sequential => Sequential::new(problem, direction, control)
            .map(|mut engine| steps::run(problem, algorithm, &mut engine, control)),
        Unroll::OneShot => OneShot::new(problem, direction, control)
            .map(|mut engine| steps::run(problem, algorithm, &mut engine, control)),
    };
    verdict.unwrap_or_else(|error| {
        Ok(Verdict::Unknown { obstacle: steps::obstacle(error, control)?, checked_through: 0 })
    })
}

/// The reach sets after 1, 2, … steps, without end: forward, the states that runs from the
/// initial set are in; backward, the states whose runs are in the target.
///
/// A set with no alternative is empty. An error, such as [`Error::ExplicitBudget`], is the last
/// item.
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
    needs_fixed_delays(problem)?;
    let states = Frame::of_events(problem.events(), problem.denominator());
    let mut engine = Some(Sequential::new(problem, direction, control)?);
    Ok(std::iter::from_fn(move || {
        let set = engine.as_mut()?.next_set(&states);
        engine.take_if(|_| set.is_err());
        Some(set)
    }))
}

/// A set of states on which a matrix acts as an affine map.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Region {
    set: Set,
    dynamics: Vec<(usize, Rational)>,
}

impl Region {
    /// The states, as one conjunction.
    pub fn set(&self) -> &Set {
        &self.set
    }

    /// For each event, the `(source, delay)` that gives its next time: `x_source + delay`.
    pub fn dynamics(&self) -> &[(usize, Rational)] {
        &self.dynamics
    }
}

/// The piecewise-affine form of a square matrix with no empty row.
///
/// The regions are closed, cover all states and share only their borders. A region that is no more
/// than the border of another is left out.
pub fn regions(matrix: &Matrix, control: &Control) -> Result<Vec<Region>> {
    let events = Dynamics::fixed(matrix.clone())?.events();
    let states = Frame::of_events(events, matrix.denominator());
    afford(states.variables(), states.variables())?;
    let entry = |(event, source): (usize, &Source)| {
        let source = source.variable - 1;
        Some((source, matrix.get(event, source).finite()?))
    };
    let mut regions = Vec::new();
    let everything = Zone::everything(states.variables());
    let map = Map::new(matrix, matrix.denominator())?;
    map.pieces::<()>(&everything, &mut Budget::new(control), &mut |piece, sources| {
        let set = states.set(std::slice::from_ref(piece), control)?;
        let dynamics = sources[1..].iter().enumerate().filter_map(entry).collect();
        regions.push(Region { set, dynamics });
        afford(regions.len(), states.variables()).map(ControlFlow::Continue)
    })?;
    Ok(regions)
}

fn needs_fixed_delays(problem: &Problem) -> Result<()> {
    problem.dynamics().matrix().map(|_| ()).ok_or(Error::NeedsFixedDelays("the explicit method"))
}
