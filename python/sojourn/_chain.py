import os
import sys
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, Self, Unpack

from sojourn import _core
from sojourn._arguments import ArgumentTypeError, count_of, items_of, path_of, wrong_type
from sojourn._errors import InputError
from sojourn._matrix import chain_from_matrix
from sojourn._options import Limits, Options

FileName = str | os.PathLike[str]
Moves = Callable[[Any], Iterable[tuple[Any, float]] | Mapping[Any, float]]


def _check_state(name: str, state: Any) -> None:
    try:
        hash(state)
    except TypeError:
        raise wrong_type(name, state, "hashable, such as a tuple") from None


class Chain:
    """A finite Markov chain. Make one with `from_matrix`, `read` or `from_function`."""

    def __init__(self, core: _core.Chain, numbers: dict[Any, int] | None = None) -> None:
        if not isinstance(core, _core.Chain):
            raise ArgumentTypeError("make a Chain with Chain.from_matrix, read or from_function")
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
        is_one = isinstance(rewards, str | bytes | os.PathLike)
        names = [rewards] if is_one else items_of("rewards", rewards, "the names of files")
        files = [path_of("each of rewards", name) for name in names]
        return cls(_core.Chain.read(path_of("file", file), files, Limits(options).for_a_stage()))

    @classmethod
    def from_function(cls, start: Hashable, moves: Moves, **options: Unpack[Options]) -> Self:
        """From the states that `start` leads to.

        `moves(state)` gives pairs of a next state and its rate, or a dict of them. Moves of rate 0
        are dropped, and parallel ones added.
        """
        _check_state("start", start)
        if not callable(moves):
            raise wrong_type("moves", moves, "a function of the state")
        bytes_in_the_tables = 200
        limits = Limits(options).for_a_stage()
        rows = _core.RowCollector(limits, sys.getsizeof(start) + bytes_in_the_tables)
        numbers = {start: 0}
        states = [start]
        for state in states:
            listed = moves(state)
            pairs = listed.items() if isinstance(listed, Mapping) else listed
            for move in items_of("what moves returns", pairs, "pairs (next, rate) or a dict"):
                try:
                    target, rate = move
                    if rate == 0:
                        continue
                    is_valid = 0 < rate < float("inf")
                    number = numbers.setdefault(target, len(states))
                except (TypeError, ValueError):
                    expected = "a pair of a hashable state and a rate"
                    raise wrong_type(f"each move from {state!r}", move, expected) from None
                if not is_valid:
                    raise InputError(f"the rate from {state!r} to {target!r} is {rate}")
                if number == len(states):
                    states.append(target)
                rows.add(number, float(rate))
            rows.end_row()
        return cls(rows.finish(), numbers)

    @property
    def states(self) -> Sequence[Any]:
        """In the order of a distribution's probabilities. Those without names are numbers."""
        return self._states

    def index(self, state: Any) -> int:
        """The position of a state among `states`."""
        if self._numbers is None:
            if count_of("the state", state) < len(self._states):
                return int(state)
        else:
            _check_state("the state", state)
            if state in self._numbers:
                return self._numbers[state]
        raise InputError(f"the chain has no state {state!r}")

    def __repr__(self) -> str:
        return f"<Chain of {len(self._states)} states and {self._core.transitions()} transitions>"


def as_chain(chain: Any, limits: Limits) -> Chain:
    if isinstance(chain, Chain):
        return chain
    if isinstance(chain, str | os.PathLike):
        return Chain(_core.Chain.read(path_of("chain", chain), [], limits.for_a_stage()))
    if isinstance(chain, Mapping) and not hasattr(chain, "tocsr"):
        raise ArgumentTypeError(
            "chain must be a matrix, a chain file or a Chain; for a model, use sojourn.compare"
        )
    return Chain(chain_from_matrix(chain, limits.for_a_stage()))
