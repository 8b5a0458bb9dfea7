//! Events with no entry cannot be late, and yet a one-off delay can hold them up.

use super::choice::Choice;
use crate::{Control, Dynamics, Rational, Result};

/// The events with no entry that happen later than in the same run without its one-off delays.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct HeldUp {
    /// Those that are held up at some step, in order.
    pub events: Vec<usize>,
    /// The last step that was followed at which one of them is.
    pub last_step: u64,
    /// Whether the two runs have met, so that none is held up later.
    pub is_over: bool,
}

impl HeldUp {
    /// Follows both runs for at most `budget` steps. `None` if no such event is held up.
    pub(super) fn of(
        system: &Dynamics,
        choose: Choice,
        start: &[Rational],
        budget: u64,
        control: &Control,
    ) -> Result<Option<Self>> {
        let (Some(timetable), Some(source)) = (system.timetable(), system.one_off_source()) else {
            return Ok(None);
        };
        let events = system.own_events();
        let unlisted: Vec<_> = (0..events).filter(|&it| timetable.entry(it).is_none()).collect();
        let longest = timetable.one_offs().map(|(_, late)| late).max();
        let Some(longest) = longest.filter(|_| !unlisted.is_empty()) else { return Ok(None) };
        // So early, the source of the one-off delays holds nothing back.
        let mut runs = [start.to_vec(), start.to_vec()];
        runs[1][source] = -longest;
        let (mut is_held, mut last_step) = (vec![false; events], 0);
        for step in 1..=budget {
            control.proceed()?;
            for state in &mut runs {
                *state = choose.next_state(system, step, state)?;
            }
            for &event in unlisted.iter().filter(|&&event| runs[0][event] > runs[1][event]) {
                (is_held[event], last_step) = (true, step);
            }
            if runs[0] == runs[1] {
                break;
            }
        }
        let events: Vec<_> = unlisted.into_iter().filter(|&event| is_held[event]).collect();
        Ok((!events.is_empty()).then(|| Self { events, last_step, is_over: runs[0] == runs[1] }))
    }
}
