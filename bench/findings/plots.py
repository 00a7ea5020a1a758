"""Each approximation's error over its wide range."""

import io
import math
import re
import statistics
from collections.abc import Sequence
from pathlib import Path

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from bench.findings.region import FAILURE
from bench.findings.runs import Score
from bench.findings.studies import SUBJECTS
from bench.findings.tables import AllResults, short_key

# Two of Okabe and Ito's colours, and a shape each, so that nothing rests on colour alone.
STYLES = ({"color": "#0072B2", "marker": "o"}, {"color": "#D55E00", "marker": "^"})


def draw(model: str, results: AllResults, path: Path) -> None:
    subjects = SUBJECTS[model]
    rows = math.ceil(len(subjects) / 2)
    # Text stays text, and the same results give the same file.
    with matplotlib.rc_context({"font.size": 8, "svg.fonttype": "none", "svg.hashsalt": model}):
        figure = Figure(figsize=(9, 2.6 * rows), layout="constrained")
        for place, subject in enumerate(subjects):
            axes = figure.add_subplot(rows, 2, place + 1)
            axes.set_title(subject.title, fontsize=9, fontweight="bold", loc="left", pad=16)
            axes.set_ylabel(f"error of {subject.measure}, %")
            _draw_panel(axes, results[subject.wide].worst_by_point(subject.method, subject.measure))
        svg = io.StringIO()
        figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    path.write_text(_compact(svg.getvalue()))


def _draw_panel(axes: Axes, scores: Sequence[Score]) -> None:
    across, colour = _telling_keys(scores)
    cut, groups = _halves(scores, colour)
    labels = (f"{short_key(colour)} ≤ {cut:g}", f"> {cut:g}")
    for group, label, style in zip(groups, labels, STYLES, strict=True):
        errors = [100 * score.error for score in group]
        axes.plot(_values(group, across), errors, ls="", ms=3.5, mew=0, label=label, **style)
    plain = FuncFormatter(lambda value, _: f"{value:g}")
    xs = _values(scores, across)
    if max(xs) > 15 * min(xs):
        axes.set_xscale("log")
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 3) if max(xs) < 200 * min(xs) else (1,)))
        axes.xaxis.set_major_formatter(plain)
        axes.xaxis.set_minor_formatter(NullFormatter())
    axes.axhspan(-100 * FAILURE, 100 * FAILURE, color="0.92", linewidth=0, zorder=0)
    axes.axhline(0, color="0.4", linewidth=0.6, zorder=1)
    if (highest := max(score.error for score in scores)) > 10:
        axes.set_yscale("symlog", linthresh=100)
        axes.yaxis.set_major_formatter(plain)
        axes.set_ylim(-100, 150 * highest)
    axes.set_xlabel(short_key(across))
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=2,
        frameon=False,
        borderpad=0,
        borderaxespad=0.2,
        handletextpad=0,
        columnspacing=0.6,
    )


def _telling_keys(scores: Sequence[Score]) -> tuple[str, str]:
    """The key for the axis and the one for the colour."""
    keys = [key for key, value in scores[0].point.items() if not isinstance(value, str)]
    first = max(keys, key=lambda key: _influence(scores, key))
    # The next is judged within each half, or the first key's noise would pick it.
    _, halves = _halves(scores, first)
    others = sorted(
        (key for key in keys if key != first),
        key=lambda key: -sum(_influence(half, key) for half in halves),
    )
    # A key with few values would pile the points up.
    across = next(key for key in (first, *others) if len(set(_values(scores, key))) > 10)
    return across, others[0] if across == first else first


def _halves(scores: Sequence[Score], key: str) -> tuple[float, list[list[Score]]]:
    cut = float(f"{statistics.median_low(_values(scores, key)):.2g}")
    return cut, [
        [s for s in scores if (float(s.point[key]) > cut) == high] for high in (False, True)
    ]


def _values(scores: Sequence[Score], key: str) -> list[float]:
    return [float(score.point[key]) for score in scores]


def _influence(scores: Sequence[Score], key: str) -> float:
    """How far apart the mean errors, or their sizes, are in the outer thirds of the key's range."""
    ordered = sorted(scores, key=lambda score: float(score.point[key]))
    errors = [math.asinh(score.error) for score in ordered]  # so that no outlier decides
    low, high = errors[: len(errors) // 3], errors[-(len(errors) // 3) :]
    by_sign = abs(statistics.fmean(low) - statistics.fmean(high))
    return max(by_sign, abs(statistics.fmean(map(abs, low)) - statistics.fmean(map(abs, high))))


def _compact(svg: str) -> str:
    """Matplotlib gives every marker six decimals, a line of its own and the style of its group."""
    svg = re.sub(r'(\b[xy]="-?\d+\.\d)\d+"', r'\1"', svg)

    def share_style(run: re.Match[str]) -> str:
        markers = re.findall(r'<use xlink:href="#\w+" x="[^"]*" y="[^"]*"', run[0])
        return f"<g {run[1]}>{'/>'.join(markers)}/></g>"

    svg = re.sub(r'<use [^>]*(style="[^"]*")/>(?:\s*<use [^>]*\1/>)+', share_style, svg)
    return re.sub(r" *\n +", "\n", svg)
