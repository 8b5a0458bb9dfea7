//! The trade-off between buffer space and cycle time.
//!
//! Only the buffers on a critical cycle can shorten it (Stuijk, Geilen and Basten, 2008). Each
//! analysis therefore leaves a [cut](cut): one such cycle, with the tokens that it needs. The next
//! capacities to be analysed are the cheapest that [cover](cover) all cuts so far.
//!
//! Invariant: all capacities that meet the goal meet every cut. So if the cheapest that meet the cuts
//! also meet the goal, they are least, and the goal becomes to beat them. If they do not, their own
//! cut rules them out. A point is on the front once nothing of its size meets the cuts.

mod analysis;
mod buffer;
mod cover;
mod cut;
#[cfg(test)]
mod tests;

use std::{
    collections::VecDeque,
    time::{Duration, Instant},
};

pub use self::buffer::Buffer;
use self::{
    analysis::Analyser,
    buffer::size,
    cover::{Cover, Memory},
    cut::{Cut, Goal},
};
use crate::{Control, Error, EventGraph, Rational, Result, spectral::Spectrum};

/// A search that takes this long, or a quarter of its time, stops for a sketch of the whole front.
const PATIENCE: Duration = Duration::from_secs(1);
/// In a sketch, a buffer grows by at least this part of what it has grown so far.
const SKETCH_STRIDE: u64 = 8;
/// After so many analyses in a row that miss the goal, each cut is widened.
const FEW_MISSES: usize = 4;
/// A buffer with room for so many more steps is as good as unbounded.
const AMPLE_LAPS: u64 = 1 << 16;

/// Capacities with no deadlock, and what they give.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Point {
    /// The sum of the capacities, by their weights.
    pub size: u64,
    /// The time for each step in the long run.
    pub cycle_time: Rational,
    /// One for each buffer.
    pub capacities: Vec<u64>,
}

/// The points at which no smaller size is as fast, and none of the same size is faster.
///
/// They come as they are proved, from the least size with no deadlock to the least with the
/// [fastest](Self::fastest) cycle time. An error, such as [`Error::Interrupted`], is the last item.
///
/// ```
/// use maxreach_core::design::{Buffer, Sizer};
/// use maxreach_core::{Control, EventGraph, Place};
///
/// // A pallet takes 12 for its round, and the loader 4 for each.
/// let graph = EventGraph::new(2, [Place::new(0, 0, 4, 1), Place::new(0, 1, 9, 0)])?;
/// let (pallets, control) = ([Buffer::of_arc(Place::new(1, 0, 3, 0))], Control::default());
/// let front = Sizer::new(&graph, &pallets, &control)?.collect::<Result<Vec<_>, _>>()?;
/// let front: Vec<_> = front.iter().map(|point| (point.size, point.cycle_time)).collect();
/// assert_eq!(front, [(1, 12.into()), (2, 6.into()), (3, 4.into())]);
/// # Ok::<(), maxreach_core::Error>(())
/// ```
pub struct Sizer<'a> {
    graph: &'a EventGraph,
    buffers: &'a [Buffer],
    control: &'a Control,
    analyser: Analyser<'a>,
    fastest: Option<Rational>,
    /// The cycle time that one point is wanted for.
    wanted: Option<Rational>,
    goal: Goal,
    /// Each with the tokens that the goal needs of it.
    cuts: Vec<(Cut, u64)>,
    /// No size below the first meets the goal, and none above the second counts.
    sizes: [u128; 2],
    /// The capacities that were analysed last.
    latest: Vec<u64>,
    /// Of all that were analysed, those that no other beats and that are still to come, by size.
    seen: Vec<Point>,
    memory: Memory,
    sketch_at: Option<Instant>,
    has_ended: bool,
}

impl<'a> Sizer<'a> {
    /// The `graph` has all arcs but those of the buffers, and a token on each of its cycles.
    pub fn new(graph: &'a EventGraph, buffers: &'a [Buffer], control: &'a Control) -> Result<Self> {
        (0..).zip(buffers).try_for_each(|(nth, it)| it.validate(nth, graph.events()))?;
        let (now, latest) = (Instant::now(), Vec::from_iter(buffers.iter().map(|it| it.least)));
        let quarter = control.deadline().map(|it| it.saturating_duration_since(now) / 4);
        let fastest = Spectrum::of_graph(graph, control)?.eigenvalue();
        Ok(Self {
            graph,
            buffers,
            control,
            analyser: Analyser::new(graph, buffers, control)?,
            fastest: fastest.filter(|&time| time > Rational::ZERO),
            wanted: None,
            goal: Goal::Live,
            cuts: Vec::new(),
            sizes: [size(buffers, &latest)?, u64::MAX.into()],
            latest,
            seen: Vec::new(),
            memory: Memory::new(),
            sketch_at: now.checked_add(quarter.map_or(PATIENCE, |it| it.min(PATIENCE))),
            has_ended: false,
        })
    }

