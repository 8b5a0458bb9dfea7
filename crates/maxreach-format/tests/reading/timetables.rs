use maxreach_core::{Rational, Term, Verdict};
use maxreach_format::{ErrorKind, Hold, Model, ReadOptions};

use crate::{assert_refused, delays, model};

pub(crate) const SHUTTLE: &str = r#"
arcs = [
  { from = "out", to = "there", delay = 20, tokens = 0, kind = "drive" },
  { from = "there", to = "out", delay = [30, 32], tokens = 1 },
  { from = "bus", to = "bus", delay = 50, tokens = 1, kind = "drive" },
]
period = 60
connections = [
  { from = "there", to = "bus", delay = 3, tokens = 0, name = "to the bus" },
  { from = "bus", to = "out", delay = 5, tokens = 3 },
]
[timetable]
out = 0
there = 20
bus = [24, 25]
[[require]]
name = "punctual"
always = "late(all) <= 1"
initial = "0 <= late(out) <= 5"
from = 2
horizon = 9
"#;

fn first_step(model: &Model, target: &str) -> Option<u64> {
    let problem = model.clone().with_target(target).unwrap().with_horizon(Some(20)).problem(1);
    match problem.unwrap().solve().unwrap() {
        Verdict::Reachable(run) => Some(run.step()),
        Verdict::Unknown { .. } => panic!("{target} is unknown"),
        _ => None,
    }
}

#[test]
fn a_changed_timetable_is_written_and_reads_back_equal() {
    let plain = model(SHUTTLE).with_target("late(any) > 2 or bus - prev(out, 6) > 9").unwrap();
    let changed = (plain.clone().with_hold(Hold::UpTo(1.into())))
        .and_then(|it| it.with_longer(&["drive=5%".parse()?, "0.5".parse()?]))
        .and_then(|it| it.with_period(55.into()))
        .and_then(|it| it.with_late("out", 7.into()))
        .unwrap();
    for original in [&plain, &changed] {
        assert!(original.to_toml().starts_with("version = 2\n"));
        assert_eq!(&model(original.to_toml()), original);
    }
    for line in [
        r#"to = "there", delay = [20, 21], tokens = 0, kind = "drive""#,
        r#"to = "out", delay = [30, 32.5], tokens = 1 }"#,
        r#"to = "bus", delay = [3, 3.5], tokens = 0, kind = "change""#,
        r#"to = "out", delay = 5, tokens = 3, slack = 151"#,
    ] {
        assert!(changed.to_toml().contains(line), "{}", changed.to_toml());
    }
    assert!(plain.bare().to_toml().starts_with("version = 2\n"));
    assert!(model("1").to_toml().starts_with("version = 1\n"));
}

#[test]
fn lateness_is_measured_from_the_schedule() {
    let late = model(SHUTTLE).with_initial("late(there) = 20").unwrap();
    assert_eq!(first_step(&late, "late(there) = 12"), Some(1));
    assert_eq!(first_step(&late, "late(out) = 4"), Some(2));
    assert_eq!(first_step(&late, "late(any) > 12"), None);
    assert_eq!(first_step(&late, "late(all) = 0"), Some(2));
    assert_eq!(first_step(&late, "not late(any) > 0"), Some(2));
    let sets = late.with_initial("0 <= late(there) <= 5").unwrap();
    let sets = sets.with_target("1 < late(there) <= 2").unwrap();
    assert_eq!(sets.write_set(sets.initial().unwrap()), "20 <= there <= 25");
    assert_eq!(sets.write_set(sets.target().unwrap()), "1 < late(there) <= 2");
}

#[test]
fn the_words_of_timetables_are_names_elsewhere() {
    let named = model("late,any\n1,1\n1,1").with_target("late - any > 0").unwrap();
    assert_eq!(named.write_set(named.target().unwrap()), "late - any > 0");
    assert_eq!(delays(&model("period = 3;\nA = [1 period; 2 2];")), "1 3; 2 2");
}

