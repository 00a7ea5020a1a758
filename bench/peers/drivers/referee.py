"""Times a peer and judges its iterates off the clock, as referee.hpp does for compiled drivers."""

import json
import math
import signal
import time
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]


def distribution_error(iterate: Vector, reference: Vector) -> float:
    """The sum of absolute errors, once the iterate is scaled to a mass of 1."""
    with np.errstate(all="ignore"):
        misses = iterate / iterate.sum()
        misses -= reference
        return float(np.abs(misses, out=misses).sum())


class Referee:
    def __init__(self, arguments: Sequence[str]) -> None:
        """Takes FOLDER TOLERANCE SECONDS. The time until `start` counts as reading."""
        self._resumed = time.perf_counter()
        self._resumed_cpu = 0.0
        self.folder = Path(arguments[0])
        self.tolerance, self._limit = map(float, arguments[1:3])
        self._reference: Vector = np.fromfile(self.folder / "reference.f64")
        self._read_seconds: float | None = None
        self._seconds = self._cpu_seconds = self._peak_bytes = 0.0
        self._steps = 0
        self.error = math.inf

    def likeliest_state(self) -> int:
        return int(self._reference.argmax())

    def start(self) -> None:
        """A second call forgets the attempt before it."""
        if self._read_seconds is None:
            self._read_seconds = time.perf_counter() - self._resumed
        self._seconds = self._cpu_seconds = self._peak_bytes = 0.0
        self._steps = 0
        self._resume()

    def pause(self) -> None:
        self._seconds += time.perf_counter() - self._resumed
        self._cpu_seconds += time.process_time() - self._resumed_cpu
        signal.setitimer(signal.ITIMER_REAL, 0)
        status = Path("/proc/self/status").read_text().split()
        peak_bytes = 1024 * int(status[status.index("VmHWM:") + 1]) - self._reference.nbytes
        self._peak_bytes = max(self._peak_bytes, peak_bytes)

    def ends_with(self, iterate: Vector) -> bool:
        """For use while paused. Says whether the run is over, or else lets the clock run again."""
        self.error = distribution_error(iterate, self._reference)
        self._steps += 1
        if not self.tolerance < self.error < math.inf or self._seconds > self._limit:
            return True
        self._resume()
        return False

    def report(self) -> None:
        signal.setitimer(signal.ITIMER_REAL, 0)
        figures = {
            "seconds": self._seconds,
            "cpu_seconds": self._cpu_seconds,
            "read_seconds": self._read_seconds,
            "peak_bytes": self._peak_bytes,
            "steps": self._steps,
            "error": self.error if math.isfinite(self.error) else None,
        }
        print(json.dumps(figures), flush=True)

    def _resume(self) -> None:
        Path("/proc/self/clear_refs").write_text("5")  # starts the peak memory afresh
        # With no handler, the signal ends the process even inside a library's loop.
        signal.setitimer(signal.ITIMER_REAL, max(0.01, 1.05 * self._limit + 0.2 - self._seconds))
        self._resumed_cpu = time.process_time()
        self._resumed = time.perf_counter()
