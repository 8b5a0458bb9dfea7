//! The adapter.

use maxreach_logic::{
    Boolean, Error, Formula, Limits, Model, Outcome, Query, Real, Result, Session, Solver,
};

use crate::{NAME, engine::OwnedStep, worker::Worker};

/// Z3, with a context of its own. Several may run at once.
#[derive(Debug, Default)]
pub struct Z3Solver {
    session: Session,
    worker: Option<Worker>,
}

impl Z3Solver {
    /// A solver without assertions.
    pub fn new() -> Self {
        Self::default()
    }
}

/// Leaves a worker in `slot` only if it gave an answer.
fn decide(slot: &mut Option<Worker>, query: Query<'_>, limits: &Limits) -> Result<Outcome> {
    let (mut worker, changes) = match slot.take() {
        Some(worker) => (worker, query.changes()),
        None => (Worker::start()?, None),
    };
    let afresh = changes.is_none();
    let steps = changes.unwrap_or_else(|| query.steps());
    let steps: Vec<OwnedStep> = steps.into_iter().map(Into::into).collect();
    let own_limits = limits.clone();
    let outcome = worker.run(limits, move |engine| {
        if afresh {
            engine.clear();
        }
        engine.check(&steps, &own_limits)
    })?;
    *slot = matches!(outcome, Outcome::Sat | Outcome::Unsat).then_some(worker);
    Ok(outcome)
}

impl Solver for Z3Solver {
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
        self.session.check(limits, |query| decide(&mut self.worker, query, limits))
    }

    fn values(&mut self, reals: &[Real], booleans: &[Boolean]) -> Result<Model> {
        self.session.values(NAME, reals, booleans, |variables, limits| {
            let worker = self.worker.as_mut().ok_or(Error::Misuse("no solver is running"))?;
            let variables = variables.clone();
            worker.run(limits, move |engine| engine.values(&variables))
        })
    }
}
