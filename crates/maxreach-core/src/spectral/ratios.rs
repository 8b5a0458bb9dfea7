//! The largest cycle ratio of each component.

use super::{
    components::Components,
    graph::ScaledGraph,
    howard::PolicyIteration,
    part::{PartCopy, PartView},
};
use crate::{Control, Error, Rational, Result};

/// A copy is several times the size of a matrix, so one with more entries is read in place.
const MOST_ENTRIES_TO_COPY: usize = 1 << 20;

#[derive(Clone, Debug)]
pub(super) struct ComponentRatios {
    /// For each component, in scaled delays; `None` if it has no cycle.
    pub(super) of: Vec<Option<Rational>>,
    /// For each event, a value such that no arc within a component gains weight at its ratio.
    pub(super) values: Vec<i128>,
}

impl ComponentRatios {
    pub(super) fn new(
        graph: &ScaledGraph,
        components: &Components,
        control: &Control,
    ) -> Result<Self> {
        let (mut of, mut values) =
            (Vec::with_capacity(components.members.len()), vec![0; graph.events()]);
        let (mut narrow, mut wide) = (PolicyIteration::new(control), PolicyIteration::new(control));
        let (mut copy, mut places) = (PartCopy::default(), vec![0; graph.events()]);
        for (component, members) in components.members.iter().enumerate() {
            if let &[event] = members
                && !graph.has_loop(event)
            {
                of.push(None);
                continue;
            }
            (0..).zip(members).for_each(|(place, &event)| places[event] = place);
            let place = |event: usize| (components.of[event] == component).then(|| places[event]);
            let view = PartView { graph, members, place };
            let copied = graph.matrix_entries() <= MOST_ENTRIES_TO_COPY && copy.fill(&view);
            let mut store = |place: usize, value| values[members[place]] = value;
            of.push(match copied.then(|| narrow.best_ratio(&copy, &mut store)) {
                None | Some(Err(Error::OutOfRange)) => wide.best_ratio(&view, &mut store)?,
                Some(ratio) => ratio?,
            });
        }
        Ok(Self { of, values })
    }
}
