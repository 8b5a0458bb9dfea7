"""Matrices from lists, arrays and frames, held against the same in text."""

import math
import random
from decimal import Decimal
from fractions import Fraction

import maxreach
import numpy as np
import pandas as pd
import pytest
from maxreach import InputError, Model

EPS = -math.inf


def assert_is(model, text):
    assert model.to_toml() == maxreach.parse(text).to_toml()


@pytest.mark.parametrize(
    "matrix",
    [
        [[0.1, EPS], [3, 2.5]],
        ((Fraction(1, 10), None), (3.0, "5/2")),
        [[Decimal("0.1"), Decimal("-Infinity")], [Decimal("3.00"), Decimal("25E-1")]],
        [["0.1", "-inf"], [" 3", "2.5"]],
        [np.array([0.1, EPS], np.float32), [np.int8(3), np.float16(2.5)]],
        (iter(row) for row in [[0.1, EPS], [3, 2.5]]),
        *(np.array([[0.1, EPS], [3, 2.5]], kind) for kind in ["f2", "f4", "f8", ">f4", ">f8"]),
        np.array([["0.1", "-inf"], ["3", "2.5"]], np.longdouble),
        np.array([["0.1", "eps"], ["3", "2.5"]]),
        np.array([[Fraction(1, 10), None], [3, np.float32(2.5)]], object),
        np.array([[0.1, 3], [EPS, 2.5]]).T,
        np.array([[2.5, 9, 3], [9, 9, 9], [EPS, 9, 0.1]])[::-2, ::-2],
        np.ma.masked_invalid(np.array([[0.1, np.nan], [3, 2.5]], np.float32)),
        np.ma.masked_equal(np.array([[Decimal("0.1"), 0], [3, 2.5]], object), 0),
        pd.DataFrame([[0.1, EPS], [3, 2.5]]),
        pd.DataFrame([[0.1, EPS], [3, 2.5]]).astype({0: "float32"}),
        pd.DataFrame([[0.1, EPS], [3, 2.5]], dtype="Float32"),
        pd.DataFrame([[0.1, EPS], [3, 2.5]], dtype="float32").astype("category"),
        pd.DataFrame([[0.1, EPS], [3, 2.5]]).astype(pd.SparseDtype("float32", EPS)),
        pd.DataFrame([[0.1, None], [3, "5/2"]], dtype=object),
    ],
)
def test_every_spelling_gives_one_matrix(matrix):
    assert_is(Model(matrix), "[0.1 -inf; 3 2.5]")


@pytest.mark.parametrize("kind", ["i1", "u1", "i4", "u4", ">i8", "u8", object])
def test_masked_integers_are_epsilon(kind):
    array = np.array([[100, 0], [3, 2]], kind)
    assert_is(Model(array), "[100 0; 3 2]")
    assert_is(Model(np.ma.masked_equal(array, 0)), "[100 -inf; 3 2]")


def test_large_integers_are_exact():
    odd = 2**62 + 1
    assert Model([[10**30 + 1]]).eigenvalue() == 10**30 + 1
    assert Model(np.array([[odd]])).eigenvalue() == odd
    assert Model(np.array([[2**64 - 1]], "u8")).eigenvalue() == 2**64 - 1
    assert Model(np.ma.masked_equal([[odd, 0], [1, 1]], 0)).eigenvalue() == odd
    assert Model(pd.DataFrame({0: [odd, 1], 1: [0.5, 0.5]})).eigenvalue() == odd
    assert Model([[Decimal("0.10000000000000000001")]]).eigenvalue() == Fraction(10**19 + 1, 10**20)


def test_a_float_is_its_shortest_decimal():
    draw = random.Random(1)
    for _ in range(500):
        number = round(draw.uniform(-1, 1) * 10 ** draw.randrange(12), draw.randrange(18))
        assert Model(np.array([[number]])).eigenvalue() == Fraction(repr(number))
        single = np.float32(number)
        assert Model(np.array([[single]])).eigenvalue() == Fraction(str(single))


def test_pairs_are_intervals():
    pairs = [[(1, 2.5), (EPS, EPS)], [(3, 3), (0, 4)]]
    for matrix in pairs, np.array(pairs), [[[1, 2.5], None], [3, "[0, 4]"]]:
        assert_is(Model(matrix), "matrix = [[[1, 2.5], -inf], [3, [0, 4]]]")


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        (math.nan, "-inf where there is no arc"),
        (Decimal("NaN"), "-inf where there is no arc"),
        (math.inf, "plus infinity"),
        (True, "bool"),
        (np.True_, "bool"),
        (1j, "not a number"),
        (10**60, "128 bits"),
        (1e300, "range"),
        ("soon", "not a number"),
        (b"12", "bytes"),
        ((2, 1), "empty"),
        ((1, 2, 3), "tuple"),
        ({1: 2, 3: 4}, "dict"),
        (np.timedelta64(5, "ns"), "not a number"),
        (pd.Timedelta(minutes=5), "Timedelta"),
    ],
)
def test_a_bad_entry_is_named(entry, cause):
    with pytest.raises(InputError, match=f"(?s)^row 2, column 1: .*{cause}") as caught:
        Model([[1, 2], [entry, 4]])
    assert caught.value.cell == (2, 1)


