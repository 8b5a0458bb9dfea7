"""GTFS feeds, what timetable files leave out, and picking by name."""

import csv
import datetime
import io
import math
import warnings
import zipfile
from fractions import Fraction

import maxreach
import pandas as pd
import pytest
from maxreach import InputError, InputTypeError, Model, Note

pytestmark = pytest.mark.filterwarnings("ignore::maxreach.Note")

#: One vehicle runs from Ash to Cove and back. A second IC follows it as far as Birch, where the
#: change to the S takes 2 minutes.
FEED = {
    "stops.txt": """stop_id,stop_name,parent_station
        a,Ash,
        b,Birch,
        b1,Birch 1,b
        b2,Birch 2,b
        c,Cove,
        d,Dale,""",
    "routes.txt": """route_id,route_short_name
        i,IC
        s,S""",
    "calendar_dates.txt": """service_id,date,exception_type
        week,20260304,1
        fair,20260308,1""",
    "trips.txt": """route_id,service_id,trip_id,block_id
        i,week,i1,v
        i,week,i2,v
        i,week,i3,
        s,week,s1,
        s,week,s2,
        s,week,s3,
        s,fair,s4,""",
    "stop_times.txt": """trip_id,arrival_time,departure_time,stop_id,stop_sequence
        i1,08:00:00,08:00:00,a,1
        i1,08:10:00,08:11:00,b1,2
        i1,08:31:00,08:31:00,c,3
        i2,08:40:00,08:40:00,c,1
        i2,09:10:00,09:10:00,a,2
        i3,08:04:00,08:04:00,a,1
        i3,08:14:00,08:14:00,b1,2
        s1,08:15:00,08:15:00,b2,1
        s1,08:25:00,08:25:00,d,2
        s2,08:30:00,08:30:00,d,1
        s2,08:40:00,08:40:00,b2,2
        s3,08:45:00,08:45:00,b2,1
        s3,08:55:00,08:55:00,d,2
        s4,24:30:00,24:30:00,b2,1
        s4,24:40:00,24:40:00,d,2""",
    "transfers.txt": """from_stop_id,to_stop_id,transfer_type,min_transfer_time
        b1,b2,2,120""",
}
DAY = "2026-03-04"
FIRST = "08:00 IC to Cove dep Ash"
LATE = {FIRST: 300}
TIGHT = "08:00 IC to Cove arr Birch → 08:15 S to Dale dep Birch"
MISSED = "08:04 IC to Birch arr Birch → 08:45 S to Dale dep Birch"


def at(hour, minute):
    return 3600 * hour + 60 * minute


def trains(model):
    return sorted({event[:5] for event in model.events})


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "feed").mkdir()
    for name, text in FEED.items():
        (tmp_path / "feed" / name).write_text("\n".join(map(str.strip, text.splitlines())))
    return tmp_path / "feed"


@pytest.fixture
def feed(folder):
    with zipfile.ZipFile(folder.with_suffix(".zip"), "w", zipfile.ZIP_DEFLATED) as archive:
        for name in FEED:
            archive.write(folder / name, name)
    return folder.with_suffix(".zip")


@pytest.fixture
def day(feed):
    return maxreach.read(feed, date=DAY)


def test_a_folder_an_archive_and_its_bytes_are_one_model(folder, feed, day):
    assert (day.unit, day.date, len(day.events)) == ("s", datetime.date(2026, 3, 4), 14)
    assert day.simulate().end[:4] == [at(8, 0), at(8, 10), at(8, 11), at(8, 31)]
    assert repr(day).startswith(f"<Model of 14 events: '{FIRST}', ")
    for same in (
        maxreach.read(folder, date=DAY),
        maxreach.read(io.BytesIO(feed.read_bytes()), date=DAY),
        maxreach.parse(feed.read_bytes(), date=DAY),
    ):
        assert same.to_toml() == day.to_toml()


@pytest.mark.parametrize(
    "date",
    [
        "20260308",
        datetime.date(2026, 3, 8),
        datetime.datetime(2026, 3, 8),
        pd.Timestamp("2026-03-08"),
        pd.Timestamp("2026-03-08T00:00+09:00"),
    ],
)
def test_a_date_picks_its_trips(feed, date):
    sunday = maxreach.read(feed, date=date)
    assert (sunday.date, sunday.simulate().end) == (
        datetime.date(2026, 3, 8),
        [at(24, 30), at(24, 40)],
    )


@pytest.mark.parametrize(
    ("setting", "value", "error"),
    [
        ("date", "4 March", InputError),
        ("date", datetime.datetime(2026, 3, 4, 8), InputError),
        ("date", pd.Timestamp("2026-03-04") + pd.Timedelta(1, "ns"), InputError),
        ("date", pd.NaT, InputError),
        ("date", 20260304, InputTypeError),
        ("between", "09:00-07:00", InputError),
        ("between", ("07:00", "09:00"), InputTypeError),
        ("route", [1], InputTypeError),
        ("supplement", "some", InputError),
        ("headway", True, InputError),
        ("link_trips", "no", InputTypeError),
        ("hold", ["all", "*Elm*"], InputError),
        ("hold", [None], InputError),
        ("unit", "h", InputError),
    ],
)
def test_a_bad_setting_is_named(feed, setting, value, error):
    with pytest.raises(error, match=f"`{setting}`") as caught:
        maxreach.read(feed, **{"date": DAY, setting: value})
    assert caught.value.setting == setting


