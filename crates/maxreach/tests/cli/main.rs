//! The binary, run as a user runs it.

// A test that cannot set itself up should stop there.
#![allow(clippy::unwrap_used)]

mod analyze;
mod batch;
mod compare;
mod files;
mod manual;
mod names;
mod proofs;
mod reach;
mod report;
mod runs;
#[cfg(feature = "test-solvers")]
mod smt;
mod stored;
mod support;
#[cfg(unix)]
mod terminal;
mod usage;
