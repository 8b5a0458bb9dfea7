//! A service day in every command, and reports in a planner's terms.

use std::{collections::BTreeMap, fs};

use serde_json::{Value, json};

use crate::support::{Desk, workspace};

const DAY: &str =
    "valley.zip --date 2026-03-04 --supplement drive=5% --headway 120 --turnaround 300";

fn desk() -> Desk {
    let desk = Desk::empty();
    fs::copy(workspace().join("examples/valley.zip"), desk.path("valley.zip")).unwrap();
    desk
}

fn each<'a>(list: &'a Value, field: &str) -> Vec<&'a Value> {
    list.as_array().unwrap().iter().map(|it| &it[field]).collect()
}

#[test]
fn the_examples_archive_holds_its_folder() {
    let desk = desk();
    let folder = workspace().join("examples/valley");
    for date in ["2026-03-04", "2026-12-25"] {
        let unpacked = desk.command("convert --date").arg(date).arg(&folder).output().unwrap();
        let packed = desk.run(&format!("convert valley.zip --date {date}")).exits(0).out;
        assert_eq!(packed.as_bytes(), unpacked.stdout);
    }
}

#[test]
fn a_converted_day_gives_the_same_answers_with_flags_before_or_after() {
    let desk = desk();
    desk.write("plain.toml", &desk.run("convert valley.zip --date 2026-03-04").exits(0).out);
    desk.write("whole.toml", &desk.run(&format!("convert {DAY} --link-trips")).exits(0).out);
    let flags = DAY.split_once("04 ").unwrap().1;
    for question in [
        "rank MODEL --delay 300",
        "verify MODEL --longer drive=200 --at-most 2",
        "simulate MODEL --late x1=400",
    ] {
        let models = [
            format!("{DAY} --link-trips"),
            format!("plain.toml {flags} --link-trips"),
            "whole.toml".into(),
        ];
        let [first, rest @ ..] =
            models.map(|it| desk.run(&format!("{} --csv", question.replace("MODEL", &it))).out);
        assert!(first.lines().count() > 2 && rest.iter().all(|it| *it == first), "{question}");
    }
}

#[test]
fn each_row_of_a_ranking_is_what_its_run_gives() {
    let desk = desk();
    let ranking = desk.json(&format!("rank {DAY} --delay 500"));
    assert_eq!((&ranking["unit"], &ranking["date"]), (&json!("s"), &json!("2026-03-04")));
    let number = |it: &Value| it.as_str().unwrap().parse::<i64>().unwrap();
    let planned = &desk.json(&format!("simulate {DAY}"))["run"][1];
    for row in ranking["ranking"].as_array().unwrap().iter().step_by(4) {
        let event = row["event"].as_str().unwrap();
        let run = desk.json(&format!("simulate {DAY} --late '{event}=500'"));
        let times = run["run"][1].as_array().unwrap().iter().enumerate();
        let late = BTreeMap::from_iter(
            times.filter(|(nth, it)| planned[nth] != **it).map(|(nth, it)| (nth, number(it))),
        );
        let after = late.values().max().unwrap() - number(&row["due"]);
        assert_eq!(
            [&row["on_time_after"], &run["knock_on"]["on_time_after"]].map(number),
            [after; 2]
        );
        let mut trains =
            Vec::from_iter(late.keys().map(|&nth| &run["events"][nth].as_str().unwrap()[..9]));
        trains.dedup();
        assert_eq!([&row["trains"], &run["knock_on"]["trains"]], [trains.len(); 2]);
    }
}

#[test]
fn a_day_that_cannot_be_kept_is_counted_once() {
    let call = format!("simulate {DAY} --late x1=600 --longer drive=120 --delays longest");
    let found = &desk().json(&call)["knock_on"];
    assert_eq!(found["late_times"], found["late_events"].as_array().unwrap().len());
    desk().run(&call).exits(0).prints("cannot be kept even without this delay");
}

