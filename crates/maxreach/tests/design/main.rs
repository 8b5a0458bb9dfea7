//! The design questions by names, against models that are written out for each candidate.
#![allow(clippy::unwrap_used, reason = "helpers of tests")]

mod buffers;
mod slack;
