//! What the signatures cannot show: that the same calls give the same answers.
//!
//! On the line, (north, south) is (3, 0), (5, 6), (11, 9), (14, 14), … from step 0 on. The shuttle
//! has 2 to spare each way, and its passengers have 3 to spare for the bus. So if it leaves 9 late,
//! `out` and `back` are late by 9 and 7, then by 5 and 3, and then `out` by 1.

use maxreach::{
    Backend, ErrorKind, Hold, Model, Outcome, Question, Rational, Report,
    report::{EndKind, Scenario, Standing, StoredProof, read_proof, write_proof},
};
use maxreach_core::{
    Constraint, Control, Difference, Dynamics, EventGraph, Extras, Place, Runs, Set, Term,
    Timetable, Verdict,
    bound::{self, Extreme},
    punctuality::{self, Ending, KnockOn, Stability},
    verify::{self, Requirement, Status},
};
use maxreach_format::{GivenArcs, GivenMatrix, Value};

use super::FILES;

fn open(name: &str) -> Model {
    Model::open(format!("{FILES}/{name}")).unwrap()
}

fn late_shuttle() -> Model {
    open("shuttle.toml").with_late("out", 9.into()).unwrap()
}

fn time(time: i64) -> Option<Rational> {
    Some(time.into())
}

fn stored(proof: &impl serde::Serialize) -> StoredProof {
    let mut text = Vec::new();
    write_proof(&mut text, proof).unwrap();
    read_proof(&text[..], "proof").unwrap()
}

#[test]
fn a_named_model_is_asked_and_its_proof_checked() {
    let (line, question) = (open("line.toml"), Question::new().with_proof(true));
    let report = line.reach(&question).unwrap();
    assert_eq!((report.outcome(), report.step()), (Outcome::Reachable, Some(3)));
    let run: Vec<_> = report.witness().unwrap().states().map(Result::unwrap).collect();
    assert_eq!(run, [[3, 0], [5, 6], [11, 9], [14, 14]].map(|state| state.map(time)));
    assert!(report.to_text().unwrap().starts_with("Reachable"));
    assert!(report.to_html().unwrap().contains("<table"));
    assert!(report.to_svg().unwrap().unwrap().contains("<svg"));

    let StoredProof::Reach(proof) = stored(report.proof().unwrap()) else { panic!() };
    assert_eq!(line.check(&question, &proof).unwrap().proved(), Ok(Outcome::Reachable));
    assert!(line.check(&question.with_target("north > south"), &proof).unwrap().proved().is_err());
}

#[test]
fn the_other_commands_are_methods() {
    let (line, question) = (open("line.toml"), Question::new());
    let analysis = line.analyze(&question).unwrap();
    assert_eq!((analysis.eigenvalue(), analysis.cyclicity()), (time(4), Some(2)));
    let run = line.simulate(&question, &Scenario::new(3).with_start([3, 0])).unwrap();
    let last = run.steps().last().unwrap().unwrap();
    assert_eq!((last.number, last.times, last.in_target), (3, vec![time(14); 2], true));
    let sets = line.sets(&question.clone().with_initial("north - south >= 3"), 1).unwrap();
    assert_eq!(sets.iter().unwrap().next().unwrap().unwrap().set, "north - south = -1");
    let compared = line.compare(&question, &[Backend::builtin(), Backend::explicit()]).unwrap();
    assert_eq!((compared.agree(), compared.outcome()), (true, Outcome::Reachable));
    assert!(line.export(&question, 3).unwrap().to_string().contains("north_3"));

    let error = line.simulate(&question, &Scenario::new(1).with_start([1, 2, 3])).unwrap_err();
    assert_eq!((error.kind(), error.setting()), (ErrorKind::BadInput, Some("start")));
}

#[test]
fn lateness_is_bounded_and_the_bounds_are_proved() {
    let (shuttle, question) = (late_shuttle(), Question::new().with_proof(true));
    let bounds = shuttle.bound(&question, &["late(back)", "out"]).unwrap();
    let [late, out] = [0, 1].map(|row| bounds.row(row).unwrap());
    assert_eq!((late.min().value(), late.min().step()), (time(0), Some(3)));
    assert_eq!((late.max().value(), late.max().step()), (time(7), Some(1)));
    assert_eq!(late.max().witness().unwrap().end_of("back"), time(97));
    assert_eq!((out.min().value(), out.max().kind()), (time(69), EndKind::Unbounded));

    let StoredProof::Bounds(proof) = stored(bounds.proof().unwrap()) else { panic!() };
    let checked = shuttle.check_bounds(&question, &["late(back)", "out"], &proof).unwrap();
    assert_eq!(checked.proved().unwrap().row(0).unwrap().max().value(), time(7));
}

