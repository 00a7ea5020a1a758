"""Runs a study once, and keeps its results."""

import hashlib
import json
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bench.findings.studies import Study

ROOT = Path(__file__).resolve().parents[2]
CACHE = ROOT / ".cache/findings-results"

Point = dict[str, float | str]


@dataclass(frozen=True)
class Score:
    point: Point
    error: float


@dataclass(frozen=True)
class Results:
    """The JSON that sojourn printed."""

    document: dict[str, Any]

    def _rows(self, method: str, measure: str) -> list[dict[str, Any]]:
        rows = self.document["results"]
        return [row for row in rows if row["method"] == method and row["measure"] == measure]

    def scores(self, method: str, measure: str) -> list[Score]:
        rows = self._rows(method, measure)
        return [Score(r["point"], r["relative_error"]) for r in rows if r["baseline"]]

    def worst_by_point(self, method: str, measure: str) -> list[Score]:
        by_size = sorted(self.scores(method, measure), key=lambda score: abs(score.error))
        return list({json.dumps(score.point): score for score in by_size}.values())

    def summary(self, method: str, measure: str) -> dict[str, Any]:
        lines: list[dict[str, Any]] = self.document["summary"]
        return next(s for s in lines if s["method"] == method and s["measure"] == measure)

    def widest_interval(self, measure: str) -> float:
        """The largest relative half-width, or 0 if nothing was simulated."""
        rows = self._rows("simulation", measure)
        return max((r["error_bound"] / r["value"] for r in rows if r["value"]), default=0.0)

    @property
    def statuses(self) -> list[str]:
        return [point["status"] for point in self.document["sweep"]["points"]]


def results_of(study: Study, program: Path, any_build: bool) -> Results:
    """Kept results count if the file, the options and, unless `any_build`, the program match."""
    file = Path("examples") / f"{study.name}.toml"
    question = _digest((ROOT / file).read_bytes() + " ".join(study.options).encode())
    stem = f"{file.stem}-{question}"
    path = CACHE / f"{stem}-{_digest(program.read_bytes())}.json"
    if any_build:
        path = max(CACHE.glob(f"{stem}-*.json"), key=lambda p: p.stat().st_mtime, default=path)
    if not path.exists():
        text = _run([str(program), "compare", str(file), *study.options, "--format", "json"])
        CACHE.mkdir(parents=True, exist_ok=True)
        path.with_suffix(".part").write_text(text)
        path.with_suffix(".part").replace(path)
    return Results(json.loads(path.read_text()))


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:12]


def _run(command: list[str]) -> str:
    print("sojourn", *command[1:], file=sys.stderr)
    start = time.monotonic()
    run = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, text=True, check=False)
    print(f"took {time.monotonic() - start:.0f} s", file=sys.stderr)
    # Exit 3 may only mean that some points are unstable, which the page counts.
    if run.returncode not in (0, 3) or not run.stdout or "was interrupted" in run.stdout:
        sys.exit(f"the study did not finish: status {run.returncode}")
    return run.stdout
