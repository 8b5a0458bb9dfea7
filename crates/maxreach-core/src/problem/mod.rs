//! The question: a system, two sets, and the steps that count.

mod lap;
mod requirement;
mod runs;
mod stages;

pub(crate) use lap::{Lap, Steps};
pub use requirement::Requirement;
pub use runs::Runs;

use crate::{
    Constraint, Delay, Dynamics, Error, EventGraph, Matrix, Pattern, Place, Rational, Result, Set,
    Term,
};

/// "Can a run that starts in the initial set be in the target at some step, and at which first?"
///
/// Steps count from 1 and have no end, unless [`Self::with_steps`] says otherwise.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    runs: Runs,
    target: Set,
    pattern: Option<Pattern>,
    denominator: i128,
}

impl Runs {
    /// The question whether one of them is in `target` at a step that counts.
    ///
    /// The target cannot name an event that [loses its time](Dynamics::require_lasting).
    pub fn reaching(&self, target: Set) -> Result<Problem> {
        self.matching(target.into())
    }

    /// The question whether one of them matches `pattern` at a step that counts.
    pub fn matching(&self, pattern: Pattern) -> Result<Problem> {
        if pattern.lookback() > Pattern::MAX_LOOKBACK {
            return Err(Error::LooksTooFarBack(pattern.lookback()));
        }
        let on_times = pattern.constraints().filter(|c| c.mode_test().is_none());
        self.require_readable(on_times.flat_map(|c| [c.left(), c.right()]))?;
        pattern
            .constraints()
            .filter_map(Constraint::mode_test)
            .try_for_each(|it| self.require_mode(it))?;
        let denominator = self.denominator_with(pattern.constraints().map(Constraint::bound))?;
        let (target, pattern) = match pattern.as_set() {
            Some(set) => (set.clone(), None),
            None => (Set::everything(), Some(pattern)),
        };
        Ok(Problem { runs: self.clone(), target, pattern, denominator })
    }
}

impl Problem {
    /// The largest first step or horizon: 10¹⁸.
    pub const MAX_STEP: u64 = runs::MAX_STEP;

    /// The largest common denominator of a problem's numbers, and the largest numerator over it:
    /// 10³⁰. The rest of 128 bits is room to compute in.
    pub const MAX_NUMBER: i128 = runs::MAX_NUMBER;

    /// The question for `x(k) = matrix ⊗ x(k−1)`.
    pub fn new(matrix: Matrix, initial: Set, target: Set) -> Result<Self> {
        Self::with_dynamics(Dynamics::fixed(matrix)?, initial, target)
    }

    /// The question for any system: [`Runs::new`], [reaching](Runs::reaching) the target.
    pub fn with_dynamics(dynamics: Dynamics, initial: Set, target: Set) -> Result<Self> {
        Runs::new(dynamics, initial)?.reaching(target)
    }

    /// Counts only the steps from `from` to `horizon`, both included. Step 0 is the start itself.
    pub fn with_steps(self, from: u64, horizon: Option<u64>) -> Result<Self> {
        let goal = self.goal();
        self.runs.with_steps(from, horizon)?.matching(goal)
    }

    /// The runs and the steps that the question is about.
    pub fn runs(&self) -> &Runs {
        &self.runs
    }

    /// The system's step.
    pub fn dynamics(&self) -> &Dynamics {
        self.runs.dynamics()
    }

    /// The number of events.
    pub fn events(&self) -> usize {
        self.dynamics().states()
    }

    /// The set that runs start in.
    pub fn initial(&self) -> &Set {
        self.runs.initial()
    }

    /// The set to be reached. With a [pattern](Self::pattern) it is every state, so a solver that
    /// knows no patterns may find a run that fails its replay, but never rules one out wrongly.
    pub fn target(&self) -> &Set {
        &self.target
    }

    /// What runs must match, if it is more than a set. See [`Self::solve_by_stages`].
    pub fn pattern(&self) -> Option<&Pattern> {
        self.pattern.as_ref()
    }

    /// The pattern, or else the target as one.
    pub(crate) fn goal(&self) -> Pattern {
        self.pattern.clone().unwrap_or_else(|| self.target.clone().into())
    }

    /// The first step that counts.
    pub fn first_step(&self) -> u64 {
        self.runs.first_step()
    }

    /// The last step that counts, if there is one.
    pub fn horizon(&self) -> Option<u64> {
        self.runs.horizon()
    }

    /// The same question with no limit on incidents. What rules its steps out does so for this one.
    pub(crate) fn without_limit(&self) -> Self {
        let mut problem = self.clone();
        problem.runs.dynamics = self.dynamics().without_limit();
        problem
    }

    /// The same question with every state as a node, as the first proof format cites it. Fixed
    /// delays are those of the system's [matrix](Dynamics::matrix).
    pub(crate) fn in_first_order_form(&self) -> Result<Self> {
        let graph = |end: fn(&Delay) -> Rational| {
            let into = |to| {
                self.dynamics().delays_into(to).filter_map(move |delay| {
                    let tokens = matches!(delay.source, Term::Previous(_)).into();
                    Some(Place::new(delay.source.event()?, to, end(&delay), tokens))
                })
            };
            EventGraph::new(self.events(), (0..self.events()).flat_map(into))
        };
        let dynamics = match self.dynamics().matrix() {
            Some(matrix) => Dynamics::fixed(matrix.clone())?,
            None => Dynamics::of_uncertain_graph(&graph(|it| it.lower)?, &graph(|it| it.upper)?)?,
        };
        let mut problem = self.clone();
        problem.runs.dynamics = dynamics;
        Ok(problem)
    }

    /// Whether shifting all times of a step alike leaves its answer as it is, because one of the
    /// sets has no absolute bound and absorbs the shift.
    pub(crate) fn shift_is_free(&self) -> bool {
        !(self.initial().has_absolute_bound() && self.target.has_absolute_bound())
    }

    /// A common denominator of all delays and bounds. No numerator over it exceeds
    /// [`Self::MAX_NUMBER`].
    pub(crate) fn denominator(&self) -> i128 {
        self.denominator
    }
}
