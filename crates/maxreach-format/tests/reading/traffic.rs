//! Supplements, headways and turnarounds; and arcs, connections and events that are picked by name.

use maxreach_core::{Place, Rational};
use maxreach_format::{ErrorKind, Model, System};

use super::{
    assert_noted,
    gtfs::{Feed, TIMES, TRIPS, arcs},
    model,
};

/// Trains between A and B, each with its name, its first station and its two times.
fn hourly(trains: &[(String, &str, i64, i64)], keys: &str) -> Model {
    let (mut arcs, mut entries) = (String::new(), String::new());
    for (train, from, leaves, arrives) in trains {
        let ends = [
            format!("\"{train} dep {from}\""),
            format!("\"{train} arr {}\"", if *from == "A" { "B" } else { "A" }),
        ];
        let (delay, tokens) = (arrives - leaves, arrives / 60);
        arcs += &format!(
            "{{ from = {}, to = {}, delay = {delay}, tokens = {tokens}, kind = 'drive' }},\n",
            ends[0], ends[1]
        );
        entries += &format!("{} = {leaves}\n{} = {}\n", ends[0], ends[1], arrives % 60);
    }
    model(format!("{keys}\nunit = 'min'\nperiod = 60\narcs = [{arcs}]\n[timetable]\n{entries}"))
}

fn shuttle(keys: &str) -> Model {
    let trains =
        [("IC to Bern", "A", 10, 40), ("R to Bern", "A", 58, 95), ("IC to Aarau", "B", 45, 68)];
    hourly(&trains.map(|(name, from, leaves, arrives)| (name.into(), from, leaves, arrives)), keys)
}

fn of_kind(model: &Model, kind: &str) -> Vec<Place> {
    let System::Graph { lower, .. } = model.system() else { panic!() };
    let all = lower.places().iter().enumerate();
    all.filter(|it| model.arc_kind(it.0) == Some(kind)).map(|it| *it.1).collect()
}

/// The time that the timetable gives an arc.
fn gap(model: &Model, arc: &Place) -> Rational {
    let timetable = model.timetable().unwrap();
    let start = timetable.schedule(arc.from, -i64::from(arc.tokens)).unwrap();
    timetable.schedule(arc.to, 0).unwrap().checked_sub(start).unwrap()
}

fn ends(model: &Model) -> Vec<String> {
    let System::Graph { lower, upper } = model.system() else { panic!() };
    lower
        .places()
        .iter()
        .zip(upper.places())
        .map(|(a, b)| format!("{}..{}", a.delay, b.delay))
        .collect()
}

#[test]
fn a_supplement_shortens_a_delay_before_it_gets_longer() {
    let file = "from,to,delay,kind\na,b,20,drive\nb,a,\"[10, 14]\",drive\na,a,1,wait\nb,b,-2,wait";
    let with = |amounts: &[&str]| {
        model(file).with_supplement(&Vec::from_iter(amounts.iter().map(|it| it.parse().unwrap())))
    };
    assert_eq!(ends(&with(&["drive=5%"]).unwrap()), ["19..19", "9.5..14", "1..1", "-2..-2"]);
    let most = with(&["drive=15%", "2"]).unwrap();
    assert_eq!(ends(&most), ["17..17", "8..14", "0..0", "-2..-2"]);
    assert_noted(&most, "shortens 3 arcs, of which 1 had less");
    assert_eq!(
        ends(&most.with_longer(&["drive=1".parse().unwrap()]).unwrap())[..2],
        ["17..18", "8..15"]
    );
    assert!(with(&["101%"]).is_err() && with(&["walk=1"]).is_err());
    let matrix = model("matrix = [[10, [20, 30]], [-inf, 40]]\nsupplement = '10%'");
    assert!(matrix == model("matrix = [[9, [18, 30]], [-inf, 36]]"));
}

