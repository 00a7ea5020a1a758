import json
import warnings
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, Unpack

from sojourn import _core
from sojourn._chain import FileName
from sojourn._errors import InputError, LimitError, SojournWarning
from sojourn._options import Limits, Options, count_of
from sojourn._results import Results
from sojourn._toml import toml_document, toml_value

Approximation = Callable[[dict[str, Any]], Mapping[str, Mapping[str, float | None]]]


def _names(names: str | Iterable[str]) -> list[str]:
    return names.split(",") if isinstance(names, str) else list(names)


def _sweep_option(key: str, values: str | Iterable[Any]) -> str:
    return f"{key}={values if isinstance(values, str) else ','.join(map(toml_value, values))}"


def _add_approximation(core: _core.Results, name: str, approximation: Approximation) -> None:
    def estimate(model: str) -> list[tuple[str, str, float | None]]:
        given = approximation(json.loads(model))
        if not isinstance(given, Mapping) or not all(
            isinstance(parts, Mapping) for parts in given.values()
        ):
            raise InputError(f"{name} must return {{measure: {{part: value}}}}, not {given!r}")
        return [
            (str(measure), str(part), None if value is None else float(value))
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
    limits = Limits(options)
    study = _core.Study(
        [f"{key}={toml_value(value)}" for key, value in (set or {}).items()],
        [_sweep_option(key, values) for key, values in (sweep or {}).items()],
        None if sample is None else count_of("sample", sample),
        _names(methods),
        _names(measures),
        precision,
        count_of("seed", seed),
    )
    if isinstance(model, Mapping):
        core = _core.compare_text(toml_document(model), study, limits.for_a_stage())
    else:
        core = _core.compare_file(Path(model), study, limits.for_a_stage())
    for name, approximation in (approximations or {}).items():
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
