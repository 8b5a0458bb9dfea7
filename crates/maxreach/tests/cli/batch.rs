//! Several models given to `reach`.

use serde_json::Value;

use crate::support::{Desk, Ran};

fn lines(ran: &Ran) -> Vec<Value> {
    ran.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn lines_come_in_the_order_given_however_long_each_takes() {
    let desk = Desk::empty();
    let steps = [600, 1, 2, 300, 3, 4, 5, 100, 6];
    for step in steps {
        let model = format!("matrix = [[1]]\ninitial = 'x1 = 0'\ntarget = 'x1 >= {step}'");
        desk.write(&format!("{step}.toml"), &model);
    }
    let models = steps.map(|step| format!("{step}.toml"));
    for threads in [1, 4] {
        let call =
            format!("reach {} --solver explicit --json --threads {threads}", models.join(" "));
        let answers = lines(&desk.run(&call).exits(0));
        assert_eq!(
            Vec::from_iter(answers.iter().map(|answer| &answer["step"])),
            steps.each_ref().map(|&s| Value::from(s)).each_ref()
        );
        assert!(answers.iter().zip(&models).all(|(answer, model)| answer["model"] == **model));
    }
}

#[test]
fn a_bad_model_keeps_its_line_and_stops_no_other() {
    let ran = Desk::new().run("reach paper.toml missing.toml drift.toml --json").exits(2);
    let [paper, missing, drift] = &lines(&ran)[..] else { panic!("{ran:?}") };
    assert_eq!((paper["step"].as_u64(), drift["step"].as_u64()), (Some(2), Some(1_000_000_000)));
    assert!(missing["error"].is_string() && missing["verdict"].is_null());
    ran.says("missing.toml").says("note: paper.toml: the initial set");
}

#[test]
fn the_gravest_exit_code_counts() {
    let desk = Desk::new();
    let both = "reach paper.toml drift.toml --solver explicit --max-steps 5";
    desk.run(both).exits(3).prints("paper.toml\nReachable").prints("\n\ndrift.toml\nUnknown");
    desk.run(&format!("{both} --expect unreachable")).exits(1).says("paper.toml: expected");
}

#[test]
fn standard_input_is_one_model_among_others() {
    let desk = Desk::new();
    let ran = desk.run_on("reach drift.toml - --json", &desk.read("paper.toml")).exits(0);
    assert_eq!(lines(&ran)[1]["step"], 2);
    desk.run("reach - -").refuses("only once");
}
