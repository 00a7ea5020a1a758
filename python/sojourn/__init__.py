"""Exact solutions of large sparse Markov chains, with error bounds."""

from sojourn import _core
from sojourn._chain import Chain
from sojourn._errors import InputError, LimitError, SojournWarning
from sojourn._law import Exact, Law, Summary, stationary, transient
from sojourn._results import Results
from sojourn._study import compare

__version__ = _core.version()

__all__ = [
    "Chain",
    "Exact",
    "InputError",
    "Law",
    "LimitError",
    "Results",
    "SojournWarning",
    "Summary",
    "compare",
    "stationary",
    "transient",
]
