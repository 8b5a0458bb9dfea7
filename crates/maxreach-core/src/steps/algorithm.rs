//! The choices that tell the paper's algorithms apart.

/// Which set is moved toward the other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Direction {
    /// The initial set, forward in time.
    #[default]
    Forward,
    /// The target, backward in time. If it becomes empty, no later step needs a check.
    Backward,
}

/// How step `k` is reached.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Unroll {
    /// From step 0, by the matrix `A^k`. It needs fixed delays.
    #[default]
    OneShot,
    /// From step `k − 1`, by the matrix `A`.
    Sequential,
}

/// A direction and an unrolling: with the kind of engine, one of the paper's eight algorithms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Algorithm {
    direction: Direction,
    unroll: Unroll,
}

impl Algorithm {
    /// All four, in the paper's order.
    pub const ALL: [Self; 4] = [
        Self::new(Direction::Forward, Unroll::Sequential),
        Self::new(Direction::Forward, Unroll::OneShot),
        Self::new(Direction::Backward, Unroll::Sequential),
        Self::new(Direction::Backward, Unroll::OneShot),
    ];

    /// The algorithm with these choices.
    pub const fn new(direction: Direction, unroll: Unroll) -> Self {
        Self { direction, unroll }
    }

    /// Which set is moved toward the other.
    pub fn direction(self) -> Direction {
        self.direction
    }

    /// How a step is reached.
    pub fn unroll(self) -> Unroll {
        self.unroll
    }

    /// Its number in the paper with explicit sets: 1 to 4.
    pub fn explicit_number(self) -> u8 {
        1 + u8::from(self.unroll == Unroll::OneShot)
            + 2 * u8::from(self.direction == Direction::Backward)
    }

    /// Its number in the paper with an SMT solver: 5 to 8.
    pub fn symbolic_number(self) -> u8 {
        self.explicit_number() + 4
    }
}
