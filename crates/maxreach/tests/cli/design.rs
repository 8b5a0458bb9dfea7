//! `size`, `slack`, `latest` and `simulate --input`. The figures are worked out by hand.

use serde_json::{Value, json};

use crate::{
    punctuality::fields,
    support::{Desk, workspace},
};

/// A pallet takes 12 for its round, and the saw 4 for each.
const PALLETS: &str = r#"events = ["=saw <&>", "done"]
initial = "all = 0 and prev(done) = 0"
arcs = [
  { from = "=saw <&>", to = "=saw <&>", delay = 4, kind = "cut" },
  { from = "=saw <&>", to = "done", delay = 9, tokens = 0, kind = "move" },
  { from = "done", to = "=saw <&>", delay = 3, tokens = 2, kind = "pallets" },
]
"#;
/// A machine that takes 5 for each part.
const MACHINE: &str = "from,to,delay,tokens,kind\nu,y,5,0,work\ny,y,5,1,work\n";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("pallets.toml", PALLETS);
    desk.write("machine.csv", MACHINE);
    desk.write(
        "pipeline.xml",
        &std::fs::read_to_string(workspace().join("examples/pipeline.xml")).unwrap(),
    );
    desk
}

fn each<const N: usize>(rows: &Value, keys: [&str; N]) -> Value {
    rows.as_array().unwrap().iter().map(|row| fields(row, keys)).collect()
}

#[test]
fn a_front_is_listed_drawn_and_written() {
    let desk = desk();
    let found = desk.json("size pallets.toml --kind pallets --weight 'done:=saw <&>=10' --plot front.svg --write sized.toml");
    assert_eq!(
        each(&found["front"], ["size", "cycle_time", "proved"]),
        json!([[10, "12", true], [20, "6", true], [30, "4", true]])
    );
    assert_eq!(found["front"][2]["capacities"], json!({ "done:=saw <&>": 3 }));
    assert_eq!(desk.json("analyze sized.toml")["eigenvalue"], "4");
    let plot = desk.read("front.svg");
    assert_eq!(
        roxmltree::Document::parse(&plot)
            .unwrap()
            .descendants()
            .filter(|it| it.has_tag_name("circle"))
            .count(),
        3
    );
    desk.run("size pallets.toml --buffer '=saw <&>:done' --max-size 0 --csv")
        .exits(0)
        .prints("size,cycle_time,proved,'=saw <&>:done\n0,6,true,0");
    desk.run("size pallets.toml --kind pallets --cycle-time 12 --write one.toml")
        .exits(0)
        .says("`prev` may not fit");
    desk.run("size pallets.toml --kind pallets --write sized.toml").refuses("it holds a model");
    desk.run("size pallets.toml --kind pallets --write sized.xml").refuses("name it sized.toml");
}

#[test]
fn a_sized_dataflow_graph_reads_back_with_its_names() {
    let desk = desk();
    desk.write("odd.xml", &desk.read("pipeline.xml").replace("\"filter\"", "\"a&lt;=&quot;b\""));
    desk.run("size odd.xml --channel clean --longer camera=1 --write sized.xml")
        .exits(0)
        .says("needs --longer again");
    assert!(
        desk.read("sized.xml").contains("clean_space")
            && !desk.read("sized.xml").contains("raw_space")
    );
    let found = desk.json("analyze sized.xml");
    assert_eq!(found["eigenvalue"], "14");
    assert_eq!(each(&found["critical_actors"], ["actor"]), json!([["a<=\"b"]]));
}

#[test]
fn a_point_that_is_out_of_reach_or_unproved_shows_in_the_exit_code() {
    let (desk, size) = (desk(), "size pallets.toml --kind pallets");
    desk.run(&format!("{size} --cycle-time 3.9")).exits(1).prints("the cycle time is 4");
    desk.run(&format!("{size} --cycle-time 4 --max-size 2"))
        .exits(1)
        .prints("needs a size above 2");
    desk.run(&format!("{size} --max-size 0 --write none.toml"))
        .exits(1)
        .says("none.toml is not written");
    desk.run(&format!("{size} --kind cut")).refuses("--max-size");
    // The front has 10^12 points.
    desk.write("long.csv", "from,to,delay,tokens,kind\na,a,1,1,fixed\nb,b,1e12,1,room\n");
    let found = desk.run("size long.csv --kind room --timeout 200ms --json").exits(3).json();
    let front = found["front"].as_array().unwrap();
    let proved = front.iter().take_while(|point| point["proved"] == true).count();
    assert_eq!(
        fields(&found, ["complete", "reason", "next_size_at_least"]),
        json!([false, "the time ran out", proved + 1])
    );
    assert!(front[proved..].iter().all(|point| point["proved"] == false));
}

