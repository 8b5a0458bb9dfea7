//! `count`, `prev` of a set and `--eventually-always`, on runs that are known by hand.

use serde_json::{Value, json};

use crate::support::Desk;

/// In `paper.toml`, north − south is −1, 2, 0, 2, 0, … at steps 1, 2, …, so this holds at even steps.
const EVEN: &str = "north - south >= 2";

#[test]
fn each_back_end_and_a_simulation_find_the_first_step_of_a_pattern() {
    let desk = Desk::new();
    for (pattern, step) in [
        ("count(E, 5) >= 3", Some(6)),
        ("count(E, 4) > 2", None),
        ("count(E, 9) > 2.5", Some(6)),
        ("1 < count(E, 9) != 2", Some(6)),
        ("count(E, 3) = 0.5 or count(E, 3) <= -1", None),
        ("count(not E, 3) = 2", Some(3)),
        ("count(true, 7) = 7", Some(7)),
        ("prev(E)", Some(3)),
        ("prev(not E, 2)", Some(3)),
        ("not prev(E, 2)", Some(1)),
        ("E, prev(E, 3)", None),
        ("prev(count(E, north > south, 3) = 2, 2)", Some(6)),
    ] {
        let target = format!("--target '{}'", pattern.replace('E', EVEN));
        for solver in ["builtin --proof proof.json", "explicit --horizon 12"] {
            let found = desk.json(&format!("reach paper.toml {target} --solver {solver}"));
            assert_eq!(found["step"].as_u64(), step, "{pattern}: {found}");
            assert_ne!(found["verdict"], "unknown", "{pattern}");
        }
        let checked = desk.json(&format!("check paper.toml proof.json {target}"));
        assert_eq!((&checked["valid"], checked["step"].as_u64()), (&json!(true), step));
        let run = desk.json(&format!("simulate paper.toml {target} --start 3,0 --steps 12"));
        assert_eq!(run["first_in_target"].as_u64(), step, "{pattern}");
    }
}

#[test]
fn a_report_says_at_which_steps_each_set_holds() {
    let desk = Desk::new();
    let target = format!("--target 'count({EVEN}, 5) = 3 and not prev(north < south)'");
    desk.run(&format!("reach paper.toml {target} --plot run.svg"))
        .prints(&format!("Of steps 2 to 6, `{EVEN}` holds at steps 2, 4 and 6."))
        .prints("`north < south` fails at steps 2 to 6.")
        .says_nothing();
    assert!(desk.read("run.svg").contains("in the target at step 6"));
    desk.run(&format!("reach paper.toml --target 'count({EVEN}, 2) = 2'"))
        .prints(&format!("Why: no run meets `count({EVEN}, 2) = 2`."));
    desk.run("reach paper.toml --target 'prev(south - prev(south) > 5, 2)'")
        .says("at step 1, prev(south) is a time from before step 1; with --from 4");
    desk.run(&format!("sets paper.toml {target} --direction backward --steps 1"))
        .refuses("needs a set of states");
    desk.run(&format!("export paper.toml {target} --step 6")).exits(0).prints("(check-sat)");
}

#[test]
fn of_many_events_a_run_shows_the_one_that_was_late_before() {
    let desk = Desk::new();
    let entries: String = (0..50).map(|event| format!("e{event} = 0\n")).collect();
    let arc = |it| format!("{{ from = 'e{it}', to = 'e{it}', delay = 1 }}");
    let arcs = (0..50).map(arc).collect::<Vec<_>>().join(", ");
    desk.write("many.toml", &format!("arcs = [{arcs}]\nperiod = 10\n[timetable]\n{entries}"));
    desk.run("reach many.toml --late e47=5 --target 'prev(late(any) > 3, 2)'")
        .prints("e47 0 15 20 30");
}

#[test]
fn a_requirement_settles_or_says_why_it_does_not() {
    let desk = Desk::new();
    let asked = "--eventually-always 'north >= south' --eventually-always 'north <= south' \
                 --eventually-always 'count(north < south, 4) = 0'";
    let fields = |report: &Value, field: &str| {
        let each = report["requirements"].as_array().unwrap().iter();
        Value::from_iter(each.map(|it| it[field].clone()))
    };
    let found =
        desk.run(&format!("verify paper.toml {asked} --proof p.json --json")).exits(1).json();
    let checked = desk.run(&format!("check paper.toml p.json {asked} --json")).json();
    let explicit = format!("verify paper.toml {asked} --solver explicit --json --horizon");
    let stepped = desk.run(&format!("{explicit} 8")).exits(1).json();
    for report in [&found, &checked, &stepped] {
        assert_eq!(fields(report, "status"), json!(["passed", "failed", "passed"]));
        assert_eq!(fields(report, "settles_at"), json!([2, null, 5]));
    }
    let never = &found["requirements"][1];
    let [step, period] = ["step", "recurs_every"].map(|it| never[it].as_u64().unwrap());
    assert_eq!((step % 2, period % 2), (0, 0));
    assert_eq!(never["witness"]["run"].as_array().unwrap().len() as u64, step + 1);
    assert_eq!(stepped["requirements"][1]["step"], 8);
    let odd = desk.run(&format!("{explicit} 9")).exits(0).json();
    assert_eq!(odd["requirements"][1]["settles_at"], 9);
    assert_eq!(odd["requirements"][1]["checked_through"], 9);

    let run = |flags: &str| desk.run(&format!("verify paper.toml {asked} {flags}"));
    run("--junit all.xml").prints("settles at step 2").prints("runs break it at step");
    assert!(desk.read("all.xml").contains("<failure message=\"does not settle: runs break it"));
    run("--csv").prints(",requires,settles_at,").prints("eventually always north >= south,2,");
    run("--show 1").exits(0).prints("This run still breaks it at step 1.");
    run("--show 1 --from 4").exits(0).prints("settles at step 4, and then holds for ever.");
    run("--show 2").exits(1).prints("does not settle").prints("`north - south > 0` holds with");
    run("--initial 'north < south < north'").exits(0).says("for want of a run");
}
