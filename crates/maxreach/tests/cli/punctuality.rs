//! Stability in `analyze`, and knock-on delay in `simulate`. The figures are worked out by hand.

use serde_json::{Value, json};

use crate::support::Desk;

/// The drive out has 5 minutes of slack, and so has the way back.
const SHUTTLE: &str = r#"period = 60
arcs = [
  { from = "a <&>", to = "b", delay = 25, tokens = 0, kind = "drive" },
  { from = "b", to = "a <&>", delay = 25, tokens = 1 },
]
timetable = { "a <&>" = 0, b = 30 }
"#;

fn desk() -> Desk {
    let desk = Desk::empty();
    desk.write("shuttle.toml", SHUTTLE);
    desk
}

pub(crate) fn fields<const N: usize>(object: &Value, keys: [&str; N]) -> Value {
    keys.iter().map(|&key| object[key].clone()).collect()
}

#[test]
fn stability_follows_the_period_and_the_longest_delays() {
    let desk = desk();
    for (flags, expected, words) in [
        ("", json!(["60", "stable", "5", true]), "realisable and stable"),
        ("--period 52", json!(["52", "stable", "1", false]), "not realisable, but stable"),
        ("--longer 5", json!(["60", "critical", "0", true]), "realisable, but critical"),
        ("--period 45", json!(["45", "unstable", "-2.5", false]), "and unstable"),
    ] {
        let command = format!("analyze shuttle.toml {flags}");
        let found = &desk.json(&command)["timetable"];
        assert_eq!(fields(found, ["period", "stability", "margin", "realisable"]), expected);
        desk.run(&command).prints(words);
    }
    let tightest = &desk.json("analyze shuttle.toml --longer drive=7")["timetable"]["tightest"][0];
    assert_eq!(
        fields(tightest, ["kind", "to", "delay", "slack"]),
        json!(["drive", "b", "32", "-2"])
    );
}

#[test]
fn recovery_times_need_an_event_and_a_timetable() {
    let desk = desk();
    let found = &desk.json("analyze shuttle.toml --recovery x1")["timetable"]["recovery"];
    assert_eq!(fields(found, ["event", "itself"]), json!(["a <&>", "10"]));
    assert_eq!(fields(&found["others"][0], ["event", "time"]), json!(["b", "5"]));
    desk.run("analyze shuttle.toml --recovery c").refuses("`c`");
    desk.run("analyze shuttle.toml --recovery b --period 45").refuses("ever further behind");
    Desk::new().run("analyze paper.toml --recovery north").refuses("--recovery needs a timetable");
}

#[test]
fn a_delay_is_followed_until_it_is_gone() {
    let desk = desk();
    let run = desk.json("simulate shuttle.toml --late x1=12");
    let (found, keys) = (&run["knock_on"], ["late_times", "total", "last_step", "on_time_again"]);
    assert_eq!(fields(found, keys), json!([3, "21", 2, true]));
    assert_eq!(run["run"][3], json!(["180", "210"]));
    assert_eq!(found["late_events"][1]["through"]["kind"], "drive");
    desk.run("simulate shuttle.toml --late x1=12")
        .prints("on time again from step 3 on")
        .prints("b 7 1 90 drive from a <&>");
    for (flags, expected) in [
        ("--late x1=12 --steps 1", json!([2, "19", 1, null])),
        ("--late x1=0", json!([0, "0", null, true])),
        ("--late x1=1 --longer 5 --delays longest", json!([20, "20", null, false])),
        ("--late x1=0 --period 52 --steps 2", json!([2, "6", null, false])),
    ] {
        let found = &desk.json(&format!("simulate shuttle.toml {flags}"))["knock_on"];
        assert_eq!(fields(found, keys), expected, "{flags}");
    }
    desk.run("simulate shuttle.toml --late x1=1e9").exits(3).prints("after step 100,000");
    desk.run("simulate shuttle.toml").refuses("--steps is needed");
}

