//! The flags, exit codes, JSON and proofs of the release's command.
//!
//! `flags.txt` has a line for each command. `calls.txt` has three for each call in `files/`: the
//! arguments, the exit code and the JSON that the release printed.

use std::process::{Command, Output};

use serde_json::Value;

use super::FILES;

/// These keep their shape alone: sentences, times, and answers of which there can be several.
const FREE_FIELDS: [&str; 5] = ["reason", "seconds", "witness", "set", "critical_cycle"];

fn run(arguments: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_maxreach"));
    command.current_dir(FILES).args(shlex::split(arguments).unwrap()).output().unwrap()
}

/// Whether `now` has all that `then` had. Objects may gain fields.
fn keeps(now: &Value, then: &Value, is_free: bool) -> bool {
    match (now, then) {
        (Value::Object(now), Value::Object(then)) => then.iter().all(|(field, then)| {
            let is_free = is_free || FREE_FIELDS.contains(&field.as_str());
            now.get(field).is_some_and(|now| keeps(now, then, is_free))
        }),
        (Value::Array(now), Value::Array(then)) => {
            (now.len() == then.len() || is_free && !now.is_empty())
                && now.iter().zip(then).all(|(now, then)| keeps(now, then, is_free))
        }
        (Value::String(_), Value::String(_)) | (Value::Number(_), Value::Number(_)) if is_free => {
            true
        }
        _ => now == then,
    }
}

#[test]
fn every_command_has_its_flags() {
    let knows = |command: &str, flag: &str| {
        let complaint = run(&format!("{command} {flag}")).stderr;
        !String::from_utf8(complaint).unwrap().contains("unexpected argument")
    };
    for line in include_str!("flags.txt").lines() {
        let (command, flags) = line.split_once(' ').unwrap();
        assert!(!knows(command, "--no-such-flag"), "{command}");
        for flag in flags.split(' ') {
            assert!(knows(command, flag), "{command} has lost {flag}");
        }
    }
}

#[test]
fn every_call_keeps_its_exit_code_and_its_json() {
    let lines: Vec<_> = include_str!("calls.txt").lines().filter(|it| !it.is_empty()).collect();
    for call in lines.chunks(3) {
        let [arguments, code, then] = call else { panic!("{call:?}") };
        let ran = run(&format!("{arguments} --json"));
        assert_eq!(ran.status.code(), code.parse().ok(), "{arguments}: {ran:?}");
        let now: Value = serde_json::from_slice(&ran.stdout).unwrap();
        assert!(keeps(&now, &then.parse().unwrap(), false), "{arguments}\n{then}\n{now}");
    }
}

/// Which other solvers there are depends on the machine.
#[test]
fn the_list_of_solvers_keeps_its_json() {
    let list: Value = serde_json::from_slice(&run("solvers --json").stdout).unwrap();
    let (builtin, then) = (
        &list["solvers"][0],
        r#"{"name":"builtin","available":true,"via":"builtin","install":null}"#,
    );
    assert!(keeps(builtin, &then.parse().unwrap(), false), "{list}");
    assert!(list["version"] == 1 && builtin["solver_version"].is_string(), "{list}");
}

#[test]
fn a_field_that_is_lost_or_changed_is_caught() {
    let then = r#"{"step": 3, "witness": {"end": ["1"]}}"#.parse().unwrap();
    let is_kept = |now: &str| keeps(&now.parse().unwrap(), &then, false);
    assert!(is_kept(r#"{"step": 3, "new": 0, "witness": {"end": ["2"]}}"#));
    assert!(!is_kept(r#"{"step": 4, "witness": {"end": ["1"]}}"#));
    assert!(!is_kept(r#"{"step": 3, "witness": {"end": [1]}}"#));
    assert!(!is_kept(r#"{"step": 3, "witness": {}}"#));
}
