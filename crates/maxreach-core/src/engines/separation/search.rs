//! One walk, step after step, with jumps over linear phases.
//!
//! Invariant: every step that counts before the walk's layer is unsat or is in the chart, and that
//! layer is not past the last step that counts.
//!
//! In a phase, each pending length is an affine function of the lap. Fingerprints only suggest one.
//! It is proved by walking one lap on those functions: each step must be unsat, unless it goes
//! into a chart, and the lap must end in the same functions one lap on. By induction, the phase
//! then lasts for as many laps as no comparison on the way changes its outcome.

use std::sync::OnceLock;

use super::{
    envelope::Envelope,
    layout::{Layout, Spot},
    length::{Affine, Length},
    sat_start::SatStart,
    sieve::Sieve,
    start::StartSet,
    walk::{Paths, Walk},
};
use crate::{
    Argument, Error, Result,
    algebra::{Column, Shrinks},
    engines::{Fingerprint, Number, PeriodGuesser, SearchResult, Work},
    proof::{
        charts::StepSet,
        separation::{Jump, Walks},
    },
};

/// The fingerprints kept, which bound the period that can be guessed.
const MOST_REMEMBERED: usize = 1 << 21;
/// Most walks end within this many layers, before a phase would repay its proof.
const LAYERS_BEFORE_GUESSING: u64 = 12;

/// The differences that share their earlier time: does some later one exceed it by its bound?
pub(super) struct Group<T: Number> {
    /// The position of the first of them in the question.
    pub(super) position: usize,
    pub(super) earlier: Spot,
    /// Each later time, with its first gain. With none, the search looks for an endless phase.
    pub(super) later: Column<(Spot, T)>,
}

impl<T: Number> Shrinks for (Spot, T) {
    /// A vertex of the step in question, and its gain.
    type Small = (u32, i32);

    fn shrunk(self) -> Option<Self::Small> {
        let (spot, gain) = self;
        (spot == Spot::new(spot.vertex, 0)).then_some((spot.vertex, gain.into().shrunk()?))
    }

    fn grown((vertex, gain): Self::Small) -> Self {
        (Spot::new(vertex, 0), gain.into())
    }
}

/// An alternative of the initial set that holds a state.
pub(super) struct Initial<T> {
    pub(super) set: StartSet<T>,
    pub(super) envelope: Option<Envelope<T>>,
    /// For each vertex, whether its times may differ from run to run.
    pub(super) loose: OnceLock<Vec<bool>>,
}

/// What a walk is about.
#[derive(Clone, Copy)]
pub(super) struct Subproblem<'a, T: Number> {
    pub(super) layout: &'a Layout<T>,
    pub(super) initial: &'a Initial<T>,
    pub(super) group: &'a Group<T>,
}

impl<'a, T: Number> Subproblem<'a, T> {
    pub(super) fn begin(&self, walk: &mut Walk<T>) {
        walk.restart(self.layout, 0);
        walk.seed(self.layout, self.group.earlier, Paths { need: T::ZERO, gain: T::NONE });
        for (spot, gain) in self.group.later.iter() {
            walk.seed(self.layout, spot, Paths { need: T::NONE, gain });
        }
    }

    /// The search for a phase of the needs wants all of them, so it drops none.
    pub(super) fn envelope(&self) -> Option<(&'a Envelope<T>, u32)> {
        let envelope = self.initial.envelope.as_ref().filter(|_| !self.group.later.is_empty());
        envelope.map(|envelope| (envelope, self.group.earlier.vertex))
    }
}

/// A walk and its helpers, which serve one group after another.
pub(super) struct Search<T> {
    pub(super) walk: Walk<T>,
    sieve: Sieve<T>,
    /// Kept, so that a walk near its two times costs nothing for the rest of the graph.
    affine: Option<Walk<Affine<T>>>,
    /// With one, a sat step goes into it and does not stop the walk.
    pub(super) chart: Option<StepSet>,
}

/// The paths one lap before a phase is tried.
struct Lap<T> {
    period: u64,
    ends_at: u128,
    before: Vec<(Spot, Paths<T>)>,
}

impl<T: Number> Search<T> {
    pub(super) fn new(layout: &Layout<T>) -> Self {
        Self { walk: Walk::new(layout), sieve: Sieve::new(layout), affine: None, chart: None }
    }

