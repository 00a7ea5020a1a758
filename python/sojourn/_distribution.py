import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from sojourn import _core
from sojourn._arguments import entries_of, number_of
from sojourn._chain import Chain, as_chain
from sojourn._errors import InputError, LimitError, SojournWarning
from sojourn._matrix import real_array
from sojourn._options import Limits, Options

Rewards = Mapping[str, ArrayLike | Callable[[Any], float]]


@dataclass(frozen=True)
class Exact:
    """A value, and a bound on its absolute error."""

    value: float
    error_bound: float

    def __float__(self) -> float:
        return self.value


@dataclass(frozen=True)
class Summary:
    """How a solve went."""

    solved: bool
    method: str
    choice: str
    message: str
    iterations: int
    seconds: float


@dataclass(frozen=True, eq=False)
class Distribution:
    """A probability for each state. NumPy takes it for the array of them."""

    probabilities: NDArray[np.float64]
    error_bound: float
    """On the sum of the probabilities' absolute errors."""
    bound_kind: str
    rewards: dict[str, Exact]
    labels: dict[str, Exact]
    summary: Summary
    states: Sequence[Any] = field(repr=False)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        array = np.asarray(self.probabilities, dtype=dtype)
        return array.copy() if copy else array

    def __len__(self) -> int:
        return len(self.probabilities)

    def __iter__(self) -> Iterator[np.float64]:
        return iter(self.probabilities)

    def __getitem__(self, index: Any) -> Any:
        return self.probabilities[index]


Law = Distribution
"""The earlier name of Distribution."""


def _reward_values(chain: Chain, name: str, reward: Any) -> NDArray[np.float64]:
    listed = [reward(state) for state in chain.states] if callable(reward) else reward
    values = real_array(listed, f"the reward {name!r}")
    if values.ndim != 1:
        raise InputError(f"the reward {name!r} must have one number for each state")
    return values


def _start_weights(chain: Chain, start: Any) -> dict[int, float]:
    if start is None:
        return {}
    if isinstance(start, Mapping):
        weights = {
            chain.index(state): number_of("each weight of start", weight)
            for state, weight in start.items()
        }
    elif isinstance(start, list | np.ndarray | Distribution):
        distribution = real_array(start, "the start")
        if distribution.shape != (len(chain.states),):
            raise InputError(f"the start needs a weight for each of {len(chain.states)} states")
        weights = {int(state): float(distribution[state]) for state in np.flatnonzero(distribution)}
    else:
        weights = {chain.index(start): 1.0}
    if not weights:
        raise InputError("the chain needs a state to start in")
    return weights


def _exact_values(values: Mapping[str, _core.Exact]) -> dict[str, Exact]:
    return {name: Exact(exact.value, exact.error_bound) for name, exact in values.items()}


def _solve(
    source: Any,
    time: float | None,
    rewards: Rewards | None,
    start: Any,
    relative: bool,
    options: Options,
) -> Distribution:
    limits = Limits(options)
    chain = as_chain(source, limits)
    named = entries_of("rewards", rewards, "names and their arrays or functions")
    values = {name: _reward_values(chain, name, own) for name, own in named}
    weights = _start_weights(chain, start)
    stage = limits.for_a_stage()
    core = _core.distribution_of(chain._core, time, values, weights, bool(relative), stage)
    for warning in core.warnings:
        warnings.warn(warning, SojournWarning, stacklevel=3)
    how = core.summary
    distribution = Distribution(
        core.probabilities,
        core.error_bound,
        core.bound_kind,
        _exact_values(core.rewards),
        _exact_values(core.labels),
        Summary(how.solved, how.method, how.choice, how.message, how.iterations, how.seconds),
        chain.states,
    )
    if not how.solved:
        raise LimitError(how.message, distribution)
    return distribution


def stationary(
    chain: Any,
    *,
    rewards: Rewards | None = None,
    start: Any = None,
    relative: bool = False,
    **options: Unpack[Options],
) -> Distribution:
    """The stationary distribution of a matrix of rates, of a chain file, or of a Chain.

    Each of the `rewards` is an array or a function of the state, whose mean will meet the
    tolerance. With `relative`, every probability does. `start` is a state, a dict of weights, or a
    distribution; it matters only where there are several closed classes.
    Raises LimitError rather than return a distribution that misses the tolerance.
    """
    return _solve(chain, None, rewards, start, relative, options)


def transient(
    chain: Any,
    time: float,
    *,
    rewards: Rewards | None = None,
    start: Any = None,
    relative: bool = False,
    **options: Unpack[Options],
) -> Distribution:
    """The transient distribution, in the unit of the rates. The rest is as for `stationary`."""
    return _solve(chain, number_of("time", time), rewards, start, relative, options)
