//! One walk back from a difference, repeated exactly: single layers, and the jumps that a proof names.
//!
//! Invariant: after `layer` layers, `pending` holds the need and the gain of each start time of a
//! run of that many steps, but for those that the envelope makes idle.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    Jump,
    envelope::PlainEnvelope,
    graph::{Past, PlainGraph, StartBounds},
    laps::{LastLap, Longest},
};
use crate::{
    Argument, Control, Error,
    proof::{Checked, affine::Affine, charts::StepSet, require},
};

/// The need and the gain of a node at a layer.
type Lengths = [Option<Affine>; 2];

/// A time, and the incidents that the paths from it have used. A need has used none.
pub(super) type Track = (Past, u32);

/// A node, and the paths so far that give it a need and a gain.
type Gathered = (usize, [Option<Longest>; 2]);

#[derive(Clone)]
pub(super) struct PlainWalk<'a> {
    pub(super) graph: &'a PlainGraph,
    pub(super) start: &'a StartBounds,
    pub(super) envelope: Option<&'a PlainEnvelope>,
    pub(super) control: &'a Control,
    pub(super) earlier: usize,
    /// It began with no gain, and goes on for the sake of the needs.
    pub(super) needs_only: bool,
    pub(super) layer: u128,
    /// By layer, turn and the incidents used.
    pub(super) pending: BTreeMap<(u128, usize, u32), Gathered>,
    /// With one, a step need not be unsat. It goes in unless it is sure to come out that way.
    pub(super) chart: Option<(StepSet, Decision)>,
}

/// Whether some run has a difference past its bound at the step that a walk stands at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::proof) enum Decision {
    Unsat,
    Sat,
    /// Sat whatever the bound, because no needed start time holds this one down.
    Free {
        ahead: Past,
        behind: Past,
    },
}

