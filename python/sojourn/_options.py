"""The keywords that every call takes."""

import time
from collections.abc import Callable
from typing import TypedDict

from sojourn import _core
from sojourn._arguments import count_of, number_of, text_of
from sojourn._errors import InputError


class Options(TypedDict, total=False):
    tolerance: float
    solver: str
    threads: int
    max_memory: float | str | None
    time_limit: float | str | None


def _quantity_of(name: str, value: object, parse: Callable[[str], float]) -> float | None:
    if value is None:
        return None
    if not isinstance(value, str):
        return number_of(name, value, "a number, or a str with a unit")
    text = text_of(name, value)
    try:
        return parse(text)
    except InputError as error:
        raise InputError(f"{name} is {text!r}: {error}") from None


class Limits:
    """One call's options, with a time limit that runs on through its stages."""

    def __init__(self, options: Options) -> None:
        if unknown := sorted(options.keys() - Options.__optional_keys__):
            raise TypeError(f"unexpected keyword argument {unknown[0]!r}")
        self._options = options
        self._start = time.monotonic()

    def for_a_stage(self) -> _core.Options:
        options = self._options
        seconds = _quantity_of("time_limit", options.get("time_limit"), _core.seconds_from_text)
        if seconds is not None and seconds > 0:
            seconds = max(seconds - (time.monotonic() - self._start), 1e-9)
        return _core.Options(
            number_of("tolerance", options.get("tolerance", 1e-6)),
            text_of("solver", options.get("solver", "auto")),
            count_of("threads", options.get("threads", 0)),
            _quantity_of("max_memory", options.get("max_memory"), _core.bytes_from_text),
            seconds,
        )
