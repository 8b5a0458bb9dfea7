//! Models with modes, through every command.

use serde_json::{Value, json};

use crate::support::{Desk, workspace};

/// An oven takes 2 for a bun and 5 or 6 for a loaf. Only a loaf is sliced, which takes 1.
const OVEN: &str = r#"events = ["oven", "slicer"]
modes = ["bun", "loaf"]
order = "bun | loaf bun"
arcs = [
  { from = "oven", to = "oven", delay = { bun = 2, loaf = [5, 6] }, kind = "bake" },
  { from = "oven", to = "slicer", delay = { loaf = 1 }, tokens = 0 },
]
initial = "all = 0"
target = "oven >= 14"
"#;

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("oven.toml", OVEN);
    std::fs::copy(workspace().join("examples/product-mix.toml"), desk.path("mix.toml")).unwrap();
    desk
}

fn time(value: &Value) -> i64 {
    value.as_str().unwrap().parse().unwrap()
}

#[test]
fn a_witness_names_its_modes_and_the_delays_of_each() {
    let desk = desk();
    let witness = &desk.json("reach oven.toml")["witness"];
    assert_eq!(witness["modes"], json!(["loaf", "bun", "loaf"]));
    // A bun's 2 is no choice, and a loaf's 6 is one, although the two modes span 2 to 6.
    let delay =
        |step| json!({"step": step, "from": "oven", "to": "oven", "tokens": 1, "delay": "6"});
    assert_eq!(witness["delays"], json!([delay(1), delay(3)]));
    desk.run("reach oven.toml --plot run.svg")
        .exits(0)
        .prints("Order: loaf bun loaf\n")
        .prints("mode loaf bun loaf\n")
        .prints("3 oven oven 6 5 to 6\n");
    assert!(desk.read("run.svg").contains("in the order loaf bun loaf"));
    desk.run("reach oven.toml --order bun").prints("Order: bun{7}\n");
    desk.run("reach oven.toml --target 'oven >= 78'").prints("Order: (loaf bun){9} loaf\n");
    assert!(desk.json("reach paper.toml")["witness"].get("modes").is_none());
}

#[test]
fn an_order_is_printed_so_that_it_can_be_given_back() {
    let desk = desk();
    for name in ["night shift", "12\" pizza", "a\\b", "दिन पाली", "or", "A{2}"] {
        let delay = json!({"plain": 1, name: 5});
        let arcs = json!([{"from": "x", "to": "x", "delay": delay}]);
        let model = json!({"modes": ["plain", name], "arcs": arcs, "initial": "x = 0"});
        desk.write("odd.json", &model.to_string());
        let run = desk.run("reach odd.json --target 'x >= 5'");
        let order = run.out.lines().find_map(|line| line.strip_prefix("Order: ")).unwrap();
        let again = desk.json(&format!("simulate odd.json --steps 1 --order '{order}'"));
        assert_eq!(again["modes"], json!([name]));
    }
}

#[test]
fn a_target_may_test_the_mode() {
    let desk = desk();
    desk.run("reach oven.toml --target 'mode = bun and slicer >= 7'")
        .exits(0)
        .prints("At step 2, `mode = bun and slicer >= 7` holds with slicer = 7.")
        .says_nothing();
    desk.run("reach oven.toml --target 'mode = loaf'").prints("Order: loaf\n").says_nothing();
    desk.run("reach oven.toml --target 'mode = bun and oven - prev(oven) > 2'")
        .prints("Unreachable: in any allowed order and whatever the delays, no run")
        .prints("Why: no run can meet");
    desk.run("reach oven.toml --target 'count(mode = loaf, 3) >= 2'").prints("at steps 1 and 3.");
}

#[test]
fn the_greatest_value_is_the_greatest_over_all_simulated_orders() {
    let desk = desk();
    let orders = (0..27).map(|nth| [1, 3, 9].map(|by| ["door", "panel", "frame"][nth / by % 3]));
    let latencies = orders.filter(|it| !it.windows(2).any(|two| two == ["door"; 2])).map(|order| {
        let order = order.join(" ");
        let run =
            desk.json(&format!("simulate mix.toml --steps 3 --delays longest --order '{order}'"));
        time(&run["run"][3][3]) - time(&run["run"][3][0])
    });
    let found = desk.json("bound mix.toml 'pack - release' --from 3 --horizon 3");
    assert_eq!(Some(time(&found["bounds"][0]["max"]["value"])), latencies.max());
    desk.run("bound mix.toml 'pack - release' --order 'frame door'")
        .exits(0)
        .prints("Order: frame door\n")
        .prints("2 door paint 39 - 13 the longest of 11 to 13\n");
}

#[test]
fn a_drift_names_the_modes_that_repeat() {
    let (desk, question) = (desk(), "'pack - release' --order 'door | panel'");
    let found = desk.json(&format!("bound mix.toml {question} --proof p.json"));
    for answer in [found, desk.json(&format!("check mix.toml p.json {question}"))] {
        assert_eq!(answer["bounds"][0]["max"]["drifts_in"], json!(["door"]));
        assert!(answer["bounds"][0]["min"].get("drifts_in").is_none());
    }
    desk.run("bound mix.toml 'release - pack' --order 'door door panel'")
        .prints("falls by about 2/3 per step, in the order door door panel, again and again.");
}

