//! Checks what a proof says of how far each time can be behind the clock, in each state of an order.
//!
//! Invariant: the bounds hold of the start, and across each transition. So they hold of every run.

use std::collections::BTreeMap;

use super::{
    Behind,
    graph::{Past, PlainArc, PlainGraph, StartBounds},
    walk::Track,
};
use crate::{
    Control, Dynamics, Order,
    proof::{Checked, affine::Affine, reject, require},
};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Worst {
    Lost,
    AtMost(i128),
    Open,
}

impl Worst {
    fn plus(self, delay: i128) -> Checked<Self> {
        let Self::AtMost(most) = self else { return Ok(self) };
        Ok(Self::AtMost(Affine::flat(most).plus(delay)?.base))
    }
}

pub(super) struct OrderEnvelope {
    dynamics: Dynamics,
    clock: Past,
    /// The most incidents, if it has claims for each count of them.
    most: Option<u32>,
    /// The states of the order.
    in_order: usize,
    /// For each count and each state of the order, those of the system's states.
    worst: Vec<Vec<Worst>>,
}

impl OrderEnvelope {
    pub(super) fn new(
        (modes, order): (&[PlainGraph], &Order),
        start: &StartBounds,
        claims: &[Behind],
        control: &Control,
    ) -> Checked<Self> {
        let (graph, dynamics) = (&modes[0], modes[0].dynamics.clone());
        let Some((timetable, clock)) = dynamics.timetable().zip(dynamics.clock()) else {
            return reject("the proof speaks of a timetable, but the model has none");
        };
        let (period, states) = (graph.units(timetable.period())?, dynamics.states());
        let most = graph.heeded_by(claims.len(), states * order.states())?;
        let read = |claim: &Behind| match claim {
            Behind::AtMost(most) => graph.units(*most).map(Worst::AtMost),
            Behind::Lost => Ok(Worst::Lost),
            Behind::Open | Behind::Overruns { .. } => Ok(Worst::Open),
        };
        let worst = claims.chunks(states).map(|it| it.iter().map(read).collect());
        let worst: Vec<Vec<_>> = worst.collect::<Checked<_>>()?;

        let floors = start.floors([((clock, 0), Affine::flat(0))].into_iter(), control)?;
        let counts = 0..=most.unwrap_or(0);
        let envelope = Self { clock: (clock, 0), dynamics, most, in_order: order.states(), worst };
        for (state, used) in (0..states).flat_map(|it| counts.clone().map(move |used| (it, used))) {
            let floor = floors.of(graph.past(state.into()), None)?;
            let latest = floor.map_or(Worst::Open, |it| Worst::AtMost(it.base.saturating_neg()));
            require(
                latest <= envelope.of(0, used)[state],
                "a start time can be later than the proof says",
            )?;
        }
        for (from, mode, to) in order.transitions() {
            control.proceed()?;
            let earlier = |(node, back): Past, used| {
                let state = envelope.dynamics.state(node, back - 1);
                state.map_or(Worst::Open, |it| envelope.of(from, used)[it]).plus(-period)
            };
            let mut now = vec![vec![Worst::Lost; states]; counts.clone().count()];
            for &state in modes[mode].dynamics.firing_order() {
                for own in counts.clone() {
                    if state >= envelope.dynamics.nodes() {
                        now[own as usize][state] = earlier(graph.past(state.into()), own)?;
                        continue;
                    }
                    for arc @ &PlainArc { from, tokens, .. } in &modes[mode].arcs[state] {
                        for (used, delay) in arc.crossings(own, most) {
                            let source = match tokens {
                                0 => now[used as usize][from],
                                _ => earlier((from, tokens as usize), used)?,
                            };
                            now[own as usize][state] =
                                source.plus(delay)?.max(now[own as usize][state]);
                        }
                    }
                }
            }
            let mut both =
                counts.clone().flat_map(|it| now[it as usize].iter().zip(envelope.of(to, it)));
            require(
                both.all(|(latest, claim)| latest <= claim),
                "an event can be later than the proof says",
            )?;
        }
        Ok(envelope)
    }

    /// In a state of the order, for the paths that can follow one which has `used` so many incidents.
    fn of(&self, state: usize, used: u32) -> &[Worst] {
        &self.worst[self.most.map_or(0, |_| used as usize) * self.in_order + state]
    }

    /// Whether a run in a state of the order can be late enough for a gain, given the clock's need.
    pub(super) fn can_fill(
        &self,
        state: usize,
        needs: &BTreeMap<Track, i128>,
        (((node, back), used), gain): (Track, i128),
    ) -> bool {
        let worst =
            self.dynamics.state(node, back).map_or(Worst::Open, |it| self.of(state, used)[it]);
        needs.get(&(self.clock, 0)).is_none_or(|&anchor| worst > Worst::AtMost(anchor - gain))
    }
}
