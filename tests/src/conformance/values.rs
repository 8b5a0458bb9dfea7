//! Numbers on their way in and out.

use maxreach_logic::{Boolean, Error, Formula, Number, Outcome, Real};

use super::{Make, X, Y, Z, decide_both_ways};

fn number(text: &str) -> Number {
    text.parse().unwrap()
}

fn assert_has_model(make: Make, formula: &Formula) {
    decide_both_ways(make, formula, |solver, outcome| {
        assert_eq!(outcome, Outcome::Sat, "{formula}");
        let variables = formula.variables();
        let model = solver.values(variables.reals(), variables.booleans()).unwrap();
        assert_eq!(model.satisfies(formula), Ok(true), "{formula} in {model:?}");
    });
}

fn assert_unsat(make: Make, formula: &Formula) {
    decide_both_ways(make, formula, |_, outcome| assert_eq!(outcome, Outcome::Unsat, "{formula}"));
}

/// One variable is in no formula; the others are in one that does not bind them.
pub fn unconstrained_variables_get_values(make: Make) {
    let (p, q) = (Boolean::new(0), Boolean::new(1));
    let idle = Formula::or([Formula::equal(X, X, 0), Formula::less(X, Y, 1), p.into()]);
    for formula in [idle, Formula::and([])] {
        decide_both_ways(make, &formula, |solver, outcome| {
            assert_eq!(outcome, Outcome::Sat);
            let model = solver.values(&[X, Y, Z], &[p, q]).unwrap();
            assert!([X, Y, Z].iter().all(|&variable| model.real(variable).is_ok()));
            assert!(model.boolean(p).is_ok() && model.boolean(q).is_ok());
        });
    }
}

/// Negative, fractional, and at or past the edges of 32 and 64 bits.
pub fn numbers_come_back_exactly(make: Make) {
    for text in [
        "-2",
        "-7/3",
        "5000000001/7",
        "1073741824",
        "-2147483648",
        "1/4294967295",
        "9223372036854775807",
        "-9223372036854775808",
        "1/9223372036854775807",
        "-1000000000000000000000000000001/7",
        "3/100000000000000000000000000",
    ] {
        let value = number(text);
        assert_has_model(make, &Formula::equal(X, Z, value));
        let [above, below] = [Formula::greater(X, Z, value), Formula::at_most(X, Z, value)];
        assert_unsat(make, &Formula::and([above, below]));
    }
}

/// Over the reals, any number of points fit strictly between two bounds.
pub fn strict_bounds_leave_room(make: Make) {
    let gap = [Formula::greater(X, Y, 0), Formula::less(X, Y, number("1/1000000"))];
    assert_has_model(make, &Formula::and(gap));
    let (first, last) = (Real::new(0), Real::new(9));
    let rising = (0..9).map(|index| Formula::less(Real::new(index), Real::new(index + 1), 0));
    assert_has_model(make, &Formula::and(rising.chain([Formula::less(last, first, 1)])));
    let rising = (0..9).map(|index| !Formula::at_least(Real::new(index), Real::new(index + 1), 0));
    assert_has_model(make, &Formula::and(rising.chain([Formula::at_most(last, first, 1)])));
}

/// Constants that fit a machine integer, along a path whose length may not.
pub fn long_paths_do_not_overflow(make: Make) {
    for bits in [22, 24, 25, 26, 27, 28, 30, 60] {
        let step = 1_i64 << bits;
        let ring = |closing: i64| {
            let path = (0..20).map(|i| Formula::at_least(Real::new(i + 1), Real::new(i), step));
            Formula::and(path.chain([Formula::at_least(Real::new(20), Real::new(0), closing)]))
        };
        assert_has_model(make, &ring(-step));
        assert_unsat(make, &Formula::and([ring(0), Formula::at_most(Real::new(20), X, step)]));
    }
}

/// The answer is still given; only the values cannot be.
pub fn a_value_past_128_bits_is_a_clear_error(make: Make) {
    let largest = number(&i128::MAX.to_string());
    let path = (0..3).map(|i| Formula::equal(Real::new(i + 1), Real::new(i), largest));
    decide_both_ways(make, &Formula::and(path), |solver, outcome| {
        assert_eq!(outcome, Outcome::Sat);
        let values = solver.values(&[X, Real::new(3)], &[]);
        assert!(matches!(values, Err(Error::OutOfRange(_))), "{values:?}");
        assert_eq!(super::check(solver), Outcome::Sat);
    });
}
