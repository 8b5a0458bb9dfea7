//! What one cycle says about all capacities.
//!
//! An arc of a buffer stays the same up to some capacity. Past that, its claim waits for an earlier
//! place, and places are freed in order. So the claim still waits for the same release one step
//! further back, and one more for each lap of capacity. A cycle therefore bounds the cycle time at
//! every choice of capacities, by its delay over the tokens that it has there.

use super::Buffer;
use crate::{Error, Rational, Result, algebra::times};

/// What the cycle time is to be. Ratios are in scaled delays.
#[derive(Clone, Copy, Debug)]
pub(super) enum Goal {
    Live,
    AtMost(Rational),
    Below(Rational),
}

impl Goal {
    pub(super) fn is_met_by(self, ratio: Rational) -> bool {
        match self {
            Self::Live => true,
            Self::AtMost(most) => ratio <= most,
            Self::Below(limit) => ratio < limit,
        }
    }
}

/// A cycle whose tokens are `tokens` plus those of each share.
#[derive(Debug)]
pub(super) struct Cut {
    pub(super) delay: i128,
    pub(super) tokens: i128,
    pub(super) shares: Vec<Share>,
}

impl Cut {
    /// Its delay over its tokens, which no cycle time at these capacities is below, if it is above 0.
    pub(super) fn ratio(&self, capacities: &[u64]) -> Option<Rational> {
        let own = self.shares.iter().map(|it| i128::from(it.tokens(capacities[it.buffer])));
        Rational::new(self.delay, self.tokens + own.sum::<i128>()).ok().filter(|_| self.delay > 0)
    }

    /// The tokens that it is short of its need.
    #[inline]
    pub(super) fn lack(&self, need: u64, capacity: impl Fn(usize) -> u64) -> u64 {
        let shares = self.shares.iter().map(|share| share.tokens(capacity(share.buffer)));
        shares.fold(need, u64::saturating_sub)
    }

    /// Whether the other rules some capacities out, and this one surely all of them.
    pub(super) fn implies(
        &self,
        need: u64,
        (other, needed): &(Self, u64),
        buffers: &[Buffer],
    ) -> bool {
        let least = |buffer: usize| buffers[buffer].least;
        let short = other.lack(*needed, least);
        // The largest capacity of a buffer at which the other can fail.
        let most = |buffer| {
            let share = other.shares.iter().find(|share| share.buffer == buffer)?;
            share.capacity(share.tokens(least(buffer)) + short).ok()?.checked_sub(1)
        };
        let mut shares = self.shares.iter();
        let tokens = shares.try_fold(0_u64, |sum, it| sum.checked_add(it.tokens(most(it.buffer)?)));
        short > 0 && tokens.is_some_and(|tokens| tokens < need)
    }

    /// The tokens that its shares need together. A ratio in the goal must be above 0.
    pub(super) fn need(&self, goal: Goal) -> Result<u64> {
        let over = |ratio: Rational, short: i128| {
            let most = times(self.delay.max(0), ratio.denominator())? - short;
            Ok::<_, Error>(most.div_euclid(ratio.numerator()) + 1)
        };
        let all = match goal {
            Goal::Live => 1,
            Goal::AtMost(ratio) => over(ratio, 1)?.max(1),
            Goal::Below(ratio) => over(ratio, 0)?,
        };
        u64::try_from(all.saturating_sub(self.tokens).max(0)).map_err(|_| Error::OutOfRange)
    }
}

/// The tokens that one buffer puts on a cycle: a staircase that repeats with each lap.
#[derive(Debug)]
pub(super) struct Share {
    pub(super) buffer: usize,
    lap: u64,
    /// Past each of these capacities within a lap, so many arcs have their next token.
    stairs: Vec<(u64, u64)>,
}

impl Share {
    /// `lasts` has, for each arc and in rising order, where within a lap its capacities end.
    pub(super) fn new(buffer: usize, lap: u64, lasts: impl Iterator<Item = u64>) -> Self {
        let mut stairs: Vec<(u64, u64)> = Vec::new();
        for (last, arcs) in lasts.zip(1..) {
            stairs.pop_if(|stair| stair.0 == last);
            stairs.push((last, arcs));
        }
        Self { buffer, lap, stairs }
    }

    fn arcs(&self) -> u64 {
        self.stairs.last().map_or(0, |stair| stair.1)
    }

    /// The most tokens that one more place can bring.
    pub(super) fn steepest(&self) -> u64 {
        let below = std::iter::once(0).chain(self.stairs.iter().map(|stair| stair.1));
        self.stairs.iter().zip(below).map(|(stair, below)| stair.1 - below).max().unwrap_or(1)
    }

    #[inline]
    pub(super) fn tokens(&self, capacity: u64) -> u64 {
        let (laps, rest) = (capacity / self.lap, capacity % self.lap);
        let passed = self.stairs.partition_point(|stair| stair.0 < rest);
        let within = passed.checked_sub(1).map_or(0, |nth| self.stairs[nth].1);
        laps.saturating_mul(self.arcs()).saturating_add(within)
    }

    /// The least capacity with so many tokens.
    #[inline]
    pub(super) fn capacity(&self, tokens: u64) -> Result<u64> {
        let Some(before) = tokens.checked_sub(1) else { return Ok(0) };
        let (laps, rest) = (before / self.arcs(), before % self.arcs());
        let (last, _) = self.stairs[self.stairs.partition_point(|stair| stair.1 <= rest)];
        let capacity = laps.checked_mul(self.lap).and_then(|it| it.checked_add(last + 1));
        capacity.ok_or(Error::OutOfRange)
    }
}
