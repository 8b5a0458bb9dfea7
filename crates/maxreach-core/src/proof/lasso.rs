//! A run that comes back to a state that it had, shifted, and matches a goal on the way.
//!
//! Invariant: the same delays lead from the shifted state to the same times, shifted. So the run
//! can go round for ever, and a goal that no shift changes is matched in each round. Under a limit on
//! the incidents of a whole run, it is the run with the shortest delays that must come round. Any one
//! of its rounds can then have the incidents.

use super::{Checked, require};
use crate::{
    Constraint, Control, Dynamics, Problem, Rational, Result, Witness,
    replay::{Raised, RunPlan},
    stored::stored,
};

/// The steps times the states and arcs of a lasso, which is followed in fractions.
const MOST_WORK: u64 = 1 << 24;

stored! {
    /// The run from `start` matches at `step`, and is `period` steps after `from` where it was then.
    pub(crate) struct Lasso {
        pub(crate) start: Vec<Rational>,
        pub(crate) raised: Vec<Raised>,
        pub(crate) step: u64,
        pub(crate) from: u64,
        pub(crate) period: u64,
    }
}

impl Lasso {
    pub(crate) fn most_steps(dynamics: &Dynamics) -> u64 {
        MOST_WORK / (dynamics.states() + dynamics.arc_count()) as u64
    }

    /// The states, from step 0 on, of the run that must come round to its state at `from`.
    pub(crate) fn round(run: &Witness, from: u64) -> impl Iterator<Item = Result<Vec<Rational>>> {
        let is_once = run.dynamics().incidents().is_some_and(|it| !it.is_per_step());
        run.calm_after(if is_once { from } else { run.step() })
    }

    /// Whether the state `now` is the state `then`, of step `from`, but for a shift that the goal
    /// does not notice.
    pub(crate) fn closes(
        problem: &Problem,
        (from, then): (u64, &[Rational]),
        now: &[Rational],
    ) -> Result<bool> {
        let dynamics = problem.dynamics();
        let mut shift =
            problem.goal().constraints().any(Constraint::is_absolute).then_some(Rational::ZERO);
        for state in (0..then.len()).filter(|&state| dynamics.has_time(state, from)) {
            let own = now[state].checked_sub(then[state])?;
            if *shift.get_or_insert(own) != own {
                return Ok(false);
            }
        }
        Ok(dynamics.has_lost_all_by(from))
    }

    /// Verifies that some run matches the goal at `step`, and after each `period`.
    pub(super) fn check(&self, problem: &Problem, control: &Control) -> Checked {
        let &Self { step, from, period, .. } = self;
        let end = from.saturating_add(period);
        require(problem.horizon().is_none(), "those steps do not all count")?;
        require(end <= Self::most_steps(problem.dynamics()), "the round ends too late to follow")?;
        let is_inside = from + problem.goal().lookback() < step && step <= end;
        require(is_inside, "the round does not hold all steps that the requirement reads")?;
        let run = Witness::from_plan(
            problem,
            RunPlan::new(self.start.clone(), self.raised.clone()),
            step,
            control,
        )?;
        let (mut then, mut now) = (Vec::new(), Vec::new());
        for (at, state) in (0..=end).zip(Self::round(&run, from)) {
            control.proceed()?;
            *if at == from { &mut then } else { &mut now } = state?;
        }
        require(Self::closes(problem, (from, &then), &now)?, "the run does not come round")
    }
}
