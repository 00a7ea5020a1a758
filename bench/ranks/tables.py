"""The runs as Markdown."""

from collections.abc import Mapping, Sequence

from bench.markdown import table
from bench.ranks.runs import Run

HEADS = [
    *("chain", "ranks", "states", "iterations", "seconds", "peak MB of a rank"),
    *("of that at 1 rank", "bytes held for a state", "bytes sent for a state"),
]


def summary(runs_by_title: Mapping[str, Sequence[Run]]) -> str:
    rows = []
    for title, runs in runs_by_title.items():
        alone = next((run for run in runs if run.ranks == 1), None)
        rows += [[title if run is runs[0] else "", *_figures(run, alone)] for run in runs]
    return table(HEADS, rows)


def _figures(run: Run, alone: Run | None) -> list[str]:
    peak = max(run.peak_bytes)
    return [
        str(run.ranks or "local"),
        f"{run.states:,}",
        str(run.iterations),
        f"{run.seconds:.1f}",
        f"{peak / 1e6:,.0f}",
        f"{peak / max(alone.peak_bytes):.0%}" if alone and run.ranks else "",
        f"{sum(run.peak_bytes) / run.states:.1f}",
        f"{run.sent_bytes / run.states:.1f}" if run.sent_bytes else "",
    ]
