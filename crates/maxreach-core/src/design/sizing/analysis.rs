//! The cycle time at one choice of capacities after another.

use super::{
    Buffer,
    cut::{Cut, Share},
};
use crate::{
    Control, Error, EventGraph, Rational, Result,
    algebra::lcm,
    spectral::{Rewiring, ScaledArc},
};

/// The graph with the arcs of its buffers, which follow all others.
pub(super) struct Analyser<'a> {
    graph: Rewiring<'a>,
    pub(super) denominator: i128,
    /// Where the arcs of each buffer start.
    firsts: Vec<usize>,
    capacities: Vec<u64>,
}

impl<'a> Analyser<'a> {
    pub(super) fn new(
        graph: &EventGraph,
        buffers: &[Buffer],
        control: &'a Control,
    ) -> Result<Self> {
        let releases = buffers.iter().flat_map(|it| &it.releases).map(|release| release.1);
        let delays = graph.places().iter().map(|arc| arc.delay).chain(releases);
        let denominator =
            delays.map(Rational::denominator).filter(|&it| it > 1).try_fold(1, lcm)?;
        let (mut arcs, mut firsts) = (Vec::new(), Vec::new());
        for arc in graph.places() {
            let delay = arc.delay.scaled(denominator)?;
            arcs.push(ScaledArc { from: arc.from, to: arc.to, tokens: arc.tokens, delay });
        }
        for buffer in buffers {
            firsts.push(arcs.len());
            for claim in 0..buffer.claims.len() {
                arcs.push(buffer.arc(claim, buffer.least, denominator)?.0);
            }
        }
        let capacities = buffers.iter().map(|it| it.least).collect();
        let graph = Rewiring::new(graph.events(), &arcs, control)?;
        Ok(Self { graph, denominator, firsts, capacities })
    }

    /// The cycle time in scaled delays, or `None` for a deadlock, and a cycle that causes it.
    /// It is at least `known`, and if it is no more there is no new cycle.
    pub(super) fn analyse(
        &mut self,
        buffers: &[Buffer],
        capacities: &[u64],
        known: Option<Rational>,
    ) -> Result<(Option<Rational>, Option<Cut>)> {
        for (nth, (buffer, &capacity)) in buffers.iter().zip(capacities).enumerate() {
            if std::mem::replace(&mut self.capacities[nth], capacity) != capacity {
                for claim in 0..buffer.claims.len() {
                    let (arc, _) = buffer.arc(claim, capacity, self.denominator)?;
                    self.graph.rewire(self.firsts[nth] + claim, arc);
                }
            }
        }
        if let Some(cycle) = self.graph.tokenless_cycle() {
            return Ok((None, Some(self.cut(buffers, &cycle)?)));
        }
        match self.graph.slowest(known)?.filter(|(ratio, _)| *ratio >= Rational::ZERO) {
            Some((ratio, cycle)) => Ok((Some(ratio), Some(self.cut(buffers, &cycle)?))),
            None => Ok((Some(known.ok_or(Error::NoCycleTime)?), None)),
        }
    }

    fn cut(&self, buffers: &[Buffer], cycle: &[usize]) -> Result<Cut> {
        let (mut delay, mut tokens, mut lasts) = (0_i128, 0, Vec::new());
        for &position in cycle {
            let arc = self.graph.arc(position);
            delay = delay.checked_add(arc.delay).ok_or(Error::OutOfRange)?;
            tokens += i128::from(arc.tokens);
            if let Some(nth) = self.firsts.partition_point(|&it| it <= position).checked_sub(1) {
                let (buffer, claim) = (&buffers[nth], position - self.firsts[nth]);
                let (_, last) = buffer.arc(claim, self.capacities[nth], self.denominator)?;
                lasts.push((nth, last % buffer.lap()));
                tokens -= i128::from(last / buffer.lap());
            }
        }
        lasts.sort_unstable();
        let share = |own: &[(usize, u64)]| {
            Share::new(own[0].0, buffers[own[0].0].lap(), own.iter().map(|it| it.1))
        };
        Ok(Cut { delay, tokens, shares: lasts.chunk_by(|a, b| a.0 == b.0).map(share).collect() })
    }
}
