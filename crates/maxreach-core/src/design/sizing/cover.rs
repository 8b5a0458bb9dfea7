//! The cheapest capacities that give each known cycle the tokens that it needs: branch and bound.
//!
//! Each buffer has a range. A cut that the other buffers cannot meet within theirs raises the low
//! end of a range. The cuts that the low ends still fail fall into *parts* that share no buffer, and
//! each part is solved by itself, so independent choices add up and do not multiply. Within a part,
//! one range is halved.
//!
//! Invariant: `cheapest` and `split` return the least cost of raising the low ends until their cuts
//! are met, if that is below their limit, and leave all ranges as they were.

use std::time::Instant;

use super::{
    Buffer,
    cut::{Cut, Share},
};
use crate::{Control, Error, Result};

/// The high end of a range that has none.
const OPEN: u64 = u64::MAX;
/// The halvings within each other that the stack of any thread has room for.
const DEEPEST: usize = 400;

pub(super) struct Cover<'a> {
    buffers: &'a [Buffer],
    /// Each with the tokens that it needs.
    cuts: &'a [(Cut, u64)],
    /// Capacities that are likely to be near the answer.
    hint: &'a [u64],
    ranges: Vec<[u64; 2]>,
    /// The ranges that have been narrowed, as they were.
    trail: Vec<(usize, [u64; 2])>,
    /// Room for a number for each buffer, all 0 between uses.
    marks: Vec<usize>,
    depth: usize,
    control: &'a Control,
    /// It is interrupted then too.
    pause: Option<Instant>,
}

/// What it costs to raise some buffers, and to which capacities. A later entry goes before an earlier.
#[derive(Default)]
struct Plan {
    cost: u128,
    raised: Vec<(usize, u64)>,
}

