import os
import sys
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Self, Unpack

from sojourn import _core
from sojourn._errors import InputError
from sojourn._matrix import chain_from_matrix
from sojourn._options import Limits, Options, count_of

FileName = str | os.PathLike[str]
Moves = Callable[[Any], Iterable[tuple[Any, float]] | Mapping[Any, float]]


class Chain:
    """A finite Markov chain. Make one with `from_matrix`, `read` or `from_function`."""

    def __init__(self, core: _core.Chain, numbers: dict[Any, int] | None = None) -> None:
        if names := core.state_names():
            numbers = {name: number for number, name in enumerate(names)}
        self._core = core
        self._numbers = numbers
        self._states: Sequence[Any] = range(core.states()) if numbers is None else tuple(numbers)

    @classmethod
    def from_matrix(cls, matrix: Any, **options: Unpack[Options]) -> Self:
        """From the rates from row to column, in a SciPy sparse matrix or a NumPy array."""
        return cls(chain_from_matrix(matrix, Limits(options).for_a_stage()))

    @classmethod
    def read(
        cls, file: FileName, rewards: FileName | Iterable[FileName] = (), **options: Unpack[Options]
    ) -> Self:
        """From any chain file that the command reads, with its labels, rewards and start."""
        files = [rewards] if isinstance(rewards, str | os.PathLike) else rewards
        limits = Limits(options).for_a_stage()
        return cls(_core.Chain.read(Path(file), [Path(name) for name in files], limits))

    @classmethod
    def from_function(cls, start: Hashable, moves: Moves, **options: Unpack[Options]) -> Self:
        """From the states that `start` leads to.

        `moves(state)` gives pairs of a next state and its rate, or a dict of them. Moves of rate 0
        are dropped, and parallel ones added.
        """
        bytes_in_the_tables = 200
        limits = Limits(options).for_a_stage()
        rows = _core.RowCollector(limits, sys.getsizeof(start) + bytes_in_the_tables)
        numbers = {start: 0}
        states = [start]
        for state in states:
            listed = moves(state)
            for target, rate in listed.items() if isinstance(listed, Mapping) else listed:
                if rate == 0:
                    continue
                if not 0 < rate < float("inf"):
                    raise InputError(f"the rate from {state!r} to {target!r} is {rate}")
                number = numbers.setdefault(target, len(states))
                if number == len(states):
                    states.append(target)
                rows.add(number, float(rate))
            rows.end_row()
        return cls(rows.finish(), numbers)

    @property
    def states(self) -> Sequence[Any]:
        """In the order of a law's probabilities. Those without names are numbers."""
        return self._states

    def index(self, state: Any) -> int:
        """The position of a state among `states`."""
        if self._numbers is None:
            if count_of("the state", state) < len(self._states):
                return int(state)
        elif state in self._numbers:
            return self._numbers[state]
        raise InputError(f"the chain has no state {state!r}")

    def __repr__(self) -> str:
        return f"<Chain of {len(self._states)} states and {self._core.transitions()} transitions>"


def as_chain(chain: Any, limits: Limits) -> Chain:
    if isinstance(chain, Chain):
        return chain
    if isinstance(chain, str | os.PathLike):
        return Chain(_core.Chain.read(Path(chain), [], limits.for_a_stage()))
    return Chain(chain_from_matrix(chain, limits.for_a_stage()))
