//! What the design questions need of a model. Only the crate `maxreach` calls these.

use super::Model;
use crate::{Buffers, Result, edit};

#[doc(hidden)]
impl Model {
    /// The arcs of some `kinds` and the buffers that are `named`; by default, all channels between
    /// two actors.
    pub fn buffers(
        &self,
        kinds: &[String],
        named: &[String],
        weights: &[(String, u64)],
    ) -> Result<Buffers> {
        let found = edit::buffers(self.named(), (kinds, named), weights);
        found.map_err(|error| error.in_file(&self.named().file))
    }

    /// The model with a capacity for each of its `buffers` that leaves no deadlock.
    pub fn with_capacities(self, buffers: &Buffers, capacities: &[u64]) -> Result<Self> {
        let sized = edit::capacities(self.named().clone(), buffers, capacities)?;
        match sized.delays.derivation {
            Some(_) => Ok(Self::without_sets(sized)),
            None => self.changed(|_| Ok(sized)),
        }
    }

    /// Whether it is a synchronous or cyclo-static graph.
    pub fn has_actors(&self) -> bool {
        self.named().delays.derivation.is_some()
    }

    /// A synchronous or cyclo-static graph as SDF3's XML, with times at their shortest.
    pub fn to_sdf3(&self) -> Option<String> {
        Some(self.named().delays.derivation.as_ref()?.to_xml())
    }
}
