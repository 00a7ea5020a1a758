"""Runs sojourn on one chain, as a user would."""

import json
import math
import tempfile
import time
from array import array
from dataclasses import replace
from pathlib import Path

from bench.peers.cache import CachedChain, read_distribution
from bench.peers.chains import Chain, OwnModel
from bench.peers.programs import ROOT, SOJOURN, Command, output_of
from bench.peers.trial import Trial, Verdict, judge


def run_sojourn(chain: Chain, cached: CachedChain) -> tuple[Trial, Trial]:
    """With no options, and on one thread."""
    model = chain.source
    if isinstance(model, OwnModel) and chain.is_structured:
        arguments: Command = [ROOT / model.file, *model.arguments()]
        return _timed(arguments), _timed([*arguments, "--threads", "1"])
    # Writing the distribution would count as solving, so it takes a run of its own.
    error = _distribution_error(cached)
    plain, single = _timed([cached.plain_file]), _timed([cached.plain_file, "--threads", "1"])
    return replace(plain, error=error, verdict=judge(error, plain.seconds, math.inf)), single


def _timed(arguments: Command) -> Trial:
    """The command fails unless it has proved its bounds."""
    with tempfile.NamedTemporaryFile("r") as usage:
        # A child of this process would inherit its peak memory.
        measured = ["time", "--format", "%M", "--output", usage.name]
        start = time.perf_counter()
        answer = json.loads(
            output_of([*measured, SOJOURN, "solve", *arguments, "--format", "json"])
        )
        elapsed = time.perf_counter() - start
        peak_bytes = 1024 * int(usage.read())
    seconds, solve = answer["results"][0]["seconds"], answer["solves"][-1]
    return Trial(
        "sojourn",
        solve["solver"],
        Verdict.ACCURATE,
        seconds,
        read_seconds=elapsed - seconds,
        peak_bytes=peak_bytes,
        steps=solve["iterations"],
    )


def _distribution_error(cached: CachedChain) -> float:
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "distribution.txt")
        output_of([SOJOURN, "solve", cached.plain_file, "--distribution", output])
        distribution = read_distribution(output)
    reference = array("d", (cached.folder / "reference.f64").read_bytes())
    return math.fsum(
        abs(value - exact) for value, exact in zip(distribution, reference, strict=True)
    )
