use crate::*;

const X: Real = Real::new(0);
const Y: Real = Real::new(1);

fn number(text: &str) -> Number {
    text.parse().unwrap()
}

fn model(x: Number, y: Number) -> Model {
    let mut model = Model::default();
    model.set_real(X, x);
    model.set_real(Y, y);
    model
}

#[test]
fn numbers_are_read_in_lowest_terms() {
    assert_eq!(number("-14/6"), Number::new(7, -3).unwrap());
    assert_eq!(number("0.250").to_string(), "1/4");
    assert_eq!(number("-0"), Number::ZERO);
    assert_eq!(number(&format!("{}.0", i128::MAX)).numerator(), i128::MAX);
    assert_eq!(number("7.0").checked_div(number("-3.0")), Ok(number("-7/3")));
}

#[test]
fn bad_numbers_are_refused() {
    for text in ["", "-", ".", "1/0", "--1", "1/-2", "1e3", "1_0", "+1", "1.5/2", "0.3?"] {
        assert!(matches!(text.parse::<Number>(), Err(Error::NotANumber(_))), "{text}");
    }
    assert!(matches!(i128::MIN.to_string().parse::<Number>(), Err(Error::OutOfRange(_))));
    assert!(matches!(Number::new(i128::MIN, 1), Err(Error::OutOfRange(_))));
}

#[test]
fn atoms_tell_strict_from_weak() {
    let model = model(number("1/2"), number("1/6"));
    let atoms: [fn(Real, Real, Number) -> Formula; 5] =
        [Formula::less, Formula::at_most, Formula::equal, Formula::at_least, Formula::greater];
    let truths = |bound| atoms.map(|atom| model.satisfies(&atom(X, Y, number(bound))).unwrap());
    assert_eq!(truths("1/3"), [false, true, true, true, false]);
    assert_eq!(truths("0.333"), [false, false, false, true, true]);
    assert_eq!(truths("0.334"), [true, true, false, false, false]);
}

#[test]
fn a_difference_may_exceed_128_bits() {
    let largest = Number::new(i128::MAX, 1).unwrap();
    assert_eq!(model(largest, -largest).satisfies(&Formula::greater(X, Y, largest)), Ok(true));
    let [a, b] = [i128::MAX - 1, i128::MAX].map(|denominator| Number::new(1, denominator).unwrap());
    assert_eq!(model(a, b).satisfies(&Formula::greater(X, Y, 0)), Ok(true));
}

#[test]
fn connectives_follow_their_truth_tables() {
    let (p, q) = (Boolean::new(0), Boolean::new(1));
    for (a, b) in [(false, false), (false, true), (true, false), (true, true)] {
        let mut model = Model::default();
        model.set_boolean(p, a);
        model.set_boolean(q, b);
        let holds = |formula| model.satisfies(&formula).unwrap();
        assert_eq!(holds(!Formula::from(p)), !a);
        assert_eq!(holds(Formula::and([p.into(), q.into()])), a && b);
        assert_eq!(holds(Formula::or([p.into(), q.into()])), a || b);
        assert_eq!(holds(Formula::from(p).implies(q.into())), !a || b);
        assert_eq!(holds(Formula::from(p).iff(q.into())), a == b);
        assert!(holds(Formula::and([])) && !holds(Formula::or([])));
    }
}

#[test]
fn a_missing_value_is_an_error_even_where_it_would_not_matter() {
    let formula = Formula::or([Formula::Constant(true), Formula::greater(X, Y, 0)]);
    assert_eq!(Model::default().satisfies(&formula), Err(Error::Unassigned("r0".into())));
}

#[test]
fn substitution_is_simultaneous() {
    let build = |x, y| (!Formula::greater(x, y, 1)).iff(Formula::or([Formula::equal(y, x, 2)]));
    assert_eq!(build(X, Y).substitute(&|variable| Real::new(1 - variable.index())), build(Y, X));
}

#[test]
fn a_script_keeps_any_name_as_text() {
    let mut script = Script::default();
    script.header("two\nlines\r(exit)");
    let names = ["x1_0", "x1 0", "and", "é|)\n(assert false)"];
    (0..).zip(names).for_each(|(index, name)| script.name(Real::new(index), name));
    script.comment("the query");
    script.assert(Formula::at_least(X, Y, number("-7/3")));
    script.assert(Formula::or([Formula::equal(Real::new(2), Real::new(3), -2), Formula::and([])]));
    let expected = "\
; two
; lines (exit)
(set-option :produce-models true)
(set-logic QF_RDL)
(declare-fun x1_0 () Real)
(declare-fun x1_0!1 () Real) ; x1 0
(declare-fun and!2 () Real) ; and
(declare-fun x_____assert_false_!3 () Real) ; é|) (assert false)
; the query
(assert (>= (- x1_0 x1_0!1) (/ (- 7) 3)))
(assert (or (= (- and!2 x_____assert_false_!3) (- 2)) true))
(check-sat)
";
    assert_eq!(script.to_string(), expected);
}
