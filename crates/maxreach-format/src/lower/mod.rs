//! Lowering: from a named model and a question to the core's types, and the way back.
//!
//! What a set means depends on the states, and the states depend on how far back the sets look. So
//! each tree is walked twice. A *survey* over the states of the arcs alone finds what it needs. The
//! system then gets the history and the hidden events that any of them needs, and the second walk
//! gives the constraints. The system is deepened from the arcs each time, so that no state's number
//! depends on which set came first.
//!
//! With no initial set, runs start anywhere. Under a timetable, the core then puts each start time
//! that the set does not name on schedule, so [`comparison`] refuses a set that names one in vain.

mod comparison;
mod condition;
mod expression;
mod formula;
mod free_history;
mod linear;
mod operand;
mod requirement;
mod scope;
mod states;
mod systems;
mod write_set;

use std::sync::Arc;

use maxreach_core::{Dynamics, Problem, Set};

pub use self::expression::{Difference, Expression};
pub(crate) use self::{
    expression::in_expression,
    free_history::free_history,
    requirement::{Breach, Demand},
    states::States,
};
use self::{
    scope::{Needs, Scope},
    systems::{STATES, Systems, too_much_history},
};
use crate::{Error, ErrorKind, Result, Role, limits, named::NamedModel, set::StatedSet};

/// What can be asked in place of a model's own target.
pub(crate) trait Query {
    type Lowered;

    fn lower(&self, scope: Scope<'_>) -> Result<(Self::Lowered, Needs)>;
}

/// A model in the core's terms. Its methods take the model that it was lowered from.
#[derive(Clone, Debug)]
pub(crate) struct Lowered {
    systems: Arc<Systems>,
    /// The system with the states that the sets and `asked` need, if those are more.
    deep: Option<Dynamics>,
    /// What requirements or expressions need.
    asked: Needs,
    /// The initial set and the target.
    sets: [Option<LoweredSet>; 2],
}

#[derive(Clone, Debug)]
struct LoweredSet {
    stated: StatedSet,
    set: Arc<Set>,
    needs: Needs,
}

const ROLES: [Role; 2] = [Role::Initial, Role::Target];

impl Lowered {
    /// A model with no sets, which takes no work until its system is asked for.
    pub(crate) fn without_sets(model: &NamedModel) -> Self {
        let systems = Systems::of(model).into();
        Self { systems, deep: None, asked: Needs::default(), sets: [None, None] }
    }

    /// Lowers a model. What it shares with the one that `self` came from is not done again.
    pub(crate) fn lower(mut self, model: &NamedModel) -> Result<Self> {
        if !self.systems.are_of(model) {
            self = Self { asked: self.asked, ..Self::without_sets(model) };
        }
        let (was_deep, mut needs) = (self.deep.take().is_some(), self.asked.clone());
        for role in ROLES {
            let known = self.sets[role as usize].take();
            let Some(stated) = model.question.set(role) else { continue };
            let lowered = match known.filter(|it| Arc::ptr_eq(&it.stated.tree, &stated.tree)) {
                Some(known) => known,
                None => {
                    let (set, needs) = self.survey(model)?.set(stated, role)?;
                    LoweredSet { stated: stated.clone(), set: set.into(), needs }
                }
            };
            needs.add(&lowered.needs);
            self.sets[role as usize] = Some(lowered);
        }
        if !needs.is_empty() {
            let system = if needs.hidden { self.systems.whole()? } else { self.base(model)? };
            self.deep = Some(system.with_history(needs.depths()).map_err(too_much_history)?);
        }
        // Over the states of the arcs alone, the survey has given the sets already.
        if was_deep || self.deep.is_some() {
            for role in ROLES {
                let Some(known) = self.sets[role as usize].take() else { continue };
                let set = self.scope(model)?.set(&known.stated, role)?.0.into();
                self.sets[role as usize] = Some(LoweredSet { set, ..known });
            }
        }
        Ok(self)
    }