#[test]
fn what_cannot_be_sized_is_refused_with_the_cause() {
    let desk = desk();
    desk.write("modes.csv", "from,to,delay,mode\na,a,1,A\na,a,2,B\n");
    for (arguments, cause) in [
        ("pallets.toml", "with --kind; the file has `cut`, `move`, `pallets`"),
        ("pallets.toml --kind palets", "no kind of arc named `palets`"),
        ("pallets.toml --kind pallets --weight raw=2", "no buffer to be sized named `raw`"),
        ("pallets.toml --kind pallets --cycle-time 0", "--cycle-time must be more than 0"),
        ("pipeline.xml --kind raw", "no kinds"),
        ("pipeline.xml --buffer camera", "no channel between two actors named `camera`"),
        ("pipeline.xml --buffer claen", "did you mean `clean`?"),
        ("pipeline.xml --weight raw=0", "at least 1"),
        ("modes.csv --buffer a:a", "no modes"),
    ] {
        desk.run(&format!("size {arguments}")).refuses(cause);
    }
}

#[test]
fn each_status_of_a_slack_has_its_fields_and_its_exit_code() {
    let (desk, slack) = (desk(), "slack machine.csv --period 8");
    let row = |flags: &str, code| {
        desk.run(&format!("{slack} {flags} --json")).exits(code).says_nothing().json()["slack"][0]
            .clone()
    };
    let limited = row("--always 'y - u <= 7'", 0);
    assert_eq!(
        fields(&limited, ["amount", "attained", "limited_by", "broken_by", "step"]),
        json!(["2", true, "always y - u <= 7", "3", 1])
    );
    assert_eq!(limited["witness"]["end"], json!(["8", "16"]));
    assert_eq!(
        fields(&row("--always 'y - u < 7' --percent", 0), ["amount", "attained"]),
        json!(["40", false])
    );
    assert_eq!(row("--always 'y - u <= 99' --at-most 2", 0)["amount"], "48.5");
    assert_eq!(
        fields(&row("", 0), ["amount", "limited_by", "cycle"]),
        json!(["3", "the period", ["y"]])
    );
    assert_eq!(row("--always 'y - u >= 5'", 0).get("amount"), Some(&Value::Null));
    // Only a row with no limit may have an `amount` that is null.
    let broken = row("--always 'y - u <= 4'", 1);
    assert_eq!((&broken["status"], broken.get("amount")), (&json!("broken"), None));
    let unknown = row("--always 'count(y - u >= 7, 3) <= 1'", 3);
    assert_eq!((&unknown["at_most"], unknown.get("amount")), (&json!("2"), None));
    desk.run(&format!("{slack} --always 'y - u <= 7' --each --csv"))
        .prints("work,u,y,,limited,2,true,,,always y - u <= 7\nwork,y,y,,limited,3,");
    desk.run(&format!("{slack} --longer 4 --at-most 0")).exits(1).prints("slower than the period");
    desk.run(&format!("{slack} rest")).refuses("no kind of arc named `rest`");
}

#[test]
fn an_actor_has_a_slack_too_and_its_run_lists_the_long_firings() {
    let desk = desk();
    let found = desk.json("slack pipeline.xml");
    assert_eq!(
        each(&found["slack"], ["kind", "amount"]),
        json!([["camera", "4"], ["filter", "0"], ["encoder", "4"]])
    );
    let question = "pipeline.xml --period 20 --always 'end(encoder) - start(camera) <= 40'";
    assert_eq!(desk.json(&format!("slack {question} filter"))["slack"][0]["amount"], "1.5");
    desk.run(&format!("verify {question} --longer filter=1.5")).exits(0);
    desk.run(&format!("verify {question} --longer filter=1.6 --show 1"))
        .exits(1)
        .prints("It takes 4 incidents");
    desk.run("slack pipeline.xml --each").refuses("a time for each actor");
}

