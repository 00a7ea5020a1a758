"""Exact solutions of large sparse Markov chains, with error bounds."""

from sojourn import _core
from sojourn._chain import Chain
from sojourn._distribution import Distribution, Exact, Law, Summary, stationary, transient
from sojourn._errors import InputError, LimitError, SojournWarning
from sojourn._results import Results
from sojourn._study import compare, export, simulate, size

__version__ = _core.version()

__all__ = [
    "Chain",
    "Distribution",
    "Exact",
    "InputError",
    "Law",
    "LimitError",
    "Results",
    "SojournWarning",
    "Summary",
    "compare",
    "export",
    "simulate",
    "size",
    "stationary",
    "transient",
]
