//! Checks what a proof says of how far each node can be behind the clock.
//!
//! Invariant: a node with a bound keeps to it at every step from 1 on. The bounds hold of the start
//! times and across each arc, so this follows by induction over the steps and the firing order.

use std::{
    collections::HashMap,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
};

use super::{
    Behind,
    graph::{PlainGraph, StartBounds},
};
use crate::{
    Control, Error, Term,
    proof::{Checked, affine::Affine, reject, require},
};

pub(super) struct PlainEnvelope {
    pub(super) clock: usize,
    period: i128,
    pub(super) worst: Vec<Option<i128>>,
    claims: Vec<Behind>,
    /// The nodes that are verified to overrun, so that many ends follow a chain of arcs only once.
    overrunning: Vec<AtomicBool>,
}

impl PlainEnvelope {
    pub(super) fn new(
        graph: &PlainGraph,
        start: &StartBounds,
        claims: &[Behind],
        control: &Control,
    ) -> Checked<Self> {
        let dynamics = &graph.dynamics;
        let Some((timetable, clock)) = dynamics.timetable().zip(dynamics.clock()) else {
            return reject("the proof speaks of a timetable, but the model has none");
        };
        require(claims.len() == dynamics.nodes(), "the proof has the lateness of other events")?;
        let bound = |claim: &Behind| match claim {
            Behind::AtMost(most) => graph.units(*most).map(Some),
            Behind::Overruns { .. } | Behind::Open | Behind::Lost => Ok(None),
        };
        let mut worst = claims.iter().map(bound).collect::<Checked<Vec<_>>>()?;
        worst.push(None);
        let envelope = Self {
            clock,
            period: graph.units(timetable.period())?,
            worst,
            claims: claims.to_vec(),
            overrunning: graph.arcs.iter().map(|_| AtomicBool::new(false)).collect(),
        };
        let floors =
            start.floors([(graph.past(Term::Zero), Affine::flat(0))].into_iter(), control)?;
        for (arcs, worst) in graph.arcs.iter().zip(&envelope.worst) {
            let Some(worst) = *worst else { continue };
            for arc in arcs {
                let allowed = Affine::flat(worst - arc.upper)
                    .plus(envelope.periods(arc.tokens.into())?)?
                    .base;
                let keeps_to_it = envelope.worst[arc.from].is_some_and(|source| source <= allowed);
                require(
                    keeps_to_it || !dynamics.has_time(arc.from, 1),
                    "an event can be later than the proof says",
                )?;
                for back in 0..arc.tokens {
                    let floor = floors.of((arc.from, back as usize), None)?;
                    let room = floor.map(|floor| floor.plus(allowed)).transpose()?;
                    let enough = Some(Affine::flat(envelope.periods(back.into())?));
                    require(room >= enough, "a start time can be later than the proof says")?;
                }
            }
            control.proceed()?;
        }
        Ok(envelope)
    }

    fn periods(&self, count: i128) -> Checked<i128> {
        Ok(self.period.checked_mul(count).ok_or(Error::OutOfRange)?)
    }

    /// Checks that the arcs named lead back from a node into a cycle slower than the period.
    pub(super) fn overruns(&self, graph: &PlainGraph, node: usize) -> Checked {
        let back = |node: usize| {
            let Some(&Behind::Overruns { from, tokens }) = self.claims.get(node) else {
                return reject("no slow cycle is shown to lead to the event");
            };
            let arc = graph.arcs[node].iter().find(|arc| (arc.from, arc.tokens) == (from, tokens));
            arc.map_or_else(|| reject("the proof cites an arc that the model does not have"), Ok)
        };
        // The excess over the periods on the way from `node`, where each node was first met.
        let (mut met, mut at, mut excess) = (HashMap::new(), node, Affine::flat(0));
        while !self.overrunning[at].load(Relaxed) {
            if let Some(before) = met.insert(at, excess.base) {
                require(excess.base > before, "the cycle cited keeps up with the period")?;
                break;
            }
            let arc = back(at)?;
            (at, excess) =
                (arc.from, excess.plus(arc.upper)?.plus(-self.periods(arc.tokens.into())?)?);
        }
        met.into_keys().for_each(|node| self.overrunning[node].store(true, Relaxed));
        Ok(())
    }
}
