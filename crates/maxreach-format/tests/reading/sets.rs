use fastrand::Rng;
use maxreach_core::{Rational, Set};
use maxreach_format::{ErrorKind, Model, Role};

use crate::model;

fn three_events() -> Model {
    model("a,Den Haag,or\n1,1,1\n1,1,1\n1,1,1")
}

fn contains(set: &Set, point: [i64; 3]) -> bool {
    let point = point.map(Rational::from);
    set.alternatives()
        .any(|all| all.iter().all(|constraint| constraint.holds(&point, None).unwrap()))
}

/// A set's text, and whether it holds at the point by plain arithmetic.
fn random_set(rng: &mut Rng, x: [i64; 3], depth: u32) -> (String, bool) {
    if depth > 0 && rng.u8(..4) > 0 {
        let ((left, a), (right, b)) =
            (random_set(rng, x, depth - 1), random_set(rng, x, depth / 2));
        return match rng.u8(..3) {
            0 => (format!("({left}) {} ({right})", ["and", "&&", ","][rng.usize(..3)]), a && b),
            1 => (format!("({left}) {} ({right})", ["or", "|"][rng.usize(..2)]), a || b),
            _ => (format!("not ({left})"), !a),
        };
    }
    let (i, j, c) = (rng.usize(..3), rng.usize(..3), rng.i64(-2..=2));
    let [u, v] = [i, j].map(|event| ["a", "'Den Haag'", "x3"][event]);
    let (sign, holds) = [
        (">=", i64::ge as fn(&i64, &i64) -> bool),
        (">", i64::gt),
        ("≤", i64::le),
        ("<", i64::lt),
        ("=", i64::eq),
        ("!=", i64::ne),
    ][rng.usize(..6)];
    match rng.u8(..5) {
        0 => (format!("{u} - {v} {sign} {c}"), holds(&(x[i] - x[j]), &c)),
        1 => (format!("{u} {sign} {v} + {c}"), holds(&x[i], &(x[j] + c))),
        2 => (format!("abs({u} − {v}) {sign} {c}"), holds(&(x[i] - x[j]).abs(), &c)),
        3 => (format!("-1 <= {u} {sign} {c}"), -1 <= x[i] && holds(&x[i], &c)),
        _ => (format!("all <= {c}"), x.iter().all(|&time| time <= c)),
    }
}

#[test]
fn a_set_holds_where_its_text_does_and_reads_back_equal() {
    let (model, mut rng) = (three_events(), Rng::with_seed(6));
    let sorted = |set: &Set| {
        let texts =
            set.alternatives().map(|all| all.iter().map(|constraint| format!("{constraint:?}")));
        texts.map(Iterator::collect).collect::<Vec<std::collections::BTreeSet<_>>>()
    };
    let mut held = 0;
    for _ in 0..2_000 {
        let point = [(); 3].map(|()| rng.i64(-2..=2));
        let (text, holds) = random_set(&mut rng, point, 3);
        let set = model.parse_set(&text, Role::Initial).unwrap();
        assert_eq!(contains(&set, point), holds, "{text} at {point:?}");
        let again = model.parse_set(&model.write_set(&set), Role::Initial).unwrap();
        assert_eq!(sorted(&again), sorted(&set), "{text}");
        held += usize::from(holds);
    }
    assert!((500..1_500).contains(&held), "{held}");
}

#[test]
fn short_forms_are_written_out() {
    let model = model("from,to,delay,tokens\na,b,1,3\nb,c,1,1\nc,a,1,2");
    for (short, long) in [
        ("a >= ... >= c", "a - b >= 0 and b - c >= 0"),
        ("history = 0", "prev(a) = 0 and prev(a, 2) = 0 and prev(c) = 0"),
        ("prev(all) < 1", "prev(a) < 1 and prev(c) < 1"),
        ("a > 0 or b > 0 and c > 0", "a > 0 or b > 0 and c > 0"),
        ("not true", "false"),
    ] {
        assert_eq!(model.write_set(&model.parse_set(short, Role::Initial).unwrap()), long);
    }
}

