//! `simulate`, `sets` and `export`.

use serde_json::json;

use crate::support::Desk;

#[test]
fn a_run_is_a_table_or_csv_or_json() {
    let desk = Desk::new();
    let call = "simulate paper.toml --start '3, -1/3' --steps 2";
    desk.run(call)
        .prints("step north south\n0 3 -1/3 in the target\n1 5 6\n2 11 9 in the target\n");
    assert_eq!(
        desk.run(&format!("{call} --csv")).out,
        "step,north,south\n0,3,-1/3\n1,5,6\n2,11,9\n"
    );
    let run = desk.json(call);
    assert_eq!(run["run"], json!([["3", "-1/3"], ["5", "6"], ["11", "9"]]));
    assert_eq!(run["first_in_target"], 2);
    desk.run("simulate drift.toml --steps 2500")
        .prints("\n999 999 1998\n1,000 1000 2000\n")
        .prints("\n2,500 2500 5000\n");
}

#[test]
fn a_start_has_one_time_or_one_for_each_event() {
    let desk = Desk::new();
    assert_eq!(desk.json("simulate paper.toml --start -2 --steps 0")["run"], json!([["-2", "-2"]]));
    for start in ["3 -1/3", "[3, -1/3]", r#"["3","-1/3"]"#] {
        let run = desk.json(&format!("simulate paper.toml --start '{start}' --steps 0"));
        assert_eq!(run["run"], json!([["3", "-1/3"]]), "{start}");
    }
    desk.run("simulate paper.toml --start '0,5 1,5' --steps 1").refuses("`5 1` is not a number");
    desk.run("simulate paper.toml --start '' --steps 1").refuses("0 times");
    desk.run("simulate paper.toml --start 1,2,3 --steps 1")
        .refuses("3 times, but the model has 2 events");
    desk.run("simulate paper.toml --start 1,soon --steps 1").refuses("time 2 of --start");
}

#[test]
fn a_run_that_leaves_the_exact_range_keeps_its_steps_so_far() {
    let desk = Desk::empty();
    // 128 bits hold a little over 1.701e38.
    desk.write("huge.csv", "1e35\n");
    let ran = desk.run("simulate huge.csv --steps 2000 --json").exits(2).says("step 1,702: ");
    assert_eq!(ran.json()["run"].as_array().unwrap().len(), 1702);
}

#[test]
fn history_and_uncertain_delays_have_stated_defaults() {
    let desk = Desk::new();
    let pallets = desk.run("simulate pallets.toml --start 0,5 --steps 4 --csv").says("--history");
    assert_eq!(pallets.out, "step,load,unload\n0,0,5\n1,6,11\n2,6,11\n3,6,11\n4,12,17\n");
    desk.run("simulate late.toml --steps 2").says("shortest").prints("\n2 6 6\n");
    desk.run("simulate late.toml --steps 2 --delays longest").says_nothing().prints("\n2 6 9 in");
}

#[test]
fn the_reach_sets_are_the_papers() {
    let desk = Desk::new();
    let forward =
        "step 1: north - south = -1\nstep 2: north - south = 2\nstep 3: north - south = 0\n";
    assert_eq!(desk.run("sets paper.toml --steps 3").exits(0).out, forward);
    let backward =
        desk.json("sets paper.toml --steps 1 --direction backward --target 'north - south >= 5'");
    assert_eq!(backward["sets"], json!([{"step": 1, "set": "false"}]));
    desk.run("sets late.toml --steps 1").refuses("`sets` needs fixed delays");
}

#[test]
fn a_printed_set_pastes_back_and_leads_to_the_next() {
    let desk = Desk::new();
    desk.write("spaced.csv", "Den Haag,b,c\n1,4,\n2,,3\n,1,2\n");
    for model in ["spaced.csv", "pallets.toml"] {
        let sets = |initial: &str| {
            let initial = shlex::try_quote(initial).unwrap();
            let sets =
                desk.json(&format!("sets {model} --steps 2 --initial {initial}"))["sets"].clone();
            [0, 1].map(|nth| sets[nth]["set"].as_str().unwrap().to_owned())
        };
        let [first, second] = sets("0 <= all <= 1");
        assert_eq!(sets(&first)[0], second);
    }
}

#[test]
fn sets_that_run_out_of_time_are_unknown_but_kept() {
    let ran = Desk::new().run("sets drift.toml --steps 1e18 --timeout 200ms --json");
    assert_eq!(ran.exits(3).says("the time ran out").json()["direction"], "forward");
}

#[test]
fn a_script_is_for_the_step_asked_whatever_the_horizon() {
    let desk = Desk::new();
    // The paper's example has A^3 = [11 13; 11 11].
    let script = desk.run("export paper.toml --step 3 --encoding paper").exits(0);
    assert!(script.prints("(>= (- north_3 south_0) 13)").out.ends_with("(check-sat)\n"));
    desk.run("export late.toml --step 11").exits(0).prints("b_11");
    desk.run("export drift.toml --step 1e18").exits(0).prints("2000000000000000000");
    desk.run("export drift.toml --step 1e18 --unroll sequential").exits(3).says("one-shot");
    desk.run("export late.toml --step 1 --unroll one-shot").refuses("needs fixed delays");
    desk.run("export paper.toml --step 0 --target 'north > prev(north)'").refuses("prev");
}
