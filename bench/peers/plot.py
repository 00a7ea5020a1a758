"""Each peer's time over sojourn's, chain by chain."""

from collections.abc import Sequence
from pathlib import Path

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter

from bench.peers.configurations import PEERS
from bench.peers.results import ChainResult
from bench.peers.trial import Verdict

# Okabe and Ito's colours, and a shape each, so that nothing rests on colour alone.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00", "#56B4E9")
SHAPES = "osD^vP"


def draw(results: Sequence[ChainResult], path: Path) -> None:
    figure = Figure(figsize=(8, 1.4 + 0.42 * len(results)), layout="constrained")
    axes = figure.subplots()
    for row, result in enumerate(results):
        _draw_chain(axes, row, result)
    axes.axvline(1, color="black", linewidth=1)
    axes.set_xscale("log")
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.set_xlabel("peer's time / sojourn's time (right of the black line, sojourn is faster)")
    axes.set_yticks(range(len(results)), [result.title for result in results])
    axes.set_ylim(len(results) - 0.5, -0.5)
    axes.tick_params(which="both", length=0)
    axes.grid(axis="x", color="0.85", linewidth=0.5)
    axes.spines[:].set_visible(False)
    keys = [
        Line2D([], [], linestyle="", marker=shape, color=colour, label=peer)
        for peer, shape, colour in zip(PEERS, SHAPES, COLOURS, strict=True)
    ]
    hollow = "hollow: cut off there"
    keys.append(Line2D([], [], linestyle="", marker="o", color="0.3", mfc="none", label=hollow))
    figure.legend(
        handles=keys,
        loc="outside upper center",
        ncols=len(keys),
        frameon=False,
        handletextpad=0,
        columnspacing=0.8,
    )
    # Text stays text, and the same results give the same file.
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "sojourn"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})


def _draw_chain(axes: Axes, row: int, result: ChainResult) -> None:
    if row % 2 == 0:
        axes.axhspan(row - 0.5, row + 0.5, color="0.96", linewidth=0, zorder=0)
    for place, peer in enumerate(PEERS):
        trial = result.of_peer(peer)
        if trial and trial.verdict in (Verdict.ACCURATE, Verdict.CUT_OFF):
            axes.plot(
                trial.seconds / result.own.seconds,
                row + 0.13 * (place - (len(PEERS) - 1) / 2),
                marker=SHAPES[place],
                markersize=5.5,
                color=COLOURS[place],
                fillstyle="full" if trial.verdict == Verdict.ACCURATE else "none",
            )
