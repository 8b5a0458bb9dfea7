//! Netzgrafik-Editor's JSON.

use maxreach_format::{ErrorKind, Model, System};
use serde_json::{Value, json};

use crate::{assert_noted, assert_refused, assert_warned, model};

fn section(id: u32, run: u32, [source, target]: [u32; 2], times: [u32; 4]) -> Value {
    let [a, b, c, d] = times.map(|time| json!({"time": time % 60, "consecutiveTime": time}));
    json!({
        "id": id, "trainrunId": run, "sourceNodeId": source, "targetNodeId": target,
        "sourceDeparture": a, "targetArrival": b, "targetDeparture": c, "sourceArrival": d,
    })
}

/// The hourly IC1 runs A – B – C, and the half-hourly S2 runs B – C.
fn file() -> Value {
    let node = |id: u32, name: &str, sections: &[u32]| {
        let ports = sections.iter().map(|it| json!({"id": 10 * id + it, "trainrunSectionId": it}));
        json!({
            "id": id, "betriebspunktName": name, "ports": ports.collect::<Vec<_>>(),
            "connectionTime": 4, "trainrunCategoryHaltezeiten": {"A": {"haltezeit": 2}},
        })
    };
    let category = |id: u32, name: &str| {
        json!({
            "id": id, "shortName": name, "fachCategory": "A",
            "minimalTurnaroundTime": 6, "sectionHeadway": 3,
        })
    };
    let mut file = json!({
        "nodes": [node(1, "A", &[1]), node(2, "B", &[1, 2, 3]), node(3, "C", &[2, 3])],
        "trainrunSections": [
            section(1, 1, [1, 2], [40, 59, 121, 140]),
            section(2, 1, [2, 3], [62, 72, 108, 118]),
            section(3, 2, [2, 3], [6, 20, 40, 54]),
        ],
        "trainruns": [
            {"id": 1, "name": "1", "categoryId": 0, "frequencyId": 0},
            {"id": 2, "name": "2", "categoryId": 1, "frequencyId": 1, "direction": "round_trip"},
        ],
        "metadata": {
            "trainrunCategories": [category(0, "IC"), category(1, "S")],
            "trainrunFrequencies": [
                {"id": 0, "frequency": 60, "offset": 0},
                {"id": 1, "frequency": 30, "offset": 0},
                {"id": 2, "frequency": 120, "offset": 60},
            ],
        },
    });
    file["nodes"][1]["transitions"] = json!([{"port1Id": 21, "port2Id": 22}]);
    file
}

fn changed(changes: &[(&str, Value)]) -> String {
    let mut file = file();
    for (path, value) in changes {
        let (parent, key) = path.rsplit_once('/').unwrap();
        file.pointer_mut(parent).unwrap()[key] = value.clone();
    }
    file.to_string()
}

