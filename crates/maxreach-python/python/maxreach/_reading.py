"""Models from files, text and seeds."""

import io
import os
from typing import IO, Any

from . import _native
from ._arguments import bytes_of, changed, day_of, file_of
from ._errors import InputError, mistyped
from ._model import Model, wrapped
from ._types import Day, Hold, Late, Longer, Number, Texts, Timeout, Unit


def read(
    file: str | os.PathLike[str] | IO[Any],
    *,
    format: str | None = None,
    transpose: bool = False,
    matrix: str | None = None,
    sheet: str | None = None,
    charset: str | None = None,
    date: Day | None = None,
    between: str | None = None,
    route: Texts | None = None,
    supplement: Longer | None = None,
    headway: Number | None = None,
    turnaround: Number | None = None,
    link_trips: bool = False,
    hold: Hold | None = None,
    longer: Longer | None = None,
    period: Number | None = None,
    late: Late | None = None,
    order: str | None = None,
    unit: Unit | None = None,
    timeout: Timeout | None = None,
) -> Model:
    """Reads a path or an open file, in any format that the command reads.

    `matrix` picks a matrix of a script, and `sheet` a sheet of a workbook. Of a GTFS feed, it
    reads the trips of one `date`: all, or those that start `between` "07:00-09:00", on a `route`
    whose name or id matches a pattern with `*`. The keywords from `supplement` to `unit` are those
    of `Model.changed`.
    """
    if matrix is not None and sheet is not None:
        raise InputError("give `matrix` or `sheet`, not both", "sheet")
    job = _native.Job(locals())
    path, content = file_of("file", file, "model")
    if isinstance(content, str):
        if charset is not None:
            raise InputError("`charset` does not apply: the text is decoded already", "charset")
        charset = "utf-8"
    matrix = sheet if matrix is None else matrix
    date = day_of("date", date)
    model = _native.read(job, path, bytes_of(content), locals())
    return wrapped(changed(model, locals()))


def parse(text: str | bytes, **options: Any) -> Model:
    """Reads what a file would hold. The options are those of `read`."""
    if not isinstance(text, str | bytes):
        raise mistyped("text", "a string or bytes", text)
    return read(io.StringIO(text) if isinstance(text, str) else io.BytesIO(text), **options)


def generate(
    size: int,
    *,
    finite: int | None = None,
    seed: int = 0,
    max_weight: int = 20,
    chain: int | None = None,
) -> Model:
    """A random irreducible matrix with `finite` entries in each row, and a question about it."""
    return wrapped(_native.generate(locals()))
