"""`size`, `slack` and `latest`, held against the questions that check a design."""

import math
from fractions import Fraction
from xml.etree import ElementTree

import maxreach
import numpy as np
import pandas as pd
import pytest
from maxreach import Model


@pytest.fixture
def machine():
    """It takes 5 for each part, and starts one as soon as that is there."""
    with pytest.warns(maxreach.Note, match="source"):
        return Model.from_arcs([("u", "y", 5, 0), ("y", "y", 5, 1)], ["u", "y"])


def test_each_design_gives_a_model_and_a_file_with_its_cycle_time(checkout, command):
    sizing = maxreach.read(checkout / "examples/pipeline.xml").size(weight={"raw": 10})
    assert [(it.size, it.cycle_time) for it in sizing] == [(24, 20), (25, 18), (35, 14)]
    assert (sizing.complete, sizing.reason, sizing.unbounded_cycle_time) == (True, None, 14)
    assert sizing[-1].capacities == {"raw": 3, "clean": 3, "room": 2}
    assert repr(sizing[0]) == "<Design of size 24: cycle time 20>"
    for design in sizing:
        assert design.model().eigenvalue() == design.cycle_time
        assert maxreach.parse(design.to_file()).eigenvalue() == design.cycle_time
    flags = ["size", "examples/pipeline.xml", "--weight", "raw=10"]
    assert sizing.to_csv() == command(*flags, "--csv")
    assert str(sizing) == command(*flags).rstrip("\n")
    assert len(ElementTree.fromstring(sizing.to_svg()).findall("{*}circle")) == 3


def test_a_front_with_no_end_needs_one():
    loop = Model.from_arcs([("a", "a", 12, 1, "pallets")])
    with pytest.raises(maxreach.InputError, match="`max_size` or `cycle_time`"):
        loop.size("pallets")
    assert [it.cycle_time for it in loop.size("pallets", max_size=3)] == [12, 6, 4]
    assert [it.size for it in loop.size(buffer="a:a", cycle_time=0.5)] == [24]
    assert not loop.size("pallets", cycle_time=1, max_size=3)


def test_the_slack_is_the_last_amount_that_verifies(shuttle):
    slack = shuttle.slack()
    drive = slack["drive"]
    assert (slack.status, drive.amount, drive.attained) == ("limited", 2, True)
    assert shuttle.verify(longer=drive.amount)
    assert not shuttle.verify(longer=drive.amount + Fraction(1, 1000))
    assert (drive.limited_by, drive.witness.step) == ("change", drive.step)
    assert drive.broken_by > drive.amount
    assert shuttle.slack(at_most=1)[0].amount == 5
    assert shuttle.slack(percent=True)[0].amount == Fraction(200, 28)
    assert [(it.from_, it.to) for it in shuttle.slack(each=True)] == [
        ("out", "back"),
        ("back", "out"),
    ]


def test_a_row_with_no_amount_says_why(shuttle):
    assert repr(shuttle.slack(longer=3)[0]) == '<Allowance "drive": broken>'
    assert shuttle.slack(at_most=0)[0].status == "unlimited"
    below = shuttle.slack(at_most=1, always="late(back) < 1")[0]
    assert (repr(below), below.attained) == ('<Allowance "drive": below 3>', False)
    with pytest.raises(maxreach.InputError, match="`together`"):
        shuttle.slack(each=True, together=True)


def test_the_latest_releases_just_meet_the_due_dates(machine):
    plan = machine.latest({"y": [20, 22, None]})
    assert plan
    assert plan.releases == {"u": [12, 17, None]}
    assert plan.bound_by == {"u": [("y", 2), ("y", 2), None]}
    assert plan.start_by == {"y": 12}
    assert machine.simulate(input=plan.releases).run[1:] == [[12, 17], [17, 22], [None, 27]]
    late = machine.latest({"y": [20, 22]}, initial="y = 13")
    assert not late
    assert [(it.event, it.step, it.due, it.earliest, it.by) for it in late.impossible] == [
        ("y", 2, 22, 23, 1)
    ]


def test_dates_come_in_any_container(machine, tmp_path):
    (tmp_path / "due.csv").write_text("step;y\n1;20,125\n3;40\n")
    for due in (
        {"y": np.array([20.125, math.nan, 40])},
        {"y": pd.Series([20.125, None, 40])},
        pd.DataFrame({"y": [20.125, None, 40]}),
        pd.DataFrame({"step": [1, 3], "y": [20.125, 40]}),
        pd.DataFrame({"step": [1, 3], "y": [20.125, 40]}).set_index("step"),
        tmp_path / "due.csv",
    ):
        assert machine.latest(due).releases == {"u": [Fraction(121, 8), 30, 35]}
    with pytest.raises(maxreach.InputError, match="step 2 of `y`"):
        machine.latest({"y": [1, "soon"]})
    with pytest.raises(TypeError, match="`due`"):
        machine.latest([20, 22])