    /// Follows the steps from `first` to `last`. If one is sat, the walk stops at its layer.
    ///
    /// `record` starts empty. Only a walk that `is_alone` in its query can finish steps for `work`.
    pub(super) fn run(
        &mut self,
        part: Subproblem<T>,
        (first, last): (u128, Option<u128>),
        work: &mut Work,
        is_alone: bool,
        record: &mut Walks,
    ) -> Result<SearchResult<SatStart>> {
        let Subproblem { layout, initial: Initial { set, .. }, group } = part;
        part.begin(&mut self.walk);
        self.sieve.restart(layout, set, &self.walk);
        let (mut guesser, mut lap) = (PeriodGuesser::new(MOST_REMEMBERED), None::<Lap<T>>);
        loop {
            let step = self.walk.layer;
            debug_assert!(last.is_none_or(|last| step <= last));
            if !self.walk.has_gain() && !group.later.is_empty() {
                let step = reported(step);
                return Ok(SearchResult::Never(match part.envelope() {
                    Some(_) => Argument::ClosedSet { from: step },
                    None => Argument::EmptyBackwardSet { step },
                }));
            }
            if step >= first {
                let sat_start = match self.sieve.may_be_sat(step) {
                    true => set.sat_start(layout, &mut self.walk, work)?,
                    false => None,
                };
                match (&mut self.chart, sat_start) {
                    (Some(chart), _) => chart.push(step, sat_start.is_some()),
                    (None, Some(sat_start)) => return Ok(SearchResult::Reached(sat_start)),
                    (None, None) => {}
                }
                if is_alone {
                    work.finish_step(reported(step));
                }
            }
            if last.is_some_and(|last| step >= last) {
                return Ok(SearchResult::Horizon(reported(step)));
            }
            if let Some(lap) = lap.take_if(|lap| lap.ends_at == step) {
                if let Some(jump) = self.jump(part, &lap, (first, last), work)? {
                    record.jumps.push(jump);
                    let Some(laps) = jump.laps else {
                        let (from, period) = (reported(step), lap.period);
                        return Ok(SearchResult::Never(Argument::LinearPhase { from, period }));
                    };
                    guesser.restart(reported(laps));
                    continue;
                }
                guesser.back_off();
            }
            if work.control.max_steps() == Some(record.single_steps) {
                return Err(Error::StepBudget(record.single_steps));
            }
            let mut watch = self.sieve.watch(set);
            let operations = self.walk.advance(layout, part.envelope(), &mut watch)?;
            let fingerprint = Fingerprint::linear(watch.fingerprint);
            work.spend(operations + self.sieve.absorb(layout, step))?;
            record.single_steps += 1;
            if lap.is_some() {
                guesser.note(fingerprint);
            } else if record.single_steps > LAYERS_BEFORE_GUESSING
                && let Some(period) = guesser.observe(fingerprint)
                && last.is_none_or(|last| last - step > 16 * u128::from(period))
            {
                work.spend(self.walk.pending_slots(layout))?;
                let before = self.walk.pending(layout).collect();
                lap = Some(Lap { period, ends_at: self.walk.layer + u128::from(period), before });
            }
        }
    }

