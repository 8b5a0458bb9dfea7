//! The built-in solver: complete answers without SAT search.
//!
//! Each step is a max-atom problem, decided by strategy iteration. The watched rows of `A^k` pass
//! through linear phases, and a phase is searched as a whole, so late steps cost no stepping and
//! the last phase settles all steps.

mod empty;
mod fixed;
mod game;
mod history;
mod laps;
mod look_ahead;
mod phase;
mod question;
mod record;
mod refutation;
mod rows;
mod search;
mod stepper;
#[cfg(test)]
pub(crate) mod tests;
pub(crate) mod unrolled;

use crate::{Argument, Constraint, Control, Problem, Proof, Result, Verdict, proof::Evidence};

/// A verdict, with what the solver learned on the way.
#[derive(Clone, Debug)]
pub struct Outcome {
    finding: Finding,
    proof: Option<Proof>,
}

/// What either form of the solver finds.
#[derive(Clone, Debug)]
struct Finding {
    verdict: Verdict,
    conflict: Vec<Constraint>,
    evidence: Option<Evidence>,
    rounds: u64,
    single_steps: u64,
}

impl Outcome {
    /// The answer.
    pub fn verdict(&self) -> &Verdict {
        &self.finding.verdict
    }

    /// The answer, by value.
    pub fn into_verdict(self) -> Verdict {
        self.finding.verdict
    }

    /// The target's constraints that the refutations use. These alone keep runs out of the target
    /// at every refuted step.
    pub fn conflict(&self) -> &[Constraint] {
        &self.finding.conflict
    }

    /// The proof, if [`prove`] was called and the verdict is not unknown.
    pub fn proof(&self) -> Option<&Proof> {
        self.proof.as_ref()
    }

    /// The rounds of strategy iteration. This is a measure of work, and may change between releases.
    pub fn rounds(&self) -> u64 {
        self.finding.rounds
    }

    /// The steps taken one at a time. This is a measure of work, and may change between releases.
    pub fn single_steps(&self) -> u64 {
        self.finding.single_steps
    }
}

/// Answers the question.
///
/// With fixed delays the verdict is unknown only if `control` stops the work, a number outgrows
/// 128 bits, or a million single steps show no period. Uncertain delays, and fixed ones whose
/// watched rows are too large to hold, are unrolled step by step; without a horizon that can also
/// end as unknown, after a budget of steps and operations.
pub fn solve(problem: &Problem, control: &Control) -> Result<Outcome> {
    Ok(Outcome { finding: find(problem, control, false)?, proof: None })
}

/// [`solve`], with a [`Proof`] of the verdict. This can take longer and more memory.
pub fn prove(problem: &Problem, control: &Control) -> Result<Outcome> {
    let mut finding = find(problem, control, true)?;
    let proof =
        finding.evidence.take().map(|evidence| Proof::new(problem, &finding.verdict, evidence));
    Ok(Outcome { proof: proof.transpose()?.flatten(), finding })
}

impl Problem {
    /// Answers the question with the built-in solver and its default budget.
    pub fn solve(&self) -> Result<Verdict> {
        solve(self, &Control::default()).map(Outcome::into_verdict)
    }
}

fn find(problem: &Problem, control: &Control, keep_proof: bool) -> Result<Finding> {
    let _span = tracing::info_span!("builtin", events = problem.events()).entered();
    let finding = match with_empty_set(problem, control) {
        Ok(Some(finding)) => finding,
        Ok(None) => match problem.dynamics().matrix() {
            Some(matrix) if !unrolled::suits_fixed_delays(problem, matrix) => {
                fixed::solve(problem, matrix, control, keep_proof)?
            }
            _ => unrolled::solve(problem, control, keep_proof)?,
        },
        Err(error) => Finding::at_once(
            Verdict::Unknown { obstacle: control.obstacle(error)?, checked_through: 0 },
            None,
        ),
    };
    tracing::info!(rounds = finding.rounds, single_steps = finding.single_steps, "finished");
    Ok(finding)
}

fn with_empty_set(problem: &Problem, control: &Control) -> Result<Option<Finding>> {
    let never =
        |argument, evidence| Finding::at_once(Verdict::Unreachable(argument), Some(evidence));
    if let Some(cycles) = empty::contradictions(problem.initial(), control)? {
        return Ok(Some(never(Argument::EmptyInitialSet, Evidence::EmptyInitialSet(cycles))));
    }
    let cycles = empty::contradictions(problem.target(), control)?;
    Ok(cycles.map(|cycles| never(Argument::EmptyTarget, Evidence::EmptyTarget(cycles))))
}

impl Finding {
    fn at_once(verdict: Verdict, evidence: Option<Evidence>) -> Self {
        Self { verdict, conflict: Vec::new(), evidence, rounds: 0, single_steps: 0 }
    }
}
