"""Each question, against published values, values worked out here, and the command."""

import math
import random
import re
from fractions import Fraction

import maxreach
import pytest
from maxreach import InputError, Model

SOLVERS = ["builtin", "explicit", "z3", "yices", "cvc5", "smtlib:z3 -in"]


@pytest.mark.parametrize("solver", SOLVERS)
def test_every_solver_finds_the_papers_step(line, solver):
    answer = line.reach(target="north = south", solver=solver)
    assert (answer.verdict, answer.step, bool(answer)) == ("reachable", 3, True)
    run = answer.witness.run
    assert {type(time) for state in run for time in state} == {Fraction}
    assert run[1:] == [[max(a + 2, b + 5), max(a, b) + 3] for a, b in run[:-1]]
    assert [answer.witness.start, answer.witness.end] == [run[0], run[3]]


def test_an_unknown_verdict_is_not_false(line):
    assert not line.reach(target="north - south >= 5", initial="north = south")
    answer = line.reach(target="north = south", solver="explicit", max_steps=1)
    assert (answer.verdict, answer.step, answer.witness) == ("unknown", None, None)
    with pytest.raises(maxreach.GaveUp):
        bool(answer)


def test_the_steps_that_count():
    model = Model([[4]], initial="x1 = 0", target="x1 >= 100", horizon=20)
    assert (model.reach().verdict, model.reach().checked_through) == ("unreachable-within", 20)
    assert [model.reach(horizon=it).step for it in (25, 1e6, math.inf, "none")] == [25] * 4
    assert model.reach(from_=40, horizon=50).step == 40


def test_a_far_witness_has_an_end_but_no_list():
    witness = Model([[1]]).reach(initial="x1 = 0", target="x1 >= 1e15").witness
    assert witness.end == [10**15]
    with pytest.raises(maxreach.GaveUp, match="too long"):
        _ = witness.run


def test_runs_and_cycle_times_match_plain_arithmetic():
    draw = random.Random(2)
    for _ in range(40):
        size = draw.randint(1, 5)
        rows = [[Fraction(draw.randint(-9, 30), 3) for _ in range(size)] for _ in range(size)]

        def step(state, rows=rows):
            return [max(map(sum, zip(row, state, strict=True))) for row in rows]

        means, run = [], [[0] * size]
        for event in range(size):
            state = [0 if other == event else -math.inf for other in range(size)]
            means += [(state := step(state))[event] / laps for laps in range(1, size + 1)]
            run.append(step(run[-1]))
        model = Model(rows)
        analysis = model.analyze()
        assert model.simulate(size).run == run
        assert model.eigenvalue() == analysis.eigenvalue == max(means)
        assert step(analysis.eigenvector) == [time + max(means) for time in analysis.eigenvector]


def test_the_transient_from_a_set(line):
    analysis = line.analyze(initial="north - south = 1")
    assert (analysis.initial_transient, analysis.initial_cyclicity) == (0, 1)
    assert line.analyze(initial="true").initial_transient == analysis.transient == 2
    assert line.analyze().initial_transient is None


def test_bounds(line):
    bounds = line.bound("north - south")
    assert (bounds.min.value, bounds.max.value, bounds.max.step) == (-1, 2, 2)
    assert [end.witness.end[0] - end.witness.end[1] for end in (bounds.min, bounds.max)] == [-1, 2]
    several = line.bound(["north", "south"], "south - north")
    assert [row.of for row in several] == ["north", "south", "south - north"]
    assert (several["north"].max.kind, several[-1].max.value) == ("unbounded", 1)
    with pytest.raises(AttributeError, match="3 rows"):
        _ = several.max


def test_no_run_has_no_bound(line):
    with pytest.warns(maxreach.LikelyMistake, match="initial set is empty"):
        assert line.bound("north", initial="false").max.kind == "empty"


def test_a_timetable_absorbs_its_slack_and_no_more(shuttle):
    assert shuttle.verify(longer={"drive": 2})
    assert shuttle.verify(late={"out": 5}).requirements[0].margin == 0
    report = shuttle.verify(late={"out": 5.5}, always="late(all) <= 5.5")
    assert (bool(report), report.status, report.passed, report.failed) == (False, "failed", 1, 1)
    change = report.requirements[1]
    assert (change.name, change.step, change.margin) == ("change", 1, Fraction(-1, 2))
    assert change.witness.end == [Fraction("65.5"), Fraction("93.5"), 97]
    assert shuttle.changed(hold="all", late={"out": 9}).bound("late(bus)").max.value == 4