#[test]
fn history_follows_the_target_whichever_set_comes_first() {
    let (initial, target) = ("x1 = 0 and history = -1", "x1 - prev(x1, 4) < 6");
    let one = model("2").with_initial(initial).and_then(|it| it.with_target(target)).unwrap();
    let other = model("2").with_target(target).and_then(|it| it.with_initial(initial)).unwrap();
    assert_eq!((&one, one.states(), &*one.name(3)), (&other, 4, "prev(x1, 3)"));
    assert_eq!(first_step(&one, "x1 - prev(x1, 4) > 7"), Some(4));
    assert_eq!(one.with_target("x1 > 0").unwrap().states(), 1);

    let unread = model("2").with_initial("prev(x1) = 0").unwrap();
    assert_eq!(first_step(&unread, "x1 - prev(x1, 2) > 0"), Some(1));
    let error = unread.with_target("x1 > 0").unwrap().problem(1).unwrap_err();
    assert!(error.message().contains("step 0 has no step before it"), "{error}");
}

#[test]
fn a_source_is_named_until_it_has_a_period() {
    let line = model("from,to,delay,tokens,kind\nin,a,1,0,move\na,b,1,1,\nb,b,2,1,");
    assert_eq!((line.sources(), line.arc_kind(0), line.arc_kind(1)), (vec![0], Some("move"), None));
    let line = line.with_target("b - a > 3").unwrap();
    let error = line.problem(1).unwrap_err();
    assert!(error.kind() == ErrorKind::NoSchedule && error.message().contains("`in`"), "{error}");
    assert_eq!(line.expressions(&["a"]).unwrap_err().kind(), ErrorKind::NoSchedule);
    let line = line.with_period(1.into()).unwrap();
    assert_eq!((line.sources(), first_step(&line, "b - a > 3")), (vec![], Some(5)));
}

#[test]
fn requirements_and_connections_share_one_system() {
    let all = model(SHUTTLE).requirements(&["bus - prev(bus, 5) <= 301"], &["out < 0"]).unwrap();
    let rows: Vec<_> = (all.iter())
        .map(|it| format!("{}: {}; {}", it.name(), it.text(), all.model().write_set(&it.bad())))
        .collect();
    assert_eq!(
        rows,
        [
            "punctual: late(all) <= 1; late(out) > 1 or late(there) > 1 or late(bus) > 1",
            "always bus - prev(bus, 5) <= 301: bus - prev(bus, 5) <= 301; bus - prev(bus, 5) > 301",
            "never out < 0: out < 0; out < 0",
            "to the bus: bus - there >= 3; there - bus > -3",
            "bus → out: out - prev(bus, 3) >= 5; out - prev(bus, 3) < 5",
        ]
    );
    let first = all.get(0).unwrap();
    assert_eq!((first.from(), first.horizon()), (Some(2), Some(9)));
    assert_eq!(all.model().write_set(first.initial().unwrap()), "0 <= out <= 5");
}

#[test]
fn an_expression_is_a_difference_and_an_offset() {
    let all = model(SHUTTLE).expressions(&["3 - out", "late(any)", "late(all) + 1"]).unwrap();
    let clock = Term::Event(all.dynamics().clock().unwrap());
    let parts = |row: usize| -> Vec<(Term, Term, Rational)> {
        all.rows()[row].differences.iter().map(|it| (it.left, it.right, it.offset)).collect()
    };
    assert_eq!(parts(0), [(Term::Zero, 0.into(), 3.into())]);
    assert_eq!(parts(1)[1..], [(1.into(), clock, (-20).into()), (2.into(), clock, (-24).into())]);
    assert_eq!((&*all.rows()[4].label, parts(4)[0].2), ("late(bus) + 1", (-23).into()));
    for text in ["", "out + bus", "abs(out - bus)", "out > 1", "late(out) - out", "history"] {
        assert!(model(SHUTTLE).expressions(&[text]).is_err(), "{text}");
    }
}

