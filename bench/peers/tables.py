"""The results as Markdown."""

import statistics
from collections.abc import Sequence

from bench.markdown import table
from bench.peers.configurations import PEERS
from bench.peers.results import ChainResult
from bench.peers.trial import Trial, Verdict, fastest


def summary(results: Sequence[ChainResult]) -> str:
    times = table(
        ["chain", "states", "sojourn", *PEERS, "lead"],
        (
            [
                result.title,
                f"{result.states:,}",
                *(
                    _contestant(trial, result)
                    for trial in (result.own, *map(result.of_peer, PEERS))
                ),
                _figure(result.lead()),
            ]
            for result in results
        ),
    )
    costs = table(
        [
            *("chain", "best peer", "its error", "its MB", "sojourn's error", "MB"),
            *("seconds on one thread", "gain from threads", "seconds to read"),
        ],
        map(_costs, results),
    )
    return "\n\n".join(filter(None, [times, _overall(results), costs]))


def every_run(results: Sequence[ChainResult]) -> str:
    sections = []
    heads = [
        "solver",
        "configuration",
        "seconds",
        "steps",
        "error",
        "MB",
        "seconds to read",
        "note",
    ]
    for result in results:
        peers = sorted(result.peers, key=lambda trial: PEERS.index(trial.solver))
        sections += [
            f"## {result.title}",
            f"{result.states:,} states and {result.entries:,} entries. "
            f"The reference distribution is proved to {_error(result.reference_bound)}.",
            table(heads, map(_run, [result.own, *peers])),
        ]
    return "\n\n".join(sections)


def outcome(trial: Trial) -> str:
    """Its seconds, or why there are none."""
    match trial.verdict:
        case Verdict.ACCURATE:
            return _figure(trial.seconds)
        case Verdict.CUT_OFF:
            return f"> {_figure(trial.seconds)}"
        case Verdict.INACCURATE:
            return f"off by {_error(trial.error)}"
        case _:
            return trial.verdict.value


def _overall(results: Sequence[ChainResult]) -> str:
    plain = [result for result in results if not result.is_structured]
    leads = [(lead, result.title) for result in plain if (lead := result.lead())]
    if not leads:
        return ""
    mean = statistics.geometric_mean(lead for lead, _ in leads)
    least, where = min(leads)
    count = f"{len(leads)}" if len(leads) == len(plain) else f"{len(leads)} of the {len(plain)}"
    return (
        f"Over {count} plain sparse chains, the lead is {_figure(mean)} in the geometric mean. "
        f"The least is {_figure(least)}, on {where}."
    )


def _contestant(trial: Trial | None, result: ChainResult) -> str:
    if trial is None:
        return "-"
    wins = trial is fastest([result.own, *result.peers])
    return f"**{outcome(trial)}**" if wins else outcome(trial)


def _costs(result: ChainResult) -> list[str]:
    own, single, best = result.own, result.own_on_one_thread, fastest(result.peers)
    peer = ["none", "-", "-"]
    if best:
        peer = [f"{best.solver}: {best.configuration}", _error(best.error), _megabytes(best)]
    return [
        *(result.title, *peer, _error(own.error), _megabytes(own)),
        *map(_figure, (single.seconds, single.seconds / own.seconds, own.read_seconds)),
    ]


def _run(trial: Trial) -> list[str]:
    return [
        *(trial.solver, trial.configuration, outcome(trial), str(trial.steps or "-")),
        *(_error(trial.error), _megabytes(trial), _figure(trial.read_seconds), trial.note),
    ]


def _figure(value: float | None) -> str:
    if value is None:
        return "-"
    return (
        f"{value:.0f}" if value >= 99.95 else f"{value:.1f}" if value >= 9.995 else f"{value:.2f}"
    )


def _error(value: float | None) -> str:
    return "-" if value is None else f"{value:.1e}".replace("e-0", "e-").replace("e+00", "")


def _megabytes(trial: Trial) -> str:
    return "-" if trial.peak_bytes is None else f"{trial.peak_bytes / 1e6:,.0f}"
