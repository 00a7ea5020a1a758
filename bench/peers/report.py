"""Writes the summary, the page of all runs and the plot."""

import importlib.metadata
import re
from collections.abc import Sequence
from pathlib import Path

from bench import markdown
from bench.peers import plot, tables
from bench.peers.cache import has_storm
from bench.peers.programs import CORES, output_of
from bench.peers.results import ChainResult

SUMMARY_PAGE, RUNS_PAGE, PLOT = "performance.md", "peer-runs.md", "peers.svg"
SCRIPT = "scripts/compare-peers"


def write(results: Sequence[ChainResult], folder: Path) -> None:
    """If the folder has a summary page, only its marked region changes."""
    plot.draw(results, folder / PLOT)
    (folder / RUNS_PAGE).write_text(
        "# Every run of the comparison\n\n"
        f"Written by `{SCRIPT}`. [Performance]({SUMMARY_PAGE}) gives the method.\n\n"
        f"{tables.every_run(results)}\n"
    )
    parts = [
        f"![Each peer's time over sojourn's, for each chain]({PLOT})",
        "Seconds to reach the accuracy. The lead is the best peer's time over sojourn's.",
        tables.summary(results),
        f"{_setting()}\n[Every run]({RUNS_PAGE}) has its error, memory and reading time.",
    ]
    page = folder / SUMMARY_PAGE
    text = page.read_text() if page.exists() else "".join(markdown.marks_of(SCRIPT)) + "\n"
    page.write_text(markdown.with_region(text, SCRIPT, "\n\n".join(parts)))


def _setting() -> str:
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    petsc, eigen = output_of(["pkg-config", "--modversion", "PETSc", "eigen3"]).split()
    storm = f"stormpy {importlib.metadata.version('stormpy')}" if has_storm() else "no stormpy"
    return (
        f"Measured on {CORES} cores ({processor[1] if processor else 'unknown processor'}), with "
        f"PETSc {petsc}, Eigen {eigen}, SciPy {importlib.metadata.version('scipy')} and {storm}."
    )
