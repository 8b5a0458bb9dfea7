//! The real SMT solvers, linked or on `PATH`.

use std::{io::Write, process::Stdio};

use serde_json::json;

use crate::support::{Desk, Ran};

const SOLVERS: [(&str, bool); 3] =
    [("z3", cfg!(feature = "z3")), ("yices", cfg!(feature = "yices")), ("cvc5", false)];

#[test]
fn each_is_linked_if_it_can_be_and_the_report_says_which() {
    let desk = Desk::new();
    let listed = desk.json("solvers")["solvers"].clone();
    for (name, linked) in SOLVERS {
        let via = if linked { "linked" } else { "pipe" };
        let entry = listed.as_array().unwrap().iter().find(|entry| entry["name"] == name).unwrap();
        assert_eq!((&entry["available"], &entry["via"]), (&json!(true), &json!(via)));
        assert!(entry["solver_version"].is_string(), "{entry}");
        desk.run(&format!("reach paper.toml --solver {name}"))
            .prints(&format!("Solver: {name} ({via}"));
    }
    assert_eq!(desk.json("reach paper.toml --solver 'smtlib:z3 -in'")["via"], "pipe");
}

#[test]
fn all_solvers_agree_under_every_algorithm() {
    let desk = Desk::new();
    for (number, direction, unroll, encoding) in [
        (5, "forward", "sequential", "paper"),
        (6, "forward", "one-shot", "lean"),
        (7, "backward", "sequential", "lean"),
        (8, "backward", "one-shot", "paper"),
    ] {
        let flags = format!("--direction {direction} --unroll {unroll} --encoding {encoding}");
        let results = desk.json(&format!("compare paper.toml {flags}"))["results"].clone();
        let results = results.as_array().unwrap();
        assert_eq!((results.len(), &results[4]["algorithm"]), (5, &json!(number)));
        assert!(results.iter().all(|result| result["step"] == 2), "{flags}");
    }
}

#[test]
fn uncertain_delays_are_unrolled_step_by_step() {
    let desk = Desk::new();
    let answer = desk.json("reach late.toml --solver yices");
    assert_eq!((&answer["step"], &answer["algorithm"]), (&json!(2), &json!(5)));
    desk.run("reach late.toml --solver yices --unroll one-shot").refuses("needs fixed delays");
}

#[test]
fn many_models_run_in_parallel_on_each() {
    let desk = Desk::new();
    desk.write("big.toml", &desk.run("generate --size 12 --seed 2").out);
    let models = "big.toml paper.toml ".repeat(6);
    let steps = |solver: &str| -> Vec<_> {
        let ran =
            desk.run(&format!("reach {models} --solver {solver} --threads 4 --json")).exits(0);
        let step = |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["step"].as_u64();
        ran.out.lines().map(step).collect()
    };
    for (name, _) in SOLVERS {
        assert_eq!(steps(name), steps("builtin"), "{name}");
    }
}

#[test]
fn an_exported_script_is_satisfiable_just_at_the_steps_in_the_target() {
    let desk = Desk::new();
    for flags in ["", "--unroll sequential --encoding paper", "--direction backward"] {
        for (step, expected) in [(0, "sat"), (1, "unsat"), (2, "sat"), (3, "unsat")] {
            let script = desk.run(&format!("export paper.toml --step {step} {flags}")).exits(0).out;
            let mut z3 = desk.program("z3");
            let mut z3 =
                z3.arg("-in").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
            z3.stdin.take().unwrap().write_all(script.as_bytes()).unwrap();
            let said = Ran::from(z3.wait_with_output().unwrap()).out;
            assert_eq!(said.trim(), expected, "step {step} {flags}");
        }
    }
}
