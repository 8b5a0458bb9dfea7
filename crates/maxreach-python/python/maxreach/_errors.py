"""Exceptions and warnings."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType


class Error(Exception):
    """The base of all that maxreach raises."""


class InputError(Error, ValueError):
    """A model, a set or an argument is at fault. The message has the place and the cause.

    Where they are known, `setting` is the keyword, `line` and `column` are the place in a file or
    a set, and `cell` is the row and the column of a matrix. All count from 1.
    """

    def __init__(
        self,
        message: str,
        setting: str | None = None,
        line: int | None = None,
        column: int | None = None,
        cell: tuple[int, int] | None = None,
    ) -> None:
        super().__init__(message)
        self.setting = setting
        self.line = line
        self.column = column
        self.cell = cell


class InputTypeError(InputError, TypeError):
    """An argument has the wrong type."""


class FileError(InputError, OSError):
    """A file cannot be read."""


class GaveUp(Error):
    """A timeout or a budget ended work that has no `unknown` to give."""


class SolverError(Error, RuntimeError):
    """A solver failed, be it ours or another."""


class Note(UserWarning):
    """Something that was skipped or assumed, or is worth knowing beside a result."""


class LikelyMistake(Note):
    """A note on what is probably not meant, such as an empty target."""


# Tracebacks and pickles call them by their public names.
for _it in Error, InputError, InputTypeError, FileError, GaveUp, SolverError, Note, LikelyMistake:
    _it.__module__ = "maxreach"


def mistyped(setting: str, wanted: str, value: object) -> InputTypeError:
    """Refuses the type of an argument."""
    message = f"`{setting}` must be {wanted}, not a value of type {type(value).__name__}"
    return InputTypeError(message, setting)


def warn(notes: Iterable[tuple[str, bool]]) -> None:
    """Gives each note as a warning about the line that called this package."""
    for text, is_mistake in notes:
        frame: FrameType | None = sys._getframe()
        depth = 1
        while frame is not None and frame.f_globals.get("__package__") == __package__:
            frame, depth = frame.f_back, depth + 1
        warnings.warn(text, LikelyMistake if is_mistake else Note, stacklevel=depth)