impl PlainWalk<'_> {
    pub(super) fn add(
        &mut self,
        ((node, back), used): Track,
        lengths: Lengths,
        laps: LastLap,
    ) -> Checked {
        let layer = self.layer.checked_add(back as u128).ok_or(Error::OutOfRange)?;
        let (_, kept) =
            self.pending.entry((layer, self.graph.turn[node], used)).or_insert((node, [None; 2]));
        for (kept, line) in kept.iter_mut().zip(lengths) {
            line.map_or(Ok(()), |line| Longest::raise(kept, line, laps))?;
        }
        Ok(())
    }

    /// Goes to `through`, with every step from `first` on unsat. It returns an argument if the
    /// walk settles all later steps before that.
    pub(super) fn follow(
        &mut self,
        mut single_steps: u64,
        mut jumps: &[Jump],
        (first, through): (u128, Option<u128>),
    ) -> Checked<Option<Argument>> {
        loop {
            let step = u64::try_from(self.layer).unwrap_or(u64::MAX);
            if !self.needs_only && self.pending.values().all(|(_, [_, gain])| gain.is_none()) {
                return Ok(Some(match self.envelope {
                    Some(_) => Argument::ClosedSet { from: step },
                    None => Argument::EmptyBackwardSet { step },
                }));
            }
            if self.layer >= first && through.is_none_or(|through| self.layer <= through) {
                let is_open = self.is_open(LastLap::SINGLE_STEP)?;
                match &mut self.chart {
                    Some((chart, _)) => chart.push(self.layer, is_open),
                    None => require(!is_open, "it is not ruled out")?,
                }
            }
            if through.is_some_and(|through| self.layer >= through) {
                return Ok(None);
            }
            match jumps.split_first().filter(|(jump, _)| jump.at == self.layer) {
                Some((jump, rest)) => {
                    // A period shows in single steps first. This keeps a small proof quick to check.
                    require(
                        u128::from(jump.period) <= self.layer,
                        "a phase is longer than the walk to it",
                    )?;
                    self.jump(jump, first)?;
                    if jump.laps.is_none() {
                        return Ok(Some(Argument::LinearPhase { from: step, period: jump.period }));
                    }
                    jumps = rest;
                }
                None => {
                    require(single_steps > 0, "the evidence does not go this far")?;
                    single_steps -= 1;
                    self.advance(LastLap::SINGLE_STEP)?;
                }
            }
        }
    }

    pub(super) fn lengths(&self, laps: LastLap) -> Checked<Vec<(Track, Lengths)>> {
        let each = |(&(layer, _, used), &(node, [need, gain])): (&(u128, _, _), &Gathered)| {
            let lengths = [Longest::line(need, laps)?, Longest::line(gain, laps)?];
            Ok((((node, (layer - self.layer) as usize), used), lengths))
        };
        self.pending.iter().map(each).collect()
    }

    /// Each gain and need of a start time, where every gain comes with its time's need.
    fn at_start(&self, laps: LastLap) -> Checked<Vec<(Past, Lengths)>> {
        let mut all = Vec::<(Past, Lengths)>::new();
        for ((time, _), [need, gain]) in self.lengths(laps)? {
            let known = all.last().filter(|it| it.0 == time).and_then(|it| it.1[0]);
            all.push((time, [need.or(known), gain]));
        }
        Ok(all)
    }

    fn need_now(&self, node: usize, laps: LastLap) -> Checked<Option<Affine>> {
        let kept = self.pending.get(&(self.layer, self.graph.turn[node], 0));
        Longest::line(kept.and_then(|(_, [need, _])| *need), laps)
    }

    /// In a phase it is unsat only if it is at every lap.
    pub(super) fn decide(&self, laps: LastLap) -> Checked<Decision> {
        let lengths = self.at_start(laps)?;
        let needs = lengths.iter().filter_map(|&(time, [need, _])| Some((time, need?)));
        let behind = needs.clone().next().map_or((self.earlier, 0), |(time, _)| time);
        let (floors, mut decision) = (self.start.floors(needs, self.control)?, Decision::Unsat);
        for (time, [need, gain]) in lengths {
            let Some(gain) = gain else { continue };
            decision = decision.max(match floors.of(time, need)? {
                None => Decision::Free { ahead: time, behind },
                Some(floor) if gain.base > floor.base || laps.ends_above(gain, floor)? => {
                    Decision::Sat
                }
                Some(_) => Decision::Unsat,
            });
        }
        Ok(decision)
    }

    fn is_open(&self, laps: LastLap) -> Checked<bool> {
        match self.chart {
            Some((_, Decision::Sat)) => Ok(!self.is_always_sat(laps)?),
            _ => Ok(self.decide(laps)? != Decision::Unsat),
        }
    }

    /// Whether one start time makes the step sat at every lap. Its floor is the highest of some
    /// lines, and of those with one slope the highest stays so.
    fn is_always_sat(&self, laps: LastLap) -> Checked<bool> {
        let lengths = self.at_start(laps)?;
        let needs = lengths.iter().filter_map(|&(time, [need, _])| Some((time, need?)));
        let mut ahead: Vec<_> = lengths.iter().filter(|(_, [_, gain])| gain.is_some()).collect();
        for slope in needs.clone().map(|(_, need)| need.slope).collect::<BTreeSet<_>>() {
            let floors =
                self.start.floors(needs.clone().filter(|it| it.1.slope == slope), self.control)?;
            for entry @ &(time, [need, gain]) in std::mem::take(&mut ahead) {
                let stays = match floors.of(time, need.filter(|it| it.slope == slope))?.zip(gain) {
                    Some((floor, gain)) => {
                        gain.base > floor.base && laps.ends_above(gain, floor)?
                    }
                    None => true,
                };
                ahead.extend(stays.then_some(entry));
            }
        }
        Ok(!ahead.is_empty())
    }

    pub(super) fn advance(&mut self, laps: LastLap) -> Checked {
        self.control.proceed()?;
        let (graph, anchor) = (self.graph, self.anchor(laps)?);
        // For the node in hand: its need, or a greater gain that has used fewer incidents.
        let mut passed = None;
        while let Some(entry) =
            self.pending.first_entry().filter(|entry| entry.key().0 == self.layer)
        {
            let ((_, _, used), (node, [need, gain])) = entry.remove_entry();
            let mut lengths = [Longest::line(need, laps)?, Longest::line(gain, laps)?];
            let bar = lengths[0].or(passed.filter(|&(at, _)| at == node).map(|(_, bar)| bar));
            if let Some((gain, bar)) = lengths[1].zip(bar)
                && !laps.exceeds(gain, bar)?
            {
                lengths[1] = None;
            }
            passed = lengths[1].or(bar).map(|bar| (node, bar));
            // The node is no later than the clock plus its worst, so the clock's cap covers it.
            if let Some((envelope, anchor)) = anchor.filter(|(envelope, _)| envelope.clock != node)
                && let Some(worst) = envelope.worst(node, used)
            {
                for length in &mut lengths {
                    if let Some(line) = *length
                        && !laps.exceeds(line.plus(worst)?, anchor)?
                    {
                        *length = None;
                    }
                }
            }
            for arc in graph.arcs[node].iter().filter(|_| lengths != [None; 2]) {
                let source = (arc.from, arc.tokens as usize);
                if let Some(need) = lengths[0] {
                    self.add((source, 0), [Some(need.plus(arc.lower)?), None], laps)?;
                }
                let Some(gain) = lengths[1] else { continue };
                for (used, delay) in arc.crossings(used, graph.most) {
                    self.add((source, used), [None, Some(gain.plus(delay)?)], laps)?;
                }
            }
        }
        self.layer = self.layer.checked_add(1).ok_or(Error::OutOfRange)?;
        Ok(())
    }

    /// The clock's need in this layer, once the earlier time's own entry has been passed on.
    fn anchor<'a>(&mut self, laps: LastLap) -> Checked<Option<(&'a PlainEnvelope, Affine)>>
    where
        Self: 'a,
    {
        let Some(envelope) = self.envelope else { return Ok(None) };
        let mut arcs = self.graph.arcs[self.earlier].iter();
        let entry = arcs.find(|arc| (arc.from, arc.tokens) == (envelope.clock, 0));
        if let Some((arc, need)) = entry.zip(self.need_now(self.earlier, laps)?) {
            self.add(((envelope.clock, 0), 0), [Some(need.plus(arc.lower)?), None], laps)?;
        }
        Ok(self.need_now(envelope.clock, laps)?.map(|anchor| (envelope, anchor)))
    }

    /// Checks a phase that starts here, and goes to its end if it has one. No step in it, from
    /// `first` on, may be sat.
    fn jump(&mut self, jump: &Jump, first: u128) -> Checked {
        let period = u128::from(jump.period);
        let laps = jump.laps.map(i128::try_from).transpose().map_err(|_| Error::OutOfRange)?;
        require(period > 0 && laps != Some(0), "a phase has no steps")?;
        let steps = jump.laps.map(|laps| laps.checked_mul(period)?.checked_add(self.layer));
        let landing = steps.map(|steps| steps.ok_or(Error::OutOfRange)).transpose()?;

        let (at, chart) = (self.layer, self.chart.take());
        let mut probe = self.clone();
        self.chart = chart;
        (0..period).try_for_each(|_| probe.advance(LastLap::SINGLE_STEP))?;
        let [now, next] = [&*self, &probe].map(|walk| walk.lengths(LastLap::SINGLE_STEP));
        let (mut lines, next) = (now?, next?);
        for ((_, lengths), (_, later)) in lines.iter_mut().zip(&next) {
            for (line, later) in lengths.iter_mut().flatten().zip(later.iter().flatten()) {
                line.slope = later.base.checked_sub(line.base).ok_or(Error::OutOfRange)?;
            }
        }

        let last_lap = LastLap(laps.map(|laps| laps - 1));
        self.load(&lines, last_lap, Ok)?;
        let (counts, mut marks) = (landing.is_none_or(|landing| landing > first), Vec::new());
        for _ in 0..period {
            let is_open = counts && self.is_open(last_lap)?;
            require(!is_open || self.chart.is_some(), "a step of a phase is not ruled out")?;
            marks.push(is_open);
            self.advance(last_lap)?;
        }
        if let Some((chart, _)) = self.chart.as_mut().filter(|_| counts) {
            chart.push_laps(at, marks, landing);
        }
        let arrived = self.lengths(last_lap)?;
        self.load(&lines, last_lap, |line| line.plus(line.slope))?;
        require(arrived == self.lengths(last_lap)?, "a lap does not lead to the next")?;
        if let Some((landing, laps)) = landing.zip(laps) {
            self.layer = landing;
            self.load(&lines, LastLap::SINGLE_STEP, |line| line.at(laps).map(Affine::flat))?;
        }
        Ok(())
    }

    fn load(
        &mut self,
        lines: &[(Track, Lengths)],
        laps: LastLap,
        moved: impl Fn(Affine) -> Checked<Affine>,
    ) -> Checked {
        self.pending.clear();
        for &(time, [need, gain]) in lines {
            self.add(time, [need.map(&moved).transpose()?, gain.map(&moved).transpose()?], laps)?;
        }
        Ok(())
    }
}
