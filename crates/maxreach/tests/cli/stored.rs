//! Models and proofs as earlier releases stored them.
//!
//! Users keep such files, so those under `tests/stored` are never changed or written again. A new
//! format gets a new folder.

use std::path::Path;

use serde_json::{Value, json};

use crate::{bound::outline, support::Desk, verify::column};

/// A proof's name, its verdict, its step or horizon, and a mark of its kind of evidence.
type Sample = (&'static str, &'static str, Option<u64>, &'static str);

const VERSION_1: [Sample; 16] = [
    ("witness", "reachable", Some(2), r#""10/3""#),
    ("witness-late", "reachable", Some(1_000_000_000), r#""phases""#),
    ("phases-periodic", "unreachable", None, r#""previous""#),
    ("phases-drifting", "unreachable", None, r#""last":"#),
    ("bounded", "unreachable-within", Some(99), r#""phases""#),
    ("empty-initial", "unreachable", None, r#""empty_initial_set""#),
    ("empty-target", "unreachable", None, r#""empty_target""#),
    ("history", "unreachable", None, r#""phases""#),
    ("unrolled-witness", "reachable", Some(3), r#""unrolled""#),
    ("unrolled-bounded", "unreachable-within", Some(20), r#""empty":[{"#),
    ("unrolled-backward", "unreachable", None, r#""backward":[{"#),
    ("unrolled-closed-set", "unreachable", None, r#""closed":[{"#),
    ("graph-fixed-unrolled", "unreachable-within", Some(4), r#""unrolled""#),
    ("graph-uncertain-witness", "reachable", Some(7), r#""unrolled""#),
    ("graph-uncertain-backward", "unreachable", None, r#""backward":[{"#),
    ("graph-uncertain-closed-set", "unreachable", None, r#""closed":[{"#),
];

/// The evidence that version 2 adds to the proofs of `reach`.
const VERSION_2: [Sample; 5] = [
    ("separation-envelope", "unreachable", None, r#""at_most""#),
    ("separation-endless", "unreachable", None, r#""laps":null"#),
    ("separation-bounded", "unreachable-within", Some(1_000_000), r#""laps":"#),
    ("separation-witness", "reachable", Some(3), r#""raised""#),
    ("screened", "unreachable", None, r#""screened""#),
];

const VERSION_3: Sample = ("charted", "reachable", Some(6), r#""pieces""#);

fn samples() -> impl Iterator<Item = (Desk, Sample)> {
    let all = VERSION_1.map(|it| (1, it)).into_iter().chain(VERSION_2.map(|it| (2, it)));
    all.chain([(3, VERSION_3)]).map(|(version, sample)| (desk_with(version, sample.0), sample))
}

fn desk_with(version: u32, name: &str) -> Desk {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/stored/v{version}"));
    let desk = Desk::empty();
    for (extension, copy) in [("toml", "model.toml"), ("json", "proof.json")] {
        std::fs::copy(folder.join(name).with_extension(extension), desk.path(copy)).unwrap();
    }
    desk
}

#[test]
fn stored_proofs_still_hold_and_the_solver_still_agrees() {
    let claim = |answer: Value| {
        json!([answer["verdict"], answer.get("step").or(answer.get("checked_through"))])
    };
    for (desk, (name, verdict, step, mark)) in samples() {
        assert!(desk.read("proof.json").contains(mark), "{name}");
        assert_eq!(
            claim(desk.json("check model.toml proof.json")),
            json!([verdict, step]),
            "{name}"
        );
        let solved = claim(desk.json("reach model.toml"));
        let today = match name {
            // Its charts settle the steps past the horizon too.
            "graph-fixed-unrolled" => json!(["unreachable", null]),
            _ => json!([verdict, step]),
        };
        assert_eq!(solved, today, "{name}");
    }
}

#[test]
fn stored_proofs_prove_nothing_else() {
    for (desk, _) in samples() {
        // This question's answer is step 1, which none of them claims.
        let wrong = "check model.toml proof.json --initial true --target true";
        desk.run(wrong).exits(1).prints("rejected");
    }
}

#[test]
fn a_version_1_proof_about_a_dataflow_graph_speaks_of_its_tokens() {
    let (desk, folder) =
        (Desk::empty(), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/v1"));
    for name in ["dataflow.xml", "dataflow.json"] {
        std::fs::copy(folder.join(name), desk.path(name)).unwrap();
    }
    let question = "--initial all=0 --target room_7>=20";
    assert_eq!(desk.json(&format!("check dataflow.xml dataflow.json {question}"))["step"], 3);
    assert_eq!(desk.json(&format!("reach dataflow.xml {question}"))["step"], 3);
    desk.run("check dataflow.xml dataflow.json --initial all=0 --target room_7>=14").exits(1);
}

#[test]
fn a_version_2_proof_of_bounds_holds_for_its_own_model_alone() {
    let (desk, question) =
        (desk_with(2, "bounds"), "'late(back)' 'late(slow)' 'prev(free)' 'free - out'");
    let proof = desk.read("proof.json");
    for grounds in ["finite", "overruns", "free_start", "drifts"] {
        assert!(proof.contains(&format!(r#"{{"{grounds}":"#)), "{grounds}");
    }
    let proved = outline(&desk.json(&format!("check model.toml proof.json {question}")));
    assert_eq!(
        proved[0],
        json!(["late(back)", ["finite", "0", true, 1], ["finite", "4", true, 1]])
    );
    assert_eq!(proved, outline(&desk.json(&format!("bound model.toml {question}"))));
    desk.run(&format!("check model.toml proof.json {question} --late out=1")).exits(1);
}

#[test]
fn a_version_2_proof_of_requirements_holds_for_its_own_model_alone() {
    let desk = desk_with(2, "requirements");
    let proof = desk.read("proof.json");
    for basis in ["holds", "fails", "own"] {
        assert!(proof.contains(&format!(r#"{{"{basis}":"#)), "{basis}");
    }
    let found = desk.run("verify model.toml --json").exits(1).json();
    for answer in [desk.json("check model.toml proof.json"), found] {
        assert_eq!(column(&answer, "status"), json!(["passed", "failed", "failed"]));
        assert_eq!(column(&answer, "step"), json!([null, 2, 1]));
    }
    desk.run("check model.toml proof.json --late out=2").exits(1).prints("rejected");
}

#[test]
fn a_version_3_proof_of_requirements_over_time_holds_for_its_own_model_alone() {
    let desk = desk_with(3, "over-time");
    let proof = desk.read("proof.json");
    for basis in ["charted", "settles", "recurs", "unsettled", "is_longest"] {
        assert!(proof.contains(&format!(r#""{basis}":"#)), "{basis}");
    }
    let found = desk.run("verify model.toml --json").exits(1).json();
    for answer in [desk.json("check model.toml proof.json"), found] {
        assert_eq!(column(&answer, "step"), json!([null, null, 1, 3, 3]));
        assert_eq!(column(&answer, "settles_at"), json!([null, 5, null, null, null]));
    }
    desk.run("check model.toml proof.json --late sense=9").exits(1).prints("rejected");
}

#[test]
fn version_3_proofs_about_modes_hold_for_their_own_orders_alone() {
    for (name, marks, steps) in [
        ("modes", ["explored", "branches", "in_order"], json!([null, 2, null, 1])),
        ("modes-lap", ["laps", "stages", "in_order"], json!([2, 3, null, 1])),
    ] {
        let desk = desk_with(3, name);
        let proof = desk.read("proof.json");
        assert!(marks.iter().all(|mark| proof.contains(&format!(r#""{mark}":"#))), "{name}");
        let found = desk.run("verify model.toml --json").exits(1).json();
        for answer in [desk.json("check model.toml proof.json"), found] {
            assert_eq!(column(&answer, "step"), steps, "{name}");
        }
        desk.run("check model.toml proof.json --order 'short | long'").exits(1).prints("rejected");
    }
    let desk = desk_with(3, "modes-bounds");
    let proved = desk.json("check model.toml proof.json 'box - feed'");
    assert_eq!(proved["bounds"][0]["min"]["value"], "5");
    assert_eq!(proved["bounds"][0]["max"]["drifts_in"], json!(["long"]));
    desk.run("check model.toml proof.json 'box - feed' --order 'long? short'").exits(1);
}

#[test]
fn version_3_proofs_about_incidents_hold_for_their_own_limits_alone() {
    for (name, mark, steps) in [
        ("incidents", r#""from_anywhere":"#, json!([null, null, 2, 1])),
        ("incidents-modes", ",false,2]", json!([2, 2])),
    ] {
        let desk = desk_with(3, name);
        assert!(desk.read("proof.json").contains(mark), "{name}");
        let found = desk.run("verify model.toml --json").exits(1).json();
        for answer in [desk.json("check model.toml proof.json"), found] {
            assert_eq!(column(&answer, "step"), steps, "{name}");
        }
        desk.run("check model.toml proof.json --at-most none").exits(1).prints("rejected");
    }
    let desk = desk_with(3, "incidents-per-step");
    assert!(desk.read("proof.json").contains(r#""shortest":true"#));
    let proved = desk.json("check model.toml proof.json 'late(b)'");
    assert_eq!(proved["bounds"][0]["max"]["kind"], "unbounded");
    desk.run("check model.toml proof.json 'late(b)' --at-most 1").exits(1);
}