#[test]
fn a_bad_set_names_the_place_and_the_cause() {
    for (text, kind, column, cause) in [
        ("a > 0, a + x2 > 3", ErrorKind::NotADifference, 8, "adds two times"),
        ("2 * a > 3", ErrorKind::NotADifference, 3, "multiplies"),
        ("a > Den", ErrorKind::Name, 5, "did you mean `\"Den Haag\"`?"),
        ("Den Haag - a > 0", ErrorKind::Name, 1, "did you mean `\"Den Haag\"`?"),
        ("3 < Den and Haag", ErrorKind::Name, 5, "did you mean `\"Den Haag\"`?"),
        ("a b > 0", ErrorKind::Syntax, 3, "expected a comparison"),
        ("x4 > 0", ErrorKind::Name, 1, "unknown event"),
        ("late(a) > 0", ErrorKind::NoSchedule, 1, "needs a timetable"),
        ("a > 1e40", ErrorKind::Number, 5, "out of range"),
        ("a > 1,5", ErrorKind::Syntax, 8, "decimals with a point"),
        ("(a > 1", ErrorKind::Syntax, 7, "the set ends"),
    ] {
        let error = three_events().with_initial(text).unwrap_err();
        assert_eq!((error.kind(), error.location().unwrap().column()), (kind, column), "{error}");
        assert!(error.message().contains(cause), "{error}");
    }
}

#[test]
fn a_misplaced_pattern_names_the_place_and_the_cause() {
    let nested = format!("{}a > 0{}", "count(".repeat(40), ", 2) = 1".repeat(40));
    for (text, column, cause) in [
        ("count(a > 1) > 1", 12, "the number of steps to count over"),
        ("count(a > 1, 0) > 1", 14, "at least 1 step"),
        ("count(a > 1, -2) > 1", 14, "a number of steps"),
        ("count(a, 3) > 1", 8, "expected a comparison"),
        ("count((a > 1,3)) > 1", 15, "decimals with a point"),
        ("count(a > 1, 3)", 1, "`count` is no time"),
        ("1 < count(a > 1, 3) + a", 5, "`count` is no time"),
        ("a + count(a > 1, 3) > 1", 5, "`count` is no time"),
        ("count(a > 1, 3) > a - a", 19, "compare it with a number"),
        ("prev(a > 1) > 2", 1, "true or false"),
        ("a > prev(a > 1)", 5, "true or false"),
        ("prev(prev(a > 1, 1000000))", 1, "too many steps back"),
        (&nested, 241, "too many sets"),
    ] {
        let error = three_events().with_target(text).unwrap_err();
        assert_eq!(error.location().unwrap().column(), column, "{error}");
        assert!(error.message().contains(cause), "{error}");
    }
    let (model, text) = (three_events(), "a > 0 or prev(a > 1)");
    let errors =
        [model.parse_set(text, Role::Target).err(), model.clone().with_initial(text).err()];
    assert_eq!(errors.map(|it| it.unwrap().location().unwrap().column()), [10; 2]);
    assert!(model.expressions(&["count(a > 1, 3)"]).unwrap_err().message().contains("no time"));
}

#[test]
fn no_set_stands_for_a_pattern_and_an_event_may_be_called_count() {
    let line = "events = ['count']\nmatrix = [[2]]\n";
    let plain = model(format!("{line}target = 'count - prev(count, 2) > 1'"));
    assert!(plain.target().is_some() && plain.to_toml().starts_with("version = 1"));
    for question in [
        "target = 'count(count > 1, 2) = 1'",
        "require = [{ never = 'prev(count > 1)' }]",
        "require = [{ eventually_always = 'false' }]",
    ] {
        let asked = model(format!("{line}{question}"));
        let (written, all) = (asked.to_toml(), asked.requirements(&[], &[]).unwrap());
        assert!(written.starts_with("version = 3") && model(&written) == asked, "{written}");
        assert!(asked.target().is_none() && all.iter().all(|it| it.bad() == Set::everything()));
    }
}
