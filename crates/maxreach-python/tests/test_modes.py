"""Models with modes, against going through all orders."""

import itertools
from fractions import Fraction

import maxreach
import pytest

MATRICES = {"A": [[2, 5], [None, 1]], "B": [[1, None], [3, 2]]}
ARCS = [
    ("x1", "x1", {"A": 2, "B": 1}),
    ("x2", "x1", {"A": 5}),
    {"from": "x1", "to": "x2", "delay": {"B": 3}},
    ("x2", "x2", {"A": 1, "B": 2}, 1),
]


def after(modes: tuple[str, ...]) -> list[int]:
    state = [0, 0]
    for mode in modes:
        rows = MATRICES[mode]
        state = [max(it + state[at] for at, it in enumerate(row) if it is not None) for row in rows]
    return state


@pytest.mark.parametrize("model", [maxreach.Model(MATRICES), maxreach.Model.from_arcs(ARCS)])
def test_the_latest_time_is_that_of_the_worst_order(model: maxreach.Model) -> None:
    assert model.modes == ["A", "B"]
    latest = model.bound("x2", initial="all = 0", from_=4, horizon=4).max
    assert latest.value == max(after(order)[1] for order in itertools.product("AB", repeat=4))
    assert latest.witness is not None
    assert latest.witness.end == after(tuple(latest.witness.modes))
    run = model.simulate(3, order="A A B")
    assert (run.modes, run.end) == (["A", "A", "B"], after(("A", "A", "B")))


def test_analyze_names_the_worst_order() -> None:
    model = maxreach.Model(MATRICES)
    found = model.analyze()
    assert (found.eigenvalue, sorted(found.critical_modes or [])) == (4, ["A", "B"])
    assert (found.eigenvector, found.timetable, found.stability) == (None, None, None)
    assert maxreach.Model(MATRICES, order="A A B").eigenvalue() == Fraction(10, 3)
    timed = maxreach.Model(MATRICES, period=3, timetable={"x1": 0})
    assert timed.analyze(order="A B").stability == "unstable"
    assert timed.bound("late(x1)", order="A B").max.drifts_in == ["A", "B"]
    with pytest.warns(maxreach.Note, match="the order never takes"):
        assert timed.analyze(order="A").stability == "stable"
    with pytest.warns(maxreach.Note, match="the order never takes `A`"):
        assert maxreach.parse(model.to_toml(), order="B").eigenvalue() == 2


def test_a_key_of_a_dict_is_one_mode_whatever_its_name() -> None:
    names = ["all", "nuts, bolts"]
    assert maxreach.Model({name: [[1]] for name in names}).modes == names
    assert maxreach.Model.from_arcs([("a", "a", dict.fromkeys(names, 1))]).modes == names


def test_bad_modes_are_refused() -> None:
    for matrices, cause in [
        ({}, "no matrix"),
        ({"A": [[1]], "B": [[1, 2], [3, 4]]}, "`B` needs a matrix"),
        ({"A": [[1]], "B": [["soon"]]}, "in the mode `B`: row 1"),
        ({"": [[1]]}, "needs a name"),
    ]:
        with pytest.raises(maxreach.InputError, match=cause):
            maxreach.Model(matrices)
    with pytest.raises(maxreach.InputError, match="arc 1 needs a delay"):
        maxreach.Model.from_arcs([("a", "a", {})])
    with pytest.raises(maxreach.InputError, match="`order` is needed"):
        maxreach.Model(MATRICES).simulate(2)
