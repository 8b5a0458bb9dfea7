//! GTFS feeds: what their files become, and what is refused.

use std::{
    collections::BTreeMap,
    fs,
    io::{Cursor, Write},
};

use maxreach_format::{ErrorKind, Format, Model, ReadOptions, Result, System};
use zip::{ZipWriter, write::SimpleFileOptions};

use super::{assert_noted, assert_warned};

const WEEK: &str =
    "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n";
pub(super) const TRIPS: &str = "route_id,service_id,trip_id,block_id,direction_id\n";
pub(super) const TIMES: &str = "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n";
const TRANSFERS: &str =
    "from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_trip_id,to_route_id\n";

/// Files by their names, less `.txt`.
#[derive(Clone)]
pub(super) struct Feed(BTreeMap<String, Vec<u8>>);

impl Feed {
    /// One train from A by B to C, on weekdays.
    pub(super) fn new() -> Self {
        Self(BTreeMap::new())
            .with("calendar", format!("{WEEK}work,1,1,1,1,1,0,0,20260301,20260331\n"))
            .with("routes", "route_id,route_short_name\nr,R\ns,S\nt,T\n")
            .with("stops", "stop_id,stop_name,parent_station\na,A,\nb,B1,B\nb2,B2,B\nB,B,\nc,C,\n")
            .with("trips", format!("{TRIPS}r,work,r1,,0\n"))
            .with("stop_times", format!("{TIMES}r1,8:00:00,8:00:00,a,1\nr1,08:10:00,08:11:00,b,2\nr1,08:30:00,08:30:00,c,3\n"))
    }

    pub(super) fn with(mut self, name: &str, content: impl Into<Vec<u8>>) -> Self {
        self.0.insert(name.into(), content.into());
        self
    }

    fn and(mut self, name: &str, rows: &str) -> Self {
        self.0.get_mut(name).unwrap().extend(rows.bytes());
        self
    }

    fn without(mut self, name: &str) -> Self {
        self.0.remove(name);
        self
    }

    fn each(self, change: impl Fn(String) -> Vec<u8>) -> Self {
        Self(
            self.0
                .into_iter()
                .map(|(name, it)| (name, change(String::from_utf8(it).unwrap())))
                .collect(),
        )
    }

    /// Adds a trip of two stops.
    fn and_trip(self, row: &str, [from, leaves, to, arrives]: [&str; 4]) -> Self {
        let id = row.split(',').nth(2).unwrap();
        let times = format!("{id},,{leaves},{from},1\n{id},{arrives},,{to},2\n");
        self.and("trips", &format!("{row}\n")).and("stop_times", &times)
    }

    fn zip(&self, folders: &[&str]) -> Vec<u8> {
        let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
        for (folder, (name, content)) in
            folders.iter().flat_map(|at| self.0.iter().map(move |it| (at, it)))
        {
            archive
                .start_file(format!("{folder}{name}.txt"), SimpleFileOptions::default())
                .unwrap();
            archive.write_all(content).unwrap();
        }
        archive.finish().unwrap().into_inner()
    }

    fn read_with(&self, options: &ReadOptions) -> Result<Model> {
        Model::from_bytes(&self.zip(&[""]), "feed.zip", options)
    }

    #[track_caller]
    pub(super) fn model(&self) -> Model {
        self.read_with(&on(WEDNESDAY)).unwrap_or_else(|error| panic!("{error}"))
    }

