//! `verify`: its statuses against `reach`, its reports, and the run behind a failure.

use maxreach::{Model, Question};
use serde_json::{Value, json};

use crate::{bound::line, support::Desk};

/// north − south is −1, 2, 0, 2, 0, … at steps 1, 2, ….
pub(crate) const RULES: &str = r#"events = ["north", "south"]
matrix = [[2, 5], [3, 3]]
initial = "north - south >= 3"

[[require]]
name = "loose"
always = "north - south <= 5"

[[require]]
name = "tight"
always = "north - south <= 1.5"

[[require]]
name = "early"
never = "north = south"
horizon = 2

[[require]]
name = "level"
never = "north = south"
from = 4

[[require]]
name = "own start"
initial = "north = south"
never = "north - south < 0"
"#;

/// Stop k is up to k late, and a bus is due 30 after it. Changing takes 5.
fn network(stops: usize) -> String {
    let buses: String = (0..stops).map(|it| format!("b{it} = {}\n", 10 * it + 30)).collect();
    let names = |kind| (0..stops).map(move |it| format!("'{kind}{it}'"));
    let events = names("s").chain(names("b")).collect::<Vec<_>>().join(", ");
    let changes = (0..stops)
        .map(|it| format!("{{ from = 's{it}', to = 'b{it}', delay = 5, tokens = 0 }},\n"));
    let changes: String = changes.collect();
    format!("events = [{events}]\nconnections = [\n{changes}]\n{}{buses}", line(stops))
}

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("rules.toml", RULES);
    desk
}

pub(crate) fn column(answer: &Value, field: &str) -> Value {
    answer["requirements"].as_array().unwrap().iter().map(|it| it[field].clone()).collect()
}

#[test]
fn each_requirement_has_its_status_step_and_margin() {
    let desk = desk();
    let answer = desk.run("verify rules.toml --json").exits(1).json();
    assert_eq!(json!([answer["passed"], answer["failed"], answer["unknown"]]), json!([3, 2, 0]));
    assert_eq!(
        column(&answer, "status"),
        json!(["passed", "failed", "passed", "failed", "passed"])
    );
    assert_eq!(column(&answer, "step"), json!([null, 2, null, 5, null]));
    assert_eq!(column(&answer, "margin"), json!(["3", "-0.5", null, null, "0"]));
    assert_eq!(column(&answer, "checked_through"), json!([null, null, 2, null, null]));
    let reached = desk.json("reach rules.toml --target 'north = south' --from 4");
    assert_eq!(answer["requirements"][3]["witness"], reached["witness"]);

    let smt: &[_] = if cfg!(feature = "test-solvers") { &["z3", "yices", "cvc5"] } else { &[] };
    for solver in ["explicit"].iter().chain(smt) {
        let other =
            desk.run(&format!("verify rules.toml --json --solver {solver}")).exits(1).json();
        for field in ["status", "step"] {
            assert_eq!(column(&other, field), column(&answer, field), "{solver}");
        }
    }
}

#[test]
fn failures_come_first_and_decide_the_exit_code() {
    let desk = desk();
    desk.run("verify rules.toml")
        .exits(1)
        .prints("Failed: 2 of 5 requirements can be broken; 3 hold at the steps that count.")
        .prints("requirement\n2 failed 2 -0.5 tight\n4 failed 5 - level\n5 passed - 0 own start\n");
    desk.run("verify paper.toml --always 'north - south <= 2' --never 'south - north > 1'")
        .exits(0)
        .prints("Passed: 2 of 2 requirements hold for ever.");
    desk.run("verify drift.toml --always 'x2 - x1 < 7'").exits(1).prints("failed 7 unbounded");
    let open = "verify drift.toml --solver explicit --max-steps 9 --never 'x2 - x1 = 99'";
    desk.run(open).exits(3).prints("Unknown: 1 of 1").prints("holds through step 9");
    desk.run(&format!("{open} --never 'x2 - x1 = 3'")).exits(1);
    desk.run("verify paper.toml --initial '1 < north < 0' --never 'north > 0'")
        .exits(0)
        .says("warning: the initial set is empty");
}