@pytest.mark.parametrize(
    ("matrix", "complaint"),
    [
        ([], "empty"),
        ([[]], "square|empty"),
        ([[1, 2], [3]], "row 2 has 1 entry"),
        ([[1, 2]], "square"),
        ([1, 2], "row 1 must be a list"),
        (["12", "34"], "row 1 must be a list"),
        ([{0: 1}], "row 1 must be a list"),
        ({"a": [1]}, "dict"),
        (None, "NoneType"),
        ("line.toml", "maxreach.read"),
        (np.zeros(3), r"shape \(3,\)"),
        (np.zeros((0, 0)), "empty"),
        (np.zeros((2, 3)), "square"),
        (np.broadcast_to(0.0, (10**6, 10**6)), "8,?000"),
        (np.eye(2, dtype=bool), "bool"),
        (np.ones((2, 2), "m8[ns]"), "timedelta"),
        (np.array([[1, 2], [np.nan, 4]], "f4"), "row 2, column 1"),
        (pd.DataFrame([[1, None], [3, 4]]), "row 1, column 2"),
        (pd.DataFrame([[1, None], [3, 4]], dtype="Int64"), "row 1, column 2"),
        (pd.DataFrame([[True]]), "bool"),
        (pd.DataFrame({"name": ["a"], "a": [1]}), "index"),
        (pd.DataFrame([[1, 2], [3, 4]], ["a", "b"], ["a", "c"]), "row `b`, but no column"),
        (pd.DataFrame([[1, 2], [3, 4]], ["a", "a"], ["a", "a"]), "two events are named `a`"),
        (pd.DataFrame([[1, 2], [3, 4]], columns=["a", "b"]).iloc[::-1], "row `0`, but no column"),
        ([pd.Series({"a": 1, "b": 2}), pd.Series({"b": 4, "a": 3})], "labels"),
    ],
)
def test_a_bad_matrix_is_refused(matrix, complaint):
    with pytest.raises(InputError, match=complaint):
        Model(matrix)


def test_a_table_that_is_gone_through_by_columns_is_refused():
    class Table:
        columns = ("a", "b")

        def __iter__(self):
            return iter([[1, 3], [2, 4]])

    with pytest.raises(InputError, match="pandas"):
        Model(Table())


def test_columns_are_matched_to_rows_by_name():
    frame = pd.DataFrame([[1, 2], [3, 4]], ["a", "b"], ["a", "b"])
    for same in frame, frame[["b", "a"]], frame.reset_index(drop=True):
        assert_is(Model(same), "a,b\n1,2\n3,4")
    assert_is(Model(frame.loc[["b", "a"]]), "b,a\n4,3\n2,1")
    assert_is(Model(frame[["b", "a"]], transpose=True), "a,b\n1,3\n2,4")
    assert_is(Model(pd.DataFrame([[2, 1], [4, 3]], [1, 2], ["2", "1"])), "[1 2; 3 4]")
    with pytest.raises(InputError, match="`events` does not apply"):
        Model(frame, ["b", "a"])


def test_labels_from_zero_keep_their_numbers():
    with pytest.warns(maxreach.Note, match="the first is x0"):
        model = Model(pd.DataFrame([[1, 2], [3, 4]])[[1, 0]])
    assert_is(model, "events = ['x0', 'x1']\nmatrix = [[1, 2], [3, 4]]")


def test_events_may_be_named_like_the_columns_of_arcs():
    names = ["source", "target", "time"]
    assert Model(pd.DataFrame(np.ones((3, 3)), names, names)).events == names


@pytest.mark.parametrize(
    "events", ["ab", {"a", "b"}, ["a"], ["a", "a"], ["a", ""], ["a", None], ["a", "\ud800"]]
)
def test_bad_names_are_refused(events):
    with pytest.raises(InputError):
        Model([[1, 2], [3, 4]], events)


def test_a_pivot_by_sources_gets_the_note_that_its_csv_gets():
    arcs = pd.DataFrame({"from": ["a", "b"], "to": ["b", "a"], "delay": [2, 5]})
    frame = arcs.pivot(index="from", columns="to", values="delay").fillna(EPS)
    with pytest.warns(maxreach.Note, match="each row is a source"):
        assert Model(frame).notes == maxreach.parse(frame.to_csv()).notes
    with pytest.warns(maxreach.Note, match="`to` suggests"):
        Model(frame.rename_axis(index=None).astype(object))
    assert not Model(frame.T).notes


def test_three_arcs_in_a_frame_are_no_matrix():
    rows = [[1, 2, 4], [2, 3, 5], [3, 1, 6]]
    with pytest.raises(InputError, match="could be arcs or a matrix"):
        Model(pd.DataFrame(rows, columns=["i", "j", "w"]))
    assert not Model(rows, events=["i", "j", "w"]).notes