#[test]
fn an_order_that_barely_overruns_the_period_drifts() {
    let desk = desk();
    desk.write(
        "barely.toml",
        r#"modes = ["A", "B"]
period = 1000000
timetable = { a = 0 }
arcs = [{ from = "a", to = "a", delay = { A = 1000001, B = 1 } }]
"#,
    );
    desk.run("bound barely.toml 'late(a)' --max-steps 500 --proof p.json")
        .exits(0)
        .prints("grows by about 1 per step, in the order A, again");
    desk.run("check barely.toml p.json 'late(a)'").exits(0);
}

#[test]
fn rewards_do_not_hide_the_order_that_breaks_the_period() {
    let desk = desk();
    let model = |reward| {
        format!(
            r#"modes = ["A", "B"]
rewards = {{ A = {reward}, B = 1 }}
period = 5
timetable = {{ a = 0 }}
arcs = [{{ from = "a", to = "a", delay = {{ A = 7, B = 4 }} }}]
"#
        )
    };
    desk.write("paid.toml", &model("10"));
    desk.run("analyze paid.toml")
        .prints("is 7, which the order A needs.")
        .prints("Worst order: B,");
    desk.write("paid.toml", &model("0.3333333333333333"));
    desk.run("analyze paid.toml").refuses("the rewards are too far apart or too finely divided");
}

#[test]
fn a_broken_requirement_shows_its_order() {
    let desk = desk();
    let never = "verify oven.toml --never 'mode = bun and slicer > 5'";
    let report = desk.run(&format!("{never} --json")).exits(1).json();
    assert_eq!(report["requirements"][0]["witness"]["modes"], json!(["loaf", "bun"]));
    desk.run(&format!("{never} --show 1")).prints("Order: loaf bun\n").prints("The path to slicer");
    desk.run(&format!("{never} --order bun")).exits(0);
}

#[test]
fn a_proof_holds_only_for_orders_that_it_covers() {
    let desk = desk();
    let question = "--target 'oven - prev(oven, 2) > 8' --from 2";
    desk.run(&format!("reach oven.toml {question} --proof p.json --expect unreachable")).exits(0);
    desk.run(&format!("check oven.toml p.json {question}")).exits(0).prints("The proof holds.");
    desk.run(&format!("check oven.toml p.json {question} --order 'bun | loaf'")).exits(1);
}

#[test]
fn analyze_gives_the_worst_order_and_its_bottleneck() {
    let desk = desk();
    let found = desk.json("analyze oven.toml");
    assert_eq!((&found["eigenvalue"], &found["shortest_eigenvalue"]), (&json!("4"), &json!("3.5")));
    assert_eq!(found["critical_modes"].as_array().unwrap().len(), 2);
    let loaf = json!({"from": "oven", "to": "oven", "kind": "bake", "delay": "6", "tokens": 1, "mode": "loaf"});
    assert!(found["critical_activities"].as_array().unwrap().contains(&loaf), "{found}");
    assert!(found.get("eigenvector").is_none());
    assert_eq!(
        desk.json("analyze oven.toml --order 'bun | loaf'")["critical_modes"],
        json!(["loaf"])
    );
    desk.run("analyze oven.toml --order 'bun{4} loaf'")
        .prints("Cycle time: 2.8 per step in the worst order, or 2.6")
        .prints("this cycle of 5 arcs takes 14 in 5 steps");
    desk.run("analyze oven.toml --dot")
        .prints(r##"n1 -> n1 [label="bun: 2, loaf: [5, 6]", color="#c8"##);
    for (flags, stability) in
        [("", "stable"), ("--period 9.5", "critical"), ("--order door", "unstable")]
    {
        assert_eq!(
            desk.json(&format!("analyze mix.toml {flags}"))["timetable"]["stability"],
            stability
        );
    }
}

#[test]
fn simulate_follows_an_order_that_leaves_no_choice() {
    let desk = desk();
    desk.run("simulate oven.toml --steps 3").refuses("--order is needed");
    let run = "simulate oven.toml --steps 3 --order 'loaf bun'";
    desk.run(&format!("{run} --csv"))
        .prints("step,mode,oven,slicer\n0,,0,0\n1,loaf,5,6\n2,bun,7,6\n3,loaf,12,13\n");
    desk.run(&format!("{run} --delays longest")).prints("3 loaf 14 15 in the target");
    let marked = desk.json(&format!("{run} --target 'mode != loaf'"));
    assert_eq!(marked["modes"], json!(["loaf", "bun", "loaf"]));
    assert_eq!(marked["first_in_target"], 2);
    let late = "simulate mix.toml --order panel --late release=7";
    desk.run(late).refuses("--steps is needed");
    desk.run(&format!("{late} --steps 1")).prints("1 panel 17 21 27 35").says("no sum of lateness");
}

#[test]
fn what_takes_no_modes_says_so() {
    let desk = desk();
    for command in [
        "sets oven.toml --steps 2",
        "reach oven.toml --solver explicit",
        "export oven.toml --step 2 --unroll one-shot",
        "analyze oven.toml --regions",
        "analyze mix.toml --recovery release",
        "reach paper.toml --order bun",
    ] {
        desk.run(command).refuses("modes");
    }
    desk.run("reach oven.toml --order 'bun cake'").refuses("cake");
}