fn without_ports() -> [(&'static str, Value); 4] {
    ["/nodes/0/ports", "/nodes/1/ports", "/nodes/2/ports", "/nodes/1/transitions"]
        .map(|path| (path, Value::Null))
}

fn arcs(model: &Model, kind: &str) -> Vec<String> {
    let System::Graph { lower, .. } = model.system() else { panic!() };
    let arcs = lower.places().iter().enumerate().filter(|it| model.arc_kind(it.0) == Some(kind));
    arcs.map(|(_, it)| {
        format!("{} > {}: {}, {}", model.name(it.from), model.name(it.to), it.delay, it.tokens)
    })
    .collect()
}

#[test]
fn runs_become_drives_stops_turnarounds_and_headways() {
    let model = model(changed(&[]));
    assert_eq!((model.events(), model.timetable().unwrap().period()), (16, 60.into()));
    assert_eq!(arcs(&model, "drive")[0], "IC1 to C dep A > IC1 to C arr B: 19, 0");
    assert_eq!(
        arcs(&model, "wait"),
        ["IC1 to C arr B > IC1 to C dep B: 2, 1", "IC1 to A arr B > IC1 to A dep B: 2, 1"]
    );
    assert_eq!(
        arcs(&model, "turnaround"),
        [
            "IC1 to A arr A > IC1 to C dep A: 6, 0",
            "IC1 to C arr C > IC1 to A dep C: 6, 0",
            "S2 to B arr B #1 > S2 to C dep B #1: 6, 1",
            "S2 to B arr B #2 > S2 to C dep B #2: 6, 0",
            "S2 to C arr C #1 > S2 to B dep C #1: 6, 0",
            "S2 to C arr C #2 > S2 to B dep C #2: 6, 1",
        ]
    );
    let headways = arcs(&model, "headway");
    assert_eq!(headways.len(), 12);
    assert_eq!(
        headways[..3],
        [
            "IC1 to C dep B > S2 to C dep B #1: 3, 0",
            "S2 to C dep B #1 > S2 to C dep B #2: 3, 0",
            "S2 to C dep B #2 > IC1 to C dep B: 3, 1",
        ]
    );
    assert!(model.warnings().is_empty() && model.notes().len() == 1);
    assert_noted(&model, "the setting `supplement`");
    let relaxed = model.clone().with_supplement(&["drive=5%".parse().unwrap()]).unwrap();
    assert!(matches!(relaxed.notes(), [note] if note.contains("is taken to be reserve")));
}

#[test]
fn connections_lead_to_the_next_train_that_can_be_caught() {
    let model =
        model(changed(&[("/nodes/1/connections", json!([{"port1Id": 21, "port2Id": 23}]))]));
    let connections = model.connections().iter().map(|it| {
        format!("{} > {}: {}, {}", model.name(it.from), model.name(it.to), it.slack, it.tokens)
    });
    assert_eq!(
        connections.collect::<Vec<_>>(),
        [
            "IC1 to C arr B > S2 to C dep B #1: 3, 1",
            "S2 to B arr B #1 > IC1 to A dep B: 3, 1",
            "S2 to B arr B #2 > IC1 to A dep B: 33, 1",
        ]
    );
}

#[test]
fn the_offset_of_odd_hours_counts_once() {
    let entry = |model: &Model| model.timetable().unwrap().entry(0).unwrap();
    let odd = [("/trainruns/0/frequencyId", json!(2))];
    let mut exported: Value = serde_json::from_str(&changed(&odd)).unwrap();
    exported["trainrunSections"][0] = section(1, 1, [1, 2], [100, 119, 181, 200]);
    exported["trainrunSections"][1] = section(2, 1, [2, 3], [122, 132, 168, 178]);
    let exported = model(exported.to_string());
    assert_eq!(
        (exported.timetable().unwrap().period(), entry(&exported)),
        (120.into(), 100.into())
    );

    // The trip back leaves after minute 60, which does not show that the offset is there.
    let converted = model(changed(&[&odd[..], &without_ports()].concat()));
    assert_eq!(entry(&converted), 100.into());
    assert_warned(&converted, "which its times lack: `IC1` by 60");
    // The editor may count from the end at which a one-way run does not start.
    for (back, expected) in [(48, 100), (108, 40)] {
        let one_way = ("/trainruns/0/direction", json!("one_way"));
        let unused = ("/trainrunSections/1/targetDeparture", json!({"consecutiveTime": back}));
        assert_eq!(entry(&model(changed(&[odd[0].clone(), one_way, unused]))), expected.into());
    }
}

#[test]
fn a_frequency_may_be_a_fraction() {
    let model = model(changed(&[("/metadata/trainrunFrequencies/1/frequency", json!(7.5))]));
    let timetable = model.timetable().unwrap();
    let second = timetable.entry(model.event("S2 to C dep B #2").unwrap()).unwrap();
    assert_eq!((model.events(), timetable.period(), &*second.to_string()), (40, 60.into(), "13.5"));
}

#[test]
fn a_violated_headway_keeps_the_order_of_trains() {
    let close = model(changed(&[("/metadata/trainrunCategories/0/sectionHeadway", json!(5))]));
    assert_eq!(arcs(&close, "headway")[0], "IC1 to C dep B > S2 to C dep B #1: 4, 0");
    assert_warned(&close, "`S2 to C dep B #1` is 4 after `IC1 to C dep B`, not 5");
    let [conflict] = close.conflicts() else { panic!() };
    assert_eq!(
        (conflict.kind, conflict.scheduled, conflict.least),
        ("headway", 4.into(), 5.into())
    );

    let mut file = file();
    file["trainruns"][1]["frequencyId"] = json!(0);
    file["trainrunSections"][2] = section(3, 2, [2, 3], [2, 12, 48, 58]);
    let abreast = model(file.to_string());
    assert_eq!((arcs(&abreast, "headway").len(), abreast.conflicts().len()), (8, 4));
    let expected = ["IC1 to C dep B > S2 to C dep B: 0, 0", "S2 to C dep B > IC1 to C dep B: 3, 1"];
    assert_eq!(arcs(&abreast, "headway")[..2], expected);
    file["trainruns"].as_array_mut().unwrap().reverse();
    assert_eq!(
        arcs(&model(file.to_string()), "headway")[0],
        "S2 to C dep B > IC1 to C dep B: 0, 0"
    );
}

#[test]
fn nobody_changes_to_or_from_a_train_that_passes() {
    let model = model(changed(&[
        ("/nodes/1/connections", json!([{"port1Id": 23, "port2Id": 21}])),
        ("/nodes/1/transitions/0/isNonStopTransit", json!(true)),
    ]));
    assert!(model.connections().is_empty());
    assert_warned(
        &model,
        "1 connection is left out, as a train does not stop for it: `IC1` at `B`",
    );
    assert_warned(&model, "`IC1` at `B` for 3");
}

#[test]
fn older_exports_get_the_editor_s_defaults() {
    let model = model(changed(&[
        (
            "/metadata/trainrunCategories",
            json!([
                {"id": 0, "shortName": "IC", "fachCategory": "A"},
                {"id": 1, "shortName": "G", "fachCategory": "A"},
            ]),
        ),
        ("/nodes/1/connections", json!([{"port1Id": 21, "port2Id": 23}])),
        ("/nodes/1/connectionTime", Value::Null),
    ]));
    assert_eq!(arcs(&model, "turnaround")[0], "IC1 to A arr A > IC1 to C dep A: 8, 0");
    let headways = arcs(&model, "headway");
    assert!(headways[0].ends_with(": 2, 0") && headways[1].ends_with(": 3, 0"), "{headways:?}");
    assert_eq!(model.connections()[0].delay, 0.into());
    assert_noted(&model, "5 settings are missing");
}

#[test]
fn a_drive_has_the_hours_of_its_travel_time() {
    let long = |minutes: u32| {
        let travel = ("/trainrunSections/0/travelTime", json!({"time": minutes}));
        model(changed(&[&without_ports()[..], &[travel]].concat()))
    };
    let model = long(79);
    let drives = arcs(&model, "drive");
    assert_eq!(
        drives[..2],
        ["IC1 to C dep A > IC1 to C arr B: 79, 1", "IC1 to A dep B > IC1 to A arr A: 79, 1"]
    );
    assert_eq!(arcs(&model, "wait"), arcs(&long(19), "wait"));
    assert_noted(&model, "2 drives get the whole hours");
    assert!(model.warnings().is_empty());
    assert_warned(&long(25), "`IC1` at `A` drives on for 19, not 25");
    assert_warned(&long(55), "drives on for 19, not 55");
    let nearly = json!({"time": 39, "consecutiveTime": 99});
    let changes = [
        ("/trainrunSections/2/travelTime", json!({"time": 60})),
        ("/trainrunSections/2/sourceDeparture", json!({"consecutiveTime": 40})),
        ("/trainrunSections/2/targetArrival", nearly),
    ];
    assert_warned(&crate::model(changed(&changes)), "drives on for 59, not 60");
}

#[test]
fn a_section_may_be_drawn_backwards_unless_its_run_is_one_way() {
    let mut file = file();
    file["trainrunSections"][1] = section(2, 1, [3, 2], [108, 118, 62, 72]);
    assert_eq!(arcs(&model(file.to_string()), "wait").len(), 2);
    assert!(arcs(&model(file.to_string()), "wait")[0].ends_with("IC1 to C dep B: 2, 1"));
    file["trainruns"][0]["direction"] = json!("one_way");
    assert_refused(file.to_string(), ErrorKind::Model, "`IC1` at `B` is one-way, but");

    let one_way = model(changed(&[("/trainruns/0/direction", json!("one_way"))]));
    assert_eq!((one_way.events(), arcs(&one_way, "turnaround").len()), (12, 4));
    assert_noted(&one_way, "1 run is one-way");
}

#[test]
fn without_ports_sections_are_joined_in_their_order() {
    let bare = without_ports();
    assert_eq!(model(changed(&bare)), model(changed(&[])));
    let with = |change| changed(&[&bare[..], &[change]].concat());
    let apart = with(("/trainrunSections/1/sourceNodeId", json!(1)));
    assert_refused(apart, ErrorKind::Ambiguous, "has no `ports`");
    let unset = with(("/trainrunSections/0/sourceDeparture/consecutiveTime", json!(0)));
    assert_refused(unset, ErrorKind::Ambiguous, "disagree: 40 and 0 for `IC1` at `A`");
}

#[test]
fn the_noise_of_doubles_is_dropped() {
    let lock = json!({"time": 40.333333333333336, "consecutiveTime": 40.33333333333333});
    let model = model(changed(&[("/trainrunSections/0/sourceDeparture", lock)]));
    assert!(arcs(&model, "drive")[0].ends_with("56/3, 0") && model.warnings().is_empty());
}

#[test]
fn faults_are_placed() {
    use ErrorKind::{Model, Name, Number, Syntax};
    for (path, value, kind, cause) in [
        ("/trainrunSections/0/targetNodeId", json!(9), Name, "no node has the id `9`"),
        ("/trainruns/0/frequencyId", json!(7), Name, "no frequency has the id `7`"),
        ("/trainruns/1/id", json!(1), Name, "another train run has the id"),
        ("/trainruns/1/direction", json!("loop"), Name, "unknown direction"),
        ("/metadata/trainrunFrequencies/0/frequency", json!(0), Number, "every 0 minutes"),
        ("/trainrunSections/0/targetArrival", json!({"time": 59}), Syntax, "`consecutiveTime`"),
        ("/trainrunSections/0/targetArrival/consecutiveTime", json!(9), Number, "arrives before"),
        ("/trainrunSections/0/targetArrival/consecutiveTime", json!(63), Number, "leaves before"),
        ("/trainrunSections/0/targetArrival/time", Value::Null, Model, "`IC1` at `B` has no time"),
        ("/nodes/1/transitions/0/port2Id", json!(23), Model, "goes on as another run, `S2`"),
        ("/nodes/0/ports/0/trainrunSectionId", json!(3), Model, "does not touch its node"),
    ] {
        assert!(assert_refused(changed(&[(path, value)]), kind, cause).location().is_some());
    }
}

#[test]
fn consecutive_times_that_were_never_worked_out_are_refused() {
    let mut file = file();
    for section in file["trainrunSections"].as_array_mut().unwrap() {
        for key in ["sourceDeparture", "targetArrival", "targetDeparture", "sourceArrival"] {
            section[key]["consecutiveTime"] = json!(0);
        }
    }
    assert_refused(file.to_string(), ErrorKind::Ambiguous, "times disagree");
}

#[test]
fn an_event_knows_its_line_whatever_its_name_holds() {
    let network = model(changed(&[("/trainruns/0/name", json!("1 via dep ot"))]));
    assert_eq!(network.name(0), "IC1 via dep ot to C dep A");
    assert_eq!(network.train(0).unwrap().1, "IC1 via dep ot to C");
}
