//! Models and proofs as earlier releases stored them.
//!
//! Users keep such files, so those under `tests/stored` are never changed or written again. A new
//! format gets a new folder.

use std::path::Path;

use serde_json::{Value, json};

use crate::support::Desk;

/// Each proof's name, its verdict, its step or horizon, and a mark of its kind of evidence.
const VERSION_1: [(&str, &str, Option<u64>, &str); 12] = [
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
];

fn desk_with(name: &str) -> Desk {
    let (desk, folder) =
        (Desk::empty(), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/v1"));
    for (extension, copy) in [("toml", "model.toml"), ("json", "proof.json")] {
        std::fs::copy(folder.join(name).with_extension(extension), desk.path(copy)).unwrap();
    }
    desk
}

#[test]
fn version_1_proofs_still_hold_and_the_solver_still_agrees() {
    let claim = |answer: Value| {
        json!([answer["verdict"], answer.get("step").or(answer.get("checked_through"))])
    };
    for (name, verdict, step, mark) in VERSION_1 {
        let desk = desk_with(name);
        assert!(desk.read("proof.json").contains(mark), "{name}");
        assert_eq!(
            claim(desk.json("check model.toml proof.json")),
            json!([verdict, step]),
            "{name}"
        );
        let solved = claim(desk.json("reach model.toml"));
        assert_eq!(solved, json!([verdict, step]), "{name}");
    }
}

#[test]
fn version_1_proofs_prove_nothing_else() {
    for (name, ..) in VERSION_1 {
        // This question's answer is step 1, which none of them claims.
        let wrong = "check model.toml proof.json --initial true --target true";
        desk_with(name).run(wrong).exits(1).prints("rejected");
    }
}
