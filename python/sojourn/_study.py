import json
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Unpack

from sojourn import _core
from sojourn._arguments import (
    ArgumentTypeError,
    count_of,
    entries_of,
    items_of,
    number_of,
    path_of,
    text_of,
    wrong_type,
)
from sojourn._chain import Chain, FileName
from sojourn._errors import InputError, LimitError, SojournWarning
from sojourn._options import Limits, Options
from sojourn._results import Results
from sojourn._toml import toml_document, toml_value

Approximation = Callable[[dict[str, Any]], Mapping[str, Mapping[str, float | None]]]


def _names(keyword: str, names: str | Iterable[str]) -> list[str]:
    listed = names.split(",") if isinstance(names, str) else items_of(keyword, names, "names")
    return [text_of(f"each of {keyword}", name) for name in listed]


def _sweep_option(key: str, values: str | Iterable[Any]) -> str:
    name = f"the sweep of {key}"
    if isinstance(values, str):
        return f"{key}={text_of(name, values)}"
    listed = items_of(name, values, 'a list of values, or a range such as "0.1:0.9:9"')
    return f"{key}={','.join(map(toml_value, listed))}"


def _checked_approximations(approximations: Any) -> list[tuple[str, Approximation]]:
    named = entries_of("approximations", approximations, "names and functions")
    for name, approximation in named:
        if not callable(approximation):
            raise wrong_type(f"the approximation {name!r}", approximation, "a function")
    return named


def _add_approximation(core: _core.Results, name: str, approximation: Approximation) -> None:
    def estimate(model: str) -> list[tuple[str, str, float | None]]:
        given = approximation(json.loads(model))
        if not isinstance(given, Mapping) or not all(
            isinstance(parts, Mapping) for parts in given.values()
        ):
            raise InputError(f"{name} must return {{measure: {{part: value}}}}, not {given!r}")
        return [
            (
                text_of(f"each measure of {name}", str(measure)),
                text_of(f"each part of {name}", str(part)),
                None if value is None else number_of(f"each value of {name}", value),
            )
            for measure, parts in given.items()
            for part, value in parts.items()
        ]

    core.add_approximation(name, estimate)


def compare(
    model: FileName | Mapping[str, Any],
    *,
    set: Mapping[str, Any] | None = None,
    sweep: Mapping[str, str | Iterable[Any]] | None = None,
    sample: int | None = None,
    methods: str | Iterable[str] = (),
    measures: str | Iterable[str] = (),
    approximations: Mapping[str, Approximation] | None = None,
    precision: float | None = None,
    seed: int = 1,
    **options: Unpack[Options],
) -> Results:
    """Scores a model's approximations, and your own, against its exact solution or a simulation.

    `model` is a model file, or a dict with the same keys. `sweep` gives each key its values, or a
    range such as "0.1:0.9:9". Each of the `approximations` gets the model as a dict, in which
    `load_scale` is not yet applied, and returns {measure: {part: value}}.

    A missed limit raises LimitError. In a sweep it only warns, and marks its point.
    """
    if isinstance(model, Chain) or hasattr(model, "shape"):
        raise ArgumentTypeError(
            "compare needs a model, as a file or a dict; a chain has no approximations, so solve "
            "it with sojourn.stationary or sojourn.transient"
        )
    limits = Limits(options)
    own_methods = _checked_approximations(approximations)
    study = _core.Study(
        [f"{key}={toml_value(value)}" for key, value in entries_of("set", set, "keys and values")],
        [
            _sweep_option(key, values)
            for key, values in entries_of("sweep", sweep, "keys and values")
        ],
        None if sample is None else count_of("sample", sample),
        _names("methods", methods),
        _names("measures", measures),
        None if precision is None else number_of("precision", precision),
        count_of("seed", seed),
    )
    if isinstance(model, Mapping):
        core = _core.compare_text(toml_document(model), study, limits.for_a_stage())
    else:
        file = path_of("model", model, "the name of a model file, or a dict")
        core = _core.compare_file(file, study, limits.for_a_stage())
    for name, approximation in own_methods:
        _add_approximation(core, name, approximation)

    results = Results(core)
    for warning in results.warnings:
        warnings.warn(warning, SojournWarning, stacklevel=2)
    if reasons := results.missed_limits:
        more = f"; missed_limits has {len(reasons) - 1} more" if len(reasons) > 1 else ""
        if "sweep" not in results._document:
            raise LimitError(reasons[0] + more, results)
        warnings.warn(reasons[0] + more, SojournWarning, stacklevel=2)
    return results
