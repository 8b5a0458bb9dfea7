//! `analyze`.

use std::fs;

use serde_json::{Value, json};

use crate::support::{Desk, workspace};

#[test]
fn the_papers_example_has_the_papers_figures() {
    let desk = Desk::new();
    let expected = json!({
        "version": 1, "events": ["north", "south"], "irreducible": true, "eigenvalue": "4",
        "cycle_times": ["4", "4"], "critical_cycle": ["north", "south"], "eigenvector": ["1", "0"],
        "cyclicity": 2, "transient": 2, "threshold": 3, "components": [["north", "south"]],
    });
    assert_eq!(desk.json("analyze paper.toml"), expected);
    let ran = desk.run("analyze paper.toml").prints("Cycle time: 4 per step");
    ran.prints("takes 8 in 2 steps").prints("north south 3\nsouth north 5\n");
}

#[test]
fn what_does_not_exist_is_null_and_is_explained() {
    let desk = Desk::new();
    let drift = desk.json("analyze drift.toml");
    assert_eq!(
        (&drift["cycle_times"], &drift["eigenvector"]),
        (&json!(["1", "2"]), &json!([null, "0"]))
    );
    assert!(
        ["cyclicity", "transient", "threshold"]
            .iter()
            .all(|key| drift.get(key) == Some(&Value::Null))
    );
    desk.run("analyze drift.toml").prints("the slowest events").prints("different cycle times");

    desk.write("open.csv", "-inf,-inf\n4,-inf\n");
    let open = desk.json("analyze open.csv");
    assert!(
        ["eigenvalue", "critical_cycle", "eigenvector"]
            .iter()
            .all(|key| open.get(key) == Some(&Value::Null))
    );
    assert_eq!(open["cycle_times"], json!([null, null]));
    desk.run("analyze open.csv").exits(0).prints("no cycle");
}

#[test]
fn a_graph_is_analysed_as_delay_over_tokens() {
    let desk = Desk::new();
    let pallets = desk.json("analyze pallets.toml");
    assert_eq!(
        (&pallets["eigenvalue"], &pallets["events"]),
        (&json!("2"), &json!(["load", "unload"]))
    );
    desk.run("analyze pallets.toml").prints("takes 6 in 3 steps").prints("unload load 1 3\n");
    let dot = desk.run("analyze pallets.toml --dot").exits(0);
    dot.prints(r#"n2 -> n1 [label="1 (3 tokens)", color="#);
}

#[test]
fn equally_slow_cycles_are_not_passed_off_as_one_bottleneck() {
    let desk = Desk::empty();
    desk.write("twins.csv", "a,b,c\n5,0,0\n0,1,0\n0,0,5\n");
    desk.run("analyze twins.csv").prints("just as slow").prints("through a and c.");
}

#[test]
fn uncertain_delays_give_a_range_of_cycle_times() {
    let desk = Desk::new();
    let late = desk.json("analyze late.toml");
    assert_eq!((&late["shortest_eigenvalue"], &late["eigenvalue"]), (&json!("3"), &json!("4.5")));
    desk.run("analyze late.toml").prints("from 3 to 4.5 per step");
    desk.run("analyze late.toml --dot").prints(r#"label="[3, 4.5]""#);
    desk.run("analyze late.toml --regions").refuses("needs fixed delays");
}

#[test]
fn the_regions_are_the_papers() {
    let desk = Desk::new();
    let regions = desk.json("analyze paper.toml --regions")["regions"].clone();
    assert_eq!(regions.as_array().unwrap().len(), 3);
    let dynamics = json!([{"from": "south", "delay": "5"}, {"from": "south", "delay": "3"}]);
    let last = json!({"set": "north - south <= 0", "dynamics": dynamics});
    assert!(regions.as_array().unwrap().contains(&last), "{regions}");
    let ran = desk.run("analyze paper.toml --regions");
    ran.prints(": 0 <= north - south <= 3\nnext north = south + 5\nnext south = north + 3\n");
}

#[test]
fn the_transient_from_a_set_is_that_of_its_slowest_run() {
    let desk = Desk::new();
    // `b` is 7, 8, …, until `a` = 0, 2, … catches up with it at step 7.
    desk.write("feed.csv", "from,to,delay,tokens\na,a,2,1\na,b,0,0\nb,b,1,1\n");
    let from = |set: &str| {
        let found = desk.json(&format!("analyze feed.csv --initial '{set}'"));
        ["initial_transient", "initial_cyclicity"].map(|key| found[key].clone())
    };
    assert_eq!(from("a = 0 and b = 7"), [7, 1]);
    assert_eq!(from("a = 0 and b = 0 or 0 <= b - a < 3"), [3, 1]);
    assert_eq!(from("a = 0"), [Value::Null, Value::Null]);
    assert_eq!(desk.json("analyze feed.csv").get("initial_transient"), None);

    let run = |rest: &str| desk.run(&format!("analyze feed.csv {rest}")).exits(0);
    run("--initial 'b - a = 7'").prints("From the initial set: from step 7 on, runs repeat every");
    run("--initial 'a = 0'").prints("no transient: the set lets start times or history be any");
    run("--initial 'a > b and b >= a'").prints("no transient: the set is empty");
    run("--initial 'all = 0' --longer 1").prints("no transient: runs need not repeat where delays");
}

#[test]
fn under_a_timetable_a_run_settles_once_its_delay_is_gone() {
    let desk = Desk::new();
    // The delay of 10 at step 1 shrinks by 3 in each step.
    let arcs = "arcs = [{ from = 'a', to = 'a', delay = 7 }]";
    desk.write("late.toml", &format!("{arcs}\nperiod = 10\ntimetable = {{ a = 0 }}\n"));
    let ran = desk.run("analyze late.toml --late a=10 --initial true");
    ran.prints("From the initial set: from step 5 on, runs repeat every step");
}

#[test]
fn a_graph_with_tokenless_arcs_has_the_transient_of_its_matrix() {
    let desk = Desk::new();
    desk.write("loop.csv", "from,to,delay,tokens\na,b,3,0\nb,a,2,1\n");
    desk.run("analyze loop.csv").prints("(transient 1, cyclicity 1, threshold 1)");
}

/// In an iteration the filter fires twice for 7, and the ring through the buffer takes 24 in 2 steps.
#[test]
fn the_bottleneck_of_a_dataflow_graph_is_named_by_actors() {
    let desk = Desk::new();
    desk.write("g.xml", &fs::read_to_string(workspace().join("examples/pipeline.xml")).unwrap());
    let share = |actor, firings, time| json!({ "actor": actor, "firings": firings, "time": time });
    let fixed = desk.json("analyze g.xml");
    assert_eq!(fixed["critical_actors"], json!([share("filter", 2, "14")]));
    desk.run("analyze g.xml --period 20").prints("actor firings time\nfilter 2 14\n");

    let slow = desk.json("analyze g.xml --longer camera=8 --longer encoder=6");
    assert_eq!((&slow["shortest_eigenvalue"], &slow["eigenvalue"]), (&json!("14"), &json!("19")));
    let ring = [share("camera", 1, "12"), share("filter", 2, "14"), share("encoder", 1, "12")];
    assert_eq!(slow["critical_actors"], json!(ring));
    assert!(slow["transient"].is_u64());
    desk.run("analyze g.xml --longer camera=2 --longer encoder=2").prints("are just as slow");
    desk.run("analyze g.xml --longer filtre=2").refuses("did you mean `filter`?");
}
