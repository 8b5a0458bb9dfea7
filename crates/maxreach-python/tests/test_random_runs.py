"""Estimates, against distributions with closed forms. Each tolerance is over 4 standard errors."""

import copy
import csv
import math
from xml.etree import ElementTree

import maxreach
import pytest
from maxreach import Model
from pytest import approx  # noqa: PT013

RUNS = 40_000


def drive(delay, **keys):
    """The train is late if its drive takes over 25, and the connection is missed if over 27."""
    return Model.from_arcs(
        [("a", "b", delay, 0, "drive")],
        ["a", "b", "c"],
        period=60,
        timetable={"a": 0, "b": 25, "c": 30},
        connections=[("b", "c", 3, 0, "change")],
        **keys,
    )


def missed(model, **keywords):
    return model.simulate_runs(RUNS, steps=1, **keywords).requirements[0].frequency.value


def test_an_interval_is_uniform():
    model = drive((20, 30))
    found = model.simulate_runs(RUNS, steps=1, seed=1, threshold=1)
    assert (found.runs, found.steps, found.seed, found.warm_up, found.threshold) == (
        RUNS,
        1,
        1,
        0,
        1,
    )
    assert list(found.lateness) == ["a", "b", "c"]
    late, (change,) = found.lateness["b"], found.requirements
    assert late.mean.value == approx(1.25, abs=0.04)
    assert late.punctuality.value == approx(0.6, abs=0.01)
    assert 4.99 < late.worst <= model.bound("late(b)").max.value == 5
    assert found.overall.mean.value == approx(late.mean.value / 3)
    assert (change.name, float(change.frequency)) == ("change", approx(0.3, abs=0.01))
    low, high = change.frequency.interval
    assert low < change.frequency.value < high
    assert high - low == approx(2 * 1.96 * math.sqrt(0.3 * 0.7 / RUNS), rel=0.05)
    assert {type(it) for it in (late.mean.value, late.worst, low, high)} == {float}


@pytest.mark.parametrize(
    "random", ["exp:5", "exp:25%", "drive=exp:5", ["exp:1", "drive=exp:5"], {"drive": "exp:25%"}]
)
def test_an_extra_is_exponential(random):
    share = missed(drive(20), random=random)
    assert share == approx(math.exp(-7 / 5), abs=0.01)
    assert missed(drive(20).changed(random=random)) == share
    model = drive(20, random=random)
    for same in model, maxreach.parse(model.to_toml()), copy.copy(model), copy.deepcopy(model):
        assert missed(same) == share


def test_a_call_replaces_or_lifts_the_extras_of_its_model():
    model = drive(20, random="exp:50")
    assert missed(model, random="exp:7") == approx(math.exp(-1), abs=0.01)
    with pytest.warns(maxreach.LikelyMistake, match="all runs are alike"):
        assert missed(model, random=[]) == 0
    assert model.verify()


def test_requirements_are_counted_with_no_timetable():
    machine = Model([[(2, 4)]], requirements=[{"name": "quick", "always": "x1 - prev(x1) <= 3"}])
    found = machine.simulate_runs(RUNS // 10, never="x1 - prev(x1) > 3.5")
    assert found.requirements[0].name == "quick"
    assert [it.frequency.value for it in found.requirements] == approx([0.5, 0.25], abs=0.01)
    assert found.time_per_step.value == approx(3, abs=0.01)
    assert (found.steps, found.warm_up, found.overall, found.lateness) == (20, 4, None, {})
    assert Model([[(2, 4)]]).simulate_runs(2).to_svg() is None


def test_each_mode_is_equally_likely():
    oven = Model({"bun": [[2]], "loaf": [[6]]})
    assert oven.simulate_runs(RUNS // 10).time_per_step.value == approx(4, abs=0.04)


def test_the_start_and_the_warm_up_say_what_counts():
    """Steps 1 to 3 end before 113, and those from 7 on after it."""
    machine = Model([[(2, 4)]], ["oven"])
    keywords = {"start": {"oven": 100}, "never": "oven > 113"}
    early = machine.simulate_runs(10, steps=3, **keywords)
    late = machine.simulate_runs(10, steps=9, warm_up=6, **keywords)
    assert [it.requirements[0].frequency.value for it in (early, late)] == [0, 1]


def test_the_seed_alone_decides_the_figures():
    def figures(**keywords):
        return drive((20, 30)).simulate_runs(5000, **keywords).to_csv()

    assert figures() == figures(seed=0, threads=1) == figures(threads=3)
    assert len({figures(seed=seed) for seed in (0, 1, 2**64 - 1)}) == 3


def test_one_run_gives_a_mean_no_interval():
    assert drive((20, 30)).simulate_runs(1).overall.mean.interval is None


def test_it_prints_and_saves_as_the_command_does(command, tmp_path):
    file = tmp_path / "drive.toml"
    file.write_text(drive(20, random="exp:5").to_toml())
    found = maxreach.read(file).simulate_runs(100, seed=3, warm_up=2, threshold=0.5)
    call = "simulate", file, "--runs=100", "--seed=3", "--warm-up=2", "--threshold=0.5"
    assert f"{found}\n" == command(*call)
    assert found.to_dict() == command(*call, "--json")
    assert found.to_dict()["random"]["overall"]["worst"] == approx(found.overall.worst)
    *_, last = csv.DictReader(found.to_csv().splitlines())
    assert float(last["estimate"]) == found.requirements[0].frequency.value
    assert ElementTree.fromstring(found.to_svg()).tag.endswith("svg")


@pytest.mark.parametrize(
    ("setting", "values"),
    [
        ("runs", [0, -1, 1.5, True, None]),
        ("steps", [0, 10**10]),
        ("seed", [-1, 2**64, 0.5, True, "1"]),
        ("warm_up", [20, -1]),
        ("threshold", [-1, "soon"]),
        ("random", [2, True, "normal:2", "exp:-1", {"drive": 2}]),
    ],
)
def test_a_bad_setting_is_named(setting, values):
    for value in values:
        with pytest.raises(maxreach.InputError, match=f"`{setting}`") as caught:
            drive((20, 30)).simulate_runs(**{"runs": 1, setting: value})
        assert caught.value.setting == setting
