//! The bookkeeping that every adapter needs.

use crate::{Boolean, Error, Formula, Limits, Model, Number, Outcome, Real, Result, Variables};

/// One instruction for a solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step<'a> {
    /// Open a scope.
    Push,
    /// Close the innermost scope.
    Pop,
    /// Add a formula.
    Assert(&'a Formula),
}

#[derive(Debug)]
enum Entry {
    Scope,
    Assertion(Formula),
}

/// How the stack that a solver holds relates to the current one.
#[derive(Clone, Copy, Debug)]
struct Synced {
    /// The solver must close this many scopes,
    pops: usize,
    /// and then holds this many entries.
    shared: usize,
}

#[derive(Debug, Default)]
enum State {
    #[default]
    Open,
    Satisfied(Limits),
    Broken(Error),
}

/// The assertion stack and the states of a [`Solver`](crate::Solver), for adapters to build on.
///
/// It puts all work off until a check, so that limits cover it, and lets an adapter start afresh
/// whenever that is faster or its solver was stopped. It tests every model before handing it out.
#[derive(Debug, Default)]
pub struct Session {
    entries: Vec<Entry>,
    synced: Option<Synced>,
    state: State,
}

/// What a check is about.
#[derive(Clone, Copy, Debug)]
pub struct Query<'a> {
    entries: &'a [Entry],
    synced: Option<Synced>,
}

impl<'a> Query<'a> {
    /// The formulas that must hold together.
    pub fn assertions(self) -> impl Iterator<Item = &'a Formula> + Clone {
        self.entries.iter().filter_map(|entry| match entry {
            Entry::Assertion(formula) => Some(formula),
            Entry::Scope => None,
        })
    }

    /// The steps that bring an empty solver to this query.
    pub fn steps(self) -> Vec<Step<'a>> {
        self.steps_from(Synced { pops: 0, shared: 0 })
    }

    /// The steps that lead from the last query to this one. `None` for the first query, after a
    /// reset, and if the last query got no answer.
    pub fn changes(self) -> Option<Vec<Step<'a>>> {
        self.synced.map(|synced| self.steps_from(synced))
    }

    /// Whether nothing suggests that a related query follows: no scope is open and it has no
    /// [`changes`](Self::changes).
    pub fn stands_alone(self) -> bool {
        self.synced.is_none() && self.assertions().count() == self.entries.len()
    }

    fn steps_from(self, Synced { pops, shared }: Synced) -> Vec<Step<'a>> {
        let added = self.entries[shared..].iter().map(|entry| match entry {
            Entry::Scope => Step::Push,
            Entry::Assertion(formula) => Step::Assert(formula),
        });
        std::iter::repeat_n(Step::Pop, pops).chain(added).collect()
    }
}

impl Session {
    /// Does the work of [`Solver::assert`](crate::Solver::assert).
    pub fn assert(&mut self, formula: &Formula) -> Result<()> {
        self.open()?;
        self.entries.push(Entry::Assertion(formula.clone()));
        Ok(())
    }

    /// Does the work of [`Solver::push`](crate::Solver::push).
    pub fn push(&mut self) -> Result<()> {
        self.open()?;
        self.entries.push(Entry::Scope);
        Ok(())
    }

    /// Does the work of [`Solver::pop`](crate::Solver::pop).
    pub fn pop(&mut self) -> Result<()> {
        self.ensure_unbroken()?;
        let start = self.entries.iter().rposition(|entry| matches!(entry, Entry::Scope));
        let start = start.ok_or(Error::Misuse("pop without a push"))?;
        self.state = State::Open;
        self.entries.truncate(start);
        if let Some(synced) = &mut self.synced
            && start < synced.shared
        {
            *synced = Synced { pops: synced.pops + 1, shared: start };
        }
        Ok(())
    }

    /// Does the work of [`Solver::reset`](crate::Solver::reset).
    pub fn reset(&mut self) -> Result<()> {
        self.open()?;
        self.entries.clear();
        self.synced = None;
        Ok(())
    }

    /// Has `decide` answer the current query. Its [`Error::Stopped`] becomes
    /// [`Outcome::Unknown`], and its [`Error::Failed`] breaks the session.
    pub fn check(
        &mut self,
        limits: &Limits,
        decide: impl FnOnce(Query<'_>) -> Result<Outcome>,
    ) -> Result<Outcome> {
        self.open()?;
        let query = Query { entries: &self.entries, synced: self.synced.take() };
        let outcome = match limits.proceed().and_then(|()| decide(query)) {
            Ok(outcome) => outcome,
            Err(Error::Stopped(reason)) => Outcome::Unknown(reason),
            Err(error) => return Err(self.record(error)),
        };
        if !matches!(outcome, Outcome::Unknown(_)) {
            self.synced = Some(Synced { pops: 0, shared: self.entries.len() });
        }
        if outcome == Outcome::Sat {
            self.state = State::Satisfied(limits.clone());
        }
        Ok(outcome)
    }

    /// Has `read` fetch the variables that are asserted, tests their values against every
    /// assertion, and returns those asked for. Errors blame `solver`.
    pub fn values(
        &mut self,
        solver: &str,
        reals: &[Real],
        booleans: &[Boolean],
        read: impl FnOnce(&Variables, &Limits) -> Result<Model>,
    ) -> Result<Model> {
        self.ensure_unbroken()?;
        let State::Satisfied(limits) = &self.state else {
            return Err(Error::Misuse("values without a satisfiable check"));
        };
        let assertions = Query { entries: &self.entries, synced: None }.assertions();
        let whole = read(&Variables::of(assertions.clone()), limits)
            .and_then(|model| verified(solver, model, assertions))
            .map_err(|error| self.record(error))?;
        let mut model = Model::default();
        for &variable in reals {
            model.set_real(variable, whole.real(variable).unwrap_or(Number::ZERO));
        }
        for &variable in booleans {
            model.set_boolean(variable, whole.boolean(variable).unwrap_or(false));
        }
        Ok(model)
    }

    fn ensure_unbroken(&self) -> Result<()> {
        match &self.state {
            State::Broken(error) => Err(error.clone()),
            State::Open | State::Satisfied(_) => Ok(()),
        }
    }

    fn open(&mut self) -> Result<()> {
        self.ensure_unbroken()?;
        self.state = State::Open;
        Ok(())
    }

    fn record(&mut self, error: Error) -> Error {
        self.synced = None;
        self.state = match error {
            Error::Failed { .. } => State::Broken(error.clone()),
            _ => State::Open,
        };
        error
    }
}

fn verified<'a>(
    solver: &str,
    model: Model,
    assertions: impl Iterator<Item = &'a Formula>,
) -> Result<Model> {
    for formula in assertions {
        if !model.satisfies(formula).map_err(|error| Error::failed(solver, error))? {
            return Err(Error::failed(solver, "its model does not satisfy the formula"));
        }
    }
    Ok(model)
}
