//! The files that commands write.

use std::fs;

use crate::support::Desk;

#[test]
fn no_output_replaces_the_model_or_another_output() {
    let desk = Desk::new();
    let model = desk.read("paper.toml");
    fs::create_dir(desk.path("sub")).unwrap();
    for flags in ["--proof paper.toml", "--plot sub/../paper.toml", "--proof a.svg --plot ./a.svg"]
    {
        desk.run(&format!("reach paper.toml {flags}")).refuses("uses that file");
    }
    desk.run("simulate paper.toml --steps 1 --plot paper.toml").refuses("uses that file");
    assert_eq!(desk.read("paper.toml"), model);
}

#[cfg(unix)]
#[test]
fn the_model_is_safe_behind_a_link_and_on_standard_input() {
    let desk = Desk::new();
    let model = desk.read("paper.toml");
    std::os::unix::fs::symlink("paper.toml", desk.path("link.json")).unwrap();
    desk.run("reach paper.toml --proof link.json").refuses("uses that file");
    std::os::unix::fs::symlink("gone.json", desk.path("dangling.json")).unwrap();
    desk.run("reach paper.toml --proof dangling.json").refuses("leads nowhere");
    desk.run("reach - --proof paper.toml").refuses("it holds a model");
    assert_eq!(desk.read("paper.toml"), model);
}

#[test]
fn a_forgotten_file_name_costs_no_model() {
    let desk = Desk::new();
    let model = desk.read("drift.toml");
    // As the shell expands `--proof *.toml`.
    desk.run("reach --proof drift.toml paper.toml").refuses("it holds a model");
    desk.run("reach --plot drift.toml paper.toml").refuses("it holds a model");
    assert_eq!(desk.read("drift.toml"), model);
    for (name, text) in [("typo.toml", "matrix = [[1, 2], [3"), ("plain.txt", "1 2\n3 4\n")] {
        desk.write(name, text);
        desk.run(&format!("reach --proof {name} paper.toml")).refuses("it holds a model");
        assert_eq!(desk.read(name), text);
    }
}

#[test]
fn a_path_that_cannot_be_written_is_refused_before_the_work() {
    let desk = Desk::new();
    desk.run("reach paper.toml --proof nowhere/proof.json").refuses("folder does not exist");
    desk.run("reach paper.toml --proof .").refuses("it is a folder");
    desk.run("reach paper.toml --proof new/").refuses("it is a folder");
    desk.run("reach paper.toml --plot run.png").refuses("name it run.svg");
    desk.run("reach paper.toml drift.toml --plot run.svg").refuses("one model");
}

#[test]
fn with_nothing_to_write_the_old_file_stays_and_the_user_is_told() {
    let desk = Desk::new();
    desk.write("run.svg", "old");
    desk.run("reach drift.toml --horizon 5 --plot run.svg").exits(0).says("run.svg is not written");
    assert_eq!(desk.read("run.svg"), "old");
    desk.run("reach paper.toml --max-steps 1 --proof proof.json").exits(3).says("not written");
    assert!(!desk.path("proof.json").exists());
}

#[cfg(unix)]
#[test]
fn a_write_that_is_cut_short_leaves_the_old_file_and_no_draft() {
    use crate::support::{BINARY, Ran};
    let desk = Desk::new();
    desk.write("run.svg", "old");
    let files = || fs::read_dir(desk.path(".")).unwrap().count();
    let before = files();
    let script = r#"ulimit -f 1; exec "$0" reach drift.toml --plot run.svg"#;
    let ran = Ran::from(desk.program("sh").args(["-c", script, BINARY]).output().unwrap());
    ran.exits(2).prints("Reachable").says("cannot write run.svg");
    assert_eq!((desk.read("run.svg").as_str(), files()), ("old", before));
}

#[test]
fn a_plot_has_a_mark_for_each_time_and_a_diamond_in_the_target() {
    let desk = Desk::new();
    let question = "paper.toml --target 'north >= 11' --plot run.svg";
    for call in [
        format!("reach {question} --initial 'north = 3, south = 0'"),
        format!("simulate {question} --start 3,0 --steps 2"),
    ] {
        desk.run(&call).exits(0);
        let text = desk.read("run.svg");
        let svg = roxmltree::Document::parse(&text).unwrap();
        let tips = |shape: &str| -> Vec<_> {
            let shapes = svg.descendants().filter(|node| node.has_tag_name(shape));
            shapes.filter_map(|node| node.first_element_child()?.text()).collect()
        };
        assert_eq!(tips("path"), ["north, step 2: 11"]);
        assert_eq!(tips("circle").len(), 5);
        assert!(tips("circle").contains(&"south, step 1: 6"));
    }
}
