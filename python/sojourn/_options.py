"""The keywords that every call takes."""

import operator
import time
from typing import TypedDict

from sojourn import _core
from sojourn._errors import InputError


class Options(TypedDict, total=False):
    tolerance: float
    solver: str
    threads: int
    max_memory: float | None
    time_limit: float | None


def count_of(name: str, value: int) -> int:
    count = operator.index(value)
    if not 0 <= count < 2**64:
        raise InputError(f"{name} is {count}, but must be from 0 to 2^64 - 1")
    return count


class Limits:
    """One call's options, with a time limit that runs on through its stages."""

    def __init__(self, options: Options) -> None:
        if unknown := sorted(options.keys() - Options.__optional_keys__):
            raise TypeError(f"unexpected keyword argument {unknown[0]!r}")
        self._options = options
        self._start = time.monotonic()

    def for_a_stage(self) -> _core.Options:
        seconds = self._options.get("time_limit")
        if seconds is not None and seconds > 0:
            seconds = max(seconds - (time.monotonic() - self._start), 1e-9)
        return _core.Options(
            self._options.get("tolerance", 1e-6),
            self._options.get("solver", "auto"),
            count_of("threads", self._options.get("threads", 0)),
            self._options.get("max_memory"),
            seconds,
        )