#[test]
fn a_connection_is_missed_unless_it_is_held() {
    let (shuttle, question) = (late_shuttle(), Question::new().with_always("late(bus) <= 3"));
    let rulings = |model: &Model| {
        let report = model.verify(&question).unwrap();
        let all = report.rulings().map(|it| (it.is_connection(), it.standing(), it.margin()));
        all.collect::<Vec<_>>()
    };
    let unheld = [(false, Standing::Passed, time(3)), (true, Standing::Failed, time(-4))];
    assert_eq!(rulings(&shuttle), unheld);
    let held = shuttle.clone().with_hold(Hold::All).unwrap();
    assert_eq!(rulings(&held), [(false, Standing::Failed, time(-1))]);

    let report = shuttle.verify(&question.clone().with_proof(true)).unwrap();
    let StoredProof::Verification(proof) = stored(report.proof().unwrap()) else { panic!() };
    let checked = shuttle.check_verification(&question, &proof).unwrap();
    assert_eq!(checked.proved().unwrap().count(Standing::Failed), 1);
}

#[test]
fn edits_change_a_timetable() {
    let standing = |model: Model| {
        model.analyze(&Question::new()).unwrap().stability().map(Stability::standing)
    };
    let shuttle = open("shuttle.toml");
    assert_eq!(standing(shuttle.clone()), Some(punctuality::Standing::Stable));
    let shorter = shuttle.clone().with_period(56.into()).unwrap();
    assert_eq!(standing(shorter), Some(punctuality::Standing::Critical));
    let longer = shuttle.with_longer(&["drive=10%".parse().unwrap()]).unwrap();
    assert_eq!(standing(longer), Some(punctuality::Standing::Unstable));

    let run = late_shuttle().simulate(&Question::new(), &Scenario::until_on_time()).unwrap();
    let found = run.knock_on().unwrap();
    assert_eq!((found.late_times(), found.total(), found.last_step()), (5, 25.into(), Some(3)));
}

#[test]
fn a_file_with_every_key_of_version_2_is_read_and_written() {
    let model = open("every-key.toml");
    let parsed = model.parsed();
    assert_eq!(Model::from_text(&model.to_toml()).unwrap().parsed(), parsed);
    let kinds = [0, 1, 3].map(|arc| parsed.arc_kind(arc));
    assert_eq!(kinds, [Some("drive"), Some("turnaround"), None]);
    let timetable = parsed.timetable().unwrap();
    assert_eq!(timetable.windows().last(), Some((2, 37.into(), 38.into())));
    assert_eq!(timetable.one_offs().collect::<Vec<_>>(), [(0, 12.into())]);
    let connections = parsed.connections().iter().map(|it| (it.from, it.to, it.tokens, it.slack));
    assert_eq!(connections.collect::<Vec<_>>(), [(1, 2, 0, 1.into()), (2, 0, 1, 18.into())]);

    let requirements = parsed.requirements(&[], &[]).unwrap();
    let [first, second] = [0, 1].map(|nth| requirements.get(nth).unwrap());
    assert_eq!((&*first.name(), first.from(), first.horizon()), ("recovers", Some(4), Some(9)));
    assert!(first.is_always() && !second.is_always() && second.initial().is_some());
    assert_eq!(requirements.iter().filter(|it| it.connection().is_some()).count(), 2);
}

#[test]
fn states_keep_their_numbers() {
    let model = open("every-key.toml");
    let (parsed, dynamics) = (model.parsed(), model.parsed().dynamics().unwrap());
    // The four events, the clock, the source of one-off delays, and `prev(depot)`.
    assert_eq!((dynamics.own_events(), dynamics.clock(), dynamics.nodes()), (4, Some(4), 6));
    assert_eq!((parsed.states(), dynamics.events(), parsed.history(6)), (7, 7, Some((3, 1))));
    assert_eq!((dynamics.state(3, 1), dynamics.origin(6)), (Some(6), Some((3, 1))));

    let expressions = parsed.expressions(&["late(back)", "bus - out"]).unwrap();
    let differences = expressions.rows().iter().map(|row| row.differences[0]);
    let differences: Vec<_> = differences.map(|it| (it.left, it.right, it.offset)).collect();
    let difference =
        |left, right, offset: i64| (Term::from(left), Term::from(right), offset.into());
    assert_eq!(differences, [difference(1, 4, -30), difference(2, 0, 0)]);
    assert_eq!(open("source.csv").parsed().sources(), [0]);
}

