//! `--proof` and `check`.

use serde_json::{Value, json};

use crate::{
    bound::{SHUTTLE, outline},
    support::Desk,
    verify::{RULES, column},
};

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
        (proof.replace(r#""version":3"#, r#""version":4"#), "format 4"),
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

#[test]
fn a_proof_of_bounds_proves_the_same_ranges_and_no_others() {
    let desk = Desk::new();
    desk.write("shuttle.toml", SHUTTLE);
    for (model, question) in [
        ("paper.toml", "'north - south' north"),
        ("drift.toml", "'x2 - x1'"),
        ("late.toml", "a --initial '0 <= all < 1'"),
        ("late.toml", "a --initial '1 < a < 0'"),
        ("shuttle.toml", "'late(all)' --late out=12"),
    ] {
        let found = desk.json(&format!("bound {model} {question} --proof proof.json"));
        let checked = desk.json(&format!("check {model} proof.json {question}"));
        assert_eq!(json!([checked["valid"], checked["complete"]]), json!([true, true]));
        assert_eq!(outline(&checked), outline(&found), "{question}");
    }
    for other in ["'late(all)' --late out=13", "'late(all)'", "'late(out)' --late out=12"] {
        desk.run(&format!("check shuttle.toml proof.json {other}")).exits(1).prints("rejected");
    }
}

#[test]
fn a_proof_of_requirements_proves_the_same_statuses_and_no_others() {
    let desk = Desk::new();
    desk.write("rules.toml", RULES);
    let more = "--never 'south - north > 1'";
    let found = desk.run(&format!("verify rules.toml {more} --proof proof.json --json")).json();
    let checked = desk.json(&format!("check rules.toml proof.json {more}"));
    for field in ["name", "status", "step", "checked_through"] {
        assert_eq!(column(&checked, field), column(&found, field));
    }
    assert!(column(&checked, "margin").as_array().unwrap().iter().all(Value::is_null));
    desk.run(&format!("check rules.toml proof.json {more} --expect unreachable")).exits(1);
    for other in ["", "--never 'south - north >= 1'"] {
        desk.run(&format!("check rules.toml proof.json {other}")).exits(1).prints("rejected");
    }
}

#[test]
fn what_a_proof_leaves_out_is_unproved() {
    let desk = Desk::new();
    desk.write("rules.toml", RULES);
    // This also sorts the fields by name, so the kind is told wherever its own field stands.
    let leave_out = |pointer| {
        let mut proof: Value = serde_json::from_str(&desk.read("proof.json")).unwrap();
        *proof.pointer_mut(pointer).unwrap() = json!("unknown");
        desk.write("proof.json", &proof.to_string());
    };
    desk.run("bound paper.toml 'north - south' --proof proof.json").exits(0);
    leave_out("/bounds/0/1");
    let check = "check paper.toml proof.json 'north - south'";
    desk.run(check).exits(3).prints("1 end unproved").prints("at least -1, upper bound unknown");
    assert_eq!(desk.run(&format!("{check} --json")).json()["complete"], false);

    desk.run("verify rules.toml --proof proof.json").exits(1);
    leave_out("/requirements/0");
    desk.run("check rules.toml proof.json").exits(3).prints("1 requirement unproved");
    let checked = desk.run("check rules.toml proof.json --json").json();
    assert_eq!(json!([checked["passed"], checked["unknown"]]), json!([2, 1]));
}

#[test]
fn a_proof_of_one_kind_is_refused_for_a_question_of_another() {
    let desk = Desk::new();
    desk.run("reach paper.toml --proof reach.json").exits(0);
    desk.run("bound paper.toml north --proof bound.json").exits(0);
    desk.run("verify paper.toml --never 'north - south > 2' --proof verify.json").exits(0);
    for (kind, question) in [
        ("reach", "north"),
        ("reach", "--never 'north > 0'"),
        ("bound", ""),
        ("verify", "north"),
        ("verify", "--target 'north > 0'"),
    ] {
        desk.run(&format!("check paper.toml {kind}.json {question}"))
            .refuses(&format!("is a proof from `{kind}`"));
    }
}

#[test]
fn an_overflow_in_the_checker_is_unknown() {
    let desk = Desk::new();
    desk.run("reach paper.toml --target 'north > 0' --proof proof.json").exits(0);
    let mut proof: serde_json::Value = serde_json::from_str(&desk.read("proof.json")).unwrap();
    proof["claim"]["reachable"]["states"][0][0] = (i128::MAX - 1).to_string().into();
    desk.write("proof.json", &proof.to_string());
    let ran = desk.run("check paper.toml proof.json --target 'north > 0'").exits(3);
    assert_eq!(ran.says("it is unknown whether the proof holds").out, "");
}
