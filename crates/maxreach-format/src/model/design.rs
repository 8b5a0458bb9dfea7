//! What the design questions need of a model. Only the crate `maxreach` calls these.

use std::collections::HashSet;

use super::Model;
use crate::{
    Buffers, Dates, Error, ErrorKind, Group, Grouping, Result, edit, error::shown,
    named::NamedModel,
};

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
        self.blamed(edit::buffers(self.named(), (kinds, named), weights))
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

    /// The delays of some `kinds`, or else all, in groups. Each list has the model whose arcs they are.
    pub fn stretches(
        &self,
        kinds: &[String],
        grouping: Grouping,
        is_percentage: bool,
    ) -> Result<Vec<(Self, Vec<Group>)>> {
        let all = self.blamed(edit::stretches(self.named(), kinds, (grouping, is_percentage)))?;
        let lowered = |(named, groups)| Ok((self.clone().changed(|_| Ok(named))?, groups));
        all.into_iter().map(lowered).collect()
    }

    /// The model with a node for each firing, if it has any.
    pub fn with_firings(self) -> Result<Self> {
        match self.named().delays.omit_hidden() {
            true => self
                .changed(|model| Ok(NamedModel { delays: model.delays.with_hidden()?, ..model })),
            false => Ok(self),
        }
    }

    /// The nodes that a release of each name holds back. With no name, it is those of each event
    /// that waits for no other, or of each actor that none feeds.
    pub fn inputs(&self, names: &[String]) -> Result<Vec<Vec<usize>>> {
        let tasks = &self.named().events.tasks;
        match names {
            [] if tasks.is_empty() => {
                Ok(self.named().unfed().into_iter().map(|it| vec![it]).collect())
            }
            [] => Ok(tasks
                .iter()
                .filter(|it| it.is_input)
                .map(|it| it.starts.clone().collect())
                .collect()),
            _ => self.nodes_called(names.iter(), false),
        }
    }

    /// By the nodes of a model [with its firings](Self::with_firings).
    pub fn dates(&self, dates: &Dates, are_due: bool) -> Result<maxreach_core::Dates> {
        let nodes = self.nodes_called(dates.columns.iter().map(|it| &it.0), are_due)?;
        let each = nodes.into_iter().zip(&dates.columns).flat_map(|(nodes, (_, times))| {
            nodes.into_iter().map(move |node| (node, times.iter().copied()))
        });
        Ok(each.fold(Default::default(), |all, (node, times)| all.with_times(node, times)))
    }

    /// An actor is due with the end of its last firing, and is released with the starts of all.
    fn nodes_called<'a>(
        &self,
        names: impl Iterator<Item = &'a String>,
        are_due: bool,
    ) -> Result<Vec<Vec<usize>>> {
        let (events, mut seen) = (&self.named().events, HashSet::new());
        let nodes = |name: &str| {
            let inside =
                |word| Some(name.strip_prefix(word)?.strip_suffix(')')?.trim().trim_matches('"'));
            let (actor, is_end) = match (inside("start("), inside("end(")) {
                _ if events.tasks.is_empty() => return Ok(vec![events.names.require(name)?]),
                (Some(actor), _) => (actor, false),
                (_, Some(actor)) => (actor, true),
                _ => (name, are_due),
            };
            match events.tasks.require("start", actor) {
                Ok(_) if is_end && !are_due => {
                    let message = format!(
                        "{} cannot be released: a firing ends when it is done",
                        shown(name)
                    );
                    Err(Error::new(ErrorKind::Name, message))
                }
                Ok(task) if is_end => Ok(vec![task.end]),
                Ok(task) => {
                    Ok(task.starts.clone().take(if are_due { 1 } else { usize::MAX }).collect())
                }
                Err(error) => {
                    events.names.find_declared(name).map(|event| vec![event]).ok_or(error)
                }
            }
        };
        let once = |name: &String| match self.blamed(nodes(name))? {
            nodes if seen.insert(nodes[0]) => Ok(nodes),
            _ => Err(Error::new(ErrorKind::Name, format!("{} is given twice", shown(name)))),
        };
        names.map(once).collect()
    }

    fn blamed<T>(&self, found: Result<T>) -> Result<T> {
        found.map_err(|error| error.in_file(&self.named().file))
    }
}
