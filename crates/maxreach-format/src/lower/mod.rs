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
mod goal;
mod linear;
mod mode_test;
mod operand;
mod requirement;
mod scope;
mod states;
mod systems;
mod write_set;

use std::sync::Arc;

use maxreach_core::{Dynamics, Problem, Runs, Set};

pub(crate) use self::{
    expression::in_expression,
    free_history::free_history,
    requirement::{Breach, Demand},
    states::States,
};
pub use self::{
    expression::{Difference, Expression},
    goal::{Goal, Part},
};
use self::{
    scope::{Needs, Scope},
    systems::{STATES, Systems, too_much_history},
};
use crate::{Error, ErrorKind, Result, Role, limits, named::NamedModel};

/// What can be asked in place of a model's own target.
pub(crate) trait Query {
    type Lowered;

    fn lower(&self, scope: Scope<'_>) -> Result<(Self::Lowered, Needs)>;
}

/// A named model, and the same in the core's terms.
#[derive(Clone, Debug)]
pub(crate) struct Lowered {
    model: NamedModel,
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
    goal: Arc<Goal>,
    needs: Needs,
}

const ROLES: [Role; 2] = [Role::Initial, Role::Target];

impl Lowered {
    /// Lowers none of its sets, and takes no work until the system is asked for.
    pub(crate) fn without_sets(model: NamedModel) -> Self {
        let (systems, deep, asked, sets) = Default::default();
        Self { model, systems, deep, asked, sets }
    }

    /// Lowers a model in place of this one. What the two share is not done again.
    pub(crate) fn lower(self, model: NamedModel) -> Result<Self> {
        let Self { model: old, systems, deep, asked, mut sets } = self;
        let (was_deep, mut needs) = (deep.is_some(), asked.clone());
        let shared = Some(systems).filter(|_| model.shares_system_with(&old));
        for role in ROLES {
            let trees =
                [&old, &model].map(|it| it.question.set(role).map(|it| Arc::as_ptr(&it.tree)));
            sets[role as usize].take_if(|_| shared.is_none() || trees[0] != trees[1]);
        }
        drop((old, deep));
        let mut this = Self { model, systems: shared.unwrap_or_default(), deep: None, asked, sets };
        for role in ROLES {
            if let (Some(stated), None) = (this.model.question.set(role), this.goal(role)) {
                let (goal, needs) = this.survey()?.in_role(stated, role)?;
                this.sets[role as usize] = Some(LoweredSet { goal: goal.into(), needs });
            }
        }
        this.sets.iter().flatten().for_each(|it| needs.add(&it.needs));
        if !needs.is_empty() {
            let system = this.systems.get(&this.model, needs.hidden)?;
            this.deep = Some(system.with_history(needs.depths()).map_err(too_much_history)?);
        }
        // Over the states of the arcs alone, the survey has given the sets already.
        if was_deep || this.deep.is_some() {
            for role in ROLES {
                let known = this.sets[role as usize].take();
                let Some((known, stated)) = known.zip(this.model.question.set(role)) else {
                    continue;
                };
                let goal = this.scope()?.in_role(stated, role)?.0.into();
                this.sets[role as usize] = Some(LoweredSet { goal, ..known });
            }
        }
        Ok(this)
    }

    /// Lowers queries over one system, in place of the target. It asks before each whether to give up.
    pub(crate) fn ask<Q: Query>(
        &self,
        queries: impl Iterator<Item = Q> + Clone,
        is_stopped: impl Fn() -> bool,
    ) -> Result<(Self, Vec<Q::Lowered>)> {
        let lower = |query: Q, scope| match is_stopped() {
            true => Err(maxreach_core::Error::Interrupted.into()),
            false => query.lower(scope),
        };
        let (survey, mut model) = (self.survey()?, self.model.clone());
        let each = queries.clone().map(|query| Ok(lower(query, survey)?.1));
        let asked = self.together(&each.collect::<Result<Vec<_>>>()?);
        let asked = asked.map_err(|error| error.in_file(&model.file))?;
        model.question.target = None;
        let lowered = Self { asked, ..self.clone() }.lower(model)?;
        let scope = lowered.dynamics().and_then(|_| lowered.scope())?;
        scope.states().require_even_lifetimes()?;
        let all = queries.map(|query| Ok(lower(query, scope)?.0)).collect::<Result<_>>()?;
        Ok((lowered, all))
    }

    pub(crate) fn model(&self) -> &NamedModel {
        &self.model
    }

    /// No state or set depends on the horizon.
    pub(crate) fn with_horizon(mut self, horizon: Option<u64>) -> Self {
        self.model.question.horizon = horizon;
        self
    }

    /// What queries need together, unless that would let one change the answer to another.
    fn together(&self, each: &[Needs]) -> Result<Needs> {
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
        self.refuse_unread_history(&read).map(|()| asked)
    }

    fn refuse_unread_history(&self, read: &Needs) -> Result<()> {
        let (survey, initial) = (self.survey()?, &self.sets[Role::Initial as usize]);
        initial.iter().try_for_each(|it| survey.refuse_unread(&it.needs, read))
    }

    /// The model's own question, counting steps from `from`.
    pub(crate) fn problem(&self, from: u64) -> Result<Problem> {
        let dynamics = self.dynamics()?;
        let target = self.sets[Role::Target as usize].as_ref().ok_or_else(|| {
            let message =
                "there is no target: give one with --target, or as `target` in a model file";
            Error::new(ErrorKind::Model, message)
        })?;
        self.scope()?.states().require_even_lifetimes()?;
        target.goal.require_modes_from(from).map_err(|error| Role::Target.blame(error))?;
        let lasting = self.scope()?.require_lasting(target.goal.terms());
        lasting.map_err(|error| Role::Target.blame(error))?;
        self.refuse_unread_history(&target.needs)?;
        let problem =
            Runs::new(dynamics, self.starts())?.matching(target.goal.pattern().clone())?;
        Ok(problem.with_steps(from, self.model.question.horizon)?)
    }

    pub(crate) fn goal(&self, role: Role) -> Option<&Goal> {
        self.sets[role as usize].as_ref().map(|it| &*it.goal)
    }

    pub(crate) fn set(&self, role: Role) -> Option<&Set> {
        self.goal(role)?.pattern().as_set()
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
    pub(crate) fn dynamics(&self) -> Result<Dynamics> {
        let system = self.system()?;
        limits::check(system.states(), limits::EVENTS, STATES)
            .map_err(|error| error.in_file(&self.model.file))?;
        Ok(system.clone())
    }

    /// The system that the sets speak of.
    pub(crate) fn system(&self) -> Result<&Dynamics> {
        self.deep.as_ref().map_or_else(|| self.systems.get(&self.model, false), Ok)
    }

    /// The states as they are.
    pub(crate) fn scope(&self) -> Result<Scope<'_>> {
        Ok(Scope { system: self.system()?, is_survey: false, ..self.survey()? })
    }

    /// For a first walk, which finds what a tree needs.
    pub(crate) fn survey(&self) -> Result<Scope<'_>> {
        let base = self.systems.get(&self.model, false)?;
        Ok(Scope { model: &self.model, base, system: base, is_survey: true })
    }
}