#[test]
fn many_connections_get_a_count_and_the_worst_and_one_is_shown_with_its_delays() {
    let desk = Desk::empty();
    desk.write("net.toml", &network(60));
    let ran = desk.run("verify net.toml").exits(1);
    let ran = ran.prints("34 of 60 connections can be missed; 26 hold for ever.");
    let ran =
        ran.prints("requirement\n60 failed 1 -34 30 s59 → b59\n").prints("26 passed - 0 30 s25");
    let ran = ran.prints("14 more failed, 21 more passed").prints("--show 60");
    assert!(ran.out.lines().count() < 35, "{}", ran.out);
    for which in ["27", "'s26 → b26'"] {
        desk.run(&format!("verify net.toml --show {which} --plot run.svg"))
            .exits(1)
            .prints("fails first at step 1, and at worst by 1.")
            .prints("That leaves 4 for a change that takes 5.")
            .prints("1 s0 60 0 its schedule\n1 s1 71 1 11 the longest of 9 to 11\n");
    }
    assert!(desk.read("run.svg").contains("s26 → b26: fails at step 1"));
    desk.run("verify net.toml --show 1").exits(0).prints("holds for ever, with 25 to spare");
    desk.run("verify net.toml --show 61").refuses("of 60 requirements none is `61`");

    let last = |flags: &str| {
        desk.run(&format!("verify net.toml {flags}")).json()["requirements"][59].clone()
    };
    assert!(last("--json")["witness"].is_null());
    assert!(last("--json --witnesses")["witness"]["delays"].is_array());
}

#[test]
fn progress_counts_the_statuses_and_then_the_margins() {
    let question = Question::new();
    Model::from_text(RULES).unwrap().verify(&question).unwrap();
    assert_eq!(question.progress().to_string(), "finding margins: 5 of 5");
}

#[test]
fn csv_and_junit_list_all_and_keep_names_as_text() {
    let (desk, name) = (desk(), r#"=1+1, "a" <b> & c"#);
    desk.write("rules.toml", &RULES.replace(r#""tight""#, &format!("'{name}'")));
    // The second run replaces the first one's file, although XML may be a model.
    desk.run("verify rules.toml --junit report.xml").exits(1);
    let csv = desk.run("verify rules.toml --csv --junit report.xml").exits(1).out;
    let rows: Vec<_> = csv::Reader::from_reader(csv.as_bytes()).into_records().collect();
    let row: Vec<_> = rows[1].as_ref().unwrap().iter().take(5).collect();
    assert_eq!((rows.len(), row), (5, vec!["2", &format!("'{name}"), "failed", "2", "-0.5"]));

    let xml = desk.read("report.xml");
    let xml = roxmltree::Document::parse(&xml).unwrap();
    let tagged = |tag| xml.descendants().filter(move |it| it.has_tag_name(tag));
    assert_eq!((tagged("testcase").count(), tagged("failure").count()), (5, 2));
    assert_eq!(tagged("testsuite").next().unwrap().attribute("failures"), Some("2"));
    let failure = tagged("failure").next().unwrap();
    assert_eq!(failure.parent().unwrap().attribute("name"), Some(name));
    assert_eq!(failure.text(), Some("always north - south <= 1.5"));

    desk.write("graph.xml", "<?xml version=\"1.0\"?>\n<sdf3/>");
    desk.run("verify rules.toml --junit graph.xml").refuses("it holds a model");
}

#[test]
fn a_requirement_that_cannot_be_asked_is_named() {
    let desk = desk();
    desk.run("verify paper.toml").refuses("nothing to verify").says("--always");
    desk.run("verify paper.toml --never 'west > 1'").refuses("never west > 1");
    desk.run("verify rules.toml --horizon 3").refuses("in the requirement `level`");
    desk.write("rules.toml", &RULES.replace("<= 1.5", "<= soon"));
    desk.run("verify rules.toml").refuses("tight");
}

#[test]
fn junit_suits_jenkins_and_gitlab() {
    let desk = desk();
    desk.run("verify paper.toml --never 'north > 0' --never 'north > 0' --junit report.xml")
        .exits(1);
    let xml = desk.read("report.xml");
    let xml = roxmltree::Document::parse(&xml).unwrap();
    let cases = xml.descendants().filter(|it| it.has_tag_name("testcase"));
    let names: Vec<_> = cases.filter_map(|it| it.attribute("name")).collect();
    assert_eq!(names, ["never north > 0", "never north > 0 (requirement 2)"]);
    let decimals =
        xml.descendants().filter_map(|it| Some(it.attribute("time")?.split_once('.')?.1.len()));
    assert_eq!(decimals.collect::<Vec<_>>(), [3, 3]);
}
