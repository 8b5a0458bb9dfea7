"""Programs written against release a745d4d, which must run for ever.

Never edit them, or `released_a745d4d.txt`, to make a change pass: the change is what breaks a
user's program. That file has each public name of the release, with its bases or its signature.
"""

import inspect
import warnings
from fractions import Fraction
from operator import attrgetter
from pathlib import Path

import maxreach
import pytest

SURFACE = Path(__file__).with_name("released_a745d4d.txt").read_text("utf-8").splitlines()


def parameters(function):
    """Those that have a position, in order, and the keywords. Each is written with its default."""
    ordered, keywords = [], set()
    for it in inspect.signature(function).parameters.values():
        text = str(it.replace(annotation=it.empty))
        if it.kind is it.KEYWORD_ONLY:
            keywords.add(text)
        elif it.name != "self":
            ordered.append(text)
    return ordered, keywords


@pytest.mark.parametrize("entry", SURFACE, ids=lambda entry: entry.split()[1])
def test_each_name_is_what_it_was(entry):
    kind, name, *rest = entry.split()
    found = attrgetter(name)(maxreach)
    assert name.split(".")[0] in maxreach.__all__
    if kind == "class":
        assert set(rest) <= {base.__name__ for base in found.__mro__}
    elif kind == "attributes":
        assert all(inspect.isdatadescriptor(getattr(found, it)) for it in rest)
    elif kind == "protocols":
        assert all(callable(getattr(found, it)) for it in rest)
    else:
        (ordered, keywords), star = parameters(found), rest.index("*")
        assert (kind, ordered[:star]) == ("def", rest[:star])
        assert keywords >= set(rest[star + 1 :])
        assert all("=" in it or "*" in it for it in [*ordered[star:], *keywords])


def line():
    """(north, south) is (3, 0), (5, 6), (11, 9), (14, 14), … from step 0 on."""
    start = "north = 3 and south = 0"
    return maxreach.Model([[2, 5], [3, 3]], ["north", "south"], initial=start)


def shuttle():
    """It has 2 to spare each way, and its passengers have 3 to spare for the bus."""
    return maxreach.Model.from_arcs(
        [("out", "back", 28, 0, "drive"), ("back", "out", 28, 1, "drive")],
        ["out", "back", "bus"],
        period=60,
        timetable={"out": 0, "back": 30, "bus": 37},
        connections=[("back", "bus", 4, 0, "change")],
        requirements=[{"name": "the bus is on time", "always": "late(bus) <= 3"}],
    )


def test_a_question_is_answered_and_its_proof_checked():
    found = line().reach(target="north = south", proof=True, timeout="10m", threads=1)
    assert (bool(found), found.verdict, found.step) == (True, "reachable", 3)
    assert found.witness.run == [[3, 0], [5, 6], [11, 9], [14, 14]]
    assert type(found.witness.end[0]) is Fraction
    assert found.to_dict()["witness"]["end"] == ["14", "14"]
    assert str(found).startswith("Reachable")
    assert "<svg" in found._repr_html_()
    assert line().check(found.proof, target="north = south").verdict == "reachable"
    assert not line().check(found.proof, target="north > south")


def test_keywords_choose_the_steps_and_the_solver():
    assert line().reach(target="north = south", from_=4).step == 5
    early = line().reach(target="north = south", horizon=2, solver="explicit", direction="backward")
    assert (early.verdict, early.checked_through) == ("unreachable-within", 2)
    assert early.solver == "explicit"
    compared = line().compare(target="north = south", solvers=["builtin", "explicit"])
    assert (compared.agree, compared.verdict, compared.failures) == (True, "reachable", {})
    assert {name: it.step for name, it in compared.results.items()} == {"builtin": 3, "explicit": 3}


def test_the_other_commands_are_methods():
    analysis = line().analyze()
    assert (analysis.eigenvalue, analysis.cyclicity, analysis.irreducible) == (4, 2, True)
    assert line().eigenvalue() == 4
    run = line().simulate(3, start={"south": 0, "north": 3}, target="north = south")
    assert (run.end, run.first_in_target) == ([14, 14], 3)
    assert line().sets(1, initial="north - south >= 3") == ["north - south = -1"]
    assert "north_3" in line().export(3, target="north = south")
    assert "builtin" in str(maxreach.solvers())


def test_lateness_is_bounded_and_followed():
    bounds = shuttle().bound("late(back)", ["out"], late={"out": 9}, proof=True)
    assert [row.of for row in bounds] == ["late(back)", "out"]
    assert (bounds[0].max.value, bounds[0].max.step, bounds[0].min.value) == (7, 1, 0)
    assert (bounds["out"].min.value, bounds["out"].max.kind) == (69, "unbounded")
    late = shuttle().changed(late={"out": 9})
    assert late.check(bounds.proof, "late(back)", "out").bounds[0].max.value == 7
    knock_on = late.simulate().knock_on
    assert (knock_on.total, knock_on.last_step, knock_on.on_time_again) == (25, 3, True)
    assert [(it.event, it.worst) for it in knock_on.late_events] == [("out", 9), ("back", 7)]


def test_a_connection_is_missed_unless_it_is_held():
    def rulings(**changes):
        report = shuttle().verify(late={"out": 9}, **changes)
        return [(it.name, it.status, it.margin) for it in report.requirements]

    assert rulings() == [("the bus is on time", "passed", 3), ("change", "failed", -4)]
    assert rulings(hold="all") == [("the bus is on time", "failed", -1)]
    assert shuttle().verify(always="late(out) <= 0", never=["late(back) > 0"]).passed == 4


def test_changes_decide_whether_a_timetable_is_stable():
    changes = [{}, {"period": 56}, {"longer": {"drive": 5}}]
    stabilities = [shuttle().analyze(**it).timetable.stability for it in changes]
    assert stabilities == ["stable", "critical", "unstable"]


def test_models_are_read_parsed_and_generated(tmp_path):
    (tmp_path / "line.toml").write_text(line().to_toml())
    assert maxreach.read(tmp_path / "line.toml").events == ["north", "south"]
    assert maxreach.parse("2,0.1\n7/3,-inf", format="csv", transpose=True).to_toml() == (
        maxreach.Model([[2, Fraction(7, 3)], [0.1, None]]).to_toml()
    )
    assert len(maxreach.generate(4, finite=2, seed=1).events) == 4


def test_faults_are_exceptions_and_notes_are_warnings(tmp_path):
    with pytest.raises(maxreach.InputError) as caught:
        line().reach(target="north = south", from_=-1)
    assert caught.value.setting == "from_"
    with pytest.raises(maxreach.InputError) as caught:
        line().reach(target="north > west")
    assert (caught.value.line, caught.value.column) == (1, 9)
    with pytest.raises(maxreach.InputError) as caught:
        maxreach.Model([[1, 2], [float("nan"), 4]])
    assert caught.value.cell == (2, 1)
    with pytest.raises(maxreach.InputTypeError):
        line().reach(target=5)
    with pytest.raises(TypeError, match="unexpected keyword argument 'always'"):
        line().reach(always="true")
    with pytest.raises(maxreach.FileError):
        maxreach.read(tmp_path / "missing.toml")
    with pytest.raises(maxreach.GaveUp):
        bool(line().reach(target="north = south", solver="explicit", max_steps=1))
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        line().reach(target="north > north")
    assert [(it.category, it.filename) for it in notes] == [(maxreach.LikelyMistake, __file__)]