def test_a_feed_needs_a_date_and_no_other_file_takes_one(feed):
    with pytest.raises(InputError, match=r"(?s)`date`.*from 2026-03-04 to 2026-03-08"):
        maxreach.read(feed)
    with pytest.raises(InputError, match="`date` does not apply"):
        maxreach.parse("1", date=DAY)


def test_a_part_of_the_day_and_some_routes(feed):
    def read(**options):
        return trains(maxreach.read(feed, date=DAY, **options))

    assert read(between="08:04-08:40") == ["08:04", "08:15", "08:30"]
    assert read(route="S") == ["08:15", "08:30", "08:45"]
    assert read(route=["I*", "s"], between="08:35-09:00") == ["08:40", "08:45"]


def test_a_note_on_what_the_feed_lacks_goes_once_that_is_given(feed):
    def named(**options):
        with pytest.warns(Note) as given:
            notes = maxreach.read(feed, date=DAY, **options).notes
        assert notes == [str(it.message) for it in given]
        return [it for it in ("`supplement`", "`headway`") if it in " ".join(notes)]

    assert named() == ["`supplement`", "`headway`"]
    assert named(supplement="5%") == ["`headway`"]
    assert named(supplement="5%", headway=90) == []


@pytest.mark.parametrize(
    ("changes", "total", "late_trains", "last"),
    [
        ({}, 4 * 300, 1, at(8, 36)),
        # The drives of 10 and 20 minutes make up 1 and 2.
        ({"supplement": {"drive": "10%"}}, 300 + 240 + 240 + 120, 1, at(8, 33)),
        # The second IC leaves at 08:07 in place of 08:04.
        ({"headway": 120}, 4 * 300 + 2 * 180, 2, at(8, 36)),
        # The way back starts at 08:43 in place of 08:40.
        ({"turnaround": "7:00"}, 4 * 300 + 2 * 180, 2, at(9, 13)),
        # The S leaves at 08:17 in place of 08:15.
        ({"hold": "08:15 S*"}, 4 * 300 + 2 * 120, 2, at(8, 36)),
    ],
)
def test_each_change_passes_a_delay_on(feed, day, changes, total, late_trains, last):
    for run in (
        day.simulate(late=LATE, **changes),
        day.changed(**changes).simulate(late=LATE),
        maxreach.read(feed, date=DAY, late=LATE, **changes).simulate(),
        maxreach.parse(day.to_toml(late=LATE, **changes)).simulate(),
    ):
        found = run.knock_on
        assert (found.total, found.trains) == (total, late_trains)
        assert found.on_time_after == last - at(8, 0)
    row = day.rank(300, **changes)[FIRST]
    assert (row.total, row.due, row.on_time_after) == (total, at(8, 0), last - at(8, 0))


def test_linked_trips_share_a_vehicle(day):
    """The S has 5 minutes at each end, and so 1 to spare if it needs 4."""

    def total(**changes):
        return day.simulate(late={"08:15 S to Dale dep Birch": 400}, **changes).knock_on.total

    assert total(turnaround=240, link_trips=False) == 2 * 400
    assert total(link_trips=True) == 2 * (400 + 100)
    assert total(turnaround=240, link_trips=True) == 2 * (400 + 340 + 280)


def test_a_supplement_comes_before_longer(day):
    """600 seconds less a tenth are 540, and those may take a fifth longer."""
    found = day.bound('late("08:04 IC to Birch arr Birch")', longer="20%", supplement="10%")
    assert found.max.value == 540 + 108 - 600


@pytest.mark.parametrize(
    ("hold", "left"),
    [
        (180, [MISSED]),
        ("3:00", [MISSED]),
        (Fraction(539, 3), [TIGHT, MISSED]),
        ("08:04*", [TIGHT]),
        ([180.0, "*08:45*"], []),
        (("all",), []),
        ([], [TIGHT, MISSED]),
    ],
)
def test_connections_are_held_by_slack_or_by_name(day, hold, left):
    found = day.verify(always="true", hold=hold)
    assert [it.name for it in found.requirements if it.is_connection] == left


def test_a_planner_s_words_name_an_event(day):
    with pytest.warns(Note, match="08:04 IC to Birch dep Ash"):
        found = day.simulate(late={"IC from Ash 8:04": 60}).knock_on
    assert {it.event for it in found.late_events} == {
        "08:04 IC to Birch dep Ash",
        "08:04 IC to Birch arr Birch",
    }
    with pytest.raises(InputError, match="fits 2 events"):
        day.simulate(late={"IC from Ash": 60})


