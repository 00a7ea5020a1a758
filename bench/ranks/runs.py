"""One measured run of the command."""

import json
import os
import re
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from bench.peers.programs import CORES, MPI_SETTINGS, SOJOURN, ComparisonError


@dataclass(frozen=True)
class Value:
    value: float
    error_bound: float


@dataclass(frozen=True)
class Run:
    ranks: int | None
    """None for the local back end."""
    states: int
    """Of the largest chain."""
    iterations: int
    seconds: float
    peak_bytes: tuple[int, ...]
    """Of each process."""
    sent_bytes: float
    values: dict[str, Value]

    def disagreements_with(self, other: "Run") -> list[str]:
        return [
            name
            for name, own in self.values.items()
            if abs(own.value - other.values[name].value)
            > own.error_bound + other.values[name].error_bound
        ]


def measure(arguments: list[str], ranks: int | None) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        peaks, log = Path(folder, "peaks"), Path(folder, "log")
        command = ["time", "--append", f"--output={peaks}", "--format=%M", str(SOJOURN), "solve"]
        command += [*arguments, "--format", "json"]
        if ranks is not None:
            command = [*_launcher(ranks), *command, "--backend", "petsc", "-log_view", f":{log}"]
        start = time.monotonic()
        ended = subprocess.run(
            command, env=os.environ | MPI_SETTINGS, capture_output=True, text=True, check=False
        )
        seconds = time.monotonic() - start
        if ended.returncode != 0:
            raise ComparisonError(f"`{' '.join(command)}` failed:\n{ended.stderr}")
        results = json.loads(ended.stdout)
        return Run(
            ranks=ranks,
            states=max(solve["states"] for solve in results["solves"]),
            iterations=sum(solve["iterations"] for solve in results["solves"]),
            seconds=seconds,
            peak_bytes=tuple(1024 * int(line) for line in peaks.read_text().split()),
            sent_bytes=0 if ranks is None else _sent_bytes(log.read_text()),
            values={
                f"{row['measure']} of {row['of']}": Value(row["value"], row["error_bound"])
                for row in results["results"]
                if row["value"] is not None
            },
        )


def _launcher(ranks: int) -> list[str]:
    # A rank that is bound to one core could not use the others for its threads.
    words = ["mpirun", "--bind-to", "none", "--oversubscribe", "-n", str(ranks)]
    return [*words, "--mca", "mpi_yield_when_idle", "1"] if ranks > CORES else words


def _sent_bytes(log: str) -> float:
    """The last column of PETSc's summary is the total over all ranks."""
    line = re.search(r"^MPI (Msg Len|Message Lengths).* (\S+)$", log, re.MULTILINE)
    if line is None:
        raise ComparisonError("PETSc's log does not give the length of the messages")
    return float(line[2])
