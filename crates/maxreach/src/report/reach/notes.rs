//! Notes on a question that may not be what the user meant.

use std::time::{Duration, Instant};

use maxreach_core::{Argument, Control, Matrix, Problem, Result, Runs, Set, Verdict, builtin};

use crate::{Note, Question};

/// Two sets of 10,000 alternatives make 10⁸ pairs, and no note is worth waiting for those.
const PATIENCE: Duration = Duration::from_millis(500);
/// A larger system is not worth a second copy.
const MOST_STATES: usize = 200_000;

/// Says if a set is empty, or if runs can be in the target before they start.
pub(crate) fn on_question(question: &Question, problem: &Problem) -> Option<Note> {
    if !question.wants_notes() || problem.events() > MOST_STATES {
        return None;
    }
    let _span = tracing::info_span!("notes").entered();
    // Step 0 has no mode, so of a target with one, only the times can be looked at alone.
    let target = problem.target();
    let looks_back = target.tests_modes() || target.uses_previous() || problem.pattern().is_some();
    match standing_still(problem.initial(), &target.without_mode_tests(), problem.events()) {
        Ok(Verdict::Unreachable(empty @ (Argument::EmptyInitialSet | Argument::EmptyTarget))) => {
            Some(Note::warning(format!("{empty}: no state meets its constraints")))
        }
        Ok(Verdict::Reachable(_)) if !looks_back && problem.first_step() > 0 => {
            let message = "the initial set already meets the target at step 0, which counts only with `from` 0";
            Some(Note::new(message).about("from"))
        }
        _ => None,
    }
}

/// Whether a set of the states of `runs` is quickly seen to be empty.
pub(crate) fn is_empty(set: &Set, runs: &Runs) -> bool {
    let (states, empty) =
        (runs.dynamics().states(), Verdict::Unreachable(Argument::EmptyInitialSet));
    states <= MOST_STATES && standing_still(set, &Set::everything(), states) == Ok(empty)
}

/// The verdict on the two sets alone.
fn standing_still(initial: &Set, target: &Set, states: usize) -> Result<Verdict> {
    let step = u64::from(target.uses_previous());
    let problem = Problem::new(Matrix::identity(states)?, initial.clone(), target.clone())?;
    let control = Control::default().with_deadline(Instant::now() + PATIENCE);
    Ok(builtin::solve(&problem.with_steps(step, Some(step))?, &control)?.into_verdict())
}
