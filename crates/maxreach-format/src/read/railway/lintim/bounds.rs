//! How long an activity lasts in a timetable, which has its times only modulo the period.

use maxreach_core::Rational;

use crate::{Result, named::periods_to_reach, read::railway::network::Network};

/// An end that comes up to this part of a period before its start is a slip in the timetable.
const SLIPS_A_PERIOD: i64 = 10;

/// An activity's bounds, and its duration in the timetable.
#[derive(Clone, Copy)]
pub(super) struct Timed {
    pub(super) lower: Rational,
    pub(super) upper: Rational,
    pub(super) scheduled: Rational,
}

impl Timed {
    /// With the duration that is nearest to the bounds. Of two, it is the shorter, which makes a train
    /// late where the other would hide the fault. Nobody plans an end long before its start, so such
    /// a duration is the longer one.
    pub(super) fn nearest(
        network: &Network,
        [from, to]: [usize; 2],
        [lower, upper]: [Rational; 2],
    ) -> Result<Self> {
        let long = Self { lower, upper, scheduled: network.time_to_next(from, to, lower)? };
        if long.is_within_bounds() {
            return Ok(long);
        }
        let short = Self { scheduled: long.scheduled.checked_sub(network.period())?, ..long };
        let is_slip = short.scheduled.checked_mul((-SLIPS_A_PERIOD).into())? <= network.period();
        Ok(if is_slip && short.violation()? <= long.violation()? { short } else { long })
    }

    /// A headway, with the time from one train to the next run of the other, which is at most a period.
    ///
    /// Bounds past the period keep a train clear of a repetition of the first. Both move by the same
    /// number of periods.
    pub(super) fn headway(
        network: &Network,
        [from, to]: [usize; 2],
        [lower, upper]: [Rational; 2],
    ) -> Result<Self> {
        let period = network.period();
        let reduced = periods_to_reach(-lower, period)?.1;
        let (lower, upper) = (reduced, upper.checked_sub(lower)?.checked_add(reduced)?);
        let next =
            Self { lower, upper, scheduled: network.time_to_next(from, to, Rational::ZERO)? };
        let later = Self { scheduled: next.scheduled.checked_add(period)?, ..next };
        let (now, then) = (next.violation()?, later.violation()?);
        let is_shifted = upper > period && then < now;
        // Of two trains at one time, either may be ahead. Where the bounds do not say which, one order
        // for all ties makes no cycle.
        let is_open = is_shifted || now.min(then) > Rational::ZERO;
        if next.scheduled == Rational::ZERO && if is_open { from > to } else { then < now } {
            return Ok(later);
        }
        let shift = if is_shifted { period } else { Rational::ZERO };
        Ok(Self { lower: lower.checked_sub(shift)?, upper: upper.checked_sub(shift)?, ..next })
    }

    /// Whether it is within wide bounds only by lasting nearly a period longer than it needs.
    pub(super) fn may_be_too_short(self, period: Rational) -> Result<bool> {
        let lacking = self.lower.checked_add(period)?.checked_sub(self.scheduled)?;
        Ok(self.is_within_bounds() && lacking.checked_mul(SLIPS_A_PERIOD.into())? <= period)
    }

    pub(super) fn is_within_bounds(self) -> bool {
        (self.lower..=self.upper).contains(&self.scheduled)
    }

    /// How far the duration lies outside the bounds.
    fn violation(self) -> Result<Rational> {
        let (short, long) =
            (self.lower.checked_sub(self.scheduled)?, self.scheduled.checked_sub(self.upper)?);
        Ok(short.max(long).max(Rational::ZERO))
    }
}
