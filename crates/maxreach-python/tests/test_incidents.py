"""At most so many incidents, on models that are worked by hand."""

import copy
from fractions import Fraction

import maxreach
import numpy as np
import pytest
from maxreach import Model

#: A step takes 2, or up to 5 with an incident.
OVEN = [("oven", "oven", (2, 5), 1, "bake")]
QUESTION = {"initial": "oven = 0", "target": "oven >= 20"}


def fields(incident):
    names = "step", "from_", "to", "kind", "tokens", "delay", "extra"
    return tuple(getattr(incident, name) for name in names)


@pytest.mark.parametrize(
    ("at_most", "step"),
    [(0, 10), (1, 9), (2, 7), ("2", 7), (np.int8(3), 6), ("0/step", 10), ("1/step", 4), (None, 4)],
)
def test_each_incident_brings_the_target_nearer(at_most, step):
    """With k incidents, step n is at 2n + 3k at the latest."""
    oven = Model.from_arcs(OVEN, **QUESTION)
    assert oven.reach(at_most=at_most).step == step
    assert oven.changed(at_most=at_most).reach().step == step
    assert Model.from_arcs(OVEN, at_most=at_most, **QUESTION).reach().step == step
    assert Model([[(2, 5)]], ["oven"], at_most=at_most).reach(**QUESTION).step == step


def test_a_question_keeps_replaces_or_lifts_the_limit_of_its_model():
    oven = Model.from_arcs(OVEN, at_most=1, **QUESTION)
    assert [oven.reach(at_most=it).step for it in (None, 2, 0, "none")] == [9, 7, 10, 4]
    assert oven.reach(longer=3).step == 7


@pytest.mark.parametrize(("at_most", "step"), [(2, 7), ("0/step", 10)])
def test_files_and_copies_keep_the_limit(at_most, step):
    oven = Model.from_arcs(OVEN, at_most=at_most, **QUESTION)
    for same in maxreach.parse(oven.to_toml()), copy.copy(oven), copy.deepcopy(oven):
        assert same.reach().step == step


@pytest.mark.parametrize(
    "ask",
    [lambda it: Model([[(2, 5)]], at_most=it), lambda it: Model([[(2, 5)]]).changed(at_most=it)],
)
def test_a_limit_is_a_count(ask):
    for mistyped in (
        True,
        False,
        np.True_,
        2.0,
        1.5,
        float("inf"),
        Fraction(2),
        [2],
        np.ones(2, int),
    ):
        with pytest.raises(maxreach.InputTypeError, match="`at_most` must be an int"):
            ask(mistyped)
    for bad in -1, 2**32, 10**50, "-1", "1.5", "2/hour", "":
        with pytest.raises(maxreach.InputError, match="whole number from 0") as caught:
            ask(bad)
        assert caught.value.setting == "at_most"


def test_a_limit_with_nothing_to_limit_is_a_likely_mistake(shuttle):
    with pytest.warns(maxreach.LikelyMistake, match="no incidents to limit"):
        shuttle.verify(at_most=1)


@pytest.mark.parametrize(
    ("at_most", "worst"), [(0, 0), (1, 2), (2, 4), (5, 10), ("1/step", 2), ("2/step", None)]
)
def test_incidents_in_a_row_add_up(shuttle, at_most, worst):
    """A drive that is 4 longer loses 2, and any other makes up 2. The bus allows for 3."""
    trouble = {"longer": {"drive": 4}, "at_most": at_most}
    assert shuttle.bound("late(back)", **trouble).max.value == worst
    assert bool(shuttle.verify(**trouble)) == (worst in (0, 2))


def test_the_witness_of_each_command_lists_its_incidents(shuttle):
    model = shuttle.changed(longer={"drive": 4}, at_most=2)
    both = [(1, "back", "out", "drive", 1, 32, 4), (1, "out", "back", "drive", 0, 32, 4)]
    for witness in (
        model.reach(target="late(back) >= 4").witness,
        model.bound("late(back)").max.witness,
        model.verify(always="late(back) < 4").requirements[0].witness,
    ):
        assert [fields(it) for it in witness.incidents] == both
        assert isinstance(witness.incidents[0].extra, Fraction)
    assert repr(witness.incidents[1]) == '<Incident at step 1: "out" to "back", 4 longer>'


def test_incidents_need_no_limit(line):
    witness = Model([[(2, 5)]]).reach(initial="x1 = 0", target="x1 = 10").witness
    assert [fields(it) for it in witness.incidents] == [
        (n, "x1", "x1", None, 1, 5, 3) for n in (1, 2)
    ]
    assert line.reach(target="north = south").witness.incidents == []


def test_incidents_have_the_kinds_of_their_modes():
    arcs = [
        ("oven", "oven", {"bun": (2, 3)}, 1, "bun"),
        ("oven", "oven", {"loaf": (5, 9)}, 1, "loaf"),
    ]
    oven = Model.from_arcs(arcs, order="bun loaf", at_most=1)
    witness = oven.reach(initial="oven = 0", target="oven = 11").witness
    assert [fields(it) for it in witness.incidents] == [(2, "oven", "oven", "loaf", 1, 9, 4)]


def test_a_proof_holds_only_under_its_limit(shuttle):
    model = shuttle.changed(longer=4)
    proof = model.verify(at_most=1, proof=True).proof
    assert model.check(proof, at_most=1).verification.status == "passed"
    assert not model.check(proof, at_most=2)


def test_other_solvers_keep_to_the_limit():
    oven = Model.from_arcs(OVEN, **QUESTION)
    found = oven.compare(solvers=["builtin", "z3"], at_most=2, horizon=9)
    assert [it.step for it in found.results.values()] == [7, 7]


def test_cycle_times_and_single_runs_know_no_limit():
    oven = Model.from_arcs(OVEN, at_most=1)
    assert oven.eigenvalue() == 5
    with pytest.warns(maxreach.Note, match="plays no part"):
        assert oven.analyze().eigenvalue == 5
    with pytest.warns(maxreach.Note, match="plays no part"):
        assert oven.simulate(3, delays="longest").end == [15]
