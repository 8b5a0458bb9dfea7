//! A buffer, as the arcs by which events wait for its free places.

use crate::{Error, Place, Rational, Result, spectral::ScaledArc, system::require_event};

/// Arcs whose tokens are to be chosen.
#[derive(Clone, Debug)]
pub struct Buffer {
    /// Each event that claims places in a step, with all that are claimed up to it.
    pub(super) claims: Vec<(usize, u64)>,
    /// The same for the events that free places, each so long after it.
    pub(super) releases: Vec<(usize, Rational, u64)>,
    /// The places that are full at the start.
    held: u64,
    pub(super) least: u64,
    pub(super) weight: u64,
}

impl Buffer {
    /// One arc, whose tokens are the capacity. Those that it is given with do not count.
    pub fn of_arc(arc: Place) -> Self {
        Self::of_queue([(arc.to, 1)], [(arc.from, arc.delay, 1)], 0)
    }

    /// A queue that holds `held` items at the start. In each step, events claim so many places in
    /// turn, and others free so many in turn, each after a delay.
    ///
    /// The rest of the graph must see to it that places are freed in that order, also from one step
    /// to the next. A claim then waits only for the last place that it needs.
    #[doc(hidden)]
    pub fn of_queue(
        claims: impl IntoIterator<Item = (usize, u64)>,
        releases: impl IntoIterator<Item = (usize, Rational, u64)>,
        held: u64,
    ) -> Self {
        let (mut claimed, mut freed) = (0_u64, 0_u64);
        let claims = claims.into_iter().filter(|it| it.1 > 0).map(|(event, places)| {
            claimed = claimed.saturating_add(places);
            (event, claimed)
        });
        let releases = releases.into_iter().filter(|it| it.2 > 0).map(|(event, delay, places)| {
            freed = freed.saturating_add(places);
            (event, delay, freed)
        });
        Self {
            claims: claims.collect(),
            releases: releases.collect(),
            held,
            least: held,
            weight: 1,
        }
    }

    /// No smaller capacity counts.
    #[must_use]
    pub fn with_least(self, capacity: u64) -> Self {
        Self { least: capacity.max(self.held), ..self }
    }

    /// What each of its places adds to the size. The default is 1.
    #[must_use]
    pub fn with_weight(self, weight: u64) -> Self {
        Self { weight, ..self }
    }

    /// The places that are claimed in one step. So many more put one more token on each arc.
    pub(super) fn lap(&self) -> u64 {
        self.claims.last().map_or(0, |claim| claim.1)
    }

    pub(super) fn validate(&self, position: usize, events: usize) -> Result<()> {
        let (claims, releases) = (self.claims.iter(), self.releases.iter());
        let mut all = claims.map(|it| it.0).chain(releases.map(|it| it.0));
        all.try_for_each(|event| require_event(event, events))?;
        match self.releases.last().map_or(0, |release| release.2) {
            u64::MAX => Err(Error::OutOfRange),
            freed if freed != self.lap() || self.weight == 0 => Err(Error::BadBuffer(position)),
            _ => Ok(()),
        }
    }

    /// The arc by which a claim waits at a capacity, and the largest capacity that has the same.
    #[inline]
    pub(super) fn arc(
        &self,
        claim: usize,
        capacity: u64,
        denominator: i128,
    ) -> Result<(ScaledArc, u64)> {
        let ((to, claimed), free, lap) = (self.claims[claim], capacity - self.held, self.lap());
        // The last place that it needs, among those that are freed so many steps earlier.
        let (steps, place) = match free.checked_sub(claimed) {
            None => (0, claimed - free),
            Some(spare) => (spare / lap + 1, lap - spare % lap),
        };
        let nth = self.releases.partition_point(|release| release.2 < place);
        let before = nth.checked_sub(1).map_or(0, |nth| self.releases[nth].2);
        let (from, delay, _) = self.releases[nth];
        let both = u32::try_from(steps).ok().zip(capacity.checked_add(place - before - 1));
        let (tokens, last) = both.ok_or(Error::OutOfRange)?;
        Ok((ScaledArc { from, to, tokens, delay: delay.scaled(denominator)? }, last))
    }
}

/// The sum of the capacities, by their weights. It fits 64 bits.
pub(super) fn size(buffers: &[Buffer], capacities: &[u64]) -> Result<u128> {
    let add =
        |sum: u64, (it, &places): (&Buffer, _)| sum.checked_add(it.weight.checked_mul(places)?);
    buffers.iter().zip(capacities).try_fold(0, add).map(u128::from).ok_or(Error::OutOfRange)
}
