//! What can go wrong in the front end.

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A request that cannot be met, or a solver that failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An error of the mathematics.
    #[error(transparent)]
    Core(#[from] maxreach_core::Error),
    /// A name that no back end has.
    #[error(
        "there is no solver `{0}`: choose builtin, explicit, z3, yices, cvc5 or smtlib:COMMAND"
    )]
    UnknownSolver(String),
    /// An `smtlib:COMMAND` whose command is empty or has an open quote.
    #[error("`{0}` names no command: write one as in 'smtlib:z3 -in', and close every quote")]
    BadCommand(String),
    /// A solver that is neither linked nor installed.
    #[error("{solver} is not available: there is no executable `{executable}`; {remedy}")]
    #[non_exhaustive]
    Unavailable {
        /// The back end's name.
        solver: String,
        /// The executable that was looked for.
        executable: String,
        /// How to get it.
        remedy: String,
    },
    /// A solver that did not start, reported an error, died, or gave a model that fails its replay.
    #[error("{cause}")]
    #[non_exhaustive]
    SolverFailed {
        /// The back end's name.
        solver: String,
        /// What went wrong.
        cause: Box<dyn std::error::Error + Send + Sync>,
    },
    /// A proof, asked of a back end that writes none.
    #[error("{0} writes no proofs; only the builtin solver does")]
    NoProofs(String),
    /// A setting of a [`Family`](crate::Family) that is out of range.
    #[error("{setting} must be from 1 to {most}, not {value}")]
    #[non_exhaustive]
    BadFamily {
        /// The setting, in words.
        setting: &'static str,
        /// The value given.
        value: u64,
        /// The largest value allowed.
        most: u64,
    },
}
