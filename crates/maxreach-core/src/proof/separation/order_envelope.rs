//! Checks what a proof says of how far each time can be behind the clock, in each state of an order.
//!
//! Invariant: the bounds hold of the start, and across each transition. So they hold of every run.

use std::collections::BTreeMap;

use super::{
    Behind,
    graph::{Past, PlainArc, PlainGraph, StartBounds},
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
    /// For each state of the order, those of the system's states.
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
        require(
            claims.len() == states * order.states(),
            "the proof has the lateness of other events",
        )?;
        let read = |claim: &Behind| match claim {
            Behind::AtMost(most) => graph.units(*most).map(Worst::AtMost),
            Behind::Lost => Ok(Worst::Lost),
            Behind::Open | Behind::Overruns { .. } => Ok(Worst::Open),
        };
        let worst = claims.chunks(states).map(|it| it.iter().map(read).collect());
        let worst: Vec<Vec<_>> = worst.collect::<Checked<_>>()?;

        let floors = start.floors([((clock, 0), Affine::flat(0))].into_iter(), control)?;
        for (state, &claim) in worst[0].iter().enumerate() {
            let floor = floors.of(graph.past(state.into()), None)?;
            let latest = floor.map_or(Worst::Open, |it| Worst::AtMost(it.base.saturating_neg()));
            require(latest <= claim, "a start time can be later than the proof says")?;
        }
        for (from, mode, to) in order.transitions() {
            control.proceed()?;
            let earlier = |(node, back): Past| {
                dynamics
                    .state(node, back - 1)
                    .map_or(Worst::Open, |it| worst[from][it])
                    .plus(-period)
            };
            let mut now = vec![Worst::Lost; states];
            for &state in modes[mode].dynamics.firing_order() {
                if state >= dynamics.nodes() {
                    now[state] = earlier(graph.past(state.into()))?;
                    continue;
                }
                for &PlainArc { from, tokens, upper, .. } in &modes[mode].arcs[state] {
                    let source =
                        if tokens == 0 { now[from] } else { earlier((from, tokens as usize))? };
                    now[state] = source.plus(upper)?.max(now[state]);
                }
            }
            let keeps_to_it = now.iter().zip(&worst[to]).all(|(latest, claim)| latest <= claim);
            require(keeps_to_it, "an event can be later than the proof says")?;
        }
        Ok(Self { clock: (clock, 0), dynamics, worst })
    }

    /// Whether a run in a state of the order can be late enough for a gain, given the clock's need.
    pub(super) fn can_fill(
        &self,
        state: usize,
        needs: &BTreeMap<Past, i128>,
        ((node, back), gain): (Past, i128),
    ) -> bool {
        let worst = self.dynamics.state(node, back).map_or(Worst::Open, |it| self.worst[state][it]);
        needs.get(&self.clock).is_none_or(|&anchor| worst > Worst::AtMost(anchor - gain))
    }
}
