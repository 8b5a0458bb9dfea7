//! Notes on a question that may not be what the user meant.

use std::time::{Duration, Instant};

use maxreach_core::{Argument, Control, Matrix, Problem, Verdict, builtin};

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
    let looks_back = problem.target().uses_previous();
    let standstill = || {
        let (initial, target) = (problem.initial().clone(), problem.target().clone());
        let step = u64::from(looks_back);
        let sets_alone = Problem::new(Matrix::identity(problem.events())?, initial, target)?;
        let control = Control::default().with_deadline(Instant::now() + PATIENCE);
        builtin::solve(&sets_alone.with_steps(step, Some(step))?, &control)
    };
    match standstill().map(builtin::Outcome::into_verdict) {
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
