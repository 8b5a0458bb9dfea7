//! One module for each command: its flags, its help, and the call of the library.

pub(crate) mod analyze;
pub(crate) mod bound;
pub(crate) mod check;
pub(crate) mod compare;
pub(crate) mod convert;
pub(crate) mod export;
pub(crate) mod generate;
pub(crate) mod latest;
pub(crate) mod rank;
pub(crate) mod reach;
pub(crate) mod sets;
pub(crate) mod simulate;
pub(crate) mod size;
pub(crate) mod slack;
pub(crate) mod solvers;
pub(crate) mod verify;
