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
