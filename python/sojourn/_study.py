import json
import warnings
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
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

Model = FileName | Mapping[str, Any]
Sweep = Mapping[str, str | Iterable[Any]]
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


def _model_file(keyword: str, model: Model) -> _core.ModelFile:
    if isinstance(model, Chain) or hasattr(model, "shape"):
        raise ArgumentTypeError(
            "a study needs a model, as a file or a dict; a chain has no approximations, so solve "
            "it with sojourn.stationary or sojourn.transient"
        )
    if isinstance(model, Mapping):
        return _core.ModelFile(Path(keyword), toml_document(model))
    return _core.ModelFile(path_of(keyword, model, "the name of a model file, or a dict"), None)


def _settings(values: Mapping[str, Any] | None) -> list[str]:
    entries = entries_of("set", values, "keys and values")
    return [f"{key}={toml_value(value)}" for key, value in entries]


def _study(
    set: Mapping[str, Any] | None,
    sweep: Sweep | None,
    sample: int | None,
    methods: str | Iterable[str],
    measures: str | Iterable[str],
    precision: float | None,
    seed: int,
    against: Model | None = None,
) -> _core.Study:
    return _core.Study(
        _settings(set),
        [_sweep_option(key, own) for key, own in entries_of("sweep", sweep, "keys and values")],
        None if sample is None else count_of("sample", sample),
        _names("methods", methods),
        _names("measures", measures),
        None if precision is None else number_of("precision", precision),
        count_of("seed", seed),
        None if against is None else _model_file("against", against),
    )


def _checked(core: _core.Results) -> Results:
    """Warns and raises on behalf of the public function that calls this one."""
    results = Results(core)
    for warning in results.warnings:
        warnings.warn(warning, SojournWarning, stacklevel=3)
    if reasons := results.missed_limits:
        more = f"; missed_limits has {len(reasons) - 1} more" if len(reasons) > 1 else ""
        if "sweep" not in results._document:
            raise LimitError(reasons[0] + more, results)
        warnings.warn(reasons[0] + more, SojournWarning, stacklevel=3)
    return results


def compare(
    model: Model,
    *,
    set: Mapping[str, Any] | None = None,
    sweep: Sweep | None = None,
    sample: int | None = None,
    methods: str | Iterable[str] = (),
    measures: str | Iterable[str] = (),
    approximations: Mapping[str, Approximation] | None = None,
    precision: float | None = None,
    seed: int = 1,
    against: Model | None = None,
    **options: Unpack[Options],
) -> Results:
    """Scores a model's approximations, and your own, against its exact solution or a simulation.

    `model` is a model file, or a dict with the same keys. `sweep` gives each key its values, or a
    range such as "0.1:0.9:9". Each of the `approximations` gets the model as a dict, in which
    `load_scale` is not yet applied, and returns {measure: {part: value}}. With an older model as
    `against`, the rows of the built-in methods also give their change from it.

    A missed limit raises LimitError. In a sweep it only warns, and marks its point.
    """
    file = _model_file("model", model)
    limits = Limits(options)
    own_methods = _checked_approximations(approximations)
    study = _study(set, sweep, sample, methods, measures, precision, seed, against)
    core = _core.compare_model(file, study, limits.for_a_stage())
    for name, approximation in own_methods:
        _add_approximation(core, name, approximation)
    return _checked(core)


def simulate(
    model: Model,
    *,
    set: Mapping[str, Any] | None = None,
    sweep: Sweep | None = None,
    sample: int | None = None,
    measures: str | Iterable[str] = (),
    precision: float | None = None,
    seed: int = 1,
    **options: Unpack[Options],
) -> Results:
    """Simulates a model. Each row's `error_bound` is the half-width of a 95% interval.

    The arguments and the errors are those of `compare`.
    """
    file = _model_file("model", model)
    study = _study(set, sweep, sample, "simulation", measures, precision, seed)
    return _checked(_core.compare_model(file, study, Limits(options).for_a_stage()))


def size(
    model: Model,
    *,
    vary: str,
    between: tuple[float, float],
    require: str | Iterable[str],
    set: Mapping[str, Any] | None = None,
    sweep: Sweep | None = None,
    sample: int | None = None,
    methods: str | Iterable[str] = (),
    precision: float | None = None,
    seed: int = 1,
    **options: Unpack[Options],
) -> Results:
    """Finds, by each method, the value of the key `vary` at which the requirements just hold.

    `between` is the range to search. Each requirement is "MEASURE:OF<=X" or "MEASURE:OF>=X". The
    other arguments are those of `compare`. A range that holds no answer raises LimitError.
    """
    file = _model_file("model", model)
    ends = [number_of("each end of between", end) for end in items_of("between", between, "a pair")]
    if len(ends) != 2:
        raise wrong_type("between", between, "a pair")
    listed = [require] if isinstance(require, str) else items_of("require", require, "texts")
    sizing = _core.Sizing(
        f"{text_of('vary', vary)}={ends[0]!r}:{ends[1]!r}",
        [text_of("each of require", text) for text in listed],
    )
    study = _study(set, sweep, sample, methods, (), precision, seed)
    return _checked(_core.size_model(file, sizing, study, Limits(options).for_a_stage()))


def export(
    model: Model,
    output: FileName,
    *,
    of: str | None = None,
    format: str | None = None,
    set: Mapping[str, Any] | None = None,
    **options: Unpack[Options],
) -> list[str]:
    """Writes a model's chain for another tool, and returns lines that say what was written.

    The name of the `output` ends in .tra, .drn or .mtx, with or without .gz. `of` picks the chain
    of one part. `format` is "prism", "storm", "drn" or "mtx"; by default the name decides.
    """
    file = _model_file("model", model)
    request = _core.Export(
        path_of("output", output),
        None if of is None else text_of("of", of),
        None if format is None else text_of("format", format),
        _settings(set),
    )
    exported = _core.export_model(file, request, Limits(options).for_a_stage())
    for warning in exported.warnings:
        warnings.warn(warning, SojournWarning, stacklevel=2)
    return exported.notes
