//! The adapter.

use maxreach_logic::{
    Boolean, Error, Formula, Limits, Model, Outcome, Query, Real, Result, Session, Solver, Step,
};

use crate::{NAME, context::Context, engine::Engine, library::Library};

/// Yices, with a context of its own.
///
/// Several may exist, on any threads, but their checks take turns. Nothing else in the process may
/// call Yices.
#[derive(Debug, Default)]
pub struct YicesSolver {
    session: Session,
    context: Option<Context>,
}

impl YicesSolver {
    /// A solver without assertions.
    pub fn new() -> Self {
        Self::default()
    }
}

/// Leaves a context in `slot` only if it gave an answer.
fn decide(slot: &mut Option<Context>, query: Query<'_>, limits: &Limits) -> Result<Outcome> {
    let incremental = slot.take().filter(|context| context.engine() == Engine::Simplex);
    let resumed = incremental.zip(query.changes());
    let engine = if resumed.is_some() { Engine::Simplex } else { Engine::choose(query) };
    let library = &mut *Library::lock(limits)?;
    let (mut context, steps) = match resumed {
        Some(resumed) => resumed,
        None if engine == Engine::Simplex => (Context::new(library, engine)?, query.steps()),
        None => (Context::new(library, engine)?, query.assertions().map(Step::Assert).collect()),
    };
    for step in steps {
        context.apply(library, step, limits)?;
    }
    let outcome = context.check(library, limits)?;
    *slot = matches!(outcome, Outcome::Sat | Outcome::Unsat).then_some(context);
    Ok(outcome)
}

impl Solver for YicesSolver {
    fn assert(&mut self, formula: &Formula) -> Result<()> {
        self.session.assert(formula)
    }

    fn push(&mut self) -> Result<()> {
        self.session.push()
    }

    fn pop(&mut self) -> Result<()> {
        self.session.pop()
    }

    fn reset(&mut self) -> Result<()> {
        self.session.reset()
    }

    fn check(&mut self, limits: &Limits) -> Result<Outcome> {
        self.session.check(limits, |query| decide(&mut self.context, query, limits))
    }

    fn values(&mut self, reals: &[Real], booleans: &[Boolean]) -> Result<Model> {
        self.session.values(NAME, reals, booleans, |variables, limits| {
            let context = self.context.as_ref().ok_or(Error::Misuse("no solver is running"))?;
            context.values(&mut *Library::lock(limits)?, variables, limits)
        })
    }
}