def test_requirements_over_time(line):
    # north - south is -1, 2, 0, 2, 0, and so on.
    start = "north - south >= 3"
    assert line.reach(initial=start, target="count(north > south, 5) = 3").step == 6
    sets = ["north >= south", "north <= south"]
    report = line.verify(initial=start, eventually_always=sets, proof=True)
    settles, never = report.requirements
    assert (settles.status, settles.settles_at, settles.witness.step) == ("passed", 2, 1)
    assert (never.status, never.settles_at, never.recurs_every % 2) == ("failed", None, 0)
    checked = line.check(report.proof, initial=start, eventually_always=sets).verification
    assert [it.settles_at for it in checked.requirements] == [2, None]


def test_stability_and_recovery_times(shuttle, line):
    analysis = shuttle.analyze(recovery="out")
    found = analysis.timetable
    assert (found.period, found.stability, found.margin, found.realisable) == (
        60,
        "stable",
        2,
        True,
    )
    assert analysis.recovery_times == {"back": 2, "out": 4}
    stabilities = [shuttle.analyze(period=it).timetable.stability for it in (56, 55)]
    assert (stabilities, line.analyze().timetable) == (["critical", "unstable"], None)


def test_a_delay_is_followed_until_it_is_gone(shuttle):
    found = shuttle.simulate(late={"out": 7}).knock_on
    assert (found.late_times, found.total, found.last_step) == (4, 7 + 5 + 3 + 1, 2)
    assert [(it.event, it.worst, it.total) for it in found.late_events] == [
        ("out", 7, 10),
        ("back", 5, 6),
    ]
    outlooks = [
        shuttle.simulate(**it, late={"out": 7}) for it in ({}, {"steps": 1}, {"period": 56})
    ]
    assert [it.knock_on.on_time_again for it in outlooks] == [True, None, False]
    for run in outlooks:
        printed = run.to_dict()["knock_on"]
        for name in "late_times", "last_step", "on_time_again":
            assert getattr(run.knock_on, name) == printed[name]
    with pytest.raises(InputError, match="`steps` is needed"):
        shuttle.simulate()


@pytest.mark.parametrize("longer", [1.4, "5%", "drive=5%", ["1", Fraction(7, 5)], {"drive": "5%"}])
def test_longer_has_many_spellings(shuttle, longer):
    assert shuttle.eigenvalue(longer=longer) == Fraction("58.8")


def test_compare(line):
    comparison = line.compare(target="north = south")
    assert (comparison.agree, comparison.verdict, comparison.failures) == (True, "reachable", {})
    steps = {name: answer.step for name, answer in comparison.results.items()}
    assert steps == dict.fromkeys(SOLVERS[:5], 3)
    bounds = line.compare("north - south", solvers=["builtin", "z3"], horizon=5)
    assert [it.max.value for it in bounds.results.values()] == [2, 2]


def test_a_solver_that_fails_is_no_bad_input(line):
    with pytest.raises(maxreach.SolverError):
        line.reach(target="north = south", solver="smtlib:false")
    comparison = line.compare(target="north = south", solvers=["builtin", "smtlib:false"])
    assert (len(comparison.results), len(comparison.failures)) == (1, 1)


def test_proofs_are_checked(line, shuttle, tmp_path):
    never = {"initial": "north = south", "target": "north - south >= 5"}
    proof = line.reach(**never, proof=True).proof
    path = tmp_path / "proof.json"
    path.write_text(proof)
    with path.open() as file:
        for given in proof, proof.encode(), path, str(path), file:
            assert line.check(given, **never).verdict == "unreachable"
    rejected = line.check(proof, initial="north = south", target="north - south >= 2")
    assert (bool(rejected), rejected.verdict, bool(rejected.reason)) == (False, None, True)
    with pytest.raises(InputError, match="a proof from `reach`"):
        line.check(proof, **never, always="north > 0")

    proof = line.bound("north - south", proof=True).proof
    assert line.check(proof, "north - south").bounds.max.value == 2
    proof = shuttle.verify(longer=2, proof=True).proof
    assert shuttle.check(proof, longer=2).verification.status == "passed"
    assert not shuttle.check(proof, longer=3)
    with pytest.raises(InputError, match="a proof from `verify`"):
        shuttle.check(proof, target="late(bus) > 0")


