"""Where a delay hurts most. Each drive of the shuttle makes up 2."""

import csv
from fractions import Fraction
from xml.etree import ElementTree

import maxreach
import pytest
from maxreach import Model


def test_each_event_has_a_row_with_what_its_delay_does(shuttle):
    """The shuttle is late by 7, 5, 3 and 1, and the bus holds up nobody."""
    ranking = shuttle.rank(7)
    figures = {
        it.event: (it.total, it.late_times, it.last_step, it.late_events, it.missed_connections)
        for it in ranking
    }
    assert figures == {
        "out": (16, 4, 2, 2, ["change"]),
        "back": (16, 4, 3, 2, ["change"]),
        "bus": (7, 1, 1, 1, []),
    }
    assert (ranking.delay, ranking.gave_up, ranking.notes) == (7, False, [])
    bus = ranking["bus"]
    assert (bus.missed, bus.trains, bus.on_time_again, bus.checked_through) == (0, None, True, None)
    assert repr(bus) == '<Ranked "bus": 7 in all, 0 missed>'


def test_it_is_a_sequence_with_the_worst_first(shuttle):
    """A bus that waits is late by 3 less than the shuttle."""
    ranking = shuttle.rank(7, hold="all")
    assert [(it.event, it.total) for it in ranking] == [("back", 20), ("out", 18), ("bus", 7)]
    assert (len(ranking), ranking[:2]) == (3, ranking.rows[:2])
    assert ranking[-1] is ranking["bus"]
    with pytest.raises(KeyError, match="tram"):
        ranking["tram"]
    with pytest.raises(IndexError):
        ranking[3]


@pytest.mark.parametrize("delay", [2.1, "21/10", Fraction(21, 10)])
def test_totals_are_exact(shuttle, delay):
    assert shuttle.rank(delay)[0].total == Fraction(22, 10)


def test_only_the_top_rows_name_whom_they_hit(shuttle):
    ranking = shuttle.rank(7, top=1)
    assert [it.missed_connections for it in ranking] == [["change"], None, None]
    assert [it.missed for it in ranking] == [1, 1, 0]


def test_uncertain_delays_can_be_at_their_longest(shuttle):
    assert shuttle.rank(4, longer=1, delays="longest")[0].total == 4 + 3 + 2 + 1
    assert shuttle.rank(4, longer=1, delays="shortest")[0].total == 4 + 2


def test_a_delay_that_never_dies_out_comes_first():
    arcs = [("slack", "slack", 59), ("tight", "tight", 60)]
    ranking = Model.from_arcs(arcs, period=60, timetable={"slack": 0, "tight": 0}).rank(100)
    assert [(it.event, it.total, it.on_time_again) for it in ranking] == [
        ("tight", None, False),
        ("slack", 100 * 101 // 2, True),
    ]
    assert (ranking[0].last_step, ranking.gave_up) == (None, False)
    assert "never dies out" in repr(ranking[0])


def test_a_budget_of_steps_leaves_a_row_open():
    ranking = Model([[59]], period=60, timetable={"x1": 0}).rank(100, max_steps=3)
    (row,) = ranking
    assert (ranking.gave_up, row.on_time_again) == (True, None)
    assert row.total == sum(100 - step for step in range(row.checked_through))


def test_it_prints_and_saves_as_the_command_does(shuttle, command, tmp_path):
    file = tmp_path / "shuttle.toml"
    file.write_text(shuttle.to_toml())
    ranking, call = maxreach.read(file).rank(7, top=2), ("rank", file, "--delay=7", "--top=2")
    assert f"{ranking}\n" == command(*call)
    assert ranking.to_dict() == command(*call, "--json")
    assert [it["total"] for it in csv.DictReader(ranking.to_csv().splitlines())] == [
        "16",
        "16",
        "7",
    ]
    assert ElementTree.fromstring(ranking.to_svg()).tag.endswith("svg")


def test_entries_that_cannot_be_kept_are_named(shuttle):
    assert shuttle.rank(1).unkept == []
    slow = Model.from_arcs([("a", "b", 15, 0)], period=60, timetable={"a": 0, "b": 10})
    with pytest.warns(maxreach.LikelyMistake, match="cannot be kept"):
        assert slow.rank(4).unkept == ["b"]


def test_notes_are_given_and_kept(shuttle):
    with pytest.warns(maxreach.Note, match="one-off delays"):
        assert len(shuttle.rank(1, late={"bus": 1}).notes) == 1


def test_what_cannot_be_ranked_is_refused(shuttle, line):
    for delay in -1, True, None, "soon":
        with pytest.raises(maxreach.InputError, match="`delay`"):
            shuttle.rank(delay)
    with pytest.raises(maxreach.InputError, match="timetable"):
        line.rank(1)
    with pytest.raises(maxreach.InputError, match="ever further behind"):
        shuttle.rank(1, longer=3, delays="longest")
