//! The binary, run as a user runs it.

// A test that cannot set itself up should stop there.
#![allow(clippy::unwrap_used)]

mod batch;
mod files;
mod names;
mod proofs;
mod reach;
mod support;
