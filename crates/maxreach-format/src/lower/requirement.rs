//! From a requirement or a connection to the states that break it.

use maxreach_core::{Constraint, Matrix, Problem, Set, Term};

use super::{
    Goal, Query,
    scope::{Needs, Scope},
};
use crate::{Connection, Result, Role, When, error::shown, named::StatedRequirement};

/// Something that must hold in every run.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Demand<'a> {
    Stated(&'a StatedRequirement),
    Connection(&'a Connection),
}

/// What breaks a [`Demand`].
#[derive(Clone, Debug)]
pub(crate) enum Breach {
    /// What runs must not match, and the requirement's own initial set.
    Sets(Goal, Option<Set>),
    /// What holds when a connection is missed.
    Missed(Constraint),
}

impl Query for Demand<'_> {
    type Lowered = Breach;

    fn lower(&self, scope: Scope<'_>) -> Result<(Breach, Needs)> {
        match *self {
            Self::Stated(it) => stated(it, scope).map_err(|e| it.blame(e.in_set(&it.set.text))),
            Self::Connection(it) => missed(it, scope).map_err(|error| {
                let name = it.label(&scope.model.events);
                error.prefixed(format!("in the connection {}", shown(&name)))
            }),
        }
    }
}

fn stated(it: &StatedRequirement, scope: Scope<'_>) -> Result<(Breach, Needs)> {
    let (bad, mut needs) = scope.goal(&it.set, it.when == When::Never)?;
    let initial = it.initial.as_ref().map(|initial| scope.set(initial, Role::Initial));
    let (initial, more) = initial.transpose()?.unzip();
    if let Some(more) = more {
        scope.refuse_unread(&more, &needs)?;
        needs.add(&more);
    }
    bad.require_modes_from(it.from.unwrap_or(1))?;
    // A problem on the least system checks the steps, and that step 0 does not look back.
    let looks_back = bad.pattern().sets().into_iter().any(Set::uses_previous);
    let looks_back = looks_back.then(|| Constraint::at_least(0, Term::Previous(0), 0));
    Problem::new(Matrix::identity(1)?, Set::everything(), Set::all_of(looks_back))?
        .with_steps(it.from.unwrap_or(1), it.horizon)?;
    scope.require_lasting(bad.terms())?;
    Ok((Breach::Sets(bad, initial), needs))
}

fn missed(it: &Connection, scope: Scope<'_>) -> Result<(Breach, Needs)> {
    let mut needs = Needs::default();
    let arrival = scope.term((it.from, it.tokens as usize), Role::Target, &mut needs)?;
    scope.require_lasting([arrival, it.to.into()])?;
    Ok((Breach::Missed(Constraint::less_than(it.to, arrival, it.delay)), needs))
}
