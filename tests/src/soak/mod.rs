//! The soak test: many random questions, each put to every engine that takes it and to an SMT
//! solver, with every proof checked.

mod claim;
mod fault;
mod orders;
mod panel;
mod settling;
mod shrink;
mod stored;
mod tally;
mod trial;

use std::{
    mem::discriminant,
    ops::Range,
    sync::{Mutex, MutexGuard, PoisonError},
};

use fastrand::Rng;
use maxreach_logic::Solver;

use crate::random::{Case, Command, Recipe, Shape};
pub use fault::Fault;
pub use orders::by_each_order;
pub use shrink::shrink;
pub use tally::Tally;
pub use trial::try_case;

/// The question with this number under a seed. It does not depend on those before it.
pub fn draw(seed: u64, number: u64) -> Case {
    let mut rng = Rng::with_seed(Rng::with_seed(seed).u64(..).wrapping_add(number)).fork();
    let over_time = number % 5 == 4;
    let recipe = Recipe {
        shape: [Shape::Matrix, Shape::Graph, Shape::Timetable][rng.usize(..3)],
        command: match rng.u8(..25) {
            0 => Command::Verify,
            1..8 if over_time => Command::Verify,
            1 | 2 => Command::Bound,
            _ => Command::Reach,
        },
        events: if rng.u8(..10) == 0 { 8 } else { 4 },
        intervals: rng.u8(..5) < 2,
        hard: rng.bool(),
        over_time,
        modes: number % 4 == 3,
        // Whole rounds of the two above, so that each mix of them has its half.
        limit: number % 40 < 20,
    };
    recipe.draw(&mut rng)
}

/// A case that fails, with its number under the seed.
#[derive(Clone, Debug)]
pub struct Failure {
    /// What [`draw`] takes to make the case again.
    pub number: u64,
    /// The model and its question.
    pub case: Case,
    /// What is wrong.
    pub fault: Fault,
}

impl Failure {
    /// The same kind of fault in as small a case as can be found.
    #[must_use]
    pub fn shrunk(self, solver: &mut dyn Solver) -> Self {
        let mut fault = self.fault;
        let case = shrink(self.case, |case| match try_case(case, solver, &mut Tally::default()) {
            Err(found) if discriminant(&found) == discriminant(&fault) => {
                fault = found;
                true
            }
            _ => false,
        });
        Self { number: self.number, case, fault }
    }
}

/// A run in progress, which any number of threads can work on.
#[derive(Debug)]
pub struct Soak {
    seed: u64,
    state: Mutex<State>,
}

#[derive(Debug)]
struct State {
    waiting: Range<u64>,
    tally: Tally,
    failure: Option<Failure>,
}

impl Soak {
    /// The questions with these numbers under a seed.
    pub fn new(seed: u64, numbers: Range<u64>) -> Self {
        let state = State { waiting: numbers, tally: Tally::default(), failure: None };
        Self { seed, state: state.into() }
    }

    /// Tries questions until none is left, or one fails on any thread.
    pub fn work(&self, solver: &mut dyn Solver) {
        while let Some(number) = self.next_number() {
            let (case, mut tally) = (draw(self.seed, number), Tally::default());
            let result = try_case(&case, solver, &mut tally);
            let mut state = self.state();
            match result {
                Ok(()) => state.tally.add_question(tally, &case),
                // The lowest number wins, so that a run's result does not depend on its threads.
                Err(_) if state.failure.as_ref().is_some_and(|it| it.number < number) => {}
                Err(fault) => state.failure = Some(Failure { number, case, fault }),
            }
        }
    }

    /// The totals of the questions that have passed so far.
    pub fn tally(&self) -> Tally {
        self.state().tally.clone()
    }

    /// The first question that failed, if one has.
    pub fn failure(&self) -> Option<Failure> {
        self.state().failure.clone()
    }

    fn next_number(&self) -> Option<u64> {
        let mut state = self.state();
        if state.failure.is_some() { None } else { state.waiting.next() }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