    /// Only the first point whose cycle time is at most this. There is none if it is out of reach,
    /// or not above 0.
    pub fn for_cycle_time(mut self, most: Rational) -> Result<Self> {
        self.has_ended |= most <= Rational::ZERO || Some(most) < self.fastest;
        if !self.has_ended {
            self.aim_at(Goal::AtMost(most.checked_mul(self.unit()?)?))?;
        }
        Ok(Self { wanted: Some(most), ..self })
    }

    /// Only the points up to this size.
    #[must_use]
    pub fn up_to_size(self, most: u64) -> Self {
        Self { sizes: [self.sizes[0], most.into()], ..self }
    }

    /// The cycle time with no limit on any buffer. It is `None` if all cycles that take time pass a
    /// buffer. More space then always helps, and the front has no end unless its first point takes
    /// no time.
    pub fn fastest(&self) -> Option<Rational> {
        self.fastest
    }

    /// The next point has at least this size.
    pub fn least_size(&self) -> u64 {
        u64::try_from(self.sizes[0]).unwrap_or(u64::MAX)
    }

    /// After an error: the best that was seen of the points that were to come. Each has its cycle
    /// time, but a smaller size may have it too.
    pub fn best_so_far(&self) -> &[Point] {
        &self.seen
    }

    fn unit(&self) -> Result<Rational> {
        Rational::new(self.analyser.denominator, 1)
    }

    /// [`Self::fastest`] in scaled delays.
    fn floor(&self) -> Result<Option<Rational>> {
        self.fastest.map(|time| time.checked_mul(self.unit()?)).transpose()
    }

    fn aim_at(&mut self, goal: Goal) -> Result<()> {
        self.goal = goal;
        self.cuts.iter_mut().try_for_each(|(cut, need)| cut.need(goal).map(|it| *need = it))
    }

    fn next_point(&mut self) -> Result<Option<Point>> {
        let (mut best, mut misses) = (None::<Point>, 0);
        loop {
            let most = best.as_ref().map_or(self.sizes[1], |best| best.size.into());
            let Some(capacities) = self.cheapest(most)? else {
                self.sizes[0] = self.sizes[0].max(most + 1);
                self.has_ended = best.is_none() || self.wanted.is_some();
                return Ok(best);
            };
            let known = self.cuts.iter().filter_map(|(cut, _)| cut.ratio(&capacities));
            let known = known.max().max(self.floor()?);
            let (ratio, mut cut) = self.analyser.analyse(self.buffers, &capacities, known)?;
            (self.sizes[0], self.latest) = (size(self.buffers, &capacities)?, capacities);
            if let Some(ratio) = ratio.filter(|&ratio| self.goal.is_met_by(ratio)) {
                let point = self.point(ratio, self.latest.clone())?;
                if self.is_fastest(&point) {
                    self.has_ended = true;
                    return Ok(Some(point));
                }
                self.remember(point.clone());
                self.aim_at(Goal::Below(ratio))?;
                (best, misses) = (Some(point), 0);
            } else if misses < FEW_MISSES {
                misses += 1;
            } else {
                cut = cut.map(|cut| self.widened(cut)).transpose()?;
            }
            if let Some(cut) = cut {
                let need = cut.need(self.goal)?;
                self.cuts.retain(|old| !cut.implies(need, old, self.buffers));
                self.cuts.push((cut, need));
            }
        }
    }