    /// Proves a phase by one lap on affine lengths, and goes to its end if it has one.
    fn jump(
        &mut self,
        part: Subproblem<T>,
        lap: &Lap<T>,
        (first, last): (u128, Option<u128>),
        work: &mut Work,
    ) -> Result<Option<Jump>> {
        let Subproblem { layout, initial: Initial { set, .. }, group } = part;
        let (at, period) = (self.walk.layer, u128::from(lap.period));
        work.spend(self.walk.pending_slots(layout))?;
        let Some(pending) = extrapolated(&lap.before, self.walk.pending(layout))? else {
            return Ok(None);
        };
        let walk = self.affine.get_or_insert_with(|| Walk::new(layout));
        work.spend(walk.pending_slots(layout))?;
        walk.restart(layout, at);
        walk.laps = Default::default();
        pending.iter().for_each(|&(spot, paths)| walk.seed(layout, spot, paths));
        let counts = at + period > first;
        if !counts {
            walk.laps.limit((first - at) / period);
        }
        let mut marks = Vec::new();
        let (mut sieve, can_catch_up) = (Sieve::new(layout), can_catch_up(&pending));
        sieve.restart(layout, set, walk);
        for step in at..at + period {
            let is_asked = counts && walk.has_gain() && (can_catch_up || sieve.may_be_sat(step));
            let sat_start = if is_asked { set.sat_start(layout, walk, work)? } else { None };
            match (&self.chart, sat_start) {
                (Some(_), Some(sat)) => set.watch_sat_start(layout, walk, sat.spot, work)?,
                (None, Some(_)) => return Ok(None),
                (_, None) => {}
            }
            marks.push(sat_start.is_some());
            let operations = walk.advance(layout, part.envelope(), &mut sieve.watch(set))?;
            work.spend(2 * operations + sieve.absorb(layout, step))?;
        }
        let on = |it: Affine<T>| if it.exists() { it.plus(it.slope) } else { it };
        let lap_on = |Paths { need, gain }| Paths { need: on(need), gain: on(gain) };
        let next = pending.iter().map(|&(spot, paths)| (spot, lap_on(paths)));
        if walk.laps.0.is_some_and(|laps| laps < 2) || !walk.pending(layout).eq(next) {
            return Ok(None);
        }
        if let Some(last) = last.filter(|_| walk.laps.0.is_some()) {
            walk.laps.limit((last - at) / period);
        }
        let (initial, target, laps) = (set.position, group.position, walk.laps.0);
        if let Some(laps) = laps {
            let landing = laps.checked_mul(period).and_then(|steps| steps.checked_add(at));
            self.walk.restart(layout, landing.ok_or(Error::OutOfRange)?);
            for (spot, Paths { need, gain }) in pending {
                let paths = Paths { need: at_lap(need, laps)?, gain: at_lap(gain, laps)? };
                self.walk.seed(layout, spot, paths);
            }
            self.sieve.restart(layout, set, &self.walk);
        }
        if let Some(chart) = self.chart.as_mut().filter(|_| counts) {
            chart.push_laps(at, marks, laps.map(|_| self.walk.layer));
        }
        Ok(Some(Jump { initial, target, at, period: lap.period, laps }))
    }
}

/// A step or a count for a message. No step that counts is anywhere near the limit.
pub(super) fn reported(step: u128) -> u64 {
    u64::try_from(step).unwrap_or(u64::MAX)
}

type AffinePaths<T> = Vec<(Spot, Paths<Affine<T>>)>;

/// Lengths that start at `now` and go on as they came from `before`, if the same paths exist.
fn extrapolated<T: Number>(
    before: &[(Spot, Paths<T>)],
    mut now: impl Iterator<Item = (Spot, Paths<T>)>,
) -> Result<Option<AffinePaths<T>>> {
    let affine = |old: T, base: T| -> Result<_> {
        Ok(if base.exists() {
            Affine { base: base.stored()?, slope: (base - old).stored()? }
        } else {
            Affine::NONE
        })
    };
    let outline = |spot, paths: Paths<T>| (spot, paths.need.exists(), paths.gain.exists());
    let mut pending = Vec::new();
    for &(spot, old) in before {
        let Some((_, new)) = now.next().filter(|&(at, new)| outline(at, new) == outline(spot, old))
        else {
            return Ok(None);
        };
        let (need, gain) = (affine(old.need, new.need)?, affine(old.gain, new.gain)?);
        pending.push((spot, Paths { need, gain }));
    }
    Ok(now.next().is_none().then_some(pending))
}

/// Whether some gain rises faster than some need. If none does, a step that is unsat in the first
/// lap is so in all, since a lap makes no new slope.
fn can_catch_up<T: Number>(pending: &AffinePaths<T>) -> bool {
    let slope = |length: Affine<T>| length.exists().then_some(length.slope);
    let steepest = pending.iter().filter_map(|(_, paths)| slope(paths.gain)).max();
    pending.iter().filter_map(|(_, paths)| slope(paths.need)).any(|need| Some(need) < steepest)
}

fn at_lap<T: Number>(length: Affine<T>, lap: u128) -> Result<T> {
    if !length.exists() {
        return Ok(T::NONE);
    }
    let rise = i128::try_from(lap).ok().and_then(|lap| lap.checked_mul(length.slope.into()));
    T::of(rise.and_then(|rise| rise.checked_add(length.base.into())).ok_or(Error::OutOfRange)?)
}