def test_sets_and_scripts(line):
    assert line.sets(2) == ["north - south = -1", "north - south = 2"]
    assert "(check-sat)" in line.export(3, target="north = south")


def test_a_likely_mistake_is_a_warning(line):
    with pytest.warns(maxreach.LikelyMistake, match="the target is empty"):
        assert len(line.reach(target="1 < north < 0").notes) == 1
    with pytest.warns(maxreach.Note, match="`from_`"):
        line.reach(target="north - south >= 3")


def without_times(value):
    if isinstance(value, str):
        return re.sub(r" +", " ", re.sub(r"[\d.]+ m?s\b|[\d.,]+×", "", value)).strip()
    if isinstance(value, dict):
        return {key: without_times(it) for key, it in value.items() if key != "seconds"}
    return [without_times(it) for it in value] if isinstance(value, list) else value


@pytest.mark.parametrize(
    ("name", "arguments", "keywords", "flags"),
    [
        ("reach", [], {"from_": 12}, ["--from=12"]),
        (
            "reach",
            [],
            {"solver": "z3", "direction": "backward"},
            ["--solver=z3", "--direction=backward"],
        ),
        ("bound", ["x1 - x2", "x3"], {"longer": "5%"}, ["x1 - x2", "x3", "--longer=5%"]),
        ("verify", [], {"never": ["x1 > 900", "x1 < 0"]}, ["--never=x1 > 900", "--never=x1 < 0"]),
        ("analyze", [], {"regions": True}, ["--regions"]),
        ("analyze", [], {"initial": "all = 0"}, ["--initial", "all = 0"]),
        ("simulate", [12], {"start": "1/3"}, ["--steps=12", "--start=1/3"]),
        ("compare", [], {"solvers": "explicit"}, ["--solver=explicit"]),
    ],
)
def test_a_report_is_the_commands(checkout, command, name, arguments, keywords, flags):
    path = checkout / "examples/railway.toml"
    report = getattr(maxreach.read(path), name)(*arguments, **keywords)
    assert without_times(str(report)) == without_times(command(name, path, *flags))
    assert without_times(report.to_dict()) == without_times(command(name, path, *flags, "--json"))


@pytest.mark.parametrize(
    ("setting", "value"),
    [
        ("initial", 3),
        ("horizon", -1),
        ("horizon", 2.5),
        ("horizon", True),
        ("from_", 10**30),
        ("direction", "up"),
        ("encoding", "paper"),
        ("proof", "proof.json"),
        ("timeout", 0),
        ("timeout", math.nan),
        ("timeout", "soon"),
        ("timeout", True),
        ("threads", 0),
        ("period", "hourly"),
        ("longer", "much"),
        ("late", "north=3"),
        ("hold", "some"),
    ],
)
def test_a_bad_setting_is_named(line, setting, value):
    with pytest.raises(InputError, match=f"`{setting}`") as caught:
        line.reach(**{"target": "north = south", setting: value})
    assert caught.value.setting == setting


def test_a_bad_set_has_its_place(line):
    with pytest.raises(
        InputError, match=r"in the target: unknown event `suoth`.*`south`"
    ) as caught:
        line.reach(target="north = suoth")
    assert caught.value.column == 9


def test_times_past_the_exact_range_are_refused():
    with pytest.raises(InputError, match="range"):
        Model([[10**36]]).simulate(10_000)


def test_a_delay_holds_up_an_event_with_no_entry():
    arcs = [("van", "oven", "0:01", 0), ("oven", "oven", "0:55", 1)]
    with pytest.warns(maxreach.Note, match="`1:00` is read as 60"):
        model = maxreach.Model.from_arcs(arcs, period="1:00")
    knock_on = model.changed(late={"van": 30}).simulate().knock_on
    assert (knock_on.last_step, knock_on.held_up, knock_on.held_up_until) == (1, ["oven"], 6)