    /// A cut rules out little more than the capacities below its own. So this grows the buffers of
    /// the latest one for as long as the goal is still missed, with all others out of the way.
    fn widened(&mut self, mut cut: Cut) -> Result<Cut> {
        let ample = |buffer: usize| self.buffers[buffer].lap().saturating_mul(AMPLE_LAPS);
        let all = self.latest.iter().enumerate().map(|(nth, now)| now.saturating_add(ample(nth)));
        let (mut capacities, mut strides) = (Vec::from_iter(all), VecDeque::new());
        for share in &cut.shares {
            capacities[share.buffer] = self.latest[share.buffer];
            strides.push_back((share.buffer, 1, true));
        }
        while let Some((buffer, stride, is_rising)) = strides.pop_front() {
            self.control.proceed()?;
            let before = capacities[buffer];
            capacities[buffer] = before.saturating_add(stride);
            let mut is_missed = cut.lack(cut.need(self.goal)?, |it| capacities[it]) > 0;
            if !is_missed {
                let known = cut.ratio(&capacities).max(self.floor()?);
                let (ratio, wider) = self.analyser.analyse(self.buffers, &capacities, known)?;
                is_missed = ratio.is_none_or(|ratio| !self.goal.is_met_by(ratio));
                match wider.filter(|_| is_missed) {
                    Some(wider) => cut = wider,
                    None => capacities[buffer] = before,
                }
            }
            let is_rising = is_rising && is_missed && stride < ample(buffer) / 2;
            let stride = if is_rising { stride * 2 } else { stride / 2 };
            strides.extend((stride > 0).then_some((buffer, stride, is_rising)));
        }
        Ok(cut)
    }

    fn cheapest(&mut self, most: u128) -> Result<Option<Vec<u64>>> {
        loop {
            if self.sketch_at.take_if(|time| Instant::now() >= *time).is_some() {
                self.sketch()?;
            }
            self.control.proceed()?;
            let watch = (self.control, self.sketch_at);
            let cover =
                Cover::new(self.buffers, &self.cuts, (&self.latest, &mut self.memory), watch);
            match cover.solve([self.sizes[0], most]) {
                Err(Error::Interrupted) if self.control.interruption().is_none() => {}
                found => return found,
            }
        }
    }

    /// Grows the cheapest buffer of one critical cycle after another, in ever longer strides. It has
    /// its own analyser and leaves no cut, so when it runs changes no proved point.
    fn sketch(&mut self) -> Result<()> {
        let mut analyser = Analyser::new(self.graph, self.buffers, self.control)?;
        let mut capacities = self.latest.clone();
        while size(self.buffers, &capacities).is_ok_and(|size| size <= self.sizes[1]) {
            self.control.proceed()?;
            let (ratio, cut) = match analyser.analyse(self.buffers, &capacities, self.floor()?) {
                Err(Error::OutOfRange) => break,
                found => found?,
            };
            if let Some(ratio) = ratio.filter(|&ratio| self.goal.is_met_by(ratio)) {
                let point = self.point(ratio, capacities.clone())?;
                let is_last = self.is_fastest(&point) || self.wanted.is_some();
                self.remember(point);
                if is_last {
                    break;
                }
            }
            let strides = cut.iter().flat_map(|cut| &cut.shares).filter_map(|share| {
                let (buffer, now) = (&self.buffers[share.buffer], capacities[share.buffer]);
                let next = share.capacity(share.tokens(now) + 1).ok()?;
                let next = next.max(now.checked_add((now - buffer.least) / SKETCH_STRIDE)?);
                Some((buffer.weight.saturating_mul(next - now), share.buffer, next))
            });
            let Some((_, buffer, next)) = strides.min() else { break };
            capacities[buffer] = next;
        }
        Ok(())
    }

    fn point(&self, ratio: Rational, capacities: Vec<u64>) -> Result<Point> {
        let size = size(self.buffers, &capacities)? as u64;
        Ok(Point { size, cycle_time: ratio.checked_div(self.unit()?)?, capacities })
    }

    fn is_fastest(&self, point: &Point) -> bool {
        point.cycle_time <= self.fastest.unwrap_or(Rational::ZERO)
    }

    fn remember(&mut self, point: Point) {
        let beats = |a: &Point, b: &Point| a.size <= b.size && a.cycle_time <= b.cycle_time;
        if !self.seen.iter().any(|seen| beats(seen, &point)) {
            self.seen.retain(|seen| !beats(&point, seen));
            self.seen.insert(self.seen.partition_point(|seen| seen.size < point.size), point);
            self.seen.truncate(if self.wanted.is_some() { 1 } else { usize::MAX });
        }
    }
}

impl Iterator for Sizer<'_> {
    type Item = Result<Point>;

    fn next(&mut self) -> Option<Self::Item> {
        let found = (!self.has_ended).then(|| self.next_point())?.transpose();
        match &found {
            Some(Ok(point)) => self.seen.retain(|seen| seen.cycle_time < point.cycle_time),
            _ => self.has_ended = true,
        }
        found
    }
}
