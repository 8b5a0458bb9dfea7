//! Release a745d4d: its signatures, programs for its library, and calls of its command.
//!
//! `files/` has models, and the proofs that the release wrote about them.

#[cfg(feature = "cli")]
mod command_line;
mod programs;
mod signatures;

const FILES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/a745d4d/files");
