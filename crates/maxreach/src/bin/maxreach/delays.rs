//! The choices behind a witness with uncertain delays.

use maxreach_core::{Delay, Problem, Rational, Result, Witness};

use crate::input::Input;

/// A delay that a run makes longer than its shortest.
pub(crate) struct Chosen {
    /// The step of the event that waits.
    pub(crate) step: u64,
    pub(crate) from: usize,
    pub(crate) to: usize,
    pub(crate) tokens: u64,
    pub(crate) delay: Rational,
    pub(crate) allowed: Delay,
}

/// The delays of a run that are longer than they need be, step by step.
pub(crate) fn longer_delays(
    input: &Input,
    problem: &Problem,
    witness: &Witness,
) -> Result<Vec<Chosen>> {
    let (mut longer, mut before) = (Vec::new(), witness.start().to_vec());
    for (step, now) in (1..).zip(witness.states().skip(1)) {
        let now = now?;
        for to in 0..input.names().len() {
            for (allowed, delay) in problem.dynamics().chosen_delays(to, &before, &now)? {
                if let Some((from, tokens)) = input.meaning(allowed.source)
                    && delay > allowed.lower
                {
                    longer.push(Chosen { step, from, to, tokens, delay, allowed });
                }
            }
        }
        before = now;
    }
    Ok(longer)
}