#[test]
fn only_picks_rows_and_changes_none_of_them() {
    let desk = desk();
    for (call, list, name) in [
        ("rank MODEL --delay 300 --top 0", "/ranking", "event"),
        ("verify MODEL --longer drive=60", "/requirements", "name"),
        ("bound MODEL 'late(all)' --longer drive=200 --at-most 1", "/bounds", "of"),
        ("simulate MODEL --late x1=600", "/knock_on/late_events", "event"),
        ("simulate MODEL --runs 50 --random exp:60", "/random/requirements", "name"),
        ("simulate MODEL --runs 50 --random exp:60", "/random/lateness", "event"),
    ] {
        let rows = |flags: &str| {
            let all = desk.run(&format!("{} {flags} --json", call.replace("MODEL", DAY))).json();
            let mut rows = all.pointer(list).unwrap().as_array().unwrap().clone();
            // So few rows come with their runs.
            for end in ["min", "max"] {
                rows.iter_mut()
                    .filter_map(|it| it.get_mut(end)?.as_object_mut())
                    .for_each(|it| drop(it.remove("witness")));
            }
            rows
        };
        let mut expected = rows("");
        expected.retain(|it| it[name].as_str().unwrap().contains("RE 102"));
        assert!(!expected.is_empty() && rows("--only '*RE 102*'") == expected, "{call}");
        desk.run(&format!("{} --only '*RE 102*' --only RE", call.replace("MODEL", DAY)))
            .refuses("`RE` matches no");
    }
    let run = desk.json(&format!("simulate {DAY} --only '*102*arr*'"));
    assert_eq!(
        run["events"],
        json!(["07:37 RE 102 to Lake arr Mill", "07:37 RE 102 to Lake arr Lake"])
    );
    assert_eq!(run["run"][1], json!(["28620", "29880"]));
    desk.run(&format!("bound {DAY} x1 --only '*Mill'")).refuses("no `all` or `any`");
}

#[test]
fn only_keeps_the_requirements_of_the_flags_and_is_part_of_a_proofs_question() {
    let (desk, flags) = (desk(), "--longer drive=100 --always 'late(all) <= 10' --only '*RE 102*'");
    let found = desk.run(&format!("verify {DAY} {flags} --proof p.json --json")).exits(1).json();
    assert_eq!(each(&found["requirements"], "number"), [1, 5, 8, 10, 11]);
    desk.run(&format!("check {DAY} p.json {flags}")).exits(0).prints("The proof holds.");
    desk.run(&format!("check {DAY} p.json {}", flags.replace("102", "103"))).exits(1);
}

#[test]
fn a_speed_restriction_has_a_slack() {
    // The 06:52 bus has 45 s of reserve, and its passengers 60 s to spare.
    let found = desk().json(&format!("slack {DAY} 'drive@06:52 Bus*' 'drive@*Spa'"));
    assert_eq!(each(&found["slack"], "kind"), ["drive@06:52 Bus*", "drive@*Spa"]);
    assert_eq!(each(&found["slack"], "amount"), ["105", "105"]);
    desk().run("slack valley.zip --date 2026-03-04 --route RE").refuses("--always");
}

#[test]
fn a_time_of_day_with_no_seconds_gets_a_warning() {
    let (desk, event) = (desk(), "06:50 RE 101 to Town arr Mill");
    let warning = "is held against 00:08:15; a time of day needs its seconds";
    desk.run(&format!("verify {DAY} --always '\"{event}\" >= 8:15'")).exits(0).says(warning);
    desk.run(&format!("reach {DAY} --target '\"{event}\" < 8:15'")).exits(0).says(warning);
    desk.run(&format!("simulate {DAY} --input '{event}=8:15'")).exits(0).says(warning);
    desk.run(&format!("reach {DAY} --target '\"{event}\" = 7:10:00' -q")).prints("Reachable");
    desk.run(&format!("analyze {DAY} --period 60")).refuses("takes no period");
}

#[test]
fn busy_connections_come_first_and_one_that_is_just_missed_is_flagged() {
    let desk = Desk::empty();
    let verify = |departure: u32| {
        desk.write("Config.csv", "period_length; 60\n");
        desk.write("Events.csv", "1; departure; 1; 1; >; 1\n2; arrival; 2; 1; >; 1\n3; departure; 2; 2; >; 1\n4; departure; 2; 3; >; 1\n");
        desk.write(
            "Activities.csv",
            "# id; type; from; to; lower; upper; passengers\n1; drive; 1; 2; 20; 20; 9\n\
             2; change; 2; 3; 4; 63; 0\n3; change; 2; 4; 4; 63; 7.5\n",
        );
        desk.write("Timetable.csv", &format!("1; 0\n2; 20\n3; {departure}\n4; 25\n"));
        desk.run("verify . --longer drive=2").exits(1)
    };
    verify(24)
        .prints("Passengers: 7.5 change at 1 of those that can be missed, and nobody at 1.")
        .prints("2 failed 1 -1 5 7.5 line 1> arr stop 2 → line 3> dep stop 2\n1 failed 1 -2 4 0 ");
    verify(23)
        .prints("Just missed: at 1 connection")
        .prints("1 1 63 0 line 1> arr stop 2 → line 2> dep stop 2");
    let found = &desk.run("verify . --json").exits(0).json()["requirements"][0];
    assert_eq!(["status", "planned", "just_missed_by"].map(|it| &found[it]), ["passed", "63", "1"]);
}

#[cfg(feature = "test-solvers")]
#[test]
fn smt_solvers_agree_on_a_day() {
    let call = format!(
        "compare {DAY} 'late(any)' --longer drive=200 --at-most 2 --solver builtin --solver yices"
    );
    desk().run(&call).exits(0).prints("The 2 answers agree.");
}
