//! The calls into Z3, all made on one worker's thread.

use std::{collections::HashMap, ffi::CStr};

use maxreach_logic::{
    Atom, Error, Formula, Limits, Model, Number, Outcome, Real, Reason, Relation, Result, Step,
    Variables,
};
use z3::{
    Context, SatResult,
    ast::{self, Ast, Bool},
};

use crate::NAME;

/// A [`Step`] that can go to another thread.
pub(crate) enum OwnedStep {
    Push,
    Pop,
    Assert(Formula),
}

impl From<Step<'_>> for OwnedStep {
    fn from(step: Step<'_>) -> Self {
        match step {
            Step::Push => Self::Push,
            Step::Pop => Self::Pop,
            Step::Assert(formula) => Self::Assert(formula.clone()),
        }
    }
}

pub(crate) struct Engine {
    solver: z3::Solver,
    reals: HashMap<Real, ast::Real>,
}

impl Default for Engine {
    fn default() -> Self {
        Self { solver: new_solver(), reals: HashMap::new() }
    }
}

fn new_solver() -> z3::Solver {
    let solver = z3::Solver::new_for_logic("QF_RDL").unwrap_or_default();
    let mut params = z3::Params::new();
    // Z3 would otherwise swap the program's handler of Ctrl-C for its own during a check.
    params.set_bool("ctrl_c", false);
    solver.set_params(&params);
    solver
}

impl Engine {
    pub(crate) fn clear(&mut self) {
        self.solver = new_solver();
    }

    pub(crate) fn check(&mut self, steps: &[OwnedStep], limits: &Limits) -> Result<Outcome> {
        let context = Context::thread_local();
        let handle = context.handle();
        limits.supervise(|| handle.interrupt(), || self.apply_and_check(steps, limits))?
    }

    fn apply_and_check(&mut self, steps: &[OwnedStep], limits: &Limits) -> Result<Outcome> {
        for step in steps {
            match step {
                OwnedStep::Push => self.solver.push(),
                OwnedStep::Pop => self.solver.pop(1),
                OwnedStep::Assert(formula) => {
                    // The term outlives the test below, as dropping it would clear the error.
                    let term = self.term(formula, limits)?;
                    self.solver.assert(&term);
                    last_call_succeeded()?;
                }
            }
            last_call_succeeded()?;
        }
        let answer = self.solver.check();
        last_call_succeeded()?;
        Ok(match answer {
            SatResult::Sat => Outcome::Sat,
            SatResult::Unsat => Outcome::Unsat,
            SatResult::Unknown => Outcome::Unknown(Reason::GaveUp(
                self.solver.get_reason_unknown().unwrap_or_default(),
            )),
        })
    }

    pub(crate) fn values(&mut self, variables: &Variables) -> Result<Model> {
        let found =
            self.solver.get_model().ok_or_else(|| Error::failed(NAME, "it has no model"))?;
        let missing = |name: String| Error::failed(NAME, Error::Unassigned(name));
        let mut model = Model::default();
        for &variable in variables.reals() {
            let value = found.eval(&self.real(variable), true);
            model.set_real(variable, number(&value.ok_or_else(|| missing(variable.to_string()))?)?);
        }
        for &variable in variables.booleans() {
            let value = found.eval(&Bool::new_const(variable.to_string()), true);
            let value = value.and_then(|value| value.as_bool());
            model.set_boolean(variable, value.ok_or_else(|| missing(variable.to_string()))?);
        }
        Ok(model)
    }

    fn term(&mut self, formula: &Formula, limits: &Limits) -> Result<Bool> {
        let mut terms = |parts: &[Formula]| {
            limits.proceed()?;
            parts.iter().map(|part| self.term(part, limits)).collect::<Result<Vec<_>>>()
        };
        Ok(match formula {
            Formula::Constant(value) => Bool::from_bool(*value),
            Formula::Boolean(variable) => Bool::new_const(variable.to_string()),
            Formula::Atom(atom) => self.atom(atom)?,
            Formula::Not(inner) => self.term(inner, limits)?.not(),
            Formula::And(parts) => Bool::and(&terms(parts)?),
            Formula::Or(parts) => Bool::or(&terms(parts)?),
            Formula::Implies(premise, conclusion) => {
                self.term(premise, limits)?.implies(self.term(conclusion, limits)?)
            }
            Formula::Iff(one, other) => self.term(one, limits)?.iff(self.term(other, limits)?),
        })
    }

    fn atom(&mut self, atom: &Atom) -> Result<Bool> {
        let difference = ast::Real::sub(&[self.real(atom.left), self.real(atom.right)]);
        let bound = constant(atom.bound)?;
        Ok(match atom.relation {
            Relation::Greater => difference.gt(bound),
            Relation::AtLeast => difference.ge(bound),
            Relation::Equal => difference.eq(bound),
        })
    }

    fn real(&mut self, variable: Real) -> ast::Real {
        let declare = || ast::Real::new_const(variable.to_string());
        self.reals.entry(variable).or_insert_with(declare).clone()
    }
}

fn constant(number: Number) -> Result<ast::Real> {
    let (numerator, denominator) = (number.numerator(), number.denominator());
    if let (Ok(numerator), Ok(denominator)) = (i64::try_from(numerator), i64::try_from(denominator))
    {
        return Ok(ast::Real::from_rational(numerator, denominator));
    }
    ast::Real::from_rational_str(&numerator.to_string(), &denominator.to_string())
        .ok_or_else(|| Error::failed(NAME, format!("it rejected the number {number}")))
}

/// Reads a value as text, since the binding's own way stops at 64 bits.
#[allow(unsafe_code)]
fn number(value: &ast::Real) -> Result<Number> {
    // SAFETY: `value` keeps its context and term alive. Z3 returns null or a C string that lasts
    // until its next call, and the string is copied before that.
    let text = unsafe {
        let context = value.get_ctx().get_z3_context();
        let text = z3_sys::Z3_get_numeral_string(context, value.get_z3_ast());
        (!text.is_null()).then(|| CStr::from_ptr(text).to_string_lossy().into_owned())
    };
    match text.unwrap_or_default().parse() {
        Err(error @ Error::NotANumber(_)) => Err(Error::failed(NAME, error)),
        number => number,
    }
}

/// The binding turns Z3's error handler off and never asks, so a rejected assertion would be
/// skipped in silence.
#[allow(unsafe_code)]
fn last_call_succeeded() -> Result<()> {
    let context = Context::thread_local();
    // SAFETY: the context is alive and belongs to this thread. The message is a C string that lasts
    // until Z3's next call, and is copied before that.
    unsafe {
        match z3_sys::Z3_get_error_code(context.get_z3_context()) {
            z3_sys::ErrorCode::Ok => Ok(()),
            code => {
                let message = z3_sys::Z3_get_error_msg(context.get_z3_context(), code);
                Err(Error::failed(NAME, CStr::from_ptr(message).to_string_lossy()))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_call_that_z3_rejects_is_an_error() {
        let outcome = Engine::default().check(&[OwnedStep::Pop], &Limits::default());
        assert!(matches!(outcome, Err(Error::Failed { .. })), "{outcome:?}");
    }
}
