"""One solver's run on one chain, and the verdict on it."""

import enum
from collections.abc import Iterable
from dataclasses import dataclass

TOLERANCE = 1e-6
"""For the sum of the distribution's absolute errors."""


class Verdict(enum.StrEnum):
    ACCURATE = "accurate"
    CUT_OFF = "cut off"
    INACCURATE = "inaccurate"
    FAILED = "failed"
    NOT_RUN = "not run"


@dataclass(frozen=True)
class Trial:
    solver: str
    configuration: str
    verdict: Verdict
    seconds: float = 0.0
    cpu_seconds: float | None = None
    read_seconds: float | None = None
    peak_bytes: float | None = None
    steps: int | None = None
    error: float | None = None
    note: str = ""


def judge(error: float | None, seconds: float, limit: float) -> Verdict:
    """`error` is None where the iterate was not finite."""
    if error is None:
        return Verdict.FAILED
    if error <= TOLERANCE:
        return Verdict.ACCURATE
    return Verdict.CUT_OFF if seconds >= limit else Verdict.INACCURATE


def fastest(trials: Iterable[Trial]) -> Trial | None:
    """Of those that reached the accuracy."""
    accurate = (trial for trial in trials if trial.verdict == Verdict.ACCURATE)
    return min(accurate, key=lambda trial: trial.seconds, default=None)


def representative(trials: list[Trial]) -> Trial | None:
    """The one that speaks best for a peer: its fastest, or else one that might yet have ended."""
    order = list(Verdict)
    return fastest(trials) or min(
        trials, key=lambda trial: (order.index(trial.verdict), -trial.seconds), default=None
    )
