//! [`Model`], the public front of a named model and its lowering.

mod describe;
mod design;
mod edit;
mod expressions;
mod question;
mod read;
mod requirements;

use maxreach_core::Matrix;

pub use self::{
    expressions::Expressions,
    requirements::{Requirement, Requirements},
};
use crate::{
    Goal, Result, Role, System,
    edit::reveal_hidden,
    lower::{Lowered, States},
    named::NamedModel,
};

/// What a file describes: a system, the names of its events, and perhaps a timetable, sets, a
/// horizon and requirements.
///
/// The *states* of its [`Dynamics`](maxreach_core::Dynamics) are the events, in order, then any firings and nodes of a timetable,
/// and then the history that arcs with several tokens, or the sets, look back on.
#[derive(Clone, Debug)]
pub struct Model(Lowered);

impl Model {
    /// The model of a square matrix, with the events `x1`, `x2`, … and no question.
    pub fn from_matrix(matrix: Matrix) -> Result<Self> {
        NamedModel::of_matrix(matrix, None, None).map(Self::without_sets)
    }

    fn without_sets(named: NamedModel) -> Self {
        Self(Lowered::without_sets(named))
    }

    fn named(&self) -> &NamedModel {
        self.0.model()
    }

    fn changed(self, change: impl FnOnce(NamedModel) -> Result<NamedModel>) -> Result<Self> {
        let named = change(self.named().clone())?;
        self.0.lower(named).map(Self)
    }

    fn way_back(&self) -> States<'_> {
        States { model: self.named(), system: self.0.system().ok() }
    }

    /// The model as a model file, which reads back equal. It is of the first version that can hold it.
    ///
    /// A matrix past [`DENSE_EVENTS`](crate::limits::DENSE_EVENTS) is written as arcs, and reads
    /// back as their graph. So are the matrices of modes.
    /// A dataflow graph that needs its firings is written with them as events.
    pub fn to_toml(&self) -> String {
        let is_graph = || matches!(self.system(), System::Graph { .. });
        if (self.0.names_hidden() || (self.hides_events() && is_graph()))
            && let Ok(plain) = reveal_hidden(self.named().clone())
        {
            let states = States { model: &plain, ..self.way_back() };
            let text = |role| Some(self.0.goal(role)?.rewritten(|set| states.set_text(set)));
            let sets = [Role::Initial, Role::Target].map(text);
            return plain.to_toml(sets.each_ref().map(Option::as_deref));
        }
        self.named().to_toml([Role::Initial, Role::Target].map(|role| self.text(role)))
    }
}

/// Models are equal when all that they state is, whatever they were read from.
impl PartialEq for Model {
    fn eq(&self, other: &Self) -> bool {
        let (ours, theirs) = (self.named(), other.named());
        (self.initial(), self.goal().map(Goal::pattern), self.horizon())
            == (other.initial(), other.goal().map(Goal::pattern), other.horizon())
            && (&ours.delays.form, &ours.timetable) == (&theirs.delays.form, &theirs.timetable)
            && (&ours.modes, ours.incidents, &ours.random)
                == (&theirs.modes, theirs.incidents, &theirs.random)
            && (ours.unit, ours.date) == (theirs.unit, theirs.date)
            && ours.connections == theirs.connections
            && ours.question.requirements == theirs.question.requirements
            && self.events() == other.events()
            && (0..self.events()).all(|event| self.name(event) == other.name(event))
    }
}
