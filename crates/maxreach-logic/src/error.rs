//! What can go wrong between a formula and its answer.

use crate::Reason;

/// The result of this crate's functions and of every [`Solver`](crate::Solver).
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure of a solver or of its caller. A solver that gives up is no failure: see
/// [`Outcome::Unknown`](crate::Outcome::Unknown).
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The solver could not be started.
    #[error("cannot start {solver}: {message}")]
    Unavailable {
        /// The solver's name or command.
        solver: String,
        /// The cause.
        message: String,
    },
    /// The solver reported an error, died, or sent something that is no answer.
    #[error("{solver} failed: {message}")]
    Failed {
        /// The solver's name or command.
        solver: String,
        /// The cause.
        message: String,
    },
    /// The limits ran out. A check reports that as an outcome instead.
    #[error("the solver was stopped: {0}")]
    Stopped(Reason),
    /// A number does not fit a pair of 128-bit integers.
    #[error("the number {0} does not fit a fraction of 128-bit integers")]
    OutOfRange(String),
    /// A text or a pair of integers that is no number.
    #[error("{0} is not a number")]
    NotANumber(String),
    /// A model has no value for a variable of the formula.
    #[error("the model has no value for {0}")]
    Unassigned(String),
    /// A call that the solver's state does not allow.
    #[error("misuse of a solver: {0}")]
    Misuse(&'static str),
}

impl Error {
    /// An [`Error::Failed`].
    pub fn failed(solver: impl Into<String>, message: impl ToString) -> Self {
        Self::Failed { solver: solver.into(), message: message.to_string() }
    }
}