#[test]
fn a_dataflow_graph_has_tokens_for_events_and_firings_beside_them() {
    let pipeline = open("pipeline.xml");
    assert_eq!(pipeline.names(), ["camera", "filter", "encoder_1", "encoder_2"]);
    assert_eq!(pipeline.graph(&Question::new()).unwrap().eigenvalue(), time(14));
    // A frame takes 4 in the camera, twice 7 in the filter and 6 in the encoder.
    let periodic = pipeline.with_period(20.into()).unwrap();
    let latency = periodic.bound(&Question::new(), &["end(encoder) - start(camera)"]).unwrap();
    assert_eq!(latency.row(0).unwrap().max().value(), time(24));
}

#[test]
fn a_model_is_built_from_given_values() {
    let mut matrix = GivenMatrix::default();
    for row in
        [[Value::Integer(2), Value::Double(0.1)], [Value::Text("7/3".into()), Value::Missing]]
    {
        row.iter().try_for_each(|value| matrix.push(value)).unwrap();
        matrix.end_row().unwrap();
    }
    let written = Model::from_text("2,0.1\n7/3,-inf").unwrap().to_toml();
    assert_eq!(matrix.into_model(None, false).unwrap().to_toml(), written);

    let mut arcs = GivenArcs::new(&["from", "to", "delay"], None).unwrap();
    arcs.push(&[Value::Text("a".into()), Value::Text("a".into()), Value::Integer(3)]).unwrap();
    let keys = r#"{"initial": "a = 0", "target": "a > 10"}"#;
    let model = Model::from_parsed(arcs.into_model().unwrap().with_keys(keys).unwrap(), "loop");
    assert_eq!(model.reach(&Question::new()).unwrap().step(), Some(4));
}

#[test]
fn the_core_bounds_and_verifies_a_timetable_alone() {
    let graph = EventGraph::new(2, [Place::new(0, 1, 28, 0), Place::new(1, 0, 28, 1)]).unwrap();
    let timetable = Timetable::new(60).with_entry(0, 0).with_entry(1, 30).with_one_off(0, 9);
    let (control, extras) = (Control::default(), Extras::default().with_proof(true));
    let stability = Stability::of(&graph, &timetable, &control).unwrap();
    assert_eq!((stability.shortest_period(), stability.margin()), (time(56), time(2)));

    let dynamics = Dynamics::of_graph(&graph).unwrap().with_timetable(timetable).unwrap();
    let (clock, start) = (dynamics.clock().unwrap(), dynamics.scheduled_start().unwrap().unwrap());
    let knock_on = KnockOn::of(&dynamics, start.clone(), None, &control).unwrap();
    assert_eq!((knock_on.total(), knock_on.ending()), (25.into(), Ending::OnTime));

    let at = |(state, time)| {
        [
            Constraint::at_least(state, Term::Zero, time),
            Constraint::at_most(state, Term::Zero, time),
        ]
    };
    let initial = Set::all_of(start.into_iter().enumerate().flat_map(at));
    let runs = Runs::new(dynamics, initial).unwrap();
    let lateness = [vec![Difference::new(1, clock).with_offset(-30)]];
    let found = bound::ranges(&runs, &lateness, extras, &control).unwrap();
    let proved = found.proof.unwrap().check(&runs, &lateness, &control).unwrap();
    let asked =
        bound::range_with(&runs.clone().with_steps(1, Some(5)).unwrap(), &lateness[0], |it| {
            it.solve()
        });
    for range in [&found.ranges[0], &proved[0], &asked.unwrap()] {
        assert_eq!(range.min.value(), time(0));
        assert!(
            matches!(range.max, Extreme::Finite { value, step: Some(1), .. } if value == 7.into())
        );
    }

    let late_by = |late: i64| Set::all_of([Constraint::at_least(1, clock, 30 + late)]);
    let requirements = [7, 8].map(|late| Requirement::never(late_by(late)));
    let found = verify::verify(&runs, &requirements, extras, &control).unwrap();
    let proved = found.proof.unwrap().check(&runs, &requirements, &control).unwrap();
    assert!(matches!(proved[..], [Status::Fails(1), Status::Holds(_)]));

    let Ok(Verdict::Reachable(witness)) = runs.reaching(late_by(7)).unwrap().solve() else {
        panic!()
    };
    let legs = witness.critical_path(1.into(), &control).unwrap().legs;
    assert_eq!(legs.last().map(|it| (it.wait.from, it.to, it.time)), Some((0, 1, 97.into())));
}
