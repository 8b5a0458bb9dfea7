//! `--at-most`, `rank` and `simulate --runs`. The figures are worked out by hand.

use serde_json::{Value, json};

use crate::{punctuality::fields, support::Desk};

/// The drive out has 5 minutes of slack, the way back 1, and the change to the bus 2.
const SHUTTLE: &str = r#"period = 60
events = ["=a <&>", "b", "bus"]
arcs = [
  { from = "=a <&>", to = "b", delay = 25, tokens = 0, kind = "drive" },
  { from = "b", to = "=a <&>", delay = 29, tokens = 1 },
]
timetable = { "=a <&>" = 0, b = 30, bus = 35 }
connections = [{ from = "b", to = "bus", delay = 3, tokens = 0, name = "to the bus" }]
"#;

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("shuttle.toml", SHUTTLE);
    desk
}

#[test]
fn each_incident_adds_what_its_slack_does_not_absorb() {
    // An incident adds 2 on the way out and 6 on the way back. With none, the way out absorbs 5.
    for (limit, value, step) in
        [("0", "0", 1), ("1", "6", 1), ("2", "8", 2), ("3", "14", 2), ("1e3", "4000", 501)]
    {
        let question = format!("shuttle.toml 'late(x1)' --longer 7 --at-most {limit}");
        let desk = desk();
        let found = desk.json(&format!("bound {question} --proof proof.json"));
        let greatest = &found["bounds"][0]["max"];
        assert_eq!(fields(greatest, ["value", "step"]), json!([value, step]), "{limit}");
        let check = format!("check {}", question.replace(".toml", ".toml proof.json"));
        assert_eq!(desk.json(&check)["bounds"][0]["max"]["value"], value);
        desk.run(&format!("{check}/step")).exits(i32::from(limit != "0"));
    }
}

#[test]
fn a_witness_lists_its_incidents_and_a_flag_replaces_the_files_limit() {
    let desk = desk();
    desk.write("one.toml", &format!("at_most = 1\n{SHUTTLE}"));
    let verify = "verify one.toml --longer 7";
    desk.run(verify).exits(0).prints("with at most 1 incident, ");
    desk.run(&format!("{verify} --at-most none")).exits(1);
    let found = desk.run(&format!("{verify} --at-most 2 --json")).exits(1).json();
    let incidents = found["requirements"][0]["witness"]["incidents"].as_array().unwrap().iter();
    let incidents: Value = incidents.map(|it| fields(it, ["step", "to", "kind"])).collect();
    assert_eq!(incidents, json!([[1, "=a <&>", null], [1, "b", "drive"]]));
    desk.run(&format!("{verify} --at-most 2 --show 1")).prints("It takes 2 incidents:");
}

#[test]
fn a_limit_that_is_bad_or_plays_no_part_is_named() {
    let desk = desk();
    for limit in ["1.5", "2/hour", "5000000000", "''"] {
        desk.run(&format!("reach late.toml --at-most {limit}")).refuses("such as 2 or 2/step");
    }
    desk.run("reach paper.toml --at-most 1").exits(0).says("no incidents to limit");
    for command in ["analyze", "simulate --steps 1", "simulate --runs 1", "rank --delay 1"] {
        let call = format!("{command} shuttle.toml --longer 1 --at-most 1");
        desk.run(&call).exits(0).says("the limit on incidents plays no part");
    }
}

#[test]
fn a_ranking_has_what_simulate_gives_for_each_delay() {
    let desk = desk();
    let found = desk.json("rank shuttle.toml --delay 7");
    let rows = found["ranking"].as_array().unwrap();
    let outline: Value = rows.iter().map(|it| fields(it, ["event", "total", "missed"])).collect();
    assert_eq!(outline, json!([["b", "14", 1], ["=a <&>", "10", 0], ["bus", "7", 0]]));
    assert_eq!(rows[0]["missed_connections"], json!(["to the bus"]));
    for (row, event) in rows.iter().zip(["b", "x1", "bus"]) {
        let alone = &desk.json(&format!("simulate shuttle.toml --late {event}=7"))["knock_on"];
        let keys = ["total", "late_times", "last_step", "on_time_again"];
        assert_eq!(fields(row, keys), fields(alone, keys));
    }
    desk.run("rank shuttle.toml --delay 7 --csv --plot worst.svg")
        .prints("'=a <&>,10,3,2,0,2,,true");
    assert!(desk.read("worst.svg").contains("=a &lt;&amp;&gt;"));
}

