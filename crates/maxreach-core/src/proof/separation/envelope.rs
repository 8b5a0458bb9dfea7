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
    /// The most incidents, if it has a claim for each count of them.
    most: Option<u32>,
    nodes: usize,
    /// By that count and the node, as the claims are.
    worst: Vec<Option<i128>>,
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
        let (nodes, most) = (dynamics.nodes(), graph.heeded_by(claims.len(), dynamics.nodes())?);
        let bound = |claim: &Behind| match claim {
            Behind::AtMost(most) => graph.units(*most).map(Some),
            Behind::Overruns { .. } | Behind::Open | Behind::Lost => Ok(None),
        };
        let envelope = Self {
            clock,
            period: graph.units(timetable.period())?,
            most,
            nodes,
            worst: claims.iter().map(bound).collect::<Checked<_>>()?,
            claims: claims.to_vec(),
            overrunning: claims.iter().map(|_| AtomicBool::new(false)).collect(),
        };
        let floors =
            start.floors([(graph.past(Term::Zero), Affine::flat(0))].into_iter(), control)?;
        for (place, worst) in envelope.worst.iter().enumerate() {
            let Some(worst) = *worst else { continue };
            let (arcs, used) = (graph.arcs[place % nodes].iter(), (place / nodes) as u32);
            for (arc, (used, delay)) in
                arcs.flat_map(|it| it.crossings(used, most).map(move |way| (it, way)))
            {
                let allowed =
                    Affine::flat(worst - delay).plus(envelope.periods(arc.tokens.into())?)?.base;
                let keeps_to_it =
                    envelope.worst(arc.from, used).is_some_and(|source| source <= allowed);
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

    /// The bound for the paths to a node that can follow one which has `used` so many incidents.
    pub(super) fn worst(&self, node: usize, used: u32) -> Option<i128> {
        let used = self.most.map_or(0, |_| used as usize);
        (node < self.nodes).then(|| self.worst[used * self.nodes + node])?
    }

    fn periods(&self, count: i128) -> Checked<i128> {
        Ok(self.period.checked_mul(count).ok_or(Error::OutOfRange)?)
    }

    /// Checks that the arcs named lead back from a node into a cycle slower than the period.
    pub(super) fn overruns(&self, graph: &PlainGraph, node: usize) -> Checked {
        let is_exact = self.most == graph.most && node < self.nodes;
        require(is_exact, "no slow cycle is shown to lead to the event")?;
        // The place before another, the delay from there, and the tokens.
        let back = |place: usize| {
            let Behind::Overruns { from, tokens, shortest } = self.claims[place] else {
                return reject("no slow cycle is shown to lead to the event");
            };
            let (mut arcs, used) = (graph.arcs[place % self.nodes].iter(), place / self.nodes);
            let arc = arcs.find(|arc| (arc.from, arc.tokens) == (from, tokens));
            match arc.and_then(|arc| arc.crossed(used as u32, self.most, shortest)) {
                Some((used, delay)) => Ok((used as usize * self.nodes + from, delay, tokens)),
                None => reject("the proof cites an arc that the model does not have"),
            }
        };
        // The excess over the periods on the way from `node`, where each node was first met.
        let (mut met, mut at, mut excess) = (HashMap::new(), node, Affine::flat(0));
        while !self.overrunning[at].load(Relaxed) {
            if let Some(before) = met.insert(at, excess.base) {
                require(excess.base > before, "the cycle cited keeps up with the period")?;
                break;
            }
            let (from, delay, tokens) = back(at)?;
            (at, excess) = (from, excess.plus(delay)?.plus(-self.periods(tokens.into())?)?);
        }
        met.into_keys().for_each(|node| self.overrunning[node].store(true, Relaxed));
        Ok(())
    }
}
