//! The verdicts of `reach`, their JSON and their exit codes.

use serde_json::json;

use crate::support::Desk;

#[test]
fn a_witness_lists_its_run_in_exact_strings() {
    let answer = Desk::new().json("reach paper.toml --initial 'north = 10/3 and south = 0.25'");
    assert_eq!(answer["version"], 1);
    assert_eq!((&answer["verdict"], &answer["step"]), (&json!("reachable"), &json!(2)));
    assert_eq!(answer["events"], json!(["north", "south"]));
    let run = json!([["10/3", "0.25"], ["16/3", "19/3"], ["34/3", "28/3"]]);
    assert_eq!(answer["witness"], json!({"start": run[0], "end": run[2], "run": run}));
    assert_eq!(answer["solver"], "builtin");
    assert!(answer["seconds"].is_f64());
}

#[test]
fn the_run_is_listed_up_to_step_1000_only() {
    let witness = |step| {
        Desk::new().json(&format!("reach drift.toml --target 'x1 >= {step}'"))["witness"].clone()
    };
    assert_eq!(witness(1000)["run"].as_array().unwrap().len(), 1001);
    assert_eq!(witness(1001), json!({"start": ["0", "0"], "end": ["1001", "2002"]}));
}

#[test]
fn from_and_horizon_choose_the_steps_that_count() {
    let desk = Desk::new();
    for (flags, step) in
        [("", 2), ("--from 0", 0), ("--from 3", 4), ("--from 1e18", 10_u64.pow(18))]
    {
        assert_eq!(desk.json(&format!("reach paper.toml {flags}"))["step"], step, "{flags}");
    }
    let bounded = desk.json("reach drift.toml --horizon 999_999_999");
    assert_eq!(bounded["verdict"], "unreachable-within");
    assert_eq!(bounded["checked_through"], 999_999_999);
    desk.write("short.toml", &(desk.read("drift.toml") + "horizon = 5"));
    assert_eq!(desk.json("reach short.toml")["checked_through"], 5);
    assert_eq!(desk.json("reach short.toml --horizon none")["step"], 1_000_000_000);
    desk.run("reach short.toml --from 6").refuses("horizon 5");
}

#[test]
fn expect_sets_the_exit_code_and_keeps_the_report() {
    let desk = Desk::new();
    let never = "reach paper.toml --target 'north - south > 2'";
    for (command, holds, fails) in [
        ("reach paper.toml", "reachable", "unreachable"),
        (never, "unreachable", "reachable"),
        ("reach drift.toml --horizon 9", "unreachable", "reachable"),
    ] {
        desk.run(&format!("{command} --expect {holds}")).exits(0);
        let unmet = desk.run(&format!("{command} --expect {fails} --json")).exits(1);
        assert!(unmet.says(&format!("expected {fails}")).json()["verdict"].is_string());
    }
    assert!(desk.json(never)["reason"].as_str().unwrap().contains("from any state"));
}

#[test]
fn a_budget_or_a_timeout_is_unknown_and_meets_no_expectation() {
    let desk = Desk::new();
    let slow = "reach drift.toml --solver explicit --expect unreachable";
    let budget = desk.run(&format!("{slow} --max-steps 7 --json")).exits(3).json();
    assert_eq!((&budget["verdict"], &budget["checked_through"]), (&json!("unknown"), &json!(7)));
    desk.run(&format!("{slow} --max-steps 7")).exits(3).prints("from 1 to 7").prints("--max-steps");
    let late = desk.run(&format!("{slow} --max-steps 1e18 --timeout 50ms --json")).exits(3).json();
    assert_eq!(late["reason"], "the time ran out");
}

#[test]
fn each_explicit_algorithm_is_named_and_agrees() {
    let desk = Desk::new();
    for (number, direction, unroll) in [
        (1, "forward", "sequential"),
        (2, "forward", "one-shot"),
        (3, "backward", "sequential"),
        (4, "backward", "one-shot"),
    ] {
        let flags = format!("--solver explicit --direction {direction} --unroll {unroll}");
        let answer = desk.json(&format!("reach paper.toml {flags}"));
        assert_eq!((&answer["algorithm"], &answer["step"]), (&json!(number), &json!(2)));
    }
}

#[test]
fn a_plain_matrix_comes_from_standard_input() {
    let ask = |flags: &str| {
        let call = format!("reach - --initial 'x1 = 0, x2 = 0' --target 'x1 >= 5' --json {flags}");
        Desk::empty().run_on(&call, "2, 5\n3, 3\n").exits(0).json()["step"].clone()
    };
    assert_eq!((ask(""), ask("--transpose"), ask("--threads 1")), (json!(1), json!(2), json!(1)));
}