#[test]
fn a_ranking_says_which_delays_it_cannot_follow_to_their_end() {
    let desk = desk();
    desk.write("tight.toml", &SHUTTLE.replace("= 25", "= 30").replace("= 29", "= 30"));
    let found = desk.json("rank tight.toml --delay 1");
    let ending = |nth: usize| fields(&found["ranking"][nth], ["total", "on_time_again"]);
    assert_eq!([ending(1), ending(2)], [json!([null, false]), json!(["1", true])]);
    desk.run("rank tight.toml --delay 1").exits(0).prints("at 2 of 3 events, a delay of 1 never");
    desk.run("rank shuttle.toml --delay 600 --max-steps 5").exits(3).prints("Unknown:");
    desk.run("rank shuttle.toml --delay 1 --period 50").refuses("ever further behind");
    desk.run("rank paper.toml --delay 1").refuses("timetable");
}

#[test]
fn an_endless_delay_is_followed_while_it_hits_anyone_new() {
    let desk = desk();
    let arcs =
        (0..14).map(|it| format!("{{ from = 'e{it}', to = 'e{}', delay = 9 }}", (it + 1) % 14));
    let entries = (0..14).map(|it| format!("e{it} = 0"));
    let [arcs, entries] = [Vec::from_iter(arcs), Vec::from_iter(entries)].map(|it| it.join(", "));
    desk.write("ring.toml", &format!("period = 9\narcs = [{arcs}]\ntimetable = {{ {entries} }}"));
    desk.run("rank ring.toml --delay 5 --csv").exits(0).prints("e0,,,,0,14,,false,24");
}

#[test]
fn a_ranking_says_what_is_amiss_with_no_delay() {
    let desk = desk();
    desk.write("slow.toml", &SHUTTLE.replace("= 25", "= 33").replace("= 29", "= 20"));
    let ran = desk.run("rank slow.toml --delay 4 --json").exits(0);
    let found = ran.says("1 connection missed even with no delay").says("cannot be kept").json();
    assert_eq!(found["unkept"], json!(["b"]));
}

#[test]
fn random_runs_meet_a_closed_form_and_stay_within_the_bound() {
    let desk = desk();
    // The drive is 0 to 10 longer at step 1, of which 5 is absorbed and 7 loses the bus.
    let call = "simulate shuttle.toml --longer drive=10 --runs 20000 --steps 1 --threshold 1";
    let found = &desk.json(call)["random"];
    let (arrival, change) = (&found["lateness"][1], &found["requirements"][0]);
    for (interval, exact) in [
        (&arrival["mean_interval"], 1.25),
        (&arrival["punctuality_interval"], 0.6),
        (&change["interval"], 0.3),
    ] {
        let [low, high] = [0, 1].map(|end| interval[end].as_f64().unwrap());
        assert!(low < exact && exact < high && high - low < 0.05, "{exact} in {interval}");
    }
    let bound = desk.json("bound shuttle.toml 'late(b)' --longer drive=10 --horizon 1");
    assert_eq!(bound["bounds"][0]["max"]["value"], "5");
    assert!((4.99..=5.0).contains(&arrival["worst"].as_f64().unwrap()));
    desk.run(&format!("{call} --plot late.svg"))
        .exits(0)
        .prints("Estimates from 20,000 random runs");
    assert!(desk.read("late.svg").contains("=a &lt;&amp;&gt;"));
}

#[test]
fn a_seed_alone_decides_the_estimates() {
    let desk = desk();
    desk.write("own.toml", &format!("random = 'drive=exp:20%'\n{SHUTTLE}"));
    let figures =
        |flags: &str| desk.run(&format!("simulate --runs 999 --csv {flags}")).exits(0).out;
    let first = figures("shuttle.toml --random drive=exp:5 --seed 4 --threads 1");
    assert_eq!(first, figures("own.toml --seed 4 --threads 3"));
    assert_ne!(first, figures("own.toml --seed 5"));
    assert!(first.contains("\nmean_lateness,'=a <&>,"));
}

#[test]
fn settings_that_leave_nothing_to_estimate_are_refused() {
    let desk = desk();
    for (flags, complaint) in [
        ("--runs 0", "--runs must be 1 or more"),
        ("--runs 9 --steps 5 --warm-up 5", "--warm-up leaves no step"),
        ("--runs 9 --random normal:2", "is no distribution"),
        ("--runs 9 --random walk=exp:2", "`walk`"),
        ("--steps 9 --seed 1", "--runs"),
        ("--steps 9 --never 'b > 1'", "only random runs count requirements"),
    ] {
        desk.run(&format!("simulate shuttle.toml {flags}")).refuses(complaint);
    }
    desk.run("simulate shuttle.toml --runs 9").exits(0).says("nothing is left to chance");
}