def test_a_connection_has_its_planned_time_and_what_it_just_misses(day):
    found = day.verify(always="true", late=LATE).requirements
    assert [(it.planned, it.margin, it.just_missed_by, it.passengers) for it in found[1:]] == [
        (300, 300 - 120 - 300, None, None),
        (31 * 60, 31 * 60 - 120, 60, None),
    ]
    assert (found[0].planned, found[0].just_missed_by) == (None, None)


def test_a_model_has_a_unit_and_passengers(line):
    change = {"from": "in", "to": "bus", "delay": 4, "tokens": 0, "passengers": 12.5}
    keys = {"period": 60, "timetable": {"in": 30, "bus": 37}, "connections": [change]}
    model = Model.from_arcs([("in", "in", 50)], ["in", "bus"], unit="min", **keys)
    (row,) = model.verify().requirements
    assert (model.unit, model.date, row.planned, row.passengers) == ("min", None, 7, 12.5)
    assert (line.unit, line.changed(unit="s").unit) == (None, "s")
    assert Model([[1]], unit="min").unit == "min"


def test_only_keeps_a_run_s_names_and_times_together(day):
    run = day.simulate(late=LATE, only=["*arr Cove", "*dep Dale"])
    assert dict(zip(run.events, run.end, strict=True)) == {
        "08:00 IC to Cove arr Cove": at(8, 36),
        "08:30 S to Birch dep Dale": at(8, 30),
    }
    assert run.run[1] == run.end
    late = [it.event for it in run.knock_on.late_events]
    assert late == [it["event"] for it in run.to_dict()["knock_on"]["late_events"]]
    assert (late, run.knock_on.total) == (["08:00 IC to Cove arr Cove"], 4 * 300)


def test_only_keeps_a_requirement_s_number(day):
    late = {"08:04 IC to Birch dep Ash": 1800}
    (row,) = day.verify(late=late, only="08:45*").requirements
    assert (row.name, row.number, row.margin) == (MISSED, 2, -60)
    assert row.witness.end[row.witness.events.index("08:04 IC to Birch arr Birch")] == at(8, 44)
    found = day.simulate_runs(2, late=late, only="08:04*arr*")
    assert [(it.name, it.number, it.frequency.value) for it in found.requirements] == [
        (MISSED, 2, 1)
    ]
    assert {name: it.worst for name, it in found.lateness.items()} == {
        "08:04 IC to Birch arr Birch": 1800
    }


def test_only_picks_the_rows_of_a_bound_a_ranking_and_a_slack(day):
    (row,) = day.bound("late(all)", late=LATE, only="*arr Cove")
    assert ("arr Cove" in row.of, row.max.value) == (True, 300)
    assert [(it.event, it.total) for it in day.rank(300, only="*dep Ash")] == [
        (FIRST, 4 * 300),
        ("08:04 IC to Birch dep Ash", 2 * 300),
    ]
    assert day.slack("drive")[0].amount == 180
    assert day.slack("drive", only="08:45*")[0].amount == 31 * 60 - 120
    with pytest.raises(InputError, match="matches no") as caught:
        day.rank(300, only="*Elm*")
    assert caught.value.setting == "only"


def test_a_proof_is_of_the_rows_that_were_picked(day, line):
    proof = day.verify(late=LATE, only="08:45*", proof=True).proof
    assert day.check(proof, late=LATE, only="08:45*").verification.status == "passed"
    assert not day.check(proof, late=LATE, only="08:15*")
    proof = line.reach(target="north = south", proof=True).proof
    with pytest.raises(InputError, match="`only`"):
        line.check(proof, target="north = south", only="north")


def test_it_ranks_and_converts_as_the_command_does(feed, day, command):
    flags = feed, f"--date={DAY}", "--supplement=drive=5%", "--headway=90", "--link-trips"
    changes = {"supplement": {"drive": "5%"}, "headway": 90, "link_trips": True}
    ranking = day.rank(300, **changes)
    assert ranking.to_dict() == command("rank", *flags, "--delay=300", "--json")
    assert [(it.event, it.due, it.on_time_after) for it in ranking] == [
        (it["event"], Fraction(it["due"]), Fraction(it["on_time_after"]))
        for it in csv.DictReader(ranking.to_csv().splitlines())
    ]
    text = day.to_toml(target="true", horizon=3, **changes)
    assert text == command("convert", *flags, "--target=true", "--horizon=3")


def test_what_a_model_file_loses_is_no_warning_unless_it_was_just_asked_for(checkout, day):
    graph = maxreach.read(checkout / "examples/pipeline.xml")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert "events" in graph.to_toml()
    assert (["no actors" in it for it in graph.lost_in_toml], day.lost_in_toml) == ([True], [])
    with pytest.warns(Note, match="horizon 1"):
        day.to_toml(horizon=math.inf)
