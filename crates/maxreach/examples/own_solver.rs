//! Plugs in a solver of your own, and holds it against the built-in one.
//!
//! This one is a toy: it tries each alternative of each disjunction in turn, and knows only weak
//! bounds in whole numbers. Run it with `cargo run --example own_solver`.

use std::collections::HashMap;

use maxreach::{
    Backend, Comparison, Family, Verifier,
    maxreach_core::{Control, Verdict},
    maxreach_logic::{
        Atom, Boolean, Error, Formula, Limits, Model, Number, Outcome, Real, Relation, Result,
        Solver,
    },
};

#[derive(Default)]
struct Toy {
    assertions: Vec<Formula>,
    scopes: Vec<usize>,
    values: HashMap<Real, i128>,
}

impl Solver for Toy {
    fn assert(&mut self, formula: &Formula) -> Result<()> {
        self.assertions.push(formula.clone());
        Ok(())
    }

    fn push(&mut self) -> Result<()> {
        self.scopes.push(self.assertions.len());
        Ok(())
    }

    fn pop(&mut self) -> Result<()> {
        self.assertions.truncate(self.scopes.pop().ok_or(Error::Misuse("no scope is open"))?);
        Ok(())
    }

    fn reset(&mut self) -> Result<()> {
        *self = Self::default();
        Ok(())
    }

    fn check(&mut self, limits: &Limits) -> Result<Outcome> {
        // Each branch has the formulas still to be met, and the atoms chosen so far.
        let mut branches = vec![(Vec::from_iter(&self.assertions), Vec::new())];
        while let Some((mut open, mut atoms)) = branches.pop() {
            if let Some(reason) = limits.exceeded() {
                return Ok(Outcome::Unknown(reason));
            }
            let Some(values) = least_solution(&atoms) else { continue };
            match open.pop() {
                None => {
                    self.values = values;
                    return Ok(Outcome::Sat);
                }
                Some(Formula::Constant(true)) => {}
                Some(Formula::Constant(false)) => continue,
                Some(Formula::And(parts)) => open.extend(parts),
                Some(Formula::Or(parts)) => {
                    let branch = |part| ([&open[..], &[part]].concat(), atoms.clone());
                    branches.extend(parts.iter().map(branch));
                    continue;
                }
                Some(Formula::Atom(atom))
                    if atom.relation == Relation::AtLeast && atom.bound.denominator() == 1 =>
                {
                    atoms.push(*atom);
                }
                Some(other) => return Err(Error::failed("toy", format!("cannot handle {other}"))),
            }
            branches.push((open, atoms));
        }
        Ok(Outcome::Unsat)
    }

    fn values(&mut self, reals: &[Real], _: &[Boolean]) -> Result<Model> {
        let mut model = Model::default();
        for real in reals {
            model.set_real(*real, Number::new(self.values.get(real).copied().unwrap_or(0), 1)?);
        }
        Ok(model)
    }
}

/// Bellman and Ford's method: values that still rise after a round for each atom never settle.
fn least_solution(atoms: &[Atom]) -> Option<HashMap<Real, i128>> {
    let mut values = HashMap::new();
    let settles = |_| {
        atoms.iter().fold(true, |settled, atom| {
            let least = *values.entry(atom.right).or_insert(0) + atom.bound.numerator();
            let value = values.entry(atom.left).or_insert(0);
            std::mem::replace(value, least.max(*value)) >= least && settled
        })
    };
    (0..=atoms.len()).any(settles).then_some(values)
}

fn main() -> maxreach::Result<()> {
    let toy = Backend::custom("toy", || Ok(Toy::default()));
    let verifiers = [toy, Backend::builtin()].map(Verifier::new);
    for seed in 0..8 {
        let problem = Family::new(4, 2).problem(seed)?;
        let comparison = Comparison::run(&problem, &verifiers, |_| Control::default());
        assert_eq!(comparison.contradiction(), None);
        match comparison.results()[0].as_ref().map(|answer| answer.verdict()) {
            Ok(Verdict::Reachable(witness)) => println!("seed {seed}: at step {}", witness.step()),
            Ok(Verdict::Unreachable(argument)) => println!("seed {seed}: never, as {argument}"),
            other => panic!("the toy has no answer: {other:?}"),
        }
    }
    Ok(())
}

#[test]
fn the_toy_agrees_with_the_built_in_solver() {
    main().unwrap();
}
