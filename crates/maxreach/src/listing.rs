//! The time that a report has for spelling out its runs, which can take longer than finding them.

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
    },
    time::{Duration, Instant},
};

use maxreach_core::Control;

use crate::Note;

/// So many times are listed however late it is, so that small reports are always whole.
const FREE_TIMES: u64 = 200_000;
const TIME_FOR_A_PICTURE: Duration = Duration::from_millis(250);

/// By default there is no limit. Clones share what has been listed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Listing(Option<Arc<Limit>>);

#[derive(Debug)]
struct Limit {
    control: Control,
    times: AtomicU64,
    is_cut: AtomicBool,
}

impl Listing {
    /// What is left of the work under `control`.
    pub(crate) fn within(control: Control) -> Self {
        Self(Some(Arc::new(Limit { control, times: 0.into(), is_cut: false.into() })))
    }

    /// Whether there is time to go on, with so many more times.
    pub(crate) fn affords(&self, times: u64) -> bool {
        let Some(limit) = &self.0 else { return true };
        let listed = limit.times.load(Relaxed).saturating_add(times);
        limit.times.store(listed, Relaxed);
        let is_cut = listed > FREE_TIMES && limit.control.interruption().is_some();
        !(limit.is_cut.fetch_or(is_cut, Relaxed) || is_cut)
    }

    /// `control`, with no more time than is left, but with enough for a small picture.
    pub(crate) fn limiting(&self, control: Control) -> Control {
        let deadline = self.0.as_ref().and_then(|limit| limit.control.deadline());
        let deadline = deadline.map(|deadline| deadline.max(Instant::now() + TIME_FOR_A_PICTURE));
        deadline.into_iter().fold(control, Control::with_deadline)
    }

    pub(crate) fn note(&self) -> Option<Note> {
        let why = self.0.as_ref().filter(|it| it.is_cut.load(Relaxed))?.control.interruption()?;
        Some(Note::warning(format!("runs are cut short or left out ({why}); the answers stand")))
    }
}
