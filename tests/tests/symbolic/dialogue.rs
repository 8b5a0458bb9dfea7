//! What a solver is asked, and what becomes of a wrong or missing answer.

use maxreach_core::{Control, Obstacle, Verdict};
use maxreach_logic::{
    Boolean, Error as SolverError, Formula, Limits, Model, Number, Outcome, Real, Reason, Result,
    Solver,
};
use maxreach_symbolic::Error;

use crate::{support::Backtracker, *};

/// Notes the first letter of each call (`o` for `pop`), and may misanswer one check.
#[derive(Default)]
struct Scripted {
    honest: Backtracker,
    calls: String,
    fault: Option<(usize, Result<Outcome>)>,
    /// The value of every variable, in place of the model.
    values: Option<Result<Number>>,
}

impl Scripted {
    fn answering(check: usize, answer: Result<Outcome>) -> Self {
        Self { fault: Some((check, answer)), ..Self::default() }
    }

    fn noting(&mut self, call: char) -> &mut Backtracker {
        self.calls.push(call);
        &mut self.honest
    }

    fn solve(
        &mut self,
        problem: &Problem,
        (algorithm, encoding): (Algorithm, Encoding),
    ) -> Result<Verdict, Error> {
        maxreach_symbolic::solve(problem, algorithm, encoding, self, &Control::default())
    }
}

impl Solver for Scripted {
    fn assert(&mut self, formula: &Formula) -> Result<()> {
        self.noting('a').assert(formula)
    }

    fn push(&mut self) -> Result<()> {
        self.noting('p').push()
    }

    fn pop(&mut self) -> Result<()> {
        self.noting('o').pop()
    }

    fn reset(&mut self) -> Result<()> {
        self.noting('r').reset()
    }

    fn check(&mut self, limits: &Limits) -> Result<Outcome> {
        let honest = self.noting('c').check(limits);
        let checks = self.calls.matches('c').count();
        self.fault.take_if(|(check, _)| *check == checks).map_or(honest, |(_, answer)| answer)
    }

    fn values(&mut self, reals: &[Real], booleans: &[Boolean]) -> Result<Model> {
        let Some(value) = self.values.clone().transpose()? else {
            return self.noting('v').values(reals, booleans);
        };
        let mut model = Model::default();
        reals.iter().for_each(|&variable| model.set_real(variable, value));
        Ok(model)
    }
}

#[test]
fn sequential_algorithms_keep_their_steps_and_one_shot_ones_start_afresh() {
    let expected = [
        "r a aaaa pac o aaaa pac v o",
        "r a aaaa ac r a aaaa ac v",
        "r a aaaa c pac o aaaa c pac v o",
        "r a aaaa c ac r a aaaa c ac v",
    ];
    for (algorithm, calls) in Algorithm::ALL.into_iter().zip(expected) {
        let mut solver = Scripted::default();
        solver.solve(&example(gap_of(2)), (algorithm, Encoding::Paper)).unwrap();
        assert_eq!(solver.calls, calls.replace(' ', ""), "{algorithm:?}");
    }
}

#[test]
fn what_the_solver_held_before_is_forgotten() {
    for setting in every_setting() {
        let mut solver = Scripted::default();
        solver.assert(&Formula::or([])).unwrap();
        assert!(matches!(solver.solve(&example(gap_of(2)), setting), Ok(Verdict::Reachable(_))));
    }
}

#[test]
fn one_unknown_check_leaves_the_question_open() {
    // The target is reached at step 3, and never once only the first two steps count.
    let reached = example(gap_of(0));
    for problem in [reached.clone().with_steps(1, Some(2)).unwrap(), reached] {
        for setting in every_setting() {
            let checks_a_step = if [ALGORITHM_7, ALGORITHM_8].contains(&setting.0) { 2 } else { 1 };
            for check in 1..=2 * checks_a_step {
                let answer = Ok(Outcome::Unknown(Reason::GaveUp("incomplete".into())));
                let verdict = Scripted::answering(check, answer).solve(&problem, setting);
                let obstacle = Obstacle::SolverGaveUp("incomplete".into());
                let checked_through = ((check - 1) / checks_a_step) as u64;
                assert_eq!(verdict, Ok(Verdict::Unknown { obstacle, checked_through }));
            }
        }
    }
}

#[test]
fn a_model_that_fails_its_replay_is_an_error() {
    // All times 0 lie outside the first initial set, and do not lead into the second target.
    for problem in [example(gap_of(2)), uncertain(gap_of(1))] {
        let mut solver = Scripted::answering(1, Ok(Outcome::Sat));
        solver.values = Some(Ok(Number::ZERO));
        let result = solver.solve(&problem, (ALGORITHM_5, Encoding::Lean));
        assert!(matches!(result, Err(Error::BadModel { step: 1, .. })), "{result:?}");
    }
}

#[test]
fn a_failure_is_an_error_and_a_limit_is_unknown() {
    let (problem, failure) = (example(gap_of(-1)), SolverError::failed("it", "out of memory"));
    let unknown = |obstacle| Ok(Verdict::Unknown { obstacle, checked_through: 0 });
    for (error, expected) in [
        (failure.clone(), Err(Error::Solver(failure))),
        (SolverError::Stopped(Reason::Timeout), unknown(Obstacle::Timeout)),
        (SolverError::Stopped(Reason::Interrupted), unknown(Obstacle::Cancelled)),
        (SolverError::OutOfRange("1e99".into()), unknown(Obstacle::OutOfRange)),
    ] {
        for setting in every_setting() {
            let mut in_check = Scripted::answering(1, Err(error.clone()));
            let mut in_values = Scripted { values: Some(Err(error.clone())), ..Default::default() };
            assert_eq!(in_check.solve(&problem, setting), expected);
            assert_eq!(in_values.solve(&problem, setting), expected);
        }
    }
}
