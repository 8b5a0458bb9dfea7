"""Lists, arrays, frames and graphs, as the rows that the library reads.

NumPy, pandas and NetworkX are never imported: whoever holds one of their values has done so.
"""

import math
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from . import _native
from ._errors import InputError, InputTypeError, mistyped, warn

ARC_FIELDS = ["from", "to", "delay", "tokens", "kind"]

# The names of a frame's index and of its columns, and whether its rows have labels.
_Axes = tuple[str | None, str | None, bool]


def is_a(value: object, module: str, name: str) -> bool:
    """Whether the value is of a class of a package that may not be installed."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_list(value: object) -> bool:
    """Whether the value has items in an order, and is no text or table."""
    others = (str, bytes, bytearray, Mapping, set, frozenset)
    has_items = isinstance(value, Iterable) and getattr(value, "ndim", 1) != 0
    return has_items and not isinstance(value, others) and not hasattr(value, "columns")


def label(value: object) -> str:
    """The text of a node, an index or a heading. `7` and `7.0` are one, as they are in a dict."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        raise InputError(f"a name is missing: {value} stands in its place")
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def model_of(source: Any, events: Any, transpose: bool) -> _native.Model:
    """The model of anything that `Model` takes."""
    if type(source) in (list, tuple):
        return _of_rows(source, events, transpose)
    if isinstance(source, Mapping):
        return _of_modes(source, events, transpose)
    if is_a(source, "pandas", "DataFrame"):
        return _of_frame(source, events, transpose)
    if is_a(source, "networkx", "Graph"):
        _refuse_transpose(transpose)
        _refuse_events(events, "a graph's nodes")
        return _of_graph(source)
    _refuse_look_alike("matrix", source)
    if hasattr(source, "__array__") and "numpy" in sys.modules:
        return _of_array(source, events, transpose)
    return _of_rows(source, events, transpose)


def model_of_arcs(arcs: Any, events: Any) -> _native.Model:
    """The model of a frame of arcs, or of a list of tuples or of dicts."""
    if is_a(arcs, "pandas", "DataFrame"):
        arcs = _flat(arcs)
        return _native.from_arcs(_labels(arcs.columns), _rows(arcs), _names(events))
    _refuse_look_alike("arcs", arcs)
    if not is_list(arcs):
        raise mistyped("arcs", "a list of arcs or a data frame", arcs)
    rows = [fields_of(arc) for arc in arcs]
    if any(isinstance(_delay(arc), Mapping) for arc in rows):
        rows = [each for nth, arc in enumerate(rows, 1) for each in _in_each_mode(nth, arc)]
        return _of_records(rows, _names(events), by_mode=True)
    if any(isinstance(arc, Mapping) for arc in rows):
        return _of_records(rows, _names(events))
    return _native.from_arcs(ARC_FIELDS, rows, _names(events))


def fields_of(record: Any) -> Any:
    """A dict for a record whose fields have names, as they may be in any order."""
    if isinstance(record, tuple) and hasattr(record, "_fields"):
        return dict(zip(record._fields, record, strict=True))
    if is_a(record, "numpy", "void") and record.dtype.names:
        return {name: record[name] for name in record.dtype.names}
    return dict(pairs_of(record)) if is_a(record, "pandas", "Series") else record


def pairs_of(values: Any) -> list[tuple[Any, Any]]:
    """The keys and the values of a dict or a series."""
    if isinstance(values, Mapping):
        return list(values.items())
    return list(zip(values.index, _cells(values), strict=True))


def records_of(frame: Any) -> list[dict[str, Any]]:
    """A frame's rows, without their empty cells."""
    frame = _flat(frame)
    headings, is_empty = _labels(frame.columns), frame.isna().to_numpy()
    return [
        {headings[at]: cell for at, cell in enumerate(row) if not is_empty[nth, at]}
        for nth, row in enumerate(_rows(frame))
    ]


def _refuse_look_alike(setting: str, source: object) -> None:
    """Refuses what could be gone through as if it were rows, with another meaning."""
    if isinstance(source, str) or hasattr(source, "__fspath__"):
        advice = "`maxreach.read` reads a file, and `maxreach.parse` its text"
    elif hasattr(source, "columns"):
        advice = "convert it to a pandas frame"
    elif hasattr(source, "nnz"):
        advice = "what it leaves out could be 0 or ε, so give its entries to `Model.from_arcs`"
    else:
        return
    kind = type(source).__name__
    raise InputTypeError(f"`{setting}` cannot be a value of type {kind}: {advice}", setting)


