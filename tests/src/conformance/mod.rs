//! The tests that every adapter passes. One joins with [`conformance!`](crate::conformance!).
#![allow(clippy::unwrap_used, reason = "these are the bodies of tests")]

mod random;
mod stopping;
mod values;

use maxreach_logic::{Error, Formula, Limits, Outcome, Real, Solver};

pub use random::*;
pub use stopping::*;
pub use values::*;

/// Makes a solver without assertions.
pub type Make = fn() -> Box<dyn Solver>;

/// `conformance!(name, solver)` runs the suite, in a module `name`, on solvers made by the
/// expression `solver`.
#[macro_export]
macro_rules! conformance {
    ($name:ident, $solver:expr) => {
        $crate::conformance!(
            $name, $solver;
            false_stays_false_across_scopes,
            trivial_formulas_are_decided,
            scopes_and_resets_forget,
            misuse_is_refused_and_harmless,
            unconstrained_variables_get_values,
            numbers_come_back_exactly,
            strict_bounds_leave_room,
            long_paths_do_not_overflow,
            a_value_past_128_bits_is_a_clear_error,
            answers_agree_with_brute_force,
            incremental_agrees_with_fresh,
            threads_agree_with_one,
            a_deadline_stops_a_hard_query,
            an_interrupt_stops_a_hard_query,
            a_deadline_holds_beside_a_busy_solver
        );
    };
    ($name:ident, $solver:expr; $($test:ident),*) => {
        mod $name {
            use super::*;
            $(
                #[test]
                fn $test() {
                    $crate::conformance::$test(|| Box::new($solver));
                }
            )*
        }
    };
}

const X: Real = Real::new(0);
const Y: Real = Real::new(1);
const Z: Real = Real::new(u32::MAX);

fn check(solver: &mut dyn Solver) -> Outcome {
    solver.check(&Limits::default()).unwrap()
}

/// Decides `formula` both ways that an adapter may tell apart, alone and in a scope, and calls
/// `then` after each.
fn decide_both_ways(make: Make, formula: &Formula, then: impl Fn(&mut dyn Solver, Outcome)) {
    for scoped in [false, true] {
        let solver = &mut *make();
        if scoped {
            solver.push().unwrap();
        }
        solver.assert(formula).unwrap();
        let outcome = check(solver);
        then(solver, outcome);
    }
}

/// Yices' own interface refuses the `push` here.
pub fn false_stays_false_across_scopes(make: Make) {
    let solver = &mut *make();
    solver.assert(&Formula::Constant(false)).unwrap();
    for _ in 0..2 {
        solver.push().unwrap();
        assert_eq!(check(solver), Outcome::Unsat);
        solver.pop().unwrap();
        assert_eq!(check(solver), Outcome::Unsat);
    }
}

/// Formulas that a solver may simplify away.
pub fn trivial_formulas_are_decided(make: Make) {
    assert_eq!(check(&mut *make()), Outcome::Sat);
    for (formula, expected) in [
        (Formula::less(X, X, 0), Outcome::Unsat),
        (Formula::at_most(X, X, 0), Outcome::Sat),
        (Formula::equal(X, X, 1), Outcome::Unsat),
        (Formula::and([]), Outcome::Sat),
        (Formula::or([]), Outcome::Unsat),
        (Formula::or([Formula::and([Formula::less(X, Y, -2)])]), Outcome::Sat),
    ] {
        decide_both_ways(make, &formula, |_, outcome| assert_eq!(outcome, expected, "{formula}"));
    }
}

/// A variable first seen in a scope can be used after it.
pub fn scopes_and_resets_forget(make: Make) {
    let solver = &mut *make();
    solver.push().unwrap();
    solver.assert(&Formula::greater(X, Y, 1)).unwrap();
    solver.push().unwrap();
    solver.assert(&Formula::greater(Y, X, 1)).unwrap();
    assert_eq!(check(solver), Outcome::Unsat);
    solver.pop().unwrap();
    assert_eq!(check(solver), Outcome::Sat);
    solver.pop().unwrap();
    solver.assert(&Formula::greater(Y, X, 1)).unwrap();
    assert_eq!(check(solver), Outcome::Sat);
    solver.assert(&Formula::greater(X, Y, 1)).unwrap();
    assert_eq!(check(solver), Outcome::Unsat);
    solver.reset().unwrap();
    solver.assert(&Formula::greater(X, Y, 1)).unwrap();
    assert_eq!(check(solver), Outcome::Sat);
}

/// Calls in the wrong state.
pub fn misuse_is_refused_and_harmless(make: Make) {
    let solver = &mut *make();
    assert!(matches!(solver.pop(), Err(Error::Misuse(_))));
    assert!(matches!(solver.values(&[X], &[]), Err(Error::Misuse(_))));
    assert_eq!(check(solver), Outcome::Sat);
    solver.assert(&Formula::less(X, X, 0)).unwrap();
    assert!(matches!(solver.values(&[X], &[]), Err(Error::Misuse(_))));
    assert_eq!(check(solver), Outcome::Unsat);
    assert!(matches!(solver.values(&[X], &[]), Err(Error::Misuse(_))));
}