#[test]
fn releases_come_with_their_causes_and_feed_a_run() {
    let desk = desk();
    let found = desk.run("latest machine.csv --due y=20,22,,-,40 --json").says_nothing().json();
    assert_eq!(found["latest"]["u"], json!(["12", "17", "25", "30", "35"]));
    assert_eq!(each(&found["bound_by"]["u"], ["step"]), json!([[2], [2], [5], [5], [5]]));
    assert_eq!(fields(&found, ["impossible", "start_by"]), json!([[], { "y": "12" }]));
    let releases =
        desk.run("latest machine.csv --due y=20,22, --csv").says("a start with y <= 12").out;
    let run = desk
        .run_on("simulate machine.csv --input - --target 'y - u >= 5' --json", &releases)
        .says_nothing()
        .json();
    assert_eq!(run["run"], json!([["0", "0"], ["12", "17"], ["17", "22"], [null, "27"]]));
    desk.run("simulate machine.csv --input u=,9 --target 'u >= 0'")
        .prints("1 ε 5\n2 9 14 in the target");

    let late =
        desk.run("latest machine.csv --due y=20,22 --initial 'y <= 14' --json").exits(1).json();
    assert_eq!(
        each(&late["impossible"], ["step", "due", "earliest", "by"]),
        json!([[2, "22", "24", "2"]])
    );
    assert_eq!(late["latest"]["u"], json!(["14", "19"]));
    desk.run("latest machine.csv --due y=20,22 --initial 'y > 12'")
        .exits(1)
        .prints("22 over 22 over 0");
    desk.run("latest machine.csv --due y=20,22 --period 10 --csv")
        .exits(1)
        .says("y at step 2, by 3");
}

#[test]
fn actors_and_modes_have_releases_too() {
    let desk = desk();
    let found = desk.json("latest pipeline.xml --due encoder=50,55 --release camera");
    assert_eq!(found["latest"], json!({ "start(camera)": ["17", "31"] }));
    assert_eq!(desk.json("simulate pipeline.xml --input camera=17,31")["run"][2][2], "55");
    desk.run("latest pipeline.xml --due encoder=50").refuses("--release is needed");
    desk.run("simulate pipeline.xml --input 'end(camera)=5'").refuses("cannot be released");
    // Only the input feeds the saw in one of the modes.
    desk.write(
        "mix.csv",
        "from,to,delay,tokens,mode\nu,saw,2,0,small\nu,saw,6,0,big\nsaw,saw,9,1,big\n",
    );
    assert_eq!(desk.json("latest mix.csv --due saw=20,22")["latest"]["u"], json!(["7", "16"]));
    assert_eq!(
        desk.json("latest mix.csv --due saw=20,22 --order 'big small'")["latest"]["u"],
        json!(["14", "20"])
    );
    assert_eq!(
        desk.json("simulate mix.csv --input u=14,20 --order 'big small'")["run"][2][1],
        "22"
    );
}

#[test]
fn a_table_of_dates_is_read_as_it_was_meant_or_refused() {
    let (desk, latest) = (desk(), "latest machine.csv --due - --csv");
    for table in [
        "y\n20.5\n-\n40\n",
        "\u{feff}# due\r\n\"y\"\r\n20,5\r\n\"\"\r\n40\r\n\r\n",
        "step;y;\n1;20,5;\n\n3;40;\n;;\n",
        "y\tu\n20.5\t\n\t\n40\t\n",
        ",y\n0,20.5\n1,\n2,40.0\n",
        ",step,y\n7,1,20.5\n9,3,40\n",
        "\"\",\"y\"\n\"1\",20.5\n\"2\",NA\n\"3\",40\n",
        "u y\nNA 0:20.5\nNA NA\n- 0:40\n",
    ] {
        desk.run_on(latest, table).exits(0).prints("step,u\n1,15.5\n2,30\n3,35");
    }
    for (table, cause) in [
        ("20\n40\n", "names the events"),
        ("y\n20\n\n40\n", ":3:1: this empty line could be a step"),
        ("y\n20\n#NV\n40\n", ":3:1: `#NV` is no time"),
        ("y\n20\n---\n40\n", "`---`"),
        ("y\n-inf\n", "is no time"),
        ("y\n1,250\n", "could be 1.250 or 1250"),
        ("y,u\n20\n", "this row has 1 cell"),
        ("y,u\n20,1,2\n", "no name"),
        ("step,y\n0,20\n", "must be above 0"),
        ("step,y\n2,20\n2,30\n", "must be above 2"),
        ("step,y\n1e12,20\n", "times"),
        (",y\n0,20\n2,30\n", "must count the rows"),
        ("y,y\n1,2\n", "`y` is given twice"),
        ("y,total\n1,2\n", "`total`"),
    ] {
        desk.run_on(latest, table).refuses(cause);
    }
    desk.run("latest machine.csv --due due.csv").refuses("there is no file due.csv");
    desk.run("latest machine.csv --due y=1,x").refuses("step 2 of `y`");
    desk.run("latest machine.csv --due y=").refuses("--due has no time");
    desk.run("latest machine.csv --due y=8:00,8:30:00").says("`8:00` is read as 480");
}