#[test]
fn flags_pick_the_matrix_and_the_character_set() {
    let script = "B = [1 2; 3 4];\nC = [2 5; 3 3];\n";
    for flag in ["--matrix", "--sheet"] {
        let call = format!("analyze - --json {flag} C");
        assert_eq!(Desk::empty().run_on(&call, script).exits(0).json()["eigenvalue"], json!("4"));
    }
    Desk::empty().run_on("analyze -", script).exits(2).says("`B`, `C` with --matrix");
    let call = "analyze - --json --charset windows-1252";
    assert_eq!(
        Desk::empty().run_on(call, "é,b\n2,5\n3,3").exits(0).json()["events"][0],
        json!("Ã©")
    );
}

#[test]
fn a_format_is_chosen_by_any_of_its_names() {
    let desk = Desk::empty();
    desk.write("a.txt", "A = [2 5; 3 3];\n");
    for name in ["literal", "matlab"] {
        assert_eq!(desk.json(&format!("analyze a.txt --format {name}"))["eigenvalue"], "4");
    }
    desk.run("analyze a.txt --format xml").refuses("a.txt");
    desk.run("analyze a.txt --format pdf").refuses("possible values");
}

#[test]
fn uncertain_delays_come_with_the_choices_made() {
    let desk = Desk::new();
    let witness = &desk.json("reach late.toml")["witness"];
    assert_eq!(witness["run"], json!([["0", "0"], ["3", "4.5"], ["6", "9"]]));
    let slow = |step| json!({"step": step, "from": "b", "to": "b", "tokens": 1, "delay": "4.5"});
    assert_eq!(witness["delays"], json!([slow(1), slow(2)]));
    desk.run("reach late.toml").prints("some choice of delays").prints("\n2 b b 4.5 3 to 4.5\n");
    desk.run("reach late.toml --solver explicit").refuses("needs fixed delays");
}

#[test]
fn history_is_kept_out_of_the_states_and_replays() {
    let desk = Desk::new();
    let answer = desk.json("reach pallets.toml");
    let witness = &answer["witness"];
    assert_eq!(
        (&answer["events"], &witness["start"]),
        (&json!(["load", "unload"]), &json!(["0", "0"]))
    );
    let history = witness["history"].as_array().unwrap();
    assert_eq!((&history[1]["event"], &history[1]["steps_back"]), (&json!("unload"), &json!(2)));
    let times: Vec<_> = history.iter().map(|past| past["time"].as_str().unwrap()).collect();
    let replay = format!("simulate pallets.toml --steps 1 --history {}", times.join(","));
    assert_eq!(desk.json(&replay)["run"], witness["run"]);
}

#[test]
fn a_generated_model_is_the_librarys_and_says_how_it_was_made() {
    let desk = Desk::empty();
    let model =
        desk.run("generate --size 7 --finite 3 --seed 4 --max-weight 1e3 --chain 4").exits(0).out;
    let recipe = model.lines().next().unwrap().strip_prefix("# maxreach ").unwrap();
    assert_eq!(desk.run(recipe).out, model);
    let read = maxreach_format::Model::from_bytes(model.as_bytes(), "m.toml", &Default::default());
    let family = maxreach::Family::new(7, 3).with_max_weight(1000).with_chain(4);
    assert_eq!(read.unwrap().problem(1).unwrap(), family.problem(4).unwrap());
    for size in 1..4 {
        desk.run_on("reach -", &desk.run(&format!("generate --size {size}")).out).exits(0);
    }
}

#[test]
fn a_horizon_does_not_hide_that_a_target_is_never_reached() {
    let desk = Desk::empty();
    let system = "matrix = [[[2, 3], -inf], [1, [4, 5]]]\ninitial = '0 <= all <= 1'\nhorizon = 6";
    desk.write("pair.toml", system);
    // Each constraint of the conjunction holds at some later step.
    for target in ["x2 <= -12", "x2 - x1 >= 50 and x1 - prev(x1) > 3 or x2 >= 90 and x1 - x2 > 1"] {
        let question = format!("--target '{target}'");
        assert_eq!(
            desk.json(&format!("reach pair.toml {question} --proof p.json"))["verdict"],
            "unreachable"
        );
        let checked = desk.json(&format!("check pair.toml p.json {question} --horizon none"));
        assert_eq!(checked["verdict"], "unreachable");
    }
    assert_eq!(desk.json("reach pair.toml --target 'x2 >= 90'")["verdict"], "unreachable-within");
}
