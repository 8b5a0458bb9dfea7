//! LinTim and TimPassLib folders.

use std::fs;

use maxreach_format::{ErrorKind, Format, Hold, Model, ReadOptions, Result, System};
use tempfile::TempDir;

use crate::{assert_noted, assert_refused, assert_warned, delays};

const EVENTS: &str = "# event_id; type; stop_id; line_id; line_direction; line_freq_repetition
1; \"departure\"; 5; 1; >; 1
2; \"arrival\"; 6; 1; >; 1
3; \"departure\"; 6; 2; <; 1
4; \"departure\"; 6; 2; <; 2
";
const ACTIVITIES: &str = "1; \"drive\"; 1; 2; 75; 80
2; \"change\"; 2; 3; 4; 63
3; \"headway\"; 3; 4; 3; 55 # one platform
4; \"sync\"; 3; 4; 30; 30
";
const TIMES: &str = "1; 50\n2; 7\n3; 12\n4; 42\n";

/// A small TimPassLib network in which these files are replaced, or removed if they are `-`.
fn folder(changes: &[(&str, &str)]) -> TempDir {
    let usual = [
        ("Events.csv", EVENTS),
        ("Activities.csv", ACTIVITIES),
        ("Timetable.csv", TIMES),
        ("Config.csv", "ptn_name; \"a; b\"\nperiod_length; 60\n"),
    ];
    let kept = usual.into_iter().filter(|file| changes.iter().all(|change| change.0 != file.0));
    files(&kept.chain(changes.iter().copied().filter(|file| file.1 != "-")).collect::<Vec<_>>())
}

