//! `compare` and `solvers`, with the solvers that are always there and with fake ones.

use serde_json::json;

use crate::support::{Desk, Ran};

fn without_solvers(desk: &Desk, arguments: &str) -> Ran {
    desk.command(arguments).env("PATH", desk.path("nothing")).output().unwrap().into()
}

#[test]
fn the_default_is_every_solver_that_is_available() {
    let desk = Desk::new();
    let listed = without_solvers(&desk, "solvers --json").exits(0).json();
    let available = listed["solvers"].as_array().unwrap().iter().filter(|s| s["available"] == true);
    let compared = without_solvers(&desk, "compare paper.toml --json").exits(0).json();
    let results = compared["results"].as_array().unwrap();
    assert!(available.map(|solver| &solver["name"]).eq(results.iter().map(|row| &row["solver"])));
    assert!(results.len() >= 2 && results.iter().all(|row| row["step"] == 2));
    assert_eq!(compared["agree"], true);
    assert!(!without_solvers(&desk, "compare late.toml").exits(0).out.contains("explicit"));
}

#[test]
fn a_missing_solver_comes_with_the_command_that_gets_it() {
    let desk = Desk::new();
    without_solvers(&desk, "reach paper.toml --solver cvc5").refuses("apt-get install cvc5");
    without_solvers(&desk, "reach paper.toml --solver smtlib:mine").refuses("`mine`");
    without_solvers(&desk, "solvers").prints("cvc5 no pipe - get it with `apt-get install cvc5`");
    let both = "compare paper.toml --solver cvc5 --solver builtin";
    without_solvers(&desk, both).exits(2).prints("install cvc5").prints("builtin reachable 2");
    for (name, linked) in [("z3", cfg!(feature = "z3")), ("yices", cfg!(feature = "yices"))] {
        let ran = without_solvers(&desk, &format!("reach paper.toml --solver {name}"));
        match linked {
            true => ran.exits(0).prints(&format!("Solver: {name} (linked)")),
            false => ran.refuses(&format!("pip install {name}-solver")),
        };
    }
}

#[test]
fn a_solver_that_gives_up_is_a_row_and_contradicts_nothing() {
    let desk = Desk::new();
    let call = "compare drift.toml --solver explicit --solver builtin --max-steps 500";
    let ran = desk.run(call).exits(0).prints("explicit builtin unknown -");
    ran.prints("none through step 500").prints("reachable 1,000,000,000").prints("1.0×");
    desk.run(&format!("{call} --expect unreachable")).exits(1);
    desk.run("compare drift.toml --solver explicit --max-steps 5").exits(3).prints("No solver has");
}

#[test]
fn a_weaker_verdict_agrees_with_a_stronger_one() {
    let call =
        "compare drift.toml --solver builtin --solver explicit --target 'x1 > x2' --horizon 50";
    let compared = Desk::new().json(call);
    assert_eq!(compared["results"][1]["verdict"], "unreachable-within");
    assert_eq!(compared["agree"], true);
}

#[cfg(unix)]
#[test]
fn a_solver_that_denies_a_witness_is_exit_4() {
    let desk = Desk::new();
    let call =
        format!("compare paper.toml {} --solver builtin", desk.fake_solver("no", "echo unsat"));
    desk.run(&call)
        .exits(4)
        .prints("disagree: smtlib:sh no rules out a step for which builtin has");
    assert_eq!(desk.run(&format!("{call} --json")).exits(4).json()["agree"], false);
}

#[cfg(unix)]
#[test]
fn a_solver_that_dies_or_hangs_is_a_row_and_not_the_end() {
    let desk = Desk::new();
    let (dies, hangs) =
        (desk.fake_solver("dies", "exit"), desk.fake_solver("hangs", "exec sleep 600"));
    let call = format!("compare paper.toml {dies} {hangs} --solver builtin --timeout 2s --json");
    let compared = desk.run(&call).exits(4).json();
    let [dead, hung, builtin] = &compared["results"].as_array().unwrap()[..] else { panic!() };
    assert!(dead["error"].is_string() && dead["verdict"] == "unknown");
    assert_eq!((&hung["reason"], &builtin["step"]), (&json!("the time ran out"), &json!(2)));
    assert_eq!(compared["agree"], true);
    assert_eq!(desk.run(&format!("reach paper.toml {dies}")).exits(4).out, "");
}
