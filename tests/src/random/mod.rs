//! Seeded random models and questions for the engines to agree on.

pub(crate) mod case;
mod limit;
pub(crate) mod order;
mod question;
mod system;
mod text;

use fastrand::Rng;
use maxreach_core::{Algorithm, Rational};
use maxreach_symbolic::Encoding;

pub use case::Case;
use case::{Ask, Pattern};
use order::Order;

/// The kind of model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// A matrix, often reducible, and now and then with a row of ε.
    Matrix,
    /// An event graph with tokens, tokenless arcs and sources.
    Graph,
    /// Such a graph with entries, windows and one-off delays.
    Timetable,
}

/// The command that the question is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    /// A target.
    Reach,
    /// A quantity.
    Bound,
    /// Requirements and connections.
    Verify,
}

/// What to draw. Every case may have fractions, strict and absolute bounds, unions, `prev` at
/// depth, a late first step and a horizon.
#[derive(Clone, Copy, Debug)]
pub struct Recipe {
    /// The kind of model.
    pub shape: Shape,
    /// The kind of question.
    pub command: Command,
    /// The most events.
    pub events: usize,
    /// Whether delays and entries may be intervals.
    pub intervals: bool,
    /// Whether a case may be one that only some engines can settle: with numbers near the end of
    /// 64 or 128 bits, a far target, or intervals and no horizon.
    pub hard: bool,
    /// Whether sets may have `count` and `prev` of a set, and requirements hold only eventually.
    pub over_time: bool,
    /// Whether the model has two or three modes and an order, and its sets may test the mode.
    pub modes: bool,
    /// Whether there is a limit on incidents. It needs `intervals`.
    pub limit: bool,
}

/// One case in the making.
struct Draft {
    rng: Rng,
    recipe: Recipe,
    case: Case,
    /// Delays are multiples of this many units, so that a set can be finer than its model.
    grain: i64,
    /// The longest delay, in units.
    span: i64,
}

impl Recipe {
    /// The same generator always gives the same case.
    pub fn draw(self, rng: &mut Rng) -> Case {
        let drafts = std::iter::repeat_with(|| Draft::new(self, rng.fork()).finished());
        drafts.flatten().next().expect("the drafts have no end")
    }
}

impl Draft {
    fn new(recipe: Recipe, mut rng: Rng) -> Self {
        let (numerator, denominator) = match rng.u8(..40) {
            0 if recipe.hard => (10_i128.pow(rng.u32(15..=18)) + 1, 1),
            1 if recipe.hard => (10_i128.pow(rng.u32(19..=25)) + 1, 3),
            2..12 => (1, 3),
            12..18 => (1, 10),
            _ => (1, 1),
        };
        let grain = if denominator == 3 && rng.bool() { 3 } else { 1 };
        let span = grain * [3, 9, 9, if recipe.hard { 40 } else { 9 }][rng.usize(..4)];
        // One shot needs fixed delays.
        let varies = recipe.intervals || recipe.modes;
        let algorithm = Algorithm::ALL[rng.usize(..4) & if varies { 2 } else { 3 }];
        let case = Case {
            unit: Rational::new(numerator, denominator).expect("a small denominator"),
            events: rng.usize(1..=recipe.events).max(rng.usize(1..=recipe.events.min(3))),
            is_matrix: recipe.shape == Shape::Matrix,
            arcs: Vec::new(),
            modes: if recipe.modes { rng.usize(2..=3) } else { 0 },
            order: Order::Any,
            period: 1,
            entries: Vec::new(),
            limit: None,
            initial: Vec::new(),
            ask: Ask::Reach(Pattern::In(Vec::new())),
            from: 1,
            horizon: None,
            algorithm,
            encoding: if rng.u8(..4) == 0 { Encoding::Paper } else { Encoding::Lean },
        };
        Self { rng, recipe, case, grain, span }
    }

    /// `None` if nothing can be asked: every event loses its time, or one does in some modes only,
    /// or a limit has nothing to count.
    fn finished(mut self) -> Option<Case> {
        self.draw_system();
        if self.recipe.limit && self.recipe.intervals {
            self.draw_limit()?;
        }
        self.draw_question()?;
        Some(self.case)
    }

    fn one_in(&mut self, count: u8) -> bool {
        self.rng.u8(..count) == 0
    }

    fn pick<T: Copy>(&mut self, among: &[T]) -> T {
        among[self.rng.usize(..among.len())]
    }
}