    /// Lowers queries over one system, in place of the target. `model` has lost that already.
    /// It asks before each query whether to give up.
    pub(crate) fn ask<Q: Query>(
        &self,
        model: &NamedModel,
        queries: impl Iterator<Item = Q> + Clone,
        is_stopped: impl Fn() -> bool,
    ) -> Result<(Self, Vec<Q::Lowered>)> {
        let lower = |query: Q, scope| match is_stopped() {
            true => Err(maxreach_core::Error::Interrupted.into()),
            false => query.lower(scope),
        };
        let survey = self.survey(model)?;
        let each = queries.clone().map(|query| Ok(lower(query, survey)?.1));
        let asked = self.together(model, &each.collect::<Result<Vec<_>>>()?);
        let asked = asked.map_err(|error| error.in_file(&model.file))?;
        let lowered = Self { asked, ..self.clone() }.lower(model)?;
        let scope = lowered.dynamics(model).and_then(|_| lowered.scope(model))?;
        let all = queries.map(|query| Ok(lower(query, scope)?.0)).collect::<Result<_>>()?;
        Ok((lowered, all))
    }

    /// What queries need together, unless that would let one change the answer to another.
    fn together(&self, model: &NamedModel, each: &[Needs]) -> Result<Needs> {
        let ([initial, target], mut asked) = (&self.sets, Needs::default());
        each.iter().for_each(|needs| asked.add(needs));
        let stretches = asked.stretches || initial.iter().any(|it| it.needs.stretches);
        if stretches && !each.iter().all(|needs| needs.are_like(&asked)) {
            let message = "the questions look back by different numbers of steps, so `history` has \
                           no one meaning here; name its times with `prev`, or ask one at a time";
            return Err(Error::new(ErrorKind::Ambiguous, message));
        }
        // The initial set may be written for the model's own target too.
        let mut read = asked.clone();
        target.iter().for_each(|it| read.add(&it.needs));
        self.refuse_unread_history(model, &read).map(|()| asked)
    }

    fn refuse_unread_history(&self, model: &NamedModel, read: &Needs) -> Result<()> {
        let (survey, initial) = (self.survey(model)?, &self.sets[Role::Initial as usize]);
        initial.iter().try_for_each(|it| survey.refuse_unread(&it.needs, read))
    }

    /// The model's own question, counting steps from `from`.
    pub(crate) fn problem(&self, model: &NamedModel, from: u64) -> Result<Problem> {
        let dynamics = self.dynamics(model)?;
        let target = self.sets[Role::Target as usize].as_ref().ok_or_else(|| {
            let message =
                "there is no target: give one with --target, or as `target` in a model file";
            Error::new(ErrorKind::Model, message)
        })?;
        let lasting = self.scope(model)?.require_lasting(target.set.terms());
        lasting.map_err(|error| Role::Target.blame(error))?;
        self.refuse_unread_history(model, &target.needs)?;
        let problem = Problem::with_dynamics(dynamics, self.starts(), Set::clone(&target.set))?;
        Ok(problem.with_steps(from, model.question.horizon)?)
    }

    pub(crate) fn set(&self, role: Role) -> Option<&Set> {
        self.sets[role as usize].as_ref().map(|it| &*it.set)
    }

    /// The initial set, or every state.
    pub(crate) fn starts(&self) -> Set {
        self.set(Role::Initial).cloned().unwrap_or_else(Set::everything)
    }

    /// Whether a set names a hidden event.
    pub(crate) fn names_hidden(&self) -> bool {
        self.sets.iter().flatten().any(|it| it.needs.hidden)
    }

    /// [`Self::system`], if it is small enough for a question.
    pub(crate) fn dynamics(&self, model: &NamedModel) -> Result<Dynamics> {
        let system = self.system(model)?;
        limits::check(system.states(), limits::EVENTS, STATES)
            .map_err(|error| error.in_file(&model.file))?;
        Ok(system.clone())
    }

    /// The system that the sets speak of.
    pub(crate) fn system(&self, model: &NamedModel) -> Result<&Dynamics> {
        self.deep.as_ref().map_or_else(|| self.base(model), Ok)
    }

    fn base(&self, model: &NamedModel) -> Result<&Dynamics> {
        self.systems.base().map_err(|error| error.in_file(&model.file))
    }

    /// The states as they are.
    pub(crate) fn scope<'a>(&'a self, model: &'a NamedModel) -> Result<Scope<'a>> {
        Ok(Scope { model, base: self.base(model)?, system: self.system(model)?, is_survey: false })
    }

    /// For a first walk, which finds what a tree needs.
    pub(crate) fn survey<'a>(&'a self, model: &'a NamedModel) -> Result<Scope<'a>> {
        let base = self.base(model)?;
        Ok(Scope { model, base, system: base, is_survey: true })
    }
}
