"""Writes Python values as TOML, in which the library reads models and settings."""

import json
import numbers
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from sojourn._arguments import text_of
from sojourn._errors import InputError


def _quoted(text: str) -> str:
    # TOML has JSON's escapes, but no pairs of surrogates, and wants DEL escaped too.
    quoted = json.dumps(text_of("a text of the model", text), ensure_ascii=False)
    return quoted.replace("\x7f", "\\u007f")


def _entries(table: Mapping[Any, Any]) -> list[str]:
    given = {str(key): value for key, value in table.items() if value is not None}
    return [
        f"{key if key.isascii() and key.isidentifier() else _quoted(key)} = {toml_value(value)}"
        for key, value in given.items()
    ]


def toml_value(value: Any) -> str:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    match value:
        case bool():
            return str(value).lower()
        case str():
            return _quoted(value)
        case int() if abs(value) < 2**63:
            return str(value)
        case numbers.Real():
            return repr(float(value))
        case Mapping():
            return "{ " + ", ".join(_entries(value)) + " }"
        case Sequence():
            return "[" + ", ".join(map(toml_value, value)) + "]"
    raise InputError(f"a model cannot hold {value!r}")


def _is_list_of_parts(key: Any, value: Any) -> bool:
    is_plain = isinstance(key, str) and key.isascii() and key.isidentifier()
    is_filled = isinstance(value, list | tuple) and len(value) > 0
    return is_plain and is_filled and all(isinstance(part, Mapping) for part in value)


def toml_document(model: Mapping[str, Any]) -> str:
    """Laid out as a person would, for the report shows it."""
    parts = {key: value for key, value in model.items() if _is_list_of_parts(key, value)}
    lines = _entries({key: value for key, value in model.items() if key not in parts})
    for key, items in parts.items():
        for part in items:
            lines += ["", f"[[{key}]]", *_entries(part)]
    return "\n".join(lines) + "\n"