fn files(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn open(folder: &TempDir, file: &str) -> Result<Model> {
    Model::read(folder.path().join(file), &ReadOptions::default())
}

fn arcs(model: &Model) -> Vec<(usize, usize, String, u32)> {
    let System::Graph { lower, .. } = model.system() else { panic!() };
    lower.places().iter().map(|it| (it.from, it.to, it.delay.to_string(), it.tokens)).collect()
}

#[test]
fn activities_become_arcs_and_connections() {
    let model = open(&folder(&[]), "").unwrap();
    assert_eq!(
        delays(&model),
        "line 1> dep stop 5 line 1> arr stop 6 75 2; \
         line 2< dep stop 6 #1 line 2< dep stop 6 #2 3 0; \
         line 2< dep stop 6 #2 line 2< dep stop 6 #1 5 1"
    );
    assert_eq!([0, 2].map(|arc| model.arc_kind(arc)), [Some("drive"), Some("headway")]);
    let [change] = model.connections() else { panic!() };
    assert_eq!((change.from, change.to, change.tokens, change.slack), (1, 2, 0, 1.into()));
    assert_eq!(model.timetable().unwrap().entry(3), Some(42.into()));
    assert_noted(&model, "1 `sync` activity is left out");
    assert_noted(&model, "no turnarounds");
    assert!(model.warnings().is_empty());
    assert_eq!(model.with_hold(Hold::All).unwrap().arc_kind(3), Some("change"));
}

#[test]
fn any_file_opens_the_folder_however_it_is_saved() {
    let plain = folder(&[]);
    let expected = open(&plain, "").unwrap();
    for file in ["Events.csv", "Activities.csv", "Timetable.csv", "Config.csv"] {
        assert_eq!(open(&plain, file).unwrap(), expected, "{file}");
    }
    let saved = folder(&[
        ("Events.csv", &format!("\u{feff}{}", EVENTS.replace("; ", ",").replace('\n', ",,\r\n"))),
        ("Activities.csv", "-"),
        (
            "activities.CSV",
            &format!("id;type;from;to;lower;upper\n\n{}", ACTIVITIES.to_uppercase()),
        ),
        ("Timetable.csv", "Summer\nevent\ttime\n4\t102\n3\t12.0\n2\t-53\n1\t50"),
    ]);
    assert_eq!(open(&saved, "").unwrap(), expected);
    assert_warned(&open(&saved, "").unwrap(), "2 times lie outside the period of 60");
}

#[test]
fn quotes_that_a_spreadsheet_has_kept_are_dropped() {
    let resaved = |text: &str| text.replace("\";", "\"\"\";").replace("; \"", ";\" \"\"");
    let (events, activities) = (resaved(EVENTS), resaved(ACTIVITIES));
    assert!(events.contains(r#"1;" ""departure"""; 5"#));
    let saved = folder(&[("Events.csv", &events), ("Activities.csv", &activities)]);
    assert_eq!(open(&saved, "Events.csv").unwrap(), open(&folder(&[]), "").unwrap());
}

#[test]
fn ids_may_leave_their_order_midway() {
    let events = EVENTS.replace("\n3;", "\n9;").replace("\n4;", "\n3;");
    let changes = [
        ("Events.csv", &*events),
        ("Timetable.csv", "1; 50\n2; 7\n9; 12\n3; 42"),
        ("Activities.csv", "1; wait; 2; 9; 1; 9\n2; drive; 9; 3; 30; 30"),
    ];
    let model = open(&folder(&changes), "").unwrap();
    assert_eq!(arcs(&model), [(1, 2, "1".into(), 0), (2, 3, "30".into(), 0)]);
}

#[test]
fn a_timetable_that_is_named_is_the_one_that_is_read() {
    let folder = folder(&[("Timetable2.csv", &TIMES.replace("50", "51"))]);
    let entry = |file| open(&folder, file).unwrap().timetable().unwrap().entry(0).unwrap();
    assert_eq!([entry(""), entry("Timetable2.csv")], [50.into(), 51.into()]);
}

#[test]
fn a_matrix_may_have_the_name_of_a_network_s_file() {
    let folder = files(&[("Timetable.csv", "1; 2\n3; 4"), ("Events.csv", "5; 6\n7; 8")]);
    assert_eq!(delays(&open(&folder, "Timetable.csv").unwrap()), "1 2; 3 4");
    assert_eq!(delays(&open(&folder, "Events.csv").unwrap()), "5 6; 7 8");
    assert_refused(ACTIVITIES, ErrorKind::Syntax, "one file of a LinTim or TimPassLib network");
}

#[test]
fn lintim_has_includes_and_names_of_stops() {
    let dataset = |config| {
        files(&[
            ("Global.cnf", "period_length; 20\ntime_units_per_minute; 60"),
            ("basis/Config.cnf", config),
            ("basis/Stop.giv", "# id; short; long; x; y\n5; A; Ash Road; 0; 0\n6; 6; 6; 1; 1"),
            ("timetabling/Events-periodic.giv", "7; arrival; 5; 1; 0.5; <; 1\n3; arrival; 6; 1; 9"),
            ("timetabling/Activities-periodic.giv", "1; \"turnaround\"; 7; 3; 2; 40; 0.5"),
            ("timetabling/Timetable-periodic.tim", "#event-id; time\n3; 1\n7; 15"),
        ])
    };
    let period = |model: &Model| model.timetable().unwrap().period();
    let included = dataset("period_length; 30\ninclude; \"../Global.cnf\"\ninclude_if_exists; no");
    for path in ["", "timetabling", "basis/Config.cnf", "timetabling/Timetable-periodic.tim"] {
        let model = open(&included, path).unwrap();
        assert_eq!(delays(&model), "line 1< arr Ash Road line 1 arr stop 6 2 1");
        assert_eq!(period(&model), 20.into());
        assert_noted(&model, "a minute has 60");
        assert_noted(&model, "`x1` is the first event");
    }
    let model = open(&dataset("include; gone.cnf\nperiod_length; 30"), "").unwrap();
    assert!(period(&model) == 30.into() && model.warnings().is_empty());
    let model = open(&dataset("period_length; 30\ninclude; gone.cnf"), "").unwrap();
    assert!(model.warnings()[0].contains("`gone.cnf` is missing"));
    assert_eq!(open(&dataset("include; Config.cnf"), "").unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_given_period_serves_only_where_the_files_have_none() {
    let options = |period: i64| ReadOptions::default().with_period(Some(period.into()));
    let (stated, silent) = (folder(&[]), folder(&[("Config.csv", "-")]));
    let expected = open(&stated, "").unwrap();
    assert_eq!(open(&silent, "").unwrap_err().kind(), ErrorKind::NoSchedule);
    assert_eq!(Model::read(silent.path(), &options(60)).unwrap(), expected);
    let asked = options(50).with_format(Some(Format::LinTim));
    assert_eq!(Model::read(stated.path(), &asked).unwrap(), expected);
}

#[test]
fn violated_bounds_are_counted() {
    let activities = "1; drive; 1; 2; 18; 20\n2; wait; 2; 3; 1; 2\n3; sync; 3; 4; 20; 20\n\
                      4; drive; 1; 3; 1; 2\n5; drive; 1; 2; 17; 17";
    let model = open(&folder(&[("Activities.csv", activities)]), "").unwrap();
    let [warning] = model.warnings() else { panic!() };
    assert!(warning.starts_with("4 activities are outside their bounds"), "{warning}");
    assert!(warning.contains("drive `1` takes 17, not 18 to 20") && warning.ends_with("1 more"));
    assert_eq!(
        model.conflicts().iter().map(|it| it.kind).collect::<Vec<_>>(),
        ["drive", "wait", "sync", "drive"]
    );
}

/// Two events in a period of 12, and one activity from the first to the second.
fn pair(times: [i64; 2], kind: &str, [lower, upper]: [i64; 2]) -> Result<Model> {
    let (times, activity) = (
        format!("1; {}\n2; {}\n3; 0\n4; 0", times[0], times[1]),
        format!("1; {kind}; 1; 2; {lower}; {upper}"),
    );
    let config = ("Config.csv", "period_length; 12");
    open(&folder(&[config, ("Timetable.csv", &times), ("Activities.csv", &activity)]), "")
}

/// What the timetable gives each arc, and the slack in that.
fn scheduled(model: &Model) -> Vec<[i64; 2]> {
    let entry = |event| model.timetable().unwrap().entry(event).unwrap().numerator() as i64;
    let of = |(from, to, least, tokens): (_, _, String, u32)| {
        let duration = entry(to) - entry(from) + 12 * i64::from(tokens);
        [duration, duration - least.parse::<i64>().unwrap()]
    };
    arcs(model).into_iter().map(of).collect()
}

#[test]
fn durations_are_those_nearest_to_their_bounds() {
    let mut rng = fastrand::Rng::with_seed(19);
    for _ in 0..400 {
        let (times, lower) = ([rng.i64(0..12), rng.i64(0..12)], rng.i64(0..30));
        let upper = lower + rng.i64(0..12);
        let durations = (-2..6).map(|periods| times[1] - times[0] + 12 * periods);
        let nearest = durations
            .filter(|&it| it >= -1)
            .min_by_key(|&it| (lower - it).max(it - upper).max(0))
            .unwrap();
        match pair(times, "drive", [lower, upper]) {
            Ok(model) => assert_eq!(scheduled(&model), [[nearest, nearest - lower]]),
            Err(error) => assert!(times[0] + nearest < 0, "{error}"),
        }

        let headway = pair(times, "headway", [lower, upper]).unwrap();
        let [[ahead, early], [back, late]] = scheduled(&headway)[..] else { panic!() };
        assert!(ahead >= 0 && back >= 0 && ahead + back == 12);
        let is_kept = (lower..=upper).contains(&nearest);
        assert_eq!((early.min(late) >= 0, headway.conflicts().is_empty()), (is_kept, is_kept));
        if is_kept {
            assert_eq!([early, late], [nearest - lower, upper - nearest]);
        }
    }
    assert_eq!(pair([0, 3], "change", [4, 6]).unwrap().connections()[0].slack, (-1).into());
    assert_eq!(scheduled(&pair([11, 0], "headway", [3, 9]).unwrap()), [[1, -2], [11, 8]]);
}

#[test]
fn wide_bounds_do_not_hide_a_drive_that_is_too_short() {
    assert_warned(&pair([0, 4], "drive", [5, 99]).unwrap(), "drive `1` takes 16 and needs 5");
    assert!(pair([0, 9], "drive", [5, 99]).unwrap().warnings().is_empty());
}

#[test]
fn events_that_stand_for_several_trains_are_refused() {
    let dataset = |setting: &str, concept: &str, events: &str| {
        let config = format!("period_length; 60\n{setting}");
        let files = files(&[
            ("basis/Config.cnf", &config),
            (if concept.is_empty() { "other" } else { "line-planning/Line-Concept.lin" }, concept),
            ("timetabling/Events-periodic.giv", events),
            ("timetabling/Activities-periodic.giv", "1; drive; 1; 2; 15; 20"),
            ("timetabling/Timetable-periodic.tim", TIMES),
        ]);
        open(&files, "")
    };
    let [attribute, multiplicity] = ["ATTRIBUTE", "MULTIPLICITY"]
        .map(|it| format!("ean_model_frequency; \"FREQUENCY_AS_{it}\""));
    let (single, twice) = (EVENTS.replace("<; 2", ">; 1"), "1; 1; 1; 1\n2; 1; 2; 2\n3; 1; 2; 4");
    for setting in [&*attribute, ""] {
        let error = dataset(setting, twice, &single).unwrap_err().to_string();
        assert!(
            error.contains("Line-Concept.lin:2:10: with FREQUENCY_AS_ATTRIBUTE, 1 line"),
            "{error}"
        );
    }
    for (concept, events) in [(twice, EVENTS), ("", EVENTS), ("1; 1; 1; 1\n2; 1; 2; 1", &single)] {
        assert!(dataset(&attribute, concept, events).unwrap().warnings().is_empty());
    }
    for concept in ["", "7; 1; 1; 2", "1; 1; 1"] {
        assert_warned(&dataset(&attribute, concept, &single).unwrap(), "each is taken to run once");
    }
    assert_noted(&dataset("", "1; 1; 1", EVENTS).unwrap(), "the line concept is skipped");
    assert!(dataset("", "1; 1; 1; 1,0\n2; 1; 2; 2,0", &single.replace("; 1\n", "; 0\n")).is_err());
    assert_warned(&dataset(&multiplicity, twice, &single).unwrap(), "line `2` has the frequency 2");
}

#[test]
fn decimal_commas_remarks_and_virtual_activities_are_read() {
    let with = |times: &str, activities: &str, config: &str| {
        open(
            &folder(&[
                ("Timetable.csv", times),
                ("Activities.csv", activities),
                ("Config.csv", config),
            ]),
            "",
        )
    };
    let plain =
        with("1; 50.5\n2; 7\n3; 12\n4; 42", "1; drive; 1; 2; 15.25; 17", "period_length; 60.5");
    let saved = with(
        "id; time; remark\n1; 50,5; checked, twice\n2; 7\n3; 12;;ok\n4; 42",
        "1; drive; 1; 2; 15,25; 17; 1,5; slow\n2; \"virtual\"; 2; 3; 0; 0",
        "period_length; 60,5; minutes",
    );
    let saved = saved.unwrap();
    assert_eq!(saved, plain.unwrap());
    assert_noted(&saved, "1 `virtual` activity is left out");
    assert_noted(&saved, "the text after the events' times is ignored");
    let grouped = with("1; 1,250\n2; 7\n3; 12\n4; 42", ACTIVITIES, "period_length; 3600");
    assert_eq!(grouped.unwrap_err().kind(), ErrorKind::Ambiguous);
}

#[test]
fn trains_at_one_minute_do_not_wait_for_each_other() {
    let changes =
        [("Activities.csv", "1; headway; 3; 4; 0; 60"), ("Timetable.csv", "1;0\n2;0\n3;9\n4;9")];
    let model = open(&folder(&changes), "").unwrap();
    assert_eq!(arcs(&model), [(2, 3, "0".into(), 0), (3, 2, "0".into(), 1)]);
    for bounds in ["3; 57", "3; 58", "2; 57", "32; 88"] {
        let both_ways = format!("1; headway; 3; 4; {bounds}\n2; headway; 4; 3; {bounds}");
        let model = open(&folder(&[("Activities.csv", &both_ways), changes[1]]), "").unwrap();
        assert!(arcs(&model).iter().all(|it| (it.3 == 0) == (it.0 == 2)), "{bounds}");
    }
}

#[test]
fn faults_are_placed() {
    let twice = format!("{EVENTS}4; arrival; 1; 1; >; 1");
    for (file, text, expected) in [
        ("Timetable.csv", "-", "Timetable.csv: this file, which holds the network's times"),
        ("Timetable.csv", "1; 50\n2; 7\n4; 42", "Events.csv:4:1: event 3 has no time"),
        ("Timetable.csv", "1; 50\n1; 7", "Timetable.csv:2:1: event 1 has two times"),
        ("Timetable.csv", "9; 50", "Timetable.csv:1:1: no event has the id 9"),
        ("Timetable.csv", "1; 50; 3", "Timetable.csv:1:1: this row has 3 cells"),
        ("Timetable.csv", "time; event\n50; 1", "Timetable.csv:1:1: the column `time` is out of"),
        ("Events.csv", &twice, "Events.csv:6:1: two events have the id 4"),
        ("Events.csv", "1; pass; 1; 1; >; 1", "Events.csv:1:4: unknown type of event `pass`"),
        ("Events.csv", "id; type; stop; line; way; period", "Events.csv:1:28: events with periods"),
        ("Activities.csv", "1; fly; 1; 2; 3; 4", "Activities.csv:1:4: unknown type of activity"),
        ("Activities.csv", "1; wait; 1; 8; 3; 4", "Activities.csv:1:13: no event has the id 8"),
        ("Activities.csv", "1; wait; 1; 2; 5; 4", "Activities.csv:1:16: the lower bound 5"),
        ("Activities.csv", "1; wait; 1; 2; x; 4", "Activities.csv:1:16: "),
        ("Activities.csv", "1; wait; 2; 1; -70; 4", "Activities.csv:1:1: with a least duration"),
        ("Activities.csv", "# none", "Activities.csv: the file lists no activities"),
        ("Config.csv", "period_length; 0", "Config.csv:1:16: the period must be more than 0"),
    ] {
        let error = open(&folder(&[(file, text)]), "").unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
    assert!(open(&files(&[]), "").unwrap_err().to_string().contains("holds no network"));
}

#[test]
fn events_with_periods_of_their_own_do_not_pass_unseen() {
    for name in ["period_length", "eventPeriod", "periodicity"] {
        let events = EVENTS.replace("line_freq_repetition", name);
        let error = open(&folder(&[("Events.csv", &events)]), "").unwrap_err();
        assert!(error.message().contains("periods of their own"), "{error}");
    }
    let unnamed: Vec<_> = EVENTS.lines().skip(1).map(|row| format!("{row}; 30")).collect();
    let model = open(&folder(&[("Events.csv", &unnamed.join("\n"))]), "").unwrap();
    assert_noted(&model, "numbers after the repetition are ignored");
    let periodic = EVENTS.replace("event_id", "periodic_id");
    assert_eq!(open(&folder(&[("Events.csv", &periodic)]), "").unwrap().events(), 4);
}

#[test]
fn no_setting_that_matters_is_passed_over() {
    let with_config = |config| {
        files(&[
            ("timetabling/Events-periodic.giv", EVENTS),
            ("timetabling/Activities-periodic.giv", ACTIVITIES),
            ("timetabling/Timetable-periodic.tim", TIMES),
            ("basis/Config.cnf", config),
            ("basis/Private.cnf", "period_length; 120\n"),
        ])
    };
    let included = with_config("period_length; 60\ninclude_if_exists; \"..\\basis\\Private.cnf\"");
    assert_eq!(open(&included, "").unwrap().timetable().unwrap().period(), 120.into());

    let run_on = with_config("include; Private.cnf\nperiod_length = 60\n");
    assert!(open(&run_on, "").unwrap_err().to_string().contains("parted by `;`"));

    let other =
        with_config("period_length; 60\ndefault_timetable_periodic_file; timetabling/New.tim");
    let model = open(&other, "").unwrap();
    assert!(model.warnings().iter().any(|it| it.contains("the settings name `New.tim`")));
}

#[test]
fn other_habits_are_read_rightly_or_refused() {
    let usual = arcs(&open(&folder(&[]), "").unwrap());
    let events = EVENTS.replacen(EVENTS.lines().next().unwrap(), "# periodic events, period 60", 1);
    let activities =
        ACTIVITIES.replace("75; 80", "75; inf").replace("3; 4; 30; 30", "4; 3; -90; -90")
            + "# 5; \"drive\"; 1; 2; 5; 9\n";
    let stops = "5.0; BS; Basel\n6.0; OL; Olten\n";
    let changes = [("Events.csv", &*events), ("Activities.csv", &activities), ("Stop.giv", stops)];
    let model = open(&folder(&changes), "").unwrap();
    assert_eq!((arcs(&model), model.warnings()), (usual, &[][..]));
    assert_eq!(model.name(0), "line 1> dep Basel");
    assert_noted(&model, "1 activity is commented out");

    let reversed = format!("# id; type; head_event; tail_event; lower; upper\n{ACTIVITIES}");
    let error = open(&folder(&[("Activities.csv", &reversed)]), "").unwrap_err();
    assert!(error.to_string().contains("`tail_event` is out of place"), "{error}");
}