#[test]
fn a_bad_timetable_or_requirement_names_the_place_and_the_cause() {
    use ErrorKind::{Ambiguous, Name, NoSchedule, Number, Syntax};
    for (old, new, kind, line, cause) in [
        ("period = 60", "", NoSchedule, 12, "no `period`"),
        ("period = 60", "period = 0", Number, 7, "more than 0"),
        ("out = 0", "otu = 0", Name, 13, "did you mean `out`?"),
        ("out = 0", "x2 = 0", Name, 14, "two entries"),
        ("out = 0", "horizon = 3", Name, 13, "go above the first table"),
        ("[24, 25]", "[25, 24]", Number, 15, "lower end comes first"),
        ("delay = 3,", "delay = [3, 4],", Number, 9, "one finite number"),
        ("late(all)", "late(tram)", Name, 18, "requirement `punctual`: unknown event"),
        ("late(all) <= 1", "0 < late(any) <= 1", Ambiguous, 18, "one event or two"),
        ("late(out)", "late(tram)", Name, 19, "requirement `punctual`"),
        ("from = 2", "never = 'true'", Syntax, 20, "`punctual`: a requirement has exactly one"),
        ("from = 2", "from = 10", ErrorKind::Model, 18, "`punctual`: the horizon 9 comes before"),
    ] {
        let error = assert_refused(SHUTTLE.replace(old, new), kind, cause);
        assert_eq!(error.location().map(|place| place.line()), Some(line), "{error}");
    }
    let options = ReadOptions::default().with_period(Some(60.into()));
    let given = Model::from_bytes(SHUTTLE.replace("period = 60", "").as_bytes(), "", &options);
    assert_eq!(given.unwrap(), model(SHUTTLE));
}

#[test]
fn a_change_that_cannot_be_made_is_refused() {
    let longer = |text: &str, amount: &str| model(text).with_longer(&[amount.parse().unwrap()]);
    assert!(longer(SHUTTLE, "wait=1").unwrap_err().message().contains("has `drive`"));
    let dataflow = crate::dataflow::xml(&["1"], &[(0, "1", 0, "1", 1)]);
    assert!(longer(&dataflow, "b=1").unwrap_err().message().contains("unknown actor `b`"));
    assert_eq!(longer("2", "50%").unwrap(), model("matrix = [[[2, 3]]]"));
    assert_eq!(model("2").with_late("x1", 1.into()).unwrap_err().kind(), ErrorKind::NoSchedule);
    let circular = model(SHUTTLE.replace("tokens = 3", "tokens = 0")).with_hold(Hold::All);
    assert_eq!(circular.unwrap_err().kind(), ErrorKind::Deadlock);
}

#[test]
fn a_start_time_that_any_alternative_names_is_free_in_the_others() {
    let from = |initial| model(SHUTTLE).with_initial(initial);
    assert_eq!(first_step(&from("out = 0").unwrap(), "late(out) > 0"), None);
    assert_eq!(first_step(&from("out = 0 or there = 20").unwrap(), "late(out) > 0"), Some(1));
    for idle in ["there <= 100 or true", "history <= there", "there - there <= 0"] {
        let error = from(idle).unwrap_err();
        assert!(error.message().contains("names `there` but holds whatever"), "{idle}: {error}");
    }
    assert_eq!(first_step(&from("there <= 100 and false").unwrap(), "true"), None);
}

#[test]
fn no_requirement_changes_what_history_means_for_another() {
    let ask = |initial, always: &[&str]| {
        let model = model("2,5\n3,3").with_initial(initial).unwrap();
        model.requirements(always, &[]).map(drop).map_err(|error| error.kind())
    };
    let (near, far) = ("x1 - x2 >= 0", "x1 - prev(x1, 2) >= 0");
    for initial in ["x1 <= history <= x2", "not history = 0"] {
        assert_eq!((ask(initial, &[near]), ask(initial, &[far])), (Ok(()), Ok(())));
        assert_eq!(ask(initial, &[near, far]), Err(ErrorKind::Ambiguous));
    }
    assert_eq!(ask("all = 0 and history = 0", &[near, far]), Ok(()));
    assert_eq!(ask("all = 0", &["history <= 9", far]), Err(ErrorKind::Ambiguous));
}

#[test]
fn every_question_refuses_a_bound_on_history_that_nothing_reads() {
    let idle = model("2,5\n3,3").with_initial("prev(x2) = 500").unwrap();
    let own = "matrix = [[1]]\n[[require]]\nalways = 'x1 <= 9'\ninitial = 'prev(x1) = 5'";
    for error in [
        idle.requirements(&["x1 <= 9"], &[]).unwrap_err(),
        idle.expressions(&["x1"]).unwrap_err(),
        crate::read(own).unwrap_err(),
    ] {
        assert!(error.message().contains("`prev` cannot be used"), "{error}");
    }
    assert!(idle.expressions(&["x1 - prev(x2, 2)"]).is_ok());
}
