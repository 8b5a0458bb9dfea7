//! The cheapest capacities that give each known cycle the tokens that it needs: branch and bound.
//!
//! Each buffer has a range. A cut that the other buffers cannot meet within theirs raises the low
//! end of a range. The cuts that the low ends still fail fall into *parts* that share no buffer, and
//! each part is solved by itself, so independent choices add up and do not multiply. Within a part,
//! one range is halved.
//!
//! Invariant: `cheapest` and `split` return the least cost of raising the low ends until their cuts
//! are met, if that is below their limit, and leave all ranges as they were.

use std::{collections::HashMap, time::Instant};

use super::{Buffer, buffer::size, cut::Cut};
use crate::{Control, Error, Result};

/// The high end of a range that has none.
const OPEN: u64 = u64::MAX;
/// The halvings within each other that the stack of any thread has room for.
const DEEPEST: usize = 400;

/// The buffers of a part, each with its low end.
type Key = Vec<(usize, u64)>;
/// What each part cost at least when it was last solved, with the plan if one was found. Cuts only
/// get harder, so most parts need no second search.
pub(super) type Memory = HashMap<Key, Plan>;

pub(super) struct Cover<'a> {
    buffers: &'a [Buffer],
    /// Each with the tokens that it needs.
    cuts: &'a [(Cut, u64)],
    /// Capacities that are likely to be near the answer.
    hint: &'a [u64],
    memory: &'a mut Memory,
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
#[derive(Clone, Default)]
pub(super) struct Plan {
    cost: u128,
    raised: Vec<(usize, u64)>,
}

/// A way to bring a cut that the low ends fail some of the tokens that it lacks. Lists of these keep
/// those of a cut together.
#[derive(Clone, Copy)]
struct Remedy {
    cut: usize,
    buffer: usize,
    /// The least capacity that brings half of what this buffer can.
    middle: u64,
    /// No way to meet the cut costs less than the least of these.
    bound: u128,
}

fn by_cut(remedies: &[Remedy]) -> impl Iterator<Item = &[Remedy]> {
    remedies.chunk_by(|a, b| a.cut == b.cut)
}

