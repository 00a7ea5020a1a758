"""Builds each chain once, in the forms that the solvers read, and its reference distribution."""

import hashlib
import importlib.util
import json
from array import array
from dataclasses import dataclass
from pathlib import Path

from bench.peers.chains import Chain, OwnModel
from bench.peers.programs import ROOT, SOJOURN, compiled, output_of, scripted

REFERENCE_TOLERANCE = 1e-9


@dataclass(frozen=True)
class CachedChain:
    folder: Path
    states: int
    entries: int
    reference_bound: float
    """Proved, for the sum of the reference distribution's absolute errors."""

    @property
    def plain_file(self) -> Path:
        return self.folder / "plain.tra"


def has_storm() -> bool:
    return importlib.util.find_spec("stormpy") is not None


def folder_for(chain: Chain, cache: Path, prism_benchmarks: Path | None) -> Path:
    """Named after the recipe and the model's text, so that a changed model is built afresh."""
    recipe = repr(chain.source).encode() + _model_file(chain, prism_benchmarks).read_bytes()
    return cache / f"{chain.name}-{hashlib.sha256(recipe).hexdigest()[:8]}"


def prepare(chain: Chain, cache: Path, prism_benchmarks: Path | None) -> CachedChain:
    folder = folder_for(chain, cache, prism_benchmarks)
    folder.mkdir(parents=True, exist_ok=True)
    source, for_storm, facts = folder / "source.drn", folder / "storm.umb", folder / "facts.json"
    if not source.exists():
        _write_source(chain, _model_file(chain, prism_benchmarks), source)
    if not facts.exists():
        output_of([*compiled("pack"), source, folder])
        bound = _write_reference(folder)
        states, entries = (
            _count_doubles(folder / name) for name in ("reference.f64", "values.f64")
        )
        facts.write_text(
            json.dumps({"states": states, "entries": entries, "reference_bound": bound})
        )
    if has_storm() and not chain.why_not_storm and not for_storm.exists():
        output_of([*scripted("storm_export"), source, for_storm])
    return CachedChain(folder, **json.loads(facts.read_text()))


def read_distribution(path: Path) -> "array[float]":
    """From what `sojourn solve --distribution` writes."""
    with path.open() as lines:
        return array("d", map(float, lines))


def _model_file(chain: Chain, prism_benchmarks: Path | None) -> Path:
    if isinstance(chain.source, OwnModel):
        return ROOT / chain.source.file
    if prism_benchmarks is None:
        raise ValueError(f"{chain.name} needs the PRISM Benchmark Suite")
    return prism_benchmarks / "models/ctmcs" / chain.source.file


def _write_source(chain: Chain, model_file: Path, target: Path) -> None:
    model = chain.source
    if isinstance(model, OwnModel):
        part = ["--of", model.part] if model.part else []
        output_of([SOJOURN, "export", model_file, *model.arguments(), *part, "-o", target])
        target.with_suffix(".sta").unlink()
    else:
        output_of([*scripted("storm_export"), model_file, target, model.constants])


def _write_reference(folder: Path) -> float:
    """Returns its error bound."""
    text = folder / "reference.txt"
    options = ["--tolerance", str(REFERENCE_TOLERANCE), "--format", "json"]
    answer = output_of([SOJOURN, "solve", folder / "plain.tra", *options, "--distribution", text])
    (folder / "reference.f64").write_bytes(read_distribution(text))
    text.unlink()
    return float(json.loads(answer)["results"][-1]["error_bound"])


def _count_doubles(path: Path) -> int:
    return path.stat().st_size // 8
