"""Finds the part of a sampled range in which a method fails."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

from bench.findings.runs import Point, Score

FAILURE = 0.1
"""The size of relative error above which a point fails."""
FEWEST = 5
"""Fewer failing points than this would fit some region by chance."""


@dataclass(frozen=True)
class Condition:
    key: str
    relation: str
    value: float | str

    def holds(self, point: Point) -> bool:
        own = point[self.key]
        if isinstance(own, str) or isinstance(self.value, str):
            return own == self.value
        return own >= self.value if self.relation == "≥" else own <= self.value


@dataclass(frozen=True)
class Region:
    conditions: tuple[Condition, ...]
    points: int
    failures: int


def fails(score: Score) -> bool:
    return abs(score.error) > FAILURE


def failing_region(scores: Sequence[Score]) -> Region | None:
    """The one or two conditions that best part the failing points from the rest, by Youden's index:
    the share of the failing points that they take in, less that of the others."""
    failing = frozenset(n for n, score in enumerate(scores) if fails(score))
    if len(failing) < FEWEST or len(failing) == len(scores):
        return None
    members = {
        condition: frozenset(n for n, score in enumerate(scores) if condition.holds(score.point))
        for condition in _conditions(scores)
    }

    def inside(conditions: tuple[Condition, ...]) -> frozenset[int]:
        return members[conditions[0]] & members[conditions[-1]]

    def merit(conditions: tuple[Condition, ...]) -> float:
        taken = inside(conditions)
        index = len(taken & failing) / len(failing) - len(taken - failing) / (
            len(scores) - len(failing)
        )
        # A second condition must earn its place, or it would only fit the sample's noise.
        return index - 0.05 * len(conditions)

    best = max(
        [*itertools.combinations(members, 1), *itertools.combinations(members, 2)], key=merit
    )
    return Region(best, len(inside(best)), len(inside(best) & failing))


def _conditions(scores: Sequence[Score]) -> list[Condition]:
    conditions = []
    for key in scores[0].point:
        values = [score.point[key] for score in scores]
        words = sorted({value for value in values if isinstance(value, str)})
        numbers = sorted(value for value in values if not isinstance(value, str))
        cuts = sorted({float(f"{number:.2g}") for number in numbers[:: max(1, len(numbers) // 20)]})
        conditions += [Condition(key, "=", word) for word in words]
        conditions += [Condition(key, relation, cut) for cut in cuts for relation in "≥≤"]
    return conditions