def _refuse_transpose(transpose: bool) -> None:
    if transpose:
        raise InputError("`transpose` is for a matrix, and these are arcs", "transpose")


def _refuse_events(events: object, names: str) -> None:
    if events is not None:
        raise InputError(f"`events` does not apply: {names} are the names", "events")


def _labels(values: Iterable[object]) -> list[str]:
    return [label(value) for value in values]


def _names(events: Any) -> list[str] | None:
    if events is None:
        return None
    if not is_list(events):
        raise mistyped("events", "a list of names", events)
    return _labels(events)


def _of_rows(rows: Any, events: Any, transpose: bool) -> _native.Model:
    if isinstance(rows, list | tuple) and any(is_a(row, "pandas", "Series") for row in rows):
        message = "the rows have labels: make a frame of them, which matches the labels"
        raise InputTypeError(message, "matrix")
    return _native.from_rows(rows, _names(events), transpose, None)


def _of_array(
    source: Any, events: Any, transpose: bool, axes: _Axes | None = None
) -> _native.Model:
    numpy = sys.modules["numpy"]
    array = numpy.asarray(source)
    kind, size = array.dtype.kind, array.dtype.itemsize
    if kind not in "fiuOUT":
        raise InputTypeError(f"an array of {array.dtype} holds no delays: give numbers", "matrix")
    if array.ndim != 2 and array.shape[2:] != (2,) and kind != "O":
        wanted = "(n, n), or (n, n, 2) for intervals"
        raise InputError(f"the array has the shape {array.shape}, not {wanted}", "matrix")
    is_plain = array.ndim == 2 and 0 < min(array.shape) <= max(array.shape) <= _native.DENSE_EVENTS
    if is_a(source, "numpy.ma", "MaskedArray") and source.mask.any():
        if kind == "f":
            array = numpy.where(source.mask, array.dtype.type("-inf"), array)
        else:
            array, is_plain = numpy.where(source.mask, None, array.astype(object)), False
    dtype = "i8" if kind == "i" or (kind == "u" and size < 8) else f"{kind}{size}"
    if is_plain and dtype in ("f8", "f4", "i8"):
        entries = array.astype(dtype, copy=False).tobytes()
        return _native.from_array(entries, dtype, array.shape[1], _names(events), transpose, axes)
    return _native.from_rows(array, _names(events), transpose, axes)


def _cells(column: Any) -> Sequence[Any]:
    """A series' values in their own type. As a double, a single would have other digits."""
    dtype = getattr(column.dtype, "categories", column).dtype
    dtype = getattr(dtype, "numpy_dtype", getattr(dtype, "subtype", dtype))
    if dtype.kind == "f" and dtype.itemsize != 8:
        return list(column.to_numpy(dtype=dtype, na_value=float("nan")))
    missing = sys.modules["pandas"].NA
    return [float("nan") if cell is missing else cell for cell in column.tolist()]


def _rows(frame: Any) -> Iterable[Sequence[Any]]:
    """Converting the frame as a whole would round its columns to one type."""
    return zip(*(_cells(column) for _, column in frame.items()), strict=True)


def _named_levels(frame: Any) -> list[Any]:
    return [name for name in frame.index.names if name is not None and name not in frame.columns]


def _flat(frame: Any) -> Any:
    """A table of records with the columns that were made its index, such as `tokens`."""
    levels = _named_levels(frame)
    return frame.reset_index(levels) if levels else frame


def _is_unlabelled(axis: Any) -> bool:
    return is_a(axis, "pandas", "RangeIndex") and (axis.start, axis.step) == (0, 1)


def _heading(axis: Any) -> str | None:
    return next((str(name) for name in axis.names if name is not None), None)


def _of_frame(frame: Any, events: Any, transpose: bool) -> _native.Model:
    columns = _labels(frame.columns)
    # The events of a matrix may be called `source`, `target` and `time`.
    headings = [*columns, *_labels(_named_levels(frame))]
    if _native.is_arc_table(headings) and set(map(str, frame.index)) != set(columns):
        _refuse_transpose(transpose)
        return model_of_arcs(frame, events)
    if len(frame) != len(columns):
        raise InputError(
            f"the frame has the shape {frame.shape}, but a matrix is square, with its names in "
            "the index, and arcs have the columns `from`, `to` and `delay`",
            "matrix",
        )
    has_names = events is not None or not _is_unlabelled(frame.index)
    axes = (_heading(frame.index), _heading(frame.columns), has_names)
    if not (_is_unlabelled(frame.index) and _is_unlabelled(frame.columns)):
        _refuse_events(events, "a frame's labels")
        frame, events = _aligned(frame)
    dtypes = set(frame.dtypes)
    if len(dtypes) == 1 and all(is_a(it, "numpy", "dtype") and it.kind in "fiu" for it in dtypes):
        return _of_array(frame.to_numpy(), events, transpose, axes)
    return _native.from_rows(_rows(frame), _names(events), transpose, axes)


