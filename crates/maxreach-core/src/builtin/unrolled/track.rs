//! The zones that hold the runs from one alternative of the initial set, step by step, and closed
//! zones that hold them for ever.

use std::collections::VecDeque;

use super::{network::Network, number::Number, system::Context, zone::Zone};
use crate::{Constraint, Result, proof::unrolled::LAST_ZONE};

/// Bounds the entries that all tracks keep, and the operations in one step of a zone.
const MOST_ENTRIES: usize = 1 << 23;
const LONGEST_WINDOW: usize = 1 << 12;
/// Bounds the fingerprints kept, and so the period that can be guessed.
const MOST_FINGERPRINTS: usize = 1 << 16;

/// How much the tracks of one search can afford.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    /// Whether zones bound all differences, or only each time's earliest and latest.
    pub(super) differences: bool,
    /// The latest zones that a track keeps. With none, no zones are used.
    window: usize,
}

impl Plan {
    pub(super) fn new<T: Number>(network: &Network<T>) -> Self {
        let times = network.events() + 1;
        let each = MOST_ENTRIES / network.problem.initial().alternatives().len().max(1);
        let affordable = times.saturating_mul(network.arcs.len()) <= MOST_ENTRIES;
        let differences = affordable && each / times / times >= 4;
        let window = each / times / if differences { times } else { 2 };
        Self { differences, window: window.min(LONGEST_WINDOW) }
    }
}

/// A zone that holds the runs at step `from`, and that `period` steps map into itself.
pub(super) struct Closed<T> {
    pub(super) from: u64,
    pub(super) period: u64,
    pub(super) zone: Zone<T>,
}

pub(super) struct Track<'a, T> {
    /// The alternative's position in the initial set, and its constraints.
    pub(super) position: usize,
    pub(super) initial: &'a [Constraint],
    pub(super) plan: Plan,
    zones: VecDeque<Zone<T>>,
    /// The step after that of the last zone.
    end: u64,
    fingerprints: VecDeque<u64>,
}

impl<'a, T: Number> Track<'a, T> {
    /// `initial` must not be empty.
    pub(super) fn new(position: usize, initial: &'a [Constraint], plan: Plan) -> Self {
        let (zones, fingerprints) = (VecDeque::new(), VecDeque::new());
        Self { position, initial, plan, zones, end: 0, fingerprints }
    }

    /// The zone at a step, unless it has left the window or is too far to step to.
    pub(super) fn zone(&mut self, step: u64, context: &mut Context<T>) -> Result<Option<&Zone<T>>> {
        let Context { network, work, .. } = context;
        if self.plan.window == 0 || step > LAST_ZONE {
            return Ok(None);
        }
        while self.end <= step {
            let zone = match self.zones.back() {
                Some(last) => last.next(network, work)?,
                None => Zone::around(self.initial, self.plan.differences, network, work)?,
            };
            push_within(&mut self.fingerprints, zone.fingerprint(), MOST_FINGERPRINTS);
            push_within(&mut self.zones, zone, self.plan.window);
            self.end += 1;
        }
        Ok(self.zones.iter().nth_back((self.end - 1 - step) as usize))
    }

    /// Closed zones from `step`, at a few times the cost of stepping there.
    pub(super) fn closed_zones(
        &mut self,
        step: u64,
        context: &mut Context<T>,
    ) -> Result<Vec<Closed<T>>> {
        let Some(zone) = self.zone(step, context)?.cloned() else { return Ok(Vec::new()) };
        // With no period in sight, a long lap still lets every time that advances get ahead.
        let lap = self.likely_period().unwrap_or((step / 2).clamp(1, MOST_FINGERPRINTS as u64));
        let mut found = Vec::new();
        for period in if lap == 1 { vec![1] } else { vec![1, lap] } {
            let closed = close(zone.clone(), period, step / period, context)?;
            found.extend(closed.map(|zone| Closed { from: step, period, zone }));
        }
        Ok(found)
    }

    /// The least distance at which the last fingerprints lie on lines. It is only a guess.
    fn likely_period(&self) -> Option<u64> {
        let length = self.fingerprints.len();
        let straight = |end: usize, gap: usize| {
            let [a, b, c] = [end - 2 * gap, end - gap, end].map(|at| self.fingerprints[at]);
            c.wrapping_sub(b) == b.wrapping_sub(a)
        };
        let fits = |&gap: &usize| {
            (length - gap.max(length / 4)..length).rev().all(|end| straight(end, gap))
        };
        (1..=length / 3).find(fits).map(|gap| gap as u64)
    }
}

/// Loosens a zone until `period` steps map it into itself. Bounds that still move after half of
/// `patience` laps are dropped (Cousot and Cousot's widening).
fn close<T: Number>(
    mut zone: Zone<T>,
    period: u64,
    patience: u64,
    context: &mut Context<T>,
) -> Result<Option<Zone<T>>> {
    let Context { network, work, .. } = context;
    for lap in 0..patience + 4 {
        let first = zone.next(network, work)?;
        let later = (1..period).try_fold(first, |zone, _| zone.next(network, work))?;
        if !zone.admit(&later, lap >= (patience / 2).min(64)) {
            return Ok(Some(zone));
        }
    }
    Ok(None)
}

fn push_within<I>(items: &mut VecDeque<I>, item: I, most: usize) {
    if items.len() == most {
        items.pop_front();
    }
    items.push_back(item);
}
