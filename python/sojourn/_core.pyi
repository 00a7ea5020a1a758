from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

def version() -> str: ...
def bytes_from_text(text: str, /) -> float: ...
def seconds_from_text(text: str, /) -> float: ...

class Options:
    def __init__(
        self,
        tolerance: float,
        solver: str,
        threads: int,
        max_memory: float | None,
        time_limit: float | None,
        /,
    ) -> None: ...

class Chain:
    @staticmethod
    def from_csr(
        starts: NDArray[Any], columns: NDArray[Any], values: NDArray[Any], options: Options, /
    ) -> Chain: ...
    @staticmethod
    def read(file: Path, rewards: Sequence[Path], options: Options, /) -> Chain: ...
    def states(self) -> int: ...
    def state_names(self) -> list[str]: ...
    def transitions(self) -> int: ...

class RowCollector:
    def __init__(self, options: Options, bytes_for_a_state: int, /) -> None: ...
    def add(self, target: int, rate: float, /) -> None: ...
    def end_row(self) -> None: ...
    def finish(self) -> Chain: ...

class Exact:
    value: float
    error_bound: float

class Summary:
    solved: bool
    method: str
    choice: str
    message: str
    iterations: int
    seconds: float

class Distribution:
    probabilities: NDArray[np.float64]
    error_bound: float
    bound_kind: str
    rewards: dict[str, Exact]
    labels: dict[str, Exact]
    summary: Summary
    warnings: list[str]

def distribution_of(
    chain: Chain,
    time: float | None,
    rewards: Mapping[str, NDArray[np.float64]],
    start: Mapping[int, float],
    relative: bool,
    options: Options,
    /,
) -> Distribution: ...

class ModelFile:
    def __init__(self, name: Path, text: str | None, /) -> None: ...

class Study:
    def __init__(
        self,
        settings: Sequence[str],
        sweeps: Sequence[str],
        sample: int | None,
        methods: Sequence[str],
        measures: Sequence[str],
        precision: float | None,
        seed: int,
        against: ModelFile | None,
        /,
    ) -> None: ...

class Results:
    def add_approximation(
        self, name: str, function: Callable[[str], list[tuple[str, str, float | None]]], /
    ) -> None: ...
    def missed_limits(self) -> list[str]: ...
    def table(self) -> str: ...
    def json(self) -> str: ...
    def json_without_details(self) -> str: ...
    def csv(self) -> str: ...
    def write_report(self, file: Path, /) -> None: ...

class Sizing:
    def __init__(self, vary: str, requirements: Sequence[str], /) -> None: ...

class Export:
    def __init__(
        self, output: Path, of: str | None, format: str | None, settings: Sequence[str], /
    ) -> None: ...

class Exported:
    notes: list[str]
    warnings: list[str]

def compare_model(model: ModelFile, study: Study, options: Options, /) -> Results: ...
def size_model(model: ModelFile, sizing: Sizing, study: Study, options: Options, /) -> Results: ...
def export_model(model: ModelFile, request: Export, options: Options, /) -> Exported: ...
