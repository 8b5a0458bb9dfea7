//! Seeded random formulas.

use std::thread;

use fastrand::Rng;
use maxreach_logic::{Boolean, Formula, Model, Number, Outcome, Real, Solver};

use super::{Make, check};

struct Generator {
    rng: Rng,
    reals: u32,
    denominators: i128,
    /// Whether to use only weak atoms, `and` and `or`, for which an adapter may have a short cut.
    closed: bool,
}

impl Generator {
    fn new(seed: u64, reals: u32, denominators: i128) -> Self {
        Self { rng: Rng::with_seed(seed), reals, denominators, closed: seed.is_multiple_of(3) }
    }

    fn atom(&mut self) -> Formula {
        let left = self.rng.u32(..self.reals);
        let right = (left + self.rng.u32(1..self.reals)) % self.reals;
        let bound = Number::new(self.rng.i128(-2..=2), self.rng.i128(1..=self.denominators));
        let atoms =
            [Formula::at_least, Formula::at_most, Formula::equal, Formula::less, Formula::greater];
        let atom = atoms[self.rng.usize(..if self.closed { 3 } else { 5 })];
        atom(Real::new(left), Real::new(right), bound.unwrap())
    }

    fn formula(&mut self, depth: u32) -> Formula {
        let Some(below) = depth.checked_sub(1) else {
            return if self.rng.u8(..8) == 0 { Boolean::new(0).into() } else { self.atom() };
        };
        match self.rng.u8(..if self.closed { 4 } else { 7 }) {
            0 => self.formula(0),
            1 => Formula::and([self.formula(below), self.formula(below)]),
            2 | 3 => Formula::or([self.formula(below), self.formula(below)]),
            4 => !self.formula(below),
            5 => self.formula(below).implies(self.formula(below)),
            _ => self.formula(below).iff(self.formula(below)),
        }
    }

    fn conjunction(&mut self, parts: usize) -> Formula {
        Formula::and((0..parts).map(|_| self.formula(2)))
    }
}

/// Whether the solver finds a model, which must then satisfy `formula`.
fn is_satisfiable(solver: &mut dyn Solver, formula: &Formula) -> bool {
    let outcome = check(solver);
    assert!(!matches!(outcome, Outcome::Unknown(_)), "{outcome:?} for {formula}");
    if outcome == Outcome::Sat {
        let variables = formula.variables();
        let model = solver.values(variables.reals(), variables.booleans()).unwrap();
        assert_eq!(model.satisfies(formula), Ok(true), "{formula} in {model:?}");
    }
    outcome == Outcome::Sat
}

fn decide_alone(solver: &mut dyn Solver, formula: &Formula) -> bool {
    solver.reset().unwrap();
    solver.assert(formula).unwrap();
    is_satisfiable(solver, formula)
}

fn assert_mixed(answers: &[bool]) {
    let sat = answers.iter().filter(|&&answer| answer).count();
    let fifth = answers.len() / 5;
    assert!(sat > fifth && answers.len() - sat > fifth, "{sat} of {} are sat", answers.len());
}

/// Three variables and whole constants up to 2: if there is a model, there is one in thirds, with
/// the first variable at 0 and the others at most 6 from it.
fn has_model_on_grid(formula: &Formula) -> bool {
    let grid = || (-18..=18).map(|thirds| Number::new(thirds, 3).unwrap());
    let points = grid().flat_map(|y| grid().flat_map(move |z| [(y, z, false), (y, z, true)]));
    let mut model = Model::default();
    model.set_real(Real::new(0), Number::ZERO);
    points.into_iter().any(|(y, z, truth)| {
        model.set_real(Real::new(1), y);
        model.set_real(Real::new(2), z);
        model.set_boolean(Boolean::new(0), truth);
        model.satisfies(formula).unwrap()
    })
}

/// One solver, reset between queries.
pub fn answers_agree_with_brute_force(make: Make) {
    let solver = &mut *make();
    let decide = |seed| {
        let formula = Generator::new(seed, 3, 1).conjunction(7);
        let answer = decide_alone(solver, &formula);
        assert!(answer || !has_model_on_grid(&formula), "{formula} is satisfiable");
        answer
    };
    assert_mixed(&(0..60).map(decide).collect::<Vec<_>>());
}

/// Random calls, with several between one check and the next.
pub fn incremental_agrees_with_fresh(make: Make) {
    let mut answers = Vec::new();
    for seed in 0..6 {
        let mut generator = Generator::new(seed, 5, 3);
        let solver = &mut *make();
        let mut scopes = vec![Vec::new()];
        for _ in 0..70 {
            match generator.rng.u8(..10) {
                0..3 if scopes.len() > 1 => {
                    solver.pop().unwrap();
                    scopes.pop();
                }
                0..3 | 9 => {
                    solver.push().unwrap();
                    scopes.push(Vec::new());
                }
                3..6 => {
                    let formula = generator.conjunction(if scopes.len() > 1 { 5 } else { 1 });
                    solver.assert(&formula).unwrap();
                    scopes.last_mut().unwrap().push(formula);
                }
                _ => {
                    let all = Formula::And(scopes.concat());
                    let answer = is_satisfiable(solver, &all);
                    assert_eq!(answer, decide_alone(&mut *make(), &all), "seed {seed}: {all}");
                    answers.push(answer);
                }
            }
        }
    }
    assert_mixed(&answers);
}

/// Four threads at once, each with its own solver.
pub fn threads_agree_with_one(make: Make) {
    let answers = move || {
        let solver = &mut *make();
        let formulas = (100..130).map(|seed| Generator::new(seed, 8, 4).conjunction(13));
        formulas.map(|formula| decide_alone(solver, &formula)).collect::<Vec<_>>()
    };
    let expected = answers();
    assert_mixed(&expected);
    for thread in [(); 4].map(|()| thread::spawn(answers)) {
        assert_eq!(thread.join().unwrap(), expected);
    }
}
