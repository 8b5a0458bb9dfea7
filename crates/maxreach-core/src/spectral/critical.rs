//! The critical graph: the arcs that lie on a cycle whose ratio is the eigenvalue.
//!
//! Under Howard's final values no arc has positive slack, so a cycle is critical exactly when all
//! its arcs are tight. The critical graph is thus the components of the graph of tight arcs.

use num_integer::Integer;

use super::{Spectrum, components::Components, graph::Arc};
use crate::{Control, Result};

impl Spectrum {
    /// The tight arcs into an event, if its component has the largest eigenvalue.
    fn tight_arcs_into(&self, event: usize) -> impl Iterator<Item = Arc> + '_ {
        let component = self.components.of[event];
        let ratio = self.cycles[component].map(|cycle| cycle.ratio);
        let ratio = ratio.filter(|_| ratio == self.slowest.map(|cycle| cycle.ratio));
        self.graph.arcs_into(event).filter(move |&arc| {
            self.components.of[arc.from] == component
                && ratio.is_some_and(|ratio| self.policy.is_tight(arc, event, ratio))
        })
    }

    pub(super) fn critical_arcs_into(&self, event: usize) -> impl Iterator<Item = Arc> + '_ {
        let class = self.class_of[event];
        self.tight_arcs_into(event).filter(move |arc| self.class_of[arc.from] == class)
    }

    /// Fills in the critical components.
    pub(super) fn with_critical_graph(mut self, control: &Control) -> Result<Self> {
        let sources = |event| self.tight_arcs_into(event).map(|arc| arc.from);
        let Components { of, members } = Components::new(self.events(), sources, control)?;
        self.class_of = of;
        let has_cycle = |class: &&[usize]| self.critical_arcs_into(class[0]).next().is_some();
        self.critical = members.iter().filter(has_cycle).map(<[usize]>::to_vec).collect();
        self.critical.sort_unstable();
        Ok(self)
    }

    /// The least common multiple, over the critical components, of the greatest common divisor of
    /// the tokens on their cycles, unless it exceeds 64 bits.
    pub(super) fn critical_cyclicity(&self) -> Option<u64> {
        let mut depths = vec![None; self.events()];
        self.critical.iter().try_fold(1_u64, |cyclicity, class| {
            let period = self.period(class[0], &mut depths);
            (cyclicity / cyclicity.gcd(&period)).checked_mul(period)
        })
    }

    /// Any two paths to `root` differ in tokens by a multiple of its component's period.
    fn period(&self, root: usize, depths: &mut [Option<u64>]) -> u64 {
        depths[root] = Some(0);
        let (mut period, mut pending) = (0, vec![(root, 0)]);
        while let Some((event, depth)) = pending.pop().filter(|_| period != 1) {
            for arc in self.critical_arcs_into(event) {
                let deeper = depth + u64::from(arc.tokens);
                match depths[arc.from] {
                    Some(known) => period = deeper.abs_diff(known).gcd(&period),
                    None => {
                        depths[arc.from] = Some(deeper);
                        pending.push((arc.from, deeper));
                    }
                }
            }
        }
        period
    }
}