impl<'a> Cover<'a> {
    pub(super) fn new(
        buffers: &'a [Buffer],
        cuts: &'a [(Cut, u64)],
        (hint, memory): (&'a [u64], &'a mut Memory),
        (control, pause): (&'a Control, Option<Instant>),
    ) -> Self {
        let ranges = buffers.iter().map(|it| [it.least, OPEN]).collect();
        let (trail, marks) = (Vec::new(), vec![0; buffers.len()]);
        Self { buffers, cuts, hint, memory, ranges, trail, marks, depth: 0, control, pause }
    }

    /// The capacities of least size that meet all cuts, unless that is above `most`. None of a size
    /// below `least` does.
    pub(super) fn solve(mut self, [least, most]: [u128; 2]) -> Result<Option<Vec<u64>>> {
        let mut capacities: Vec<_> = self.buffers.iter().map(|it| it.least).collect();
        let (base, repaired) = (size(self.buffers, &capacities)?, self.repaired_hint()?);
        let known = size(self.buffers, &repaired)?;
        let mut found = None;
        if known > least {
            let bounds = [least, known.min(most + 1)].map(|size| size.saturating_sub(base));
            found = self.cheapest((0..self.cuts.len()).collect(), bounds)?;
        }
        let Some(plan) = found else { return Ok((known <= most).then_some(repaired)) };
        plan.raised.into_iter().for_each(|(buffer, capacity)| capacities[buffer] = capacity);
        Ok(Some(capacities))
    }

    /// The hint, with each cut that it fails met by the one buffer that does so at least cost.
    fn repaired_hint(&self) -> Result<Vec<u64>> {
        let mut capacities = self.hint.to_vec();
        for (cut, need) in self.cuts {
            let (lack, mut best) = (cut.lack(*need, |buffer| capacities[buffer]), None);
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

    /// No plan costs less than the first of the `bounds`, and only one below the second counts.
    fn cheapest(&mut self, cuts: Vec<usize>, bounds: [u128; 2]) -> Result<Option<Plan>> {
        self.control.proceed()?;
        if self.pause.is_some_and(|pause| Instant::now() >= pause) {
            return Err(Error::Interrupted);
        }
        if self.depth > DEEPEST {
            return Err(Error::TooManyBuffers);
        }
        let mark = self.trail.len();
        self.depth += 1;
        let found = self.narrow_and_split(cuts, bounds);
        self.depth -= 1;
        self.undo(mark);
        found
    }

    fn narrow_and_split(
        &mut self,
        cuts: Vec<usize>,
        [floor, limit]: [u128; 2],
    ) -> Result<Option<Plan>> {
        let Some((mut plan, remedies)) = self.propagate(cuts, limit)? else { return Ok(None) };
        let mut parts = Vec::new();
        for part in self.parts(remedies) {
            let key = (self.depth == 1).then(|| self.key(&part));
            let known = key.as_ref().and_then(|key| self.memory.get(key)).map_or(0, |it| it.cost);
            parts.push((self.bound(&part).max(known), part, key));
        }
        let mut rest = parts.iter().fold(0, |sum: u128, part| sum.saturating_add(part.0));
        for (later, (bound, part, key)) in (0..parts.len()).rev().zip(parts) {
            if plan.cost.saturating_add(rest) >= limit {
                return Ok(None);
            }
            rest -= bound;
            let left = if later == 0 { floor.saturating_sub(plan.cost) } else { 0 };
            let bounds = [bound.max(left), limit - plan.cost - rest];
            let Some(own) = self.recall_or_split(&part, bounds, key)? else { return Ok(None) };
            plan.cost += own.cost;
            plan.raised.extend(own.raised);
        }
        Ok(Some(plan))
    }

    /// Raises the low ends that must rise, and lists the remedies for the cuts that they still fail.
    fn propagate(
        &mut self,
        mut open: Vec<usize>,
        limit: u128,
    ) -> Result<Option<(Plan, Vec<Remedy>)>> {
        let (mut plan, mut remedies, mut ends) = (Plan::default(), Vec::new(), Vec::new());
        loop {
            let before = plan.raised.len();
            remedies.clear();
            for at in std::mem::take(&mut open) {
                let Some(spare) = limit.checked_sub(plan.cost.saturating_add(1)) else { break };
                let (cut, need) = &self.cuts[at];
                // For each share, the tokens at the low end, and how many more the range allows.
                ends.clear();
                ends.extend(cut.shares.iter().map(|it| (it.tokens(self.ranges[it.buffer][0]), 0)));
                let lack @ 1.. = ends.iter().fold(*need, |lack, end| lack.saturating_sub(end.0))
                else {
                    continue;
                };
                for (share, (now, room)) in cut.shares.iter().zip(&mut ends) {
                    *room = match self.highest(share.buffer, spare) {
                        OPEN => lack,
                        high => lack.min(share.tokens(high) - *now),
                    };
                }
                let all: u128 = ends.iter().map(|end| u128::from(end.1)).sum();
                let Some(surplus) = all.checked_sub(lack.into()) else { return Ok(None) };
                let part = lack.div_ceil(ends.iter().filter(|end| end.1 > 0).count() as u64);
                for (share, &(now, room)) in cut.shares.iter().zip(&ends).filter(|it| it.1.1 > 0) {
                    let (buffer, low) = (share.buffer, self.ranges[share.buffer][0]);
                    if let forced @ 1.. = u128::from(room).saturating_sub(surplus) as u64 {
                        self.raise(buffer, share.capacity(now + forced)?, &mut plan);
                    } else if plan.raised.len() == before {
                        // Some buffer brings its part, and none a token for less than its steepest stair.
                        let middle = share.capacity(now + room.div_ceil(2))?;
                        let for_part =
                            if lack == 1 { middle } else { share.capacity(now + part)? };
                        let bound = self.cost(buffer, for_part - low);
                        remedies.push(Remedy { cut: at, buffer, middle, bound });
                    }
                }
                if lack > 1 && plan.raised.len() == before {
                    let rising = cut.shares.iter().zip(&ends).filter(|it| it.1.1 > 0);
                    let by_slope = rising
                        .map(|(it, _)| self.cost(it.buffer, lack).div_ceil(it.steepest().into()));
                    let least = by_slope.min().unwrap_or(0);
                    let own = remedies.iter_mut().rev().take_while(|it| it.cut == at);
                    own.for_each(|it| it.bound = it.bound.max(least));
                }
                open.push(at);
            }
            if plan.cost >= limit || plan.raised.len() == before {
                return Ok((plan.cost < limit).then_some((plan, remedies)));
            }
        }
    }

    /// The most that its range and a `spare` cost allow. The parts that are remembered must not
    /// depend on a limit, so before any range is halved the cost plays no part.
    #[inline]
    fn highest(&self, buffer: usize, spare: u128) -> u64 {
        let ([low, high], spare) = (self.ranges[buffer], u64::try_from(spare).unwrap_or(OPEN));
        match self.buffers[buffer].weight {
            _ if self.depth == 1 => high,
            1 => high.min(low.saturating_add(spare)),
            weight => high.min(low.saturating_add(spare / weight)),
        }
    }

    /// The remedies in groups that share no cut and no buffer, the smallest group first.
    fn parts(&mut self, remedies: Vec<Remedy>) -> Vec<Vec<Remedy>> {
        // A buffer's mark is one more than a buffer of its group that is nearer to the leader.
        let leader = |marks: &[usize], buffer: usize| {
            std::iter::successors(Some(buffer), |&it| marks[it].checked_sub(1))
                .last()
                .unwrap_or(buffer)
        };
        for pair in remedies.windows(2).filter(|pair| pair[0].cut == pair[1].cut) {
            let [a, b] = [0, 1].map(|nth| leader(&self.marks, pair[nth].buffer));
            if a != b {
                self.marks[a.max(b)] = a.min(b) + 1;
            }
        }
        let mut led: Vec<_> =
            by_cut(&remedies).map(|own| (leader(&self.marks, own[0].buffer), own)).collect();
        self.unmark(&remedies);
        led.sort_by_key(|it| it.0);
        let joined = |part: &[(_, &[Remedy])]| part.iter().flat_map(|it| it.1).copied().collect();
        let mut parts: Vec<Vec<_>> = led.chunk_by(|a, b| a.0 == b.0).map(joined).collect();
        parts.sort_by_key(Vec::len);
        parts
    }

    /// A cost that no plan for a part is below: the sum over some cuts that share no buffer.
    fn bound(&mut self, part: &[Remedy]) -> u128 {
        let alone = |own: &[Remedy]| own.iter().map(|it| it.bound).min().unwrap_or(0);
        let dearest = by_cut(part).max_by_key(|own| alone(own));
        let mut sum = 0_u128;
        for own in dearest.into_iter().chain(by_cut(part)) {
            if own.iter().all(|it| self.marks[it.buffer] == 0) {
                own.iter().for_each(|it| self.marks[it.buffer] = 1);
                sum = sum.saturating_add(alone(own));
            }
        }
        self.unmark(part);
        sum
    }

    fn key(&mut self, part: &[Remedy]) -> Key {
        let is_new = |&buffer: &usize| std::mem::replace(&mut self.marks[buffer], 1) == 0;
        let mut buffers: Vec<_> = part.iter().map(|it| it.buffer).filter(is_new).collect();
        self.unmark(part);
        buffers.sort_unstable();
        buffers.into_iter().map(|buffer| (buffer, self.ranges[buffer][0])).collect()
    }

    fn recall_or_split(
        &mut self,
        part: &[Remedy],
        bounds: [u128; 2],
        key: Option<Key>,
    ) -> Result<Option<Plan>> {
        let Some(key) = key else { return self.split(part, bounds) };
        if let Some(plan) = self.memory.get(&key) {
            let mut capacities: Vec<_> = self.ranges.iter().map(|range| range[0]).collect();
            plan.raised.iter().for_each(|&(buffer, capacity)| capacities[buffer] = capacity);
            let mut cuts = by_cut(part).map(|own| &self.cuts[own[0].cut]);
            if cuts.all(|(cut, need)| cut.lack(*need, |buffer| capacities[buffer]) == 0) {
                return Ok(Some(plan.clone()));
            }
        }
        let found = self.split(part, bounds)?;
        self.memory
            .insert(key, found.clone().unwrap_or(Plan { cost: bounds[1], raised: Vec::new() }));
        Ok(found)
    }

    /// Halves the range of the buffer that most cuts share, and tries both halves.
    fn split(&mut self, part: &[Remedy], [floor, mut limit]: [u128; 2]) -> Result<Option<Plan>> {
        let Some((buffer, middle)) = self.halving(part).filter(|_| floor < limit) else {
            return Ok(None);
        };
        let (mut best, is_hinted) = (None, self.hint[buffer] >= middle);
        for is_upper_half in [is_hinted, !is_hinted] {
            let (mark, mut plan) = (self.trail.len(), Plan::default());
            match is_upper_half {
                true => self.raise(buffer, middle, &mut plan),
                false => self.set(buffer, [self.ranges[buffer][0], middle - 1]),
            }
            let bounds = [floor, limit].map(|cost| cost.saturating_sub(plan.cost));
            if let Some(rest) =
                self.cheapest(by_cut(part).map(|own| own[0].cut).collect(), bounds)?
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
    fn halving(&mut self, part: &[Remedy]) -> Option<(usize, u64)> {
        part.iter().for_each(|it| self.marks[it.buffer] += 1);
        let busiest = part.iter().map(|it| it.buffer).max_by_key(|&buffer| self.marks[buffer]);
        self.unmark(part);
        let own = part.iter().filter(|it| Some(it.buffer) == busiest);
        let mut middles: Vec<_> = own.map(|it| it.middle).collect();
        let half = middles.len() / 2;
        Some((busiest?, *middles.select_nth_unstable(half).1))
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

    fn unmark(&mut self, remedies: &[Remedy]) {
        remedies.iter().for_each(|it| self.marks[it.buffer] = 0);
    }
}
