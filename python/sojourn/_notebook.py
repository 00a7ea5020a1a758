"""Results as a table for a notebook: the values of one model, or the summary of a sweep."""

import html
from collections.abc import Iterable
from typing import Any

_MOST_LINES = 200
_MOST_REASONS = 10


def _table(header: list[str], lines: list[list[str]]) -> str:
    def line(tag: str, cells: Iterable[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    body = "".join(line("td", cells) for cells in lines[:_MOST_LINES])
    hidden = len(lines) - _MOST_LINES
    more = f"<p>to_pandas() has {hidden} more lines.</p>" if hidden > 0 else ""
    # The classes keep a notebook from reading a name with dollar signs as a formula.
    return (
        '<table class="tex2jax_ignore mathjax_ignore">'
        f"<thead>{line('th', header)}</thead><tbody>{body}</tbody></table>{more}"
    )


def _error(ratio: float | None) -> str:
    """From a factor of 10 on, a percentage would hide how much too low a value is."""
    if ratio is None:
        return "-"
    if ratio <= 0 or 0.1 < ratio < 10:
        return f"{ratio - 1:+.2%}"
    return f"{ratio:.3g}x high" if ratio > 1 else f"{1 / ratio:.3g}x low"


def _cell(row: dict[str, Any] | None) -> str:
    if row is None or row["value"] is None:
        return "-"
    text = f"{row['value']:.7g}"
    if row["error_bound"] is not None:
        text += f" ± {row['error_bound']:.1e}"
    if row["relative_error"] is not None:
        text += f" ({_error(row['ratio'])})"
    return text + (" missed a limit" if row["missed_limit"] else "")


def _values(rows: list[dict[str, Any]]) -> str:
    methods = list(dict.fromkeys(row["method"] for row in rows))
    by_part: dict[tuple[str, str], dict[str, dict[str, Any]]] = {}
    for row in rows:
        by_part.setdefault((row["measure"], row["of"]), {})[row["method"]] = row
    lines = [[*part, *(_cell(own.get(name)) for name in methods)] for part, own in by_part.items()]
    return _table(["measure", "of", *methods], lines)


def _summary(summary: list[dict[str, Any]]) -> str:
    def percent(error: float | None) -> str:
        return "-" if error is None else f"{error:.2%}"

    lines = [
        [
            line["method"],
            line["measure"],
            str(line["rank"]),
            "infinite" if line["mean_factor"] is None else f"{line['mean_factor']:.4g}x",
            *(percent(line[key]) for key in ("mean_error", "p95_error")),
            _error(line["worst_ratio"]),
            " ".join(f"{key}={value}" for key, value in line["worst_ratio_point"].items()),
        ]
        for line in summary
    ]
    header = ["method", "measure", "rank", "mean factor", "mean error", "95% below", "worst", "at"]
    return _table(header, lines)


def results_as_html(document: dict[str, Any], missed_limits: list[str]) -> str:
    if document.get("summary"):
        table = _summary(document["summary"])
    elif "sweep" in document:
        lines = [
            [*map(str, row["point"].values()), row["measure"], row["of"], row["method"], _cell(row)]
            for row in document["results"]
        ]
        table = _table([*document["sweep"]["keys"], "measure", "of", "method", "value"], lines)
    else:
        table = _values(document["results"])
    return table + "".join(f"<p>{html.escape(why)}</p>" for why in missed_limits[:_MOST_REASONS])
