//! Algorithms 5 to 8: their formulas, the paper's example, and what they make of a faulty solver.
#![allow(clippy::unwrap_used, reason = "helpers of tests")]

mod dialogue;
mod formulas;
mod graphs;
mod incidents;
mod modes;
mod pruning;
#[path = "../support/mod.rs"]
mod support;
mod verdicts;

use maxreach_core::{Algorithm, Constraint, Dynamics, Matrix, Problem, Set};
use maxreach_symbolic::Encoding;

const ALGORITHM_5: Algorithm = Algorithm::ALL[0];
const ALGORITHM_6: Algorithm = Algorithm::ALL[1];
const ALGORITHM_7: Algorithm = Algorithm::ALL[2];
const ALGORITHM_8: Algorithm = Algorithm::ALL[3];
const ENCODINGS: [Encoding; 2] = [Encoding::Paper, Encoding::Lean];

fn every_setting() -> impl Iterator<Item = (Algorithm, Encoding)> {
    Algorithm::ALL.into_iter().flat_map(|algorithm| ENCODINGS.map(|encoding| (algorithm, encoding)))
}

/// Those that take intervals and modes.
fn sequential_settings() -> impl Iterator<Item = (Algorithm, Encoding)> {
    every_setting().filter(|(algorithm, _)| [ALGORITHM_5, ALGORITHM_7].contains(algorithm))
}

/// The paper's 2×2 system, from `x1 − x2 ≥ 3`. The gap is −1, 2, 0, 2, 0, … from step 1.
fn example(target: Set) -> Problem {
    Problem::new(Matrix::from_rows([[2, 5], [3, 3]]).unwrap(), gap_at_least(3), target).unwrap()
}

/// Two events that start level and never wait for each other. The first takes 2 or up to 1 more.
fn uncertain(target: Set) -> Problem {
    let diagonal = |first| Matrix::from_rows([[Some(first), None], [None, Some(2)]]).unwrap();
    let dynamics = Dynamics::uncertain(diagonal(2), diagonal(3)).unwrap();
    Problem::with_dynamics(dynamics, gap_of(0), target).unwrap()
}

fn gap_at_least(gap: i32) -> Set {
    Set::all_of([Constraint::at_least(0, 1, gap)])
}

fn gap_of(gap: i32) -> Set {
    Set::all_of([Constraint::at_least(0, 1, gap), Constraint::at_most(0, 1, gap)])
}
