//! `reach --proof` and `check`.

use crate::support::Desk;

const NEVER: &str = "paper.toml --target 'north - south > 2'";

#[test]
fn each_kind_of_verdict_has_a_proof_that_holds() {
    let desk = Desk::new();
    for question in
        ["paper.toml", NEVER, "drift.toml", "drift.toml --horizon 99", "pallets.toml", "late.toml"]
    {
        let answer = desk.json(&format!("reach {question} --proof proof.json"));
        let checked = desk.json(&format!("check {question} proof.json"));
        assert_eq!(checked["valid"], true, "{question}");
        for field in ["verdict", "step", "checked_through"] {
            assert_eq!(checked[field], answer[field], "{question}");
        }
    }
}

#[test]
fn a_proof_is_held_against_the_question_as_the_user_states_it() {
    let desk = Desk::new();
    desk.run(&format!("reach {NEVER} --proof never.json")).exits(0);
    desk.run("reach drift.toml --horizon 99 --proof bounded.json").exits(0);
    desk.write("other.toml", &desk.read("paper.toml").replace("[2, 5]", "[2, 6]"));
    for wrong in [
        "paper.toml never.json".to_owned(),
        format!("{NEVER} never.json --from 0"),
        format!("{} never.json", NEVER.replace("paper", "other")),
        "drift.toml bounded.json".into(),
        "drift.toml bounded.json --horizon 100".into(),
    ] {
        desk.run(&format!("check {wrong}")).exits(1).prints("rejected").prints("Why: ");
        assert_eq!(desk.run(&format!("check {wrong} --json")).exits(1).json()["valid"], false);
    }
    desk.run_on(&format!("check {NEVER} -"), &desk.read("never.json"))
        .exits(0)
        .prints("proof holds");
    desk.run(&format!("check {NEVER} never.json --expect reachable")).exits(1).says("expected");
}

#[test]
fn a_malformed_proof_is_refused_in_a_few_lines() {
    let desk = Desk::new();
    desk.run("reach paper.toml --proof proof.json").exits(0);
    let proof = desk.read("proof.json");
    for (text, cause) in [
        (String::new(), "EOF"),
        (proof[..proof.len() / 2].into(), "EOF"),
        (proof.repeat(2), "trailing"),
        (proof.replace(r#""version":1"#, r#""version":2"#), "format 2"),
        (desk.read("paper.toml"), "line 1"),
        ("[".repeat(100_000), "line 1"),
        (format!(r#"{{"{}": 1}}"#, "x".repeat(100_000)), "unknown field"),
    ] {
        desk.write("bad.json", &text);
        let ran = desk.run("check paper.toml bad.json").refuses("bad.json is no proof").says(cause);
        assert!(ran.err.len() < 500, "{}", ran.err);
    }
    desk.run("check paper.toml missing.json").refuses("cannot read missing.json");
}
