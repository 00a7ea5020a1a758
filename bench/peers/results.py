"""What was measured on each chain, kept in a file so that some chains can be run again."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from bench.peers.trial import Trial, Verdict, fastest, representative


@dataclass
class ChainResult:
    title: str
    states: int
    entries: int
    is_structured: bool
    reference_bound: float
    own: Trial
    own_on_one_thread: Trial
    peers: list[Trial] = field(default_factory=list)

    def of_peer(self, peer: str) -> Trial | None:
        return representative([trial for trial in self.peers if trial.solver == peer])

    def lead(self) -> float | None:
        """How many times as fast as the best peer sojourn is, if both reached the accuracy."""
        best = fastest(self.peers)
        if best is None or self.own.verdict != Verdict.ACCURATE:
            return None
        return best.seconds / self.own.seconds


def save(results: dict[str, ChainResult], path: Path) -> None:
    unfinished = path.with_suffix(".unfinished")
    records = {name: asdict(result) for name, result in results.items()}
    unfinished.write_text(json.dumps(records, indent=1))
    unfinished.replace(path)


def load(path: Path) -> dict[str, ChainResult]:
    records = json.loads(path.read_text()) if path.exists() else {}
    return {name: _chain_result(record) for name, record in records.items()}


def _trial(record: dict[str, Any]) -> Trial:
    record["verdict"] = Verdict(record["verdict"])
    return Trial(**record)


def _chain_result(record: dict[str, Any]) -> ChainResult:
    for key in ("own", "own_on_one_thread"):
        record[key] = _trial(record[key])
    record["peers"] = [_trial(trial) for trial in record["peers"]]
    return ChainResult(**record)
