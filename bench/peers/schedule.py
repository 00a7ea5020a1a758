"""Shares a chain's allowance of time among the configurations."""

from collections.abc import Sequence

from bench.peers.configurations import Configuration
from bench.peers.trial import Trial, fastest

MOST_TIMES_THE_BEST = 4
"""A run may take this many times as long as the best so far, if the allowance permits."""
SHORTEST_LIMIT = 1.0
OVERHEAD = 1.5
"""Reading and judging make a run last about this much longer than its clock shows."""


def in_running_order(
    configurations: Sequence[Configuration], likely_best: Sequence[str]
) -> list[Configuration]:
    """The likely best, then the first of each other peer, then the rest."""
    by_name = {configuration.name: configuration for configuration in configurations}
    order = [by_name[name] for name in likely_best]
    for configuration in configurations:
        if all(earlier.peer != configuration.peer for earlier in order):
            order.append(configuration)
    return order + [configuration for configuration in configurations if configuration not in order]


def time_limit(
    waiting: Sequence[Configuration], trials: Sequence[Trial], seconds_left: float
) -> float | None:
    """For the first of `waiting`, or None if there is no time for it.

    No run is cut off before the best time so far, so a cut never hides the best peer.
    """
    best = fastest(trials)
    if best is None:
        return seconds_left / 2 if seconds_left > 0 else None
    if seconds_left < best.seconds:
        return None
    peer = waiting[0].peer
    share = seconds_left / OVERHEAD / len(waiting)
    if all(trial.solver != peer for trial in trials):
        share *= 2  # a peer's first run is its likeliest to succeed
    limit = min(max(share, best.seconds), max(MOST_TIMES_THE_BEST * best.seconds, SHORTEST_LIMIT))
    own_best = fastest(trial for trial in trials if trial.solver == peer)
    return min(limit, own_best.seconds) if own_best else limit
