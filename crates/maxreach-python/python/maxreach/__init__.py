"""Exact verification of max-plus linear systems.

>>> model = Model([[2, 5], [3, 3]])
>>> model.reach(initial="x1 - x2 >= 3", target="x1 = x2").step
3
"""

from ._errors import (
    Error,
    FileError,
    GaveUp,
    InputError,
    InputTypeError,
    LikelyMistake,
    Note,
    SolverError,
)
from ._model import Model
from ._native import (
    VERSION,
    Analysis,
    Bound,
    Bounds,
    Check,
    Comparison,
    End,
    Estimate,
    Estimates,
    Frequency,
    Incident,
    KnockOn,
    LateEvent,
    Lateness,
    Ranked,
    Ranking,
    Reach,
    Report,
    Requirement,
    Simulation,
    Timetable,
    Verification,
    Witness,
    solvers,
)
from ._reading import generate, parse, read

__version__ = VERSION
del VERSION

__all__ = [
    "Analysis",
    "Bound",
    "Bounds",
    "Check",
    "Comparison",
    "End",
    "Error",
    "Estimate",
    "Estimates",
    "FileError",
    "Frequency",
    "GaveUp",
    "Incident",
    "InputError",
    "InputTypeError",
    "KnockOn",
    "LateEvent",
    "Lateness",
    "LikelyMistake",
    "Model",
    "Note",
    "Ranked",
    "Ranking",
    "Reach",
    "Report",
    "Requirement",
    "Simulation",
    "SolverError",
    "Timetable",
    "Verification",
    "Witness",
    "generate",
    "parse",
    "read",
    "solvers",
]
