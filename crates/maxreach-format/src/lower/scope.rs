//! The states that a set may speak of, and those that it would need.

use std::collections::BTreeMap;

use maxreach_core::{Dynamics, Term};

use super::states::States;
use crate::{
    Error, ErrorKind, Result, Role,
    error::{counted, shown},
    named::NamedModel,
};

/// The states that some text needs beyond those of the arcs.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Needs {
    depths: BTreeMap<usize, usize>,
    /// It names a hidden event.
    pub(super) hidden: bool,
    /// It would mean something else if the word `history` stood for more times.
    pub(super) stretches: bool,
}

impl Needs {
    pub(super) fn add(&mut self, other: &Self) {
        self.hidden |= other.hidden;
        self.stretches |= other.stretches;
        other.depths().for_each(|(node, depth)| self.deepen(node, depth));
    }

    fn deepen(&mut self, node: usize, depth: usize) {
        let known = self.depths.entry(node).or_default();
        *known = depth.max(*known);
    }

    pub(super) fn is_empty(&self) -> bool {
        self.depths.is_empty() && !self.hidden
    }

    /// Whether both lead to the same states.
    pub(super) fn are_like(&self, other: &Self) -> bool {
        (&self.depths, self.hidden) == (&other.depths, other.hidden)
    }

    pub(super) fn depths(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.depths.iter().map(|(&node, &depth)| (node, depth))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Scope<'a> {
    pub(super) model: &'a NamedModel,
    /// The system with the history of its arcs alone.
    pub(super) base: &'a Dynamics,
    pub(super) system: &'a Dynamics,
    /// A time that the system lacks is only noted as a need.
    pub(super) is_survey: bool,
}

impl<'a> Scope<'a> {
    pub(super) fn states(self) -> States<'a> {
        States { model: self.model, system: Some(self.system) }
    }

    /// Refuses a term that loses its time. In a survey, terms mean nothing yet.
    pub(crate) fn require_lasting(self, terms: impl IntoIterator<Item = Term>) -> Result<()> {
        if self.is_survey { Ok(()) } else { self.states().require_lasting(terms) }
    }

    /// A bound on a start time that neither an arc nor a question reads is surely a mistake.
    pub(super) fn refuse_unread(&self, initial: &Needs, asked: &Needs) -> Result<()> {
        if initial.hidden && !asked.hidden {
            let message = "in the initial set: step 0 comes before the first iteration, so a bound \
                           on `start` or `end` holds nothing back; bound the tokens";
            return Err(Error::new(ErrorKind::Model, message));
        }
        for (node, depth) in initial.depths() {
            let read = asked.depths.get(&node).map_or(self.base.depth(node), |depth| depth + 1);
            if depth > read {
                return Err(Role::Initial.blame(too_far_back(self.model, node, read)));
            }
        }
        Ok(())
    }

    /// The node for `start(name)` or `end(name)`.
    pub(super) fn task(&self, name: &str, is_start: bool, needs: &mut Needs) -> Result<usize> {
        let word = if is_start { "start" } else { "end" };
        let task = self.model.events.tasks.require(word, name)?;
        let node = if is_start { task.starts.start } else { task.end };
        if node >= self.system.own_events() && !self.is_survey {
            let message =
                format!("the states hold no firings, as no set of the model has `{word}`");
            return Err(Error::new(ErrorKind::Model, message));
        }
        needs.hidden = true;
        Ok(node)
    }

    /// The term for a node `back` steps ago.
    pub(super) fn term(
        &self,
        (node, back): (usize, usize),
        role: Role,
        needs: &mut Needs,
    ) -> Result<Term> {
        if back == 0 {
            return Ok(Term::Event(node));
        }
        let further = usize::from(role == Role::Target);
        if back - further > self.base.depth(node) {
            needs.deepen(node, back - further);
        }
        let term = match role {
            Role::Initial => self.system.state(node, back).map(Term::Event),
            Role::Target => self.system.term(node, back),
        };
        term.or(self.is_survey.then_some(Term::Event(node)))
            .ok_or_else(|| too_far_back(self.model, node, self.system.depth(node) + further))
    }
}

/// The error for a `prev` that looks further back than `depth`.
fn too_far_back(model: &NamedModel, node: usize, depth: usize) -> Error {
    let name = shown(&model.events.name(node));
    let cause = match depth {
        0 => format!("step 0 has no step before it, so `prev` cannot be used for {name}"),
        _ => format!("`prev` can look only {} back for {name}", counted(depth, "step", "steps")),
    };
    let hint = "an event has more history only where an arc from it holds more tokens, or the \
                target looks further back";
    Error::new(ErrorKind::Model, cause).with_hint(hint)
}