#[test]
fn the_plot_of_many_events_has_a_row_for_each_train() {
    let desk = desk();
    desk.run("simulate shuttle.toml --late x1=12 --plot few.svg").exits(0);
    assert!(desk.read("few.svg").contains("<title>a &lt;&amp;&gt;: 12</title>"));
    desk.run("simulate shuttle.toml --late x1=0 --plot none.svg").exits(0);
    assert!(desk.read("none.svg").contains("Nothing is ever late"));

    let name = |event: usize| format!("'line {} dep {}'", event / 50, event % 50);
    let arc =
        |to| format!("{{ from = {}, to = {}, delay = 1, tokens = 0 }}", name(to - 1), name(to));
    let arcs: Vec<_> = (1..3_000).map(arc).collect();
    let entries: Vec<_> = (0..3_000).map(|event| format!("{} = {event}", name(event))).collect();
    let (arcs, entries) = (arcs.join(",\n"), entries.join("\n"));
    desk.write("long.toml", &format!("period = 3000\narcs = [{arcs}]\n[timetable]\n{entries}"));
    desk.run("simulate long.toml --late x1=3 --plot many.svg")
        .prints("3,000 events of 60 trains late");
    let picture = desk.read("many.svg");
    assert!(picture.contains(">line 46</text>") && picture.contains(">13 more trains</text>"));
    assert!(picture.len() < 100_000);
}

/// The oven has no entry, and makes up 5 minutes in each period.
const BAKED: &str = "period = 60
arcs = [{ from = 'van', to = 'oven', delay = [1, 2], tokens = 0 }, { from = 'oven', to = 'oven', delay = 55 }]
timetable = { van = [0, 5] }";

#[test]
fn all_is_not_on_time_while_an_event_with_no_entry_is_held_up() {
    let desk = Desk::empty();
    desk.write("baked.toml", BAKED);
    let ran = desk.run("simulate baked.toml --late van=30").exits(0);
    ran.prints(
        "on time again from step 2 on, but the delay holds up oven, with no entry, until step 6.",
    );
    let held_up = &desk.json("simulate baked.toml --late van=30")["knock_on"]["held_up"];
    assert_eq!(held_up, &serde_json::json!({"events": ["oven"], "last_step": 6}));
    desk.run("simulate baked.toml --late van=4").prints("All is on time again from step 2 on.");
}

#[test]
fn the_longest_delays_leave_windows_alone() {
    let desk = Desk::empty();
    desk.write("baked.toml", BAKED);
    assert_eq!(desk.json("analyze baked.toml")["timetable"]["realisable"], true);
    let run = desk.json("simulate baked.toml --delays longest --late van=0 --steps 1");
    assert_eq!(run["run"][1], serde_json::json!(["60", "62"]));
    assert_eq!(run["knock_on"]["on_time_again"], true);
}

#[test]
fn the_json_lists_every_conflict() {
    let desk = Desk::empty();
    desk.write("Events.csv", "1; departure; 1; 1; >; 1\n2; arrival; 2; 1; >; 1");
    desk.write("Timetable.csv", "1; 50\n2; 7");
    desk.write("Activities.csv", &"1; drive; 1; 2; 19; 21\n".repeat(5));
    let timetable = &desk.json("analyze Events.csv --period 1:00")["timetable"];
    let conflict = serde_json::json!({
        "from": "line 1> dep stop 1", "to": "line 1> arr stop 2", "kind": "drive",
        "scheduled": "17", "least": "19", "most": "21",
    });
    assert_eq!(timetable["conflicts"], serde_json::json!(vec![conflict; 5]));
    assert_eq!(timetable["realisable"], false);
}

/// The drive at its longest takes as long as the headway at its shortest.
const TWINS: &str = r#"period = 60
arcs = [
  { from = "a", to = "b", delay = [20, 25], tokens = 0, kind = "drive" },
  { from = "a", to = "b", delay = [25, 28], tokens = 0, kind = "headway" },
  { from = "a", to = "b", delay = 28, tokens = 1, kind = "wait" },
  { from = "a", to = "b", delay = 28, tokens = 1, kind = "turnaround" },
]
timetable = { a = 0, b = 30 }
"#;

#[test]
fn parallel_arcs_keep_their_own_kinds() {
    let desk = Desk::empty();
    desk.write("twins.toml", TWINS);
    let tightest = &desk.json("analyze twins.toml")["timetable"]["tightest"];
    let kinds: Vec<_> = tightest.as_array().unwrap().iter().map(|arc| &arc["kind"]).collect();
    assert_eq!(kinds, ["headway", "drive", "wait", "turnaround"]);
    for (flags, kind) in [("", "headway"), ("--delays longest --longer drive=4", "drive")] {
        let run = desk.json(&format!("simulate twins.toml --late a=10 {flags}"));
        assert_eq!(run["knock_on"]["late_events"][1]["through"]["kind"], kind);
    }
}
