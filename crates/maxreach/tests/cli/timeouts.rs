//! Every command against its timeout, on work that would take minutes or more.
//!
//! Nothing is timed. A command that ignores its timeout finishes its work, and so gives another answer.

use std::sync::{Arc, atomic::Ordering::Relaxed};

use maxreach::{Model, Question, Report, report::Standing};
use serde_json::Value;

use crate::support::Desk;

/// A ring of events that all start at 0.
fn ring(events: usize, delay: &str) -> String {
    let arc = |from: usize| {
        let (to, tokens) = ((from + 1) % events, u8::from(from % 10 == 9));
        format!("{{ from = 'e{from}', to = 'e{to}', delay = {delay}, tokens = {tokens} }},\n")
    };
    format!("initial = 'all = 0'\narcs = [\n{}]\n", (0..events).map(arc).collect::<String>())
}

fn conjunctions(count: usize) -> String {
    let require =
        |nth| format!("[[require]]\nnever = 'e{} - e0 > {nth}e9 and e1 > 1e15'\n", nth % 100);
    (0..count).map(require).collect()
}

#[test]
fn each_command_gives_up() {
    let desk = Desk::new();
    desk.write("ring.toml", &ring(1_000, "[2, 3]"));
    desk.write("many.toml", &(ring(1_000, "[2, 3]") + &conjunctions(1_000)));
    desk.write("dense.toml", &desk.run("generate --size 30 --finite 30").out);
    // The regions of a larger matrix use up their memory sooner, and could beat the clock.
    desk.write("regions.toml", &desk.run("generate --size 12 --finite 12").out);
    let endless =
        "late.toml --horizon none --target 'b - a >= 1e15 and b - prev(b) <= 3' --max-steps 1e18";
    for call in [
        &format!("reach {endless}"),
        &format!("compare {endless} --solver builtin"),
        "verify many.toml --max-steps 1e18 --proof proof.json --junit report.xml",
        "bound ring.toml 'all - e0' --from 1e6 --proof proof.json --plot band.svg",
        "bound dense.toml 'all - x1' --horizon 1000 --solver explicit --max-steps 1e18",
        "analyze regions.toml --regions",
        "sets drift.toml --steps 1e18",
        "export ring.toml --target 'e0 > 1' --step 1e6",
    ] {
        let ran = desk.run(&format!("{call} --timeout 500ms")).exits(3);
        assert!((ran.out + &ran.err).contains("the time ran out"), "{call}");
    }
}

#[test]
fn check_gives_up() {
    let desk = Desk::new();
    desk.run(
        "reach late.toml --horizon none --target 'b - a >= 1e3 and b >= 0' --proof proof.json",
    )
    .exits(0);
    let call = "check late.toml proof.json --horizon none --target 'b - a >= 1e3 and b >= 0'";
    desk.run(call).exits(0);
    desk.run(&format!("{call} --timeout 1ns")).exits(3).says("the time ran out");
}

#[test]
fn no_requirement_is_begun_once_the_work_is_stopped() {
    let model = Model::from_text(&(ring(100, "[2, 3]") + &conjunctions(30))).unwrap();
    let stopped =
        Question::new().with_always("e1 - e0 <= 9").with_cancel_flag(Arc::new(true.into()));
    let report = model.verify(&stopped).unwrap();
    assert_eq!(report.count(Standing::Unknown), 31);
    assert!(report.rulings().all(|it| it.checked_through() == Some(0) && it.margin().is_none()));
}

#[test]
fn runs_are_left_out_once_the_work_is_stopped() {
    let model = Model::from_text(&ring(500, "[2, 3]")).unwrap();
    let flag = Arc::default();
    let question = Question::new().with_cancel_flag(Arc::clone(&flag)).with_timed_listing(true);
    let bounds = model
        .bound(&question.clone().with_horizon(Some(1)).with_witnesses(true), &["all"])
        .unwrap();
    let reach = model.reach(&question.with_from(500).with_target("e0 > 0")).unwrap();
    flag.store(true, Relaxed);

    let json: Value = serde_json::from_str(&bounds.to_json().unwrap()).unwrap();
    let [first, last] = [0, 499].map(|row| &json["bounds"][row]["max"]);
    assert!(first["witness"]["run"].is_array() && first["witness_left_out"].is_null());
    assert!(
        last["value"].is_string() && last["witness"].is_null() && last["witness_left_out"] == true
    );
    assert!(bounds.note_on_listing().unwrap().to_string().contains("cancelled"));

    let json: Value = serde_json::from_str(&reach.to_json().unwrap()).unwrap();
    let witness = &json["witness"];
    assert!(witness["end"].is_array() && witness["run"].is_null() && witness["cut_after"] == 400);
}
