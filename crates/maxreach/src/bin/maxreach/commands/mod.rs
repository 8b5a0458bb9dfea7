//! One module for each command: its flags, its help and its work.

pub(crate) mod analyze;
pub(crate) mod check;
pub(crate) mod compare;
pub(crate) mod export;
pub(crate) mod generate;
pub(crate) mod reach;
pub(crate) mod sets;
pub(crate) mod simulate;
pub(crate) mod solvers;
