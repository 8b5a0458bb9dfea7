//! Programs written against each release, which must compile and run for ever.
//!
//! Two releases call themselves 0.1.0, so they go by their commits. `programs` and `signatures` are
//! for 9849f47, and `a745d4d` is for what that release added.
//!
//! Never edit these files to make a change pass: the change is what breaks a user's program.

// A test that cannot set itself up should stop there.
#![allow(clippy::unwrap_used)]

mod a745d4d;
mod programs;
mod signatures;