impl<'a> Cover<'a> {
    pub(super) fn new(
        buffers: &'a [Buffer],
        cuts: &'a [(Cut, u64)],
        hint: &'a [u64],
        (control, pause): (&'a Control, Option<Instant>),
    ) -> Self {
        let ranges = buffers.iter().map(|it| [it.least, OPEN]).collect();
        let (trail, marks) = (Vec::new(), vec![0; buffers.len()]);
        Self { buffers, cuts, hint, ranges, trail, marks, depth: 0, control, pause }
    }

    /// The capacities of least size that meet all cuts, unless that is above `most`. None of a size
    /// below `least` does.
    pub(super) fn solve(mut self, [least, most]: [u128; 2]) -> Result<Option<Vec<u64>>> {
        let mut capacities: Vec<_> = self.buffers.iter().map(|it| it.least).collect();
        let (base, repaired) = (size(self.buffers, &capacities)?, self.repaired_hint()?);
        let known = size(self.buffers, &repaired)?;
        let mut found = None;
        if known > least {
            let limit = known.min(most.saturating_add(1)).saturating_sub(base);
            let all: Vec<_> = (0..self.cuts.len()).collect();
            found = self.cheapest(&all, [least.saturating_sub(base), limit])?;
        }
        let Some(plan) = found else { return Ok((known <= most).then_some(repaired)) };
        plan.raised.into_iter().for_each(|(buffer, capacity)| capacities[buffer] = capacity);
        Ok(Some(capacities))
    }

    /// The hint, with each cut that it fails met by the one buffer that does so at least cost.
    fn repaired_hint(&self) -> Result<Vec<u64>> {
        let mut capacities = self.hint.to_vec();
        for (cut, need) in self.cuts {
            let lack = lack(cut, *need, |buffer| capacities[buffer]);
            let mut best = None;
            for share in cut.shares.iter().filter(|_| lack > 0) {
                let (buffer, now) = (share.buffer, capacities[share.buffer]);
                let enough = share.capacity(share.tokens(now) + lack)?;
                let own = (self.cost(buffer, enough - now), buffer, enough);
                best = Some(best.map_or(own, |best| own.min(best)));
            }
            best.into_iter().for_each(|(_, buffer, enough)| capacities[buffer] = enough);
        }
        Ok(capacities)
    }

    /// No plan costs less than `floor`, and only one below `limit` counts.
    fn cheapest(&mut self, cuts: &[usize], bounds: [u128; 2]) -> Result<Option<Plan>> {
        self.control.proceed()?;
        if self.pause.is_some_and(|pause| Instant::now() >= pause) {
            return Err(Error::Interrupted);
        }
        if self.depth > DEEPEST {
            return Err(Error::TooManyBuffers);
        }
        let mark = self.trail.len();
        self.depth += 1;
        let found = self.narrow_and_split(cuts.to_vec(), bounds);
        self.depth -= 1;
        self.undo(mark);
        found
    }

    fn narrow_and_split(
        &mut self,
        mut open: Vec<usize>,
        [floor, limit]: [u128; 2],
    ) -> Result<Option<Plan>> {
        let Some(mut plan) = self.propagate(&mut open, limit)? else { return Ok(None) };
        let parts = self.parts(open);
        let bounds = parts.iter().map(|part| self.bound(part)).collect::<Result<Vec<_>>>()?;
        let mut rest = bounds.iter().fold(0, |sum: u128, &bound| sum.saturating_add(bound));
        for (nth, (part, bound)) in parts.iter().zip(bounds).enumerate() {
            if plan.cost.saturating_add(rest) >= limit {
                return Ok(None);
            }
            rest -= bound;
            let left = if nth + 1 == parts.len() { floor.saturating_sub(plan.cost) } else { 0 };
            let bounds = [bound.max(left), limit - plan.cost - rest];
            let Some(own) = self.split(part, bounds)? else { return Ok(None) };
            plan.cost += own.cost;
            plan.raised.extend(own.raised);
        }
        Ok(Some(plan))
    }

    /// Raises the low ends that must rise, and keeps the cuts that they still fail.
    fn propagate(&mut self, open: &mut Vec<usize>, limit: u128) -> Result<Option<Plan>> {
        let mut plan = Plan::default();
        loop {
            let before = plan.raised.len();
            open.retain(|&cut| self.lack(cut) > 0);
            for &cut in open.iter() {
                let (cut, need) = &self.cuts[cut];
                let Some(spare) = limit.checked_sub(plan.cost.saturating_add(1)) else { break };
                let most = |this: &Self, share: &Share| {
                    let [low, high] = this.ranges[share.buffer];
                    let spare = u64::try_from(spare).unwrap_or(OPEN);
                    match high.min(low.saturating_add(spare / this.buffers[share.buffer].weight)) {
                        OPEN => u128::from(*need),
                        high => share.tokens(high).into(),
                    }
                };
                let all: u128 = cut.shares.iter().map(|share| most(self, share)).sum();
                let Some(surplus) = all.checked_sub((*need).into()) else { return Ok(None) };
                for share in &cut.shares {
                    let least = share.capacity(most(self, share).saturating_sub(surplus) as u64)?;
                    if least > self.ranges[share.buffer][0] {
                        self.raise(share.buffer, least, &mut plan);
                    }
                }
            }
            if plan.cost >= limit || plan.raised.len() == before {
                return Ok((plan.cost < limit).then_some(plan));
            }
        }
    }

    /// The cuts in groups that share no buffer which can still rise, the smallest group first.
    fn parts(&mut self, open: Vec<usize>) -> Vec<Vec<usize>> {
        let mut leaders: Vec<_> = (0..open.len()).collect();
        let leader = |leaders: &mut Vec<usize>, mut nth: usize| {
            while leaders[nth] != nth {
                leaders[nth] = leaders[leaders[nth]];
                nth = leaders[nth];
            }
            nth
        };
        for (nth, &cut) in open.iter().enumerate() {
            for share in &self.cuts[cut].0.shares {
                if self.can_rise(share)
                    && let Some(other) =
                        std::mem::replace(&mut self.marks[share.buffer], nth + 1).checked_sub(1)
                {
                    let other = leader(&mut leaders, other);
                    leaders[other] = nth;
                }
            }
        }
        self.unmark(&open);
        let mut parts = vec![Vec::new(); open.len()];
        (0..).zip(open).for_each(|(nth, cut)| parts[leader(&mut leaders, nth)].push(cut));
        parts.retain(|part| !part.is_empty());
        parts.sort_by_key(Vec::len);
        parts
    }

    /// A cost that no plan for these cuts is below: the sum over some that share no buffer.
    fn bound(&mut self, part: &[usize]) -> Result<u128> {
        let alone = |&cut: &usize| Ok((self.bound_of(cut)?, cut));
        let mut each = part.iter().map(alone).collect::<Result<Vec<_>>>()?;
        each.sort_unstable_by(|a, b| b.cmp(a));
        let mut sum = 0_u128;
        for (bound, cut) in each {
            let shares = &self.cuts[cut].0.shares;
            if shares.iter().all(|it| self.marks[it.buffer] == 0 || !self.can_rise(it)) {
                shares.iter().for_each(|share| self.marks[share.buffer] = 1);
                sum = sum.saturating_add(bound);
            }
        }
        self.unmark(part);
        Ok(sum)
    }

    /// Some buffer brings its part of the tokens that a cut lacks, and none brings a token for less
    /// than its steepest stair does.
    fn bound_of(&self, cut: usize) -> Result<u128> {
        let rising = self.cuts[cut].0.shares.iter().filter(|share| self.can_rise(share));
        let lack = self.lack(cut);
        let part = lack.div_ceil(rising.clone().count().max(1) as u64);
        let (mut by_part, mut by_slope) = (u128::MAX, u128::MAX);
        for share in rising {
            let (buffer, low) = (share.buffer, self.ranges[share.buffer][0]);
            let enough = share.capacity(share.tokens(low) + part)?;
            by_part = by_part.min(self.cost(buffer, enough - low));
            let steepest = if lack > 1 { share.steepest() } else { u64::MAX };
            by_slope = by_slope.min(self.cost(buffer, lack).div_ceil(steepest.into()));
        }
        Ok(by_part.max(by_slope))
    }

    /// Halves the range of the buffer that most cuts share, and tries both halves.
    fn split(&mut self, part: &[usize], [floor, mut limit]: [u128; 2]) -> Result<Option<Plan>> {
        let Some((buffer, middle)) = self.halving(part)?.filter(|_| floor < limit) else {
            return Ok(None);
        };
        let (mut best, is_hinted) = (None, self.hint[buffer] >= middle);
        for is_upper_half in [is_hinted, !is_hinted] {
            let (mark, mut plan) = (self.trail.len(), Plan::default());
            match is_upper_half {
                true => self.raise(buffer, middle, &mut plan),
                false => self.set(buffer, [self.ranges[buffer][0], middle - 1]),
            }
            if plan.cost < limit
                && let Some(rest) =
                    self.cheapest(part, [floor.saturating_sub(plan.cost), limit - plan.cost])?
            {
                limit = plan.cost + rest.cost;
                plan.raised.extend(rest.raised);
                best = Some(Plan { cost: limit, ..plan });
            }
            self.undo(mark);
            if limit <= floor {
                break;
            }
        }
        Ok(best)
    }

    /// A buffer, and the least capacity of its upper half. That gives some cut another token.
    fn halving(&mut self, part: &[usize]) -> Result<Option<(usize, u64)>> {
        let (cuts, mut busiest) = (self.cuts, None);
        let shares =
            || part.iter().flat_map(|&at| cuts[at].0.shares.iter().map(move |it| (at, it)));
        for (_, share) in shares() {
            if self.can_rise(share) {
                self.marks[share.buffer] += 1;
                busiest = busiest.max(Some((self.marks[share.buffer], share.buffer)));
            }
        }
        self.unmark(part);
        let Some((_, buffer)) = busiest else { return Ok(None) };
        let ([low, high], mut middles) = (self.ranges[buffer], Vec::new());
        for (cut, share) in shares().filter(|it| it.1.buffer == buffer && self.can_rise(it.1)) {
            let now = share.tokens(low);
            let room = if high == OPEN { OPEN } else { share.tokens(high) - now };
            middles.push(share.capacity(now + self.lack(cut).min(room).div_ceil(2))?);
        }
        let half = middles.len() / 2;
        Ok(Some((buffer, *middles.select_nth_unstable(half).1)))
    }

    fn lack(&self, cut: usize) -> u64 {
        lack(&self.cuts[cut].0, self.cuts[cut].1, |buffer| self.ranges[buffer][0])
    }

    /// Whether its range holds a capacity with another token.
    fn can_rise(&self, share: &Share) -> bool {
        let [low, high] = self.ranges[share.buffer];
        high == OPEN || share.tokens(high) > share.tokens(low)
    }

    fn cost(&self, buffer: usize, places: u64) -> u128 {
        u128::from(self.buffers[buffer].weight) * u128::from(places)
    }

    fn raise(&mut self, buffer: usize, capacity: u64, plan: &mut Plan) {
        let [low, high] = self.ranges[buffer];
        plan.cost = plan.cost.saturating_add(self.cost(buffer, capacity - low));
        plan.raised.push((buffer, capacity));
        self.set(buffer, [capacity, high]);
    }

    fn set(&mut self, buffer: usize, range: [u64; 2]) {
        self.trail.push((buffer, std::mem::replace(&mut self.ranges[buffer], range)));
    }

    fn undo(&mut self, mark: usize) {
        self.trail.drain(mark..).rev().for_each(|(buffer, range)| self.ranges[buffer] = range);
    }

    fn unmark(&mut self, cuts: &[usize]) {
        let shares = cuts.iter().flat_map(|&cut| &self.cuts[cut].0.shares);
        shares.for_each(|share| self.marks[share.buffer] = 0);
    }
}

/// The tokens that a cut is short of its need.
fn lack(cut: &Cut, need: u64, capacity: impl Fn(usize) -> u64) -> u64 {
    let shares = cut.shares.iter().map(|share| share.tokens(capacity(share.buffer)));
    shares.fold(need, u64::saturating_sub)
}

/// The sum of the capacities, by their weights. It fits 64 bits.
pub(super) fn size(buffers: &[Buffer], capacities: &[u64]) -> Result<u128> {
    let mut each = buffers.iter().zip(capacities);
    let sum =
        each.try_fold(0_u64, |sum, (it, &places)| sum.checked_add(it.weight.checked_mul(places)?));
    sum.map(u128::from).ok_or(Error::OutOfRange)
}
