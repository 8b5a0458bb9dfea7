//! Lowering against a reference that follows the manual.
//!
//! The solver and the checker both take the lowered system on trust. The reference, in `named.rs`
//! and `sets.rs`, runs a model by names and steps, and uses nothing of the crates under test.
#![allow(clippy::unwrap_used, reason = "helpers of tests")]

mod compare;
mod dataflow;
mod draw;
mod features;
mod lowered;
mod named;
mod sets;
mod text;

use std::{collections::BTreeMap, panic::catch_unwind};

use fastrand::Rng;

const CASES: u64 = 1_000;

/// Features, with the least percentage of cases in which each must be accepted and matter.
#[rustfmt::skip]
const FLOORS: [(u64, &[&str]); 5] = [
    (75, &["problem", "requirements", "expressions"]),
    (20, &[
        "initial", "shared initial", "own initial", "target", "always", "never",
        "matrix", "several tokens", "intervals", "--longer",
        "start: a time", "start: chain", "start: or",
        "later: a time", "later: prev", "later: chain", "later: and", "later: or",
        "expression: a time", "expression: prev",
    ]),
    (8, &[
        "no token", "parallel arcs", "sources", "windows", "connection", "refused: a lost time",
        "--hold", "--period", "--late", "[late]",
        "start: none", "start: prev", "start: late", "start: abs", "start: not", "start: and",
        "start: or under a timetable",
        "later: late", "later: all", "later: prev(all)", "later: abs", "later: not",
        "later: count", "later: prev of a set", "modes", "later: mode",
        "expression: late", "expression: all", "expression: prev(all)",
    ]),
    (4, &[
        "keeps its time", "periodic sources", "start: all", "start: history", "start: ...",
        "later: history", "later: ...", "later: count in a chain",
    ]),
    (2, &[
        "start: prev(all)", "start: late(all)", "start: late(any)",
        "later: late(all)", "later: late(any)", "expression: late(all)", "expression: late(any)",
    ]),
];

#[test]
fn lowered_models_and_sets_mean_what_the_manual_says() {
    let mut counts = BTreeMap::<String, u64>::new();
    for seed in 0..CASES {
        let case = draw::case(&mut Rng::with_seed(seed));
        let features = catch_unwind(|| compare::compare(&case, &mut Rng::with_seed(!seed)));
        for feature in features.unwrap_or_else(|_| panic!("with seed {seed}:\n{case}")) {
            *counts.entry(feature).or_default() += 1;
        }
    }
    for (floor, features) in FLOORS {
        for &feature in features {
            let count = counts.get(feature).copied().unwrap_or(0);
            assert!(100 * count >= floor * CASES, "{feature} matters too seldom: {counts:#?}");
        }
    }
}