def _aligned(frame: Any) -> tuple[Any, list[str]]:
    """The frame with its columns in the order of its rows, and the names."""
    rows, columns = _labels(frame.index), _labels(frame.columns)
    place = {name: at for at, name in enumerate(columns)}
    if set(rows) == set(columns):
        return frame.iloc[:, [place[name] for name in rows]], rows
    if _is_unlabelled(frame.index):
        return frame, columns
    if _is_unlabelled(frame.columns):
        return frame, rows
    odd = min(set(rows) ^ set(columns))
    has, lacks = ("column", "row") if odd in place else ("row", "column")
    raise InputError(f"the frame has a {has} `{odd}`, but no {lacks} of that name", "matrix")


def _of_modes(matrices: Mapping[Any, Any], events: Any, transpose: bool) -> _native.Model:
    given = _names(events)
    names: list[str] = []
    arcs: list[tuple[object, ...]] = []
    for mode, matrix in matrices.items():
        try:
            model = model_of(matrix, given, transpose)
        except InputError as error:
            place = f"a dict has a matrix for each mode; in the mode `{label(mode)}`"
            error.args = (f"{place}: {error}",)
            raise
        names, entries = names or model.events, model.entries()
        if not entries or set(model.events) != set(names):
            wanted = "a matrix with a finite entry, over the same events as the others"
            raise InputError(f"the mode `{label(mode)}` needs {wanted}", "matrix")
        warn(model.reading_notes())
        arcs += [(*entry, _mode(mode)) for entry in entries]
    if not arcs:
        raise InputError("the dict has no matrix: give one for each mode", "matrix")
    return _native.from_arcs(["from", "to", "delay", "mode"], arcs, names, by_mode=True)


def _mode(name: object) -> str:
    """In a table of arcs, a blank would stand for all modes."""
    if not label(name).strip():
        raise InputError("a mode needs a name")
    return label(name)


def _delay(arc: Any) -> Any:
    if isinstance(arc, Mapping):
        return arc.get("delay")
    return arc[2] if isinstance(arc, list | tuple) and len(arc) > 2 else None


def _in_each_mode(nth: int, arc: Any) -> list[Mapping[Any, Any]]:
    """The arc as one record or, if its delay is a dict, as one for each mode."""
    if is_list(arc) and len(arc := list(arc)) <= len(ARC_FIELDS):
        arc = dict(zip(ARC_FIELDS, arc, strict=False))
    if not isinstance(arc, Mapping):
        fields = ", ".join(ARC_FIELDS)
        raise InputError(f"arc {nth} must be ({fields}), its start, or a dict", "arcs")
    delays = arc.get("delay")
    if not isinstance(delays, Mapping):
        return [arc]
    if not delays or arc.get("mode") is not None:
        raise InputError(f"arc {nth} needs a delay in its dict, and no `mode` beside it", "arcs")
    return [{**arc, "delay": delay, "mode": _mode(mode)} for mode, delay in delays.items()]


def _of_records(
    arcs: Sequence[Any], events: list[str] | None, by_mode: bool = False
) -> _native.Model:
    for nth, arc in enumerate(arcs, 1):
        if not isinstance(arc, Mapping):
            raise InputTypeError(f"arc {nth} has no keys, but other arcs have", "arcs")
    keys = list(dict.fromkeys(key for arc in arcs for key in arc))
    return _native.from_arcs(
        _labels(keys), ([arc.get(key) for key in keys] for arc in arcs), events, by_mode
    )


def _of_graph(graph: Any) -> _native.Model:
    if not graph.is_directed():
        message = "the graph has no directions; `graph.to_directed()` has each edge both ways"
        raise InputError(message, "matrix")
    edges = list(graph.edges(data=True))
    keys = list(dict.fromkeys(key for *_, data in edges for key in data)) if edges else ["delay"]
    name = {node: label(node) for node in graph}
    rows = ([name[tail], name[head], *map(data.get, keys)] for tail, head, data in edges)
    return _native.from_arcs(["from", "to", *_labels(keys)], rows, list(name.values()))
