"""Checks the types of users' arguments, which the compiled binding would refuse without a name."""

import operator
import os
import reprlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from sojourn._errors import InputError


class ArgumentTypeError(InputError, TypeError):
    """Bad input that Python's own convention would call a TypeError, so both catch it."""


def wrong_type(name: str, value: object, expected: str) -> ArgumentTypeError:
    return ArgumentTypeError(f"{name} must be {expected}, but is {reprlib.repr(value)}")


def count_of(name: str, value: Any) -> int:
    try:
        count = operator.index(value)
    except TypeError:
        raise wrong_type(name, value, "a whole number") from None
    if not 0 <= count < 2**64:
        raise InputError(f"{name} is {count}, but must be from 0 to 2^64 - 1")
    return count


def number_of(name: str, value: Any, expected: str = "a number") -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        raise wrong_type(name, value, expected) from None


def text_of(name: str, value: Any) -> str:
    if not isinstance(value, str):
        raise wrong_type(name, value, "a str")
    if any("\ud800" <= letter <= "\udfff" for letter in value):
        raise wrong_type(name, value, "valid Unicode")
    return value


def path_of(name: str, value: Any, expected: str = "the name of a file") -> Path:
    try:
        if b"\0" not in os.fsencode(value):
            return Path(os.fsdecode(value))
    except (TypeError, UnicodeError):
        pass
    raise wrong_type(name, value, expected)


def items_of(name: str, value: Any, expected: str) -> Iterator[Any]:
    try:
        items: Iterator[Any] = iter(value)
    except TypeError:
        raise wrong_type(name, value, expected) from None
    return items


def entries_of(name: str, value: Any, expected: str) -> list[tuple[str, Any]]:
    """The items of a dict whose keys are names. None has no items."""
    if value is None:
        return []
    if not hasattr(value, "items"):
        if isinstance(value, list | tuple) and not value:
            return []
        raise wrong_type(name, value, f"a dict of {expected}")
    return [(text_of(f"each key of {name}", key), item) for key, item in value.items()]