    #[track_caller]
    fn assert_refused(&self, cause: &str) {
        let error = self.read_with(&on(WEDNESDAY)).map(|it| it.names()).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

const WEDNESDAY: &str = "2026-03-04";

fn on(date: &str) -> ReadOptions {
    ReadOptions::default().with_date(Some(date.parse().unwrap()))
}

/// `from → to: delay` for each arc of a kind.
pub(super) fn arcs(model: &Model, kind: &str) -> Vec<String> {
    let System::Graph { lower, .. } = model.system() else { panic!() };
    let all = lower.places().iter().enumerate().filter(|it| model.arc_kind(it.0) == Some(kind));
    all.map(|(_, it)| format!("{} → {}: {}", model.name(it.from), model.name(it.to), it.delay))
        .collect()
}

fn trains(model: &Model) -> Vec<&str> {
    let mut all: Vec<_> = (0..model.events()).map(|it| model.train(it).unwrap().1).collect();
    all.dedup();
    all
}

/// The onward train of each connection, with the time that the change needs.
fn changes(model: &Model) -> Vec<String> {
    let all = model.connections().iter();
    all.map(|it| format!("{}: {}", model.train(it.to).unwrap().1, it.delay)).collect()
}

#[test]
fn a_trip_is_its_drives_and_waits_at_step_one() {
    let model = Feed::new().model();
    assert_eq!(
        arcs(&model, "drive"),
        [
            "08:00 R to C dep A → 08:00 R to C arr B: 600",
            "08:00 R to C dep B → 08:00 R to C arr C: 1140"
        ]
    );
    assert_eq!(arcs(&model, "wait"), ["08:00 R to C arr B → 08:00 R to C dep B: 60"]);
    let due = (0..4).map(|event| model.timetable().unwrap().schedule(event, 1).unwrap());
    assert!(due.eq([28_800, 29_400, 29_460, 30_600].map(Into::into)));
    assert_eq!((model.horizon(), model.date().unwrap().to_string()), (Some(1), WEDNESDAY.into()));
}

#[test]
fn a_feed_is_the_same_however_it_is_saved() {
    let feed = Feed::new()
        .and("stops", "z,Zürich,\n")
        .and_trip("s,work,s1,,", ["b2", "08:20:00", "z", "08:40:00"]);
    let expected = feed.model();
    assert_eq!(changes(&expected), ["08:20 S to Zürich: 0"]);
    let reversed = |text: String| {
        let (header, rows) = text.split_once('\n').unwrap();
        [header].into_iter().chain(rows.lines().rev()).collect::<Vec<_>>().join("\n").into_bytes()
    };
    let saved: [&dyn Fn(String) -> Vec<u8>; 11] = [
        &reversed,
        &|it| format!("\u{feff}{it}").into(),
        &|it| it.replace('\n', "\r\n").into(),
        &|it| it.replace('\n', "\r").into(),
        &|it| it.replace('\n', ",,\n\n,,\n").into(),
        &|it| it.replace(',', ";").into(),
        &|it| it.replace(',', " , ").into(),
        &|it| format!("\"{}\"", it.trim_end().replace(',', "\",\"").replace('\n', "\"\n\"")).into(),
        &|it| format!("{it}{}", it.split_once('\n').unwrap().1).into(),
        &|it| {
            format!("\u{feff}{}", it.replace(',', "\t"))
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect()
        },
        &|it| it.chars().map(|it| it as u8).collect(),
    ];
    for (nth, save) in saved.into_iter().enumerate() {
        assert!(feed.clone().each(save).model() == expected, "form {nth}");
    }

    let read = |bytes: Vec<u8>| Model::from_bytes(&bytes, "", &on(WEDNESDAY));
    assert!(read(feed.zip(&["gtfs/", "__MACOSX/gtfs/"])).unwrap() == expected);
    assert_eq!(read(feed.zip(&["bus/", "rail/"])).unwrap_err().kind(), ErrorKind::Ambiguous);
    let outer = tempfile::tempdir().unwrap();
    let (folder, archive) = (outer.path().join("feed"), outer.path().join("download"));
    fs::create_dir(&folder).unwrap();
    feed.0.iter().for_each(|(name, it)| fs::write(folder.join(format!("{name}.txt")), it).unwrap());
    fs::write(&archive, feed.zip(&[""])).unwrap();
    for path in [outer.path(), &folder, &folder.join("trips.txt"), &archive] {
        assert!(Model::read(path, &on(WEDNESDAY)).unwrap() == expected, "{}", path.display());
    }
}

#[test]
fn line_numbers_hold_across_buffers_with_any_line_ends() {
    let rows: String = (4..9_000).map(|nth| format!("r1,,,c,{nth}\n")).collect();
    let feed = Feed::new().and("stop_times", &rows).and("stop_times", "\nr1,,,nowhere,9000");
    for end in ["\n", "\r\n", "\r"] {
        let feed = feed.clone().each(|it| it.replace('\n', end).into());
        feed.assert_refused("stop_times.txt:9002:6: stop_id `nowhere` is not in stops.txt");
    }
}

#[test]
fn the_calendars_pick_the_trips_of_the_day() {
    let feed = Feed::new()
        .with(
            "calendar_dates",
            "service_id,date,exception_type\nwork,20260305,2\nfair,20260305,1\nfair,20260404,1\n",
        )
        .and_trip("s,fair,s1,,", ["a", "09:00:00", "c", "09:30:00"]);
    let day = |date| {
        feed.read_with(&on(date)).map(|it| trains(&it).join(", ")).map_err(|it| it.to_string())
    };
    for date in ["2026-03-02", "2026-03-06", "20260331"] {
        assert_eq!(day(date).unwrap(), "08:00 R to C");
    }
    assert_eq!(["2026-03-05", "2026-04-04"].map(|it| day(it).unwrap()), ["09:00 S to C"; 2]);
    let covered = "the feed has trips from 2026-03-02 to 2026-04-04";
    assert_eq!(
        day("2026-03-07").unwrap_err(),
        format!("feed.zip: no trip runs on Saturday 2026-03-07; {covered}")
    );
    assert!(day("2026-04-01").is_err());
    assert!(feed.read_with(&ReadOptions::default()).unwrap_err().to_string().ends_with(covered));

    let torn = feed.clone().and("calendar_dates", "fair,20260304,1\nfair,20260304,2\n").model();
    assert_warned(&torn, "both added and removed");
    assert_eq!(trains(&torn), ["08:00 R to C"]);
    let misspelt =
        feed.clone().and("calendar_dates", "wrok,20260305,2\n").and("trips", "r,wrok,r2,,\n");
    assert_warned(&misspelt.model(), "days removed and none given, so its trips never run: `wrok`");
    let dates_alone = feed.without("calendar").and("calendar_dates", "work,20260304,1\n");
    assert_eq!(dates_alone.model().events(), 4);
}

#[test]
fn frequencies_repeat_a_trip_up_to_their_end() {
    let feed = Feed::new().with(
        "frequencies",
        "trip_id,start_time,end_time,headway_secs\nr1,23:30:00,24:30:00,1800\nr1,24:30:00,24:31:00,45\n",
    );
    let model = feed.model();
    assert_eq!(trains(&model), ["23:30 R to C", "24:00 R to C", "24:30 R to C", "24:30:45 R to C"]);
    assert_eq!(model.timetable().unwrap().schedule(7, 1), Ok((86_400 + 1_800).into()));
    let between =
        |span: &str| feed.read_with(&on(WEDNESDAY).with_between(Some(span.parse().unwrap())));
    assert_eq!(trains(&between("23:31-24:30:45").unwrap()), ["24:00 R to C", "24:30 R to C"]);
    assert!(between("7:00-9:00").unwrap_err().message().contains("starts in 07:00:00-09:00:00"));
    // Millions of trips are refused before any has a name.
    feed.and("frequencies", "r1,0:00:00,999:00:00,1\n")
        .assert_refused("too many events: the limit is 2,000,000");
}

#[test]
fn routes_are_chosen_by_name_or_id() {
    let feed = Feed::new().and_trip("s,work,s1,,", ["a", "09:00:00", "c", "109:30:00"]);
    let chosen = |patterns: &[&str]| feed.read_with(&on(WEDNESDAY).with_routes(patterns));
    assert_eq!(
        arcs(&chosen(&["s"]).unwrap(), "drive"),
        ["09:00 S to C dep A → 09:00 S to C arr C: 361800"]
    );
    assert_eq!(
        [&["R"][..], &["R", "S*"], &["*"]].map(|it| chosen(it).unwrap().events()),
        [4, 6, 6]
    );
    assert!(chosen(&["R", "X"]).unwrap_err().message().contains("no route named `X`"));
}

#[test]
fn odd_trips_are_shortened_or_left_out_aloud() {
    let loop_line =
        "l,,,c,0\nl,9:00:00,,a,1\nl,,,b,2\nl,,9:20:00,c,3\nl,9:30:00,,a,4\nl,9:40:00,,c,5\n";
    let model = Feed::new()
        .and_trip("s,work,back,,", ["a", "23:50:00", "c", "00:10:00"])
        .and_trip("r,work,twin,,", ["a", "08:00:00", "c", "08:25:00"])
        .and("trips", "t,work,l,,\nt,work,empty,,\n")
        .and("stop_times", loop_line)
        .model();
    assert_eq!(trains(&model), ["08:00 R to C (r1)", "08:00 R to C (twin)", "09:00 T to C"]);
    assert_eq!(arcs(&model, "drive")[5], "09:00 T to C dep A #2 → 09:00 T to C arr C #2: 600");
    assert_noted(&model, "2 stops have no time");
    assert_warned(&model, "its times run backward: `back`");
    assert_warned(&model, "fewer than two stops with times: `empty`");
}

#[test]
fn a_block_ties_the_trips_of_all_its_services_unless_they_overlap() {
    let model = Feed::new()
        .and(
            "calendar",
            "wed,0,0,1,0,0,0,0,20260101,20261231\nsun,0,0,0,0,0,0,1,20260101,20261231\n",
        )
        .and_trip("s,work,third,v,", ["a", "10:25:00", "c", "11:00:00"])
        .and_trip("t,wed,second,v,", ["c", "09:32:00", "a", "10:30:00"])
        .and_trip("s,sun,idle,v,", ["c", "09:31:00", "a", "09:32:00"])
        .and_trip("s,work,first,v,", ["a", "09:00:00", "c", "09:30:00"])
        .model();
    let turn = "09:00 S to C arr C → 09:32 T to A dep C";
    assert_eq!(arcs(&model, "turnaround"), [format!("{turn}: 0")]);
    assert_warned(&model, "`second` and `third`");
    for (least, given) in [(90, 90), (300, 120)] {
        let model = model.clone().with_turnaround(least.into()).unwrap();
        assert_eq!(arcs(&model, "turnaround"), [format!("{turn}: {given}")]);
    }
}

#[test]
fn the_most_specific_rule_times_or_forbids_a_change() {
    let feed = Feed::new()
        .and_trip("s,work,s1,,0", ["b2", "08:12:00", "a", "09:00:00"])
        .and_trip("s,work,s2,,0", ["b2", "08:42:00", "a", "09:30:00"])
        .and_trip("s,work,s3,,1", ["b2", "08:50:00", "c", "09:30:00"])
        .and_trip("r,work,r2,,1", ["b", "08:15:00", "a", "09:00:00"]);
    let with = |rules: &str| feed.clone().with("transfers", format!("{TRANSFERS}{rules}")).model();
    let [first, later] = [["08:12", "08:50"], ["08:42", "08:50"]].map(|[out, back]| {
        move |least| [format!("{out} S to A: {least}"), format!("{back} S to C: {least}")]
    });
    assert_eq!(changes(&with("")), first(0));
    assert_eq!(changes(&with("B,B,2,120,,\n")), first(120));
    assert_eq!(changes(&with("B,B,2,121,,\n")), later(121));
    assert_eq!(changes(&with("B,B,2,180,,\nb,b2,1,,,\n")), first(0));
    assert_eq!(changes(&with("b,b2,3,,,\n")), [""; 0]);
    assert_eq!(changes(&with("b,b2,3,,,\nB,B,2,60,,s\n")), first(60));
    assert_eq!(changes(&with("B,B,2,60,,s\nB,B,2,300,r1,\n")), later(300));
    assert_eq!(changes(&with("b,b2,3,,,\nb,b,2,30,,r\n")), ["08:15 R to A: 30"]);

    let lacks =
        |rules| Vec::from_iter(with(rules).connections().iter().map(|it| it.just_missed_by()));
    assert_eq!(lacks("B,B,2,300,,\n"), [Some(180.into()), None]);
    assert_eq!(lacks("B,B,2,301,,\n"), [None, None]);
    assert_noted(&with("B,B,2,2401,,\n"), "just misses the last departure");

    let header = TIMES.replace('\n', ",drop_off_type\n");
    let through = feed.each(|it| it.replace(TIMES, &header).replace(",b,2\n", ",b,2,1\n").into());
    assert_eq!(changes(&through.model()), [""; 0]);
}

#[test]
fn a_named_pair_of_trips_and_staying_aboard_are_connections() {
    let feed = Feed::new()
        .and_trip("s,work,s1,,0", ["b2", "08:12:00", "a", "09:00:00"])
        .and_trip("s,work,s2,,0", ["b2", "08:16:00", "c", "09:00:00"]);
    let header =
        "from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_trip_id,to_trip_id\n";
    let with = |rules: &str| feed.clone().with("transfers", format!("{header}{rules}")).model();
    assert_eq!(changes(&with("b,b2,1,,r1,s2\n")), ["08:12 S to A: 0", "08:16 S to C: 0"]);
    assert_eq!(changes(&with("b,b2,2,,r1,s1\n")), ["08:12 S to A: 0"]);
    assert_warned(&with("b,b2,2,600,r1,s2\n"), "cannot be made even on time");

    let through = Feed::new()
        .with("transfers", format!("{header}c,c,2,180,,\n"))
        .and_trip("s,work,s1,v,0", ["a", "09:00:00", "c", "09:10:00"])
        .and_trip("t,work,t1,v,0", ["c", "09:11:00", "a", "09:20:00"]);
    assert_eq!(changes(&through.model()), ["09:11 T to A: 180", "09:11 T to A: 0"]);
    let alone = through.read_with(&on(WEDNESDAY).with_routes(["S"])).unwrap();
    assert_noted(&alone, "1 trip shares its vehicle with routes that are left out");
    assert_noted(&alone, "there are no connections");
}

#[test]
fn a_station_that_a_tool_has_dropped_or_respelt_still_ties_its_stops() {
    let feed = Feed::new().and_trip("s,work,s1,,0", ["b2", "08:12:00", "a", "09:00:00"]);
    let stops = "stop_id,stop_name,parent_station\na,A,\nb,B1,20.0\nb2,B2,20.0\nc,C,\n";
    let dropped = feed.clone().with("stops", stops).model();
    assert_warned(&dropped, "no parent_station has a row");
    let respelt = feed.with("stops", format!("{stops}20,B,\n")).model();
    for (model, name) in [(dropped, "08:00 R to C arr B1"), (respelt, "08:00 R to C arr B")] {
        assert_eq!((&*model.name(1), &*changes(&model)), (name, &["08:12 S to A: 0".into()][..]));
    }
}

#[test]
fn words_never_pick_a_longer_station_a_trips_start_or_a_stops_number() {
    let model = Feed::new()
        .and("stops", "w,B West,\nt1,Terminal 1,\n")
        .and_trip("s,work,s1,,", ["w", "09:00:00", "a", "09:20:00"])
        .and_trip("t,work,t1,,", ["t1", "10:00:00", "a", "10:20:00"])
        .model();
    for words in ["S from B", "from B 9:00", "R from B at 8:00", "1 at 10:00", "1 Terminal"] {
        assert_eq!(model.delayed_node(words).unwrap_err().kind(), ErrorKind::Name, "{words}");
    }
    let found =
        ["S from B West", "R from B at 8:11", "Terminal 1"].map(|it| model.delayed_node(it));
    assert_eq!(found, [4, 2, 6].map(Ok));
}

#[test]
fn a_fault_is_refused_with_its_place() {
    let feed = Feed::new;
    let unused = || {
        feed().and("calendar", "sun,0,0,0,0,0,0,1,20260101,20261231\n").and("trips", "s,sun,s1,,\n")
    };
    for (feed, cause) in [
        (feed().without("stops"), "feed.zip/stops.txt: this file of the feed is missing"),
        (feed().without("stop_times"), "stop_times.txt: this file of the feed is missing"),
        (feed().with("trips", "\n"), "trips.txt: the file is empty"),
        (feed().and("stops", "d,D,X\n"), "stops.txt:7:5: parent_station `X` is not in stops.txt"),
        (feed().without("calendar"), "and so is calendar_dates.txt"),
        (
            feed().with("trips", "route_id,trip_id\nr,r1\n"),
            "trips.txt:1:1: the column `service_id` is missing",
        ),
        (feed().with("routes", "route_id,route_id\nr,r\n"), "is the name of two columns"),
        (feed().and("trips", "x,work,x1,,\n"), "trips.txt:3:1: route_id `x` is not in routes.txt"),
        (
            feed().and("trips", "r,rest,x1,,\n"),
            "trips.txt:3:3: service_id `rest` is not in calendar.txt",
        ),
        (feed().and("trips", "s,work,r1,,0\n"), "trips.txt:3:8: trip_id `r1` is in an earlier row"),
        (
            feed().and("trips", "r,work,r2,\"v,\nr,work,r3,,\n"),
            "trips.txt:3:1: a quote in this row is not closed",
        ),
        (
            feed().and("stops", "d,Main St, north,B\n"),
            "stops.txt:7:1: this row has 4 cells, but the header has 3",
        ),
        (
            feed().and("stop_times", "x,9:00:00,9:00:00,a,1\n"),
            "stop_times.txt:5:1: trip_id `x` is not in trips.txt",
        ),
        (
            unused().and("stop_times", "s1,9:60:00,,a,1\n"),
            "stop_times.txt:5:4: arrival_time `9:60:00` is no time",
        ),
        (feed().and("stop_times", "r1,,09:00,a,4\n"), "departure_time `09:00` is no time"),
        (feed().and("stop_times", "r1,,09:00:00,a,\n"), "`stop_sequence` is blank"),
        (feed().and("stop_times", "r1,,09:00:00,a"), "this row has 4 cells"),
        (
            feed().and("stop_times", "r1,,09:00:00,a,3\n"),
            "two different rows with the stop_sequence 3",
        ),
        (feed().and("stop_times", &"x".repeat(1_200_000)), "too many bytes in one row"),
        (
            feed().and("calendar", "x,1,1,1,1,1,1,1,20260230,20260331\n"),
            "start_date `20260230` is no date",
        ),
        (
            feed().and("calendar", "x,1,1,yes,1,1,1,1,20260201,20260331\n"),
            "wednesday `yes` is no number from 0 to 1",
        ),
        (
            feed().with(
                "frequencies",
                "trip_id,start_time,end_time,headway_secs\nr1,8:00:00,9:00:00,0\n",
            ),
            "more than 0",
        ),
        (
            feed().with("transfers", format!("{TRANSFERS}b,x,1,,,\n")),
            "transfers.txt:2:3: to_stop_id `x` is not in",
        ),
    ] {
        feed.assert_refused(cause);
    }
    let cut = feed().zip(&[""]);
    let error = Model::from_bytes(&cut[..cut.len() / 2], "feed.zip", &on(WEDNESDAY)).unwrap_err();
    assert!(error.message().starts_with("the zip archive cannot be read"), "{error}");
    for options in [on(WEDNESDAY), ReadOptions::default().with_format(Some(Format::Gtfs))] {
        let error = Model::from_bytes(b"1,2\n3,4\n", "", &options).unwrap_err();
        assert!(error.message().contains("this is no GTFS feed"), "{error}");
    }
}

#[test]
fn a_file_past_the_limit_is_refused_by_its_size() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(format!("{name}.txt"));
    Feed::new().0.iter().for_each(|(name, it)| fs::write(path(name), it).unwrap());
    fs::File::create(path("stop_times")).unwrap().set_len(4_000_000_001).unwrap();
    assert_eq!(Model::read(folder.path(), &on(WEDNESDAY)).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_day_is_a_model_file_with_its_stops_and_routes() {
    let day = Feed::new()
        .and_trip("s,work,s1,,0", ["b2", "08:09:00", "c", "25:00:00"])
        .and_trip("s,work,s2,,0", ["b2", "08:39:00", "c", "25:30:00"])
        .model();
    let text = day.to_toml();
    let again = super::model(&text);
    assert!(again == day && again.to_toml() == text && again.notes().is_empty());
    assert_eq!(again.connections()[0].just_missed_by(), Some(60.into()));
    // The trains of R and S leave B from different platforms.
    let [ours, theirs] =
        [day, again].map(|it| arcs(&it.with_headway(60.into()).unwrap(), "headway"));
    assert!(ours.len() == 2 && ours == theirs, "{ours:?}");

    for (from, to, cause) in [
        ("\"08:10:00\"", "\"08:10\"", "for a time of day, add `:00`"),
        ("delay = 600, tokens = 0", "delay = 600", "needs `tokens = 0`"),
        ("unit = \"s\"", "unit = \"min\"", "counts seconds"),
        ("unit = \"s\"", "", "needs a `unit`"),
    ] {
        let error = super::read(text.replace(from, to)).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
