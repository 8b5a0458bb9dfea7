//! The order in which ends are searched, and with what budgets.

use std::time::Instant;

/// All unknown ends get one pass before any gets the next.
#[derive(Clone, Copy)]
pub(super) struct Pass {
    /// It covers more and more steps, and does not bisect for all at once.
    pub(super) covers: bool,
    /// The operations for each end, unless it gets the engine's own.
    pub(super) budget: Option<u64>,
    /// Ends whose turn comes later than this wait for the next pass.
    pub(super) until: Option<Instant>,
}

impl Pass {
    pub(super) const BISECT: Self = Self { covers: false, budget: None, until: None };
    pub(super) const COVER: Self = Self { covers: true, ..Self::BISECT };

    /// One hard end could use up a deadline with little to show, so brief passes come first.
    ///
    /// They are lost on an end that needs more, so they take only a share of the time. An
    /// operation takes some nanoseconds.
    pub(super) fn all(deadline: Option<Instant>) -> Vec<Self> {
        let brief = deadline.map(|deadline| {
            let now = Instant::now();
            let left = deadline.saturating_duration_since(now);
            let most = (left.as_nanos() / 64).min(1 << 27) as u64;
            let until = Some(now + left / 4);
            [(false, most / 4), (true, most)].map(|(covers, most)| Self {
                covers,
                budget: Some(most),
                until,
            })
        });
        brief.into_iter().flatten().chain([Self::BISECT, Self::COVER]).collect()
    }
}