#[test]
fn headways_go_round_the_period_and_each_end_has_its_own_order() {
    let model = shuttle("headway = 8");
    assert_eq!(
        arcs(&model, "headway"),
        [
            "IC to Bern dep A → R to Bern dep A: 8",
            "R to Bern dep A → IC to Bern dep A: 8",
            "R to Bern arr B → IC to Bern arr B: 5",
            "IC to Bern arr B → R to Bern arr B: 8",
        ]
    );
    assert!(of_kind(&model, "headway").iter().map(|it| it.tokens).eq([0, 1, 0, 1]));
    let again = model.clone().with_headway(3.into()).unwrap();
    assert!(again == model);
    assert_noted(&again, "2 ends of sections keep the file's own");
    assert_eq!(
        super::model("1,2\n3,4").with_headway(1.into()).unwrap_err().kind(),
        ErrorKind::Model
    );
}

#[test]
fn trips_are_linked_within_their_route() {
    let calls = "calls = [{ event = 'IC to Bern dep A', route = 'IC' }, { event = 'IC to Aarau dep B', route = 'IC' }]";
    let model = shuttle(&format!("turnaround = 4\n{calls}"));
    assert_eq!(
        arcs(&model, "turnaround"),
        ["IC to Aarau arr A → IC to Bern dep A: 4", "IC to Bern arr B → IC to Aarau dep B: 4"]
    );
    // Two minutes at A are too few, so the vehicle stands there for an hour more.
    assert!(
        of_kind(&model, "turnaround").iter().map(|it| gap(&model, it)).eq([62, 5].map(Into::into))
    );
}

/// The least that vehicles can stand in all, if each arrival takes a departure of its own.
fn least_standing(arrivals: &[i64], departures: &[i64], least: i64) -> i64 {
    let Some((first, rest)) = arrivals.split_first() else { return 0 };
    let taking = |nth: usize| {
        let others = [&departures[..nth], &departures[nth + 1..]].concat();
        least
            + (departures[nth] - first - least).rem_euclid(60)
            + least_standing(rest, &others, least)
    };
    (0..departures.len()).map(taking).min().unwrap()
}

#[test]
fn linked_trips_need_as_few_vehicles_as_any_matching_and_keep_the_timetable() {
    let mut random = fastrand::Rng::with_seed(25);
    for _ in 0..200 {
        let (count, least) = (random.usize(1..5), random.i64(1..70));
        let train = |nth: usize| {
            let leaves = 5 * random.i64(0..12);
            (format!("T{nth}"), ["A", "B"][nth % 2], leaves, leaves + 5 * random.i64(1..20))
        };
        let trains: Vec<_> = (0..2 * count).map(train).collect();
        let model = hourly(&trains, &format!("turnaround = {least}\nheadway = 7"));
        let expected = ["A", "B"].map(|station| {
            let arrivals =
                Vec::from_iter(trains.iter().filter(|it| it.1 != station).map(|it| it.3));
            least_standing(
                &arrivals,
                &Vec::from_iter(trains.iter().filter(|it| it.1 == station).map(|it| it.2)),
                least,
            )
        });
        let total = |kind| {
            of_kind(&model, kind).iter().map(|it| gap(&model, it).numerator() as i64).sum::<i64>()
        };
        assert_eq!(total("turnaround"), expected[0] + expected[1], "{trains:?}");
        assert_eq!(total("headway"), if count > 1 { 4 * 60 } else { 0 }, "{trains:?}");
        let all = ["turnaround", "headway"].map(|kind| of_kind(&model, kind)).concat();
        assert!(all.iter().all(|it| it.delay <= gap(&model, it)), "{trains:?}");
    }
}

#[test]
fn on_a_service_day_trips_are_linked_only_on_request_and_never_overnight() {
    let times = "x,,8:00:00,a,1\nx,8:30:00,,c,2\ny,,8:32:00,c,1\ny,9:00:00,,a,2\nz,,8:40:00,c,1\nz,9:10:00,,a,2\n";
    let day = Feed::new()
        .with("trips", format!("{TRIPS}r,work,x,,\nr,work,y,,\nr,work,z,,\n"))
        .with("stop_times", format!("{TIMES}{times}"))
        .model();
    assert_eq!(arcs(&day.clone().with_turnaround(300.into()).unwrap(), "turnaround"), [""; 0]);
    let blocks = format!("{TRIPS}r,work,x,v,\nr,work,y,,\nr,work,z,,\n");
    let planned = Feed::new().with("trips", blocks).with("stop_times", format!("{TIMES}{times}"));
    for model in [planned.model(), model(planned.model().to_toml())] {
        assert_eq!(arcs(&model.with_linked_trips(300.into()).unwrap(), "turnaround"), [""; 0]);
    }
    let linked = day.with_linked_trips(300.into()).unwrap();
    assert_eq!(arcs(&linked, "turnaround"), ["08:00 R to C arr C → 08:40 R to A dep C: 300"]);
}

