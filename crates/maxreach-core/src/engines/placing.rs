//! Conjunctions under a limit on incidents, by branching on where the incidents are.
//!
//! A branch is first decided as if there were no limit on the nodes that it leaves open. If that
//! gives a run with too many incidents, the branch forks at the largest of them.
//!
//! Invariant: no run of an earlier branch of the [`Placement`] is in the target.

use super::{Method, Outcome, Work};
use crate::{
    Argument, Control, Error, Obstacle, Problem, Result, Verdict, Witness,
    proof::{
        Certificate,
        placements::{Fork, Placed, Placement},
        separation::Lateness,
    },
};

/// The operations for all branches of a question, with no horizon and with one.
const WORK_BUDGET: u64 = 1 << 30;
const WORK_BUDGET_TO_A_HORIZON: u64 = 1 << 33;
/// What a system of some steps is taken to cost, and each of its arcs, states and constraints.
pub(super) const PER_BRANCH: usize = 1 << 14;
pub(super) const PER_ARC: usize = 1 << 8;

/// Decides one step of a question after another, within one budget.
pub(super) struct Placer<'a> {
    pub(super) work: Work<'a>,
    keeps_proof: bool,
    branches: u64,
    /// So many last steps are the next to be tried from anywhere.
    depth: u64,
}

impl<'a> Placer<'a> {
    pub(super) fn new(problem: &Problem, keeps_proof: bool, control: &'a Control) -> Self {
        let budget =
            if problem.horizon().is_some() { WORK_BUDGET_TO_A_HORIZON } else { WORK_BUDGET };
        let work = Work::new(control, control.max_steps().is_none().then_some(budget));
        Self { work, keeps_proof, branches: 0, depth: 1 }
    }

    /// Decides the first step of a problem with no modes and no pattern.
    pub(super) fn first_step(&mut self, problem: &Problem) -> Result<Outcome> {
        let (mut placement, step) = (Placement::from_start(problem)?, problem.first_step());
        let (verdict, forks) = match self.search(&mut placement)? {
            Ok(forks) => (Verdict::UnreachableWithin { checked_through: step }, forks),
            Err(run) => {
                let run = placement.lap.witness(&run, (problem, step.into()), self.work.control)?;
                (Verdict::Reachable(run), Vec::new())
            }
        };
        Ok(self.outcome(problem, verdict, Placed::FromStart(forks)))
    }

    /// Rules out all its steps, if their last few do that from any state that a run can be in.
    /// `initials` has the alternatives of the initial set that hold a state.
    pub(super) fn all_steps(
        &mut self,
        problem: &Problem,
        initials: &[usize],
        mut lateness: impl FnMut() -> Result<Vec<Lateness>>,
    ) -> Result<Option<Outcome>> {
        while self.depth <= Placement::deepest(problem) {
            let (depth, lateness) = (self.depth, lateness()?);
            let mut placement = Placement::from_anywhere(problem, depth, (initials, &lateness))?;
            if let Ok(forks) = self.search(&mut placement)? {
                let never =
                    Verdict::Unreachable(Argument::ClosedSet { from: problem.first_step() });
                let evidence = Placed::FromAnywhere { depth, lateness, forks };
                return Ok(Some(self.outcome(problem, never, evidence)));
            }
            self.depth *= 2;
        }
        Ok(None)
    }

    fn outcome(&self, problem: &Problem, verdict: Verdict, evidence: Placed) -> Outcome {
        let certificate = self.keeps_proof.then_some(Certificate::Placed(evidence));
        let conflict = problem.target().constraints().copied().collect();
        Outcome { conflict, ..Outcome::new(verdict, certificate) }
    }

    /// The tree that rules out every run within the limit, or else such a run.
    fn search(&mut self, placement: &mut Placement) -> Result<Result<Vec<Fork>, Witness>> {
        let (control, mut forks) = (&self.work.control.without_progress(), Vec::new());
        let size = placement.size();
        loop {
            self.work.spend(PER_BRANCH + PER_ARC * size)?;
            if control.max_steps() == Some(self.branches) {
                return Err(Error::StepBudget(self.branches));
            }
            self.branches += 1;
            let found =
                Method::Unrolled.solve(&placement.question()?, control, self.keeps_proof)?;
            let run = match found.verdict {
                Verdict::Reachable(run) => run,
                Verdict::Unknown { obstacle, .. } => return Err(stopped_by(&obstacle)),
                _ => {
                    forks.extend(found.certificate.map(Fork::Leaf));
                    match placement.next_branch() {
                        true => continue,
                        false => return Ok(Ok(forks)),
                    }
                }
            };
            let Some(mut open) = run.excess(&placement.limit, control)? else {
                return Ok(Err(run));
            };
            open.retain(|leg| !placement.has_passed(leg.to));
            let largest = open.iter().max_by_key(|leg| leg.delay.checked_sub(leg.wait.lower).ok());
            let node = largest.ok_or(Error::Internal("a branch has too many incidents"))?.to;
            forks.extend(self.keeps_proof.then_some(Fork::At(node)));
            placement.fork(node);
        }
    }
}

/// The error for an obstacle that the unrolled form has met on some steps in a row.
pub(super) fn stopped_by(obstacle: &Obstacle) -> Error {
    match *obstacle {
        Obstacle::Timeout | Obstacle::Cancelled => Error::Interrupted,
        Obstacle::OutOfRange => Error::OutOfRange,
        Obstacle::StepBudget(steps) => Error::StepBudget(steps),
        _ => Error::MemoryBudget("the steps in a row"),
    }
}