#[test]
fn a_pattern_picks_the_arcs_and_connections_with_an_end_that_matches() {
    let longer =
        |amount: &str| shuttle("").with_longer(&[amount.parse().unwrap()]).map(|it| ends(&it));
    assert_eq!(longer("drive@*Bern*=3").unwrap(), ["30..33", "37..40", "23..23"]);
    assert_eq!(longer("@*arr A=3").unwrap(), ["30..30", "37..37", "23..26"]);
    assert!(longer("drive@Bern=3").unwrap_err().message().contains("must match a whole name"));
    let at_sign = model("from,to,delay,kind\na,a,1,x@y").with_longer(&["x@y=1".parse().unwrap()]);
    assert_eq!(ends(&at_sign.unwrap()), ["1..2"]);

    let model = shuttle(
        "connections = [{ from = 'R to Bern arr B', to = 'IC to Aarau dep B', delay = 3, tokens = 0, name = 'home' },
        { from = 'IC to Aarau arr A', to = 'R to Bern dep A', delay = 3, tokens = 0 }]",
    );
    let held = |pattern| model.clone().with_hold_on(&[pattern]).map(|it| arcs(&it, "change"));
    for pattern in ["home", "* B", "R to Bern arr B"] {
        assert_eq!(held(pattern).unwrap(), ["R to Bern arr B → IC to Aarau dep B: 3"]);
    }
    assert_eq!(held("IC*→ R *").unwrap(), ["IC to Aarau arr A → R to Bern dep A: 3"]);
    assert_eq!(held("Home").unwrap_err().kind(), ErrorKind::Name);
}

#[test]
fn a_planners_words_name_one_event_or_none() {
    let trains = ["IC1 to St. Gallen", "IC1 to Genève"].map(String::from);
    let stations = [["Genève", "Bern", "St. Gallen"], ["St. Gallen", "Bern", "Genève"]];
    let (mut arcs, mut entries) = (String::new(), String::new());
    for (nth, (train, [first, middle, last])) in (0..).zip(trains.iter().zip(stations)) {
        let calls = [("dep", first), ("arr", middle), ("dep", middle), ("arr", last)];
        let names = calls.map(|(kind, station)| format!("'{train} {kind} {station}'"));
        arcs.extend(
            names.windows(2).map(|it| {
                format!("{{ from = {}, to = {}, delay = 1, tokens = 0 }},", it[0], it[1])
            }),
        );
        entries.extend((0..).zip(&names).map(|(at, name)| format!("{name} = {}\n", 10 * at + nth)));
    }
    let model =
        model(format!("unit = 'min'\nperiod = 60\narcs = [{arcs}]\n[timetable]\n{entries}"));
    let named = |words| model.delayed_node(words).map(|it| model.name(it).into_owned());
    for words in
        ["ic1 from Bern to geneve", "Bern 8:21", "the IC1 to Genève at Bern", "departure Bern 0:21"]
    {
        assert_eq!(named(words).unwrap(), "IC1 to Genève dep Bern", "{words}");
    }
    assert_eq!(named("IC1 from St Gallen").unwrap(), "IC1 to Genève dep St. Gallen");
    assert_eq!(named("IC1 from Bern").unwrap_err().kind(), ErrorKind::Ambiguous);
    for words in
        ["IC1 from Bren to Genève", "from Bern 8:22", "8:21 to Genève", "IC from Bern to Genève"]
    {
        let error = named(words).unwrap_err().to_string();
        assert_eq!(
            error.lines().nth(1),
            Some("  `IC1 to Genève dep Bern`, due at 01:21"),
            "{error}"
        );
    }
}
