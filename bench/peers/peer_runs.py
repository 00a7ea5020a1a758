"""Runs the peers on one chain, each configuration in a process of its own."""

import json
import os
import resource
import signal
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from bench.peers import configurations as peers
from bench.peers.cache import CachedChain, has_storm
from bench.peers.chains import Chain
from bench.peers.configurations import CONFIGURATIONS, Configuration
from bench.peers.programs import CORES, MPI_SETTINGS, ROOT, Command, compiled, scripted
from bench.peers.schedule import in_running_order, time_limit
from bench.peers.trial import TOLERANCE, Trial, Verdict, judge

DRIVERS = {
    peers.PETSC: compiled("petsc"),
    peers.EIGEN: compiled("eigen"),
    peers.UMFPACK: compiled("umfpack"),
    peers.SCIPY: scripted("scipy_solvers"),
    peers.STORM: scripted("storm_solvers"),
    peers.STORM_SOUND: scripted("storm_solvers"),
}

# The second is how mpirun passes the first on.
KILLED_BY_ALARM = (-signal.SIGALRM, 128 + signal.SIGALRM)


def run_peers(chain: Chain, cached: CachedChain) -> Iterator[Trial]:
    deadline = time.monotonic() + chain.allowance
    waiting = []
    for configuration in in_running_order(CONFIGURATIONS, chain.likely_best):
        if reason := _obstacle(configuration, chain, cached):
            yield _not_run(configuration, reason)
        else:
            waiting.append(configuration)
    trials: list[Trial] = []
    for place, configuration in enumerate(waiting):
        limit = time_limit(waiting[place:], trials, deadline - time.monotonic())
        if limit is None:
            yield _not_run(configuration, "the chain's allowance of time was spent")
        else:
            trials.append(_run(configuration, cached.folder, limit))
            yield trials[-1]


def trial_from(
    configuration: Configuration, run: subprocess.CompletedProcess[str], limit: float
) -> Trial:
    who = (configuration.peer, configuration.name)
    # Storm logs to standard output.
    if reports := [line for line in run.stdout.splitlines() if line.startswith('{"seconds"')]:
        figures = json.loads(reports[-1])
        verdict = judge(figures["error"], figures["seconds"], limit)
        return Trial(
            *who, verdict, **figures, note="broke down" if figures["error"] is None else ""
        )
    if run.returncode in KILLED_BY_ALARM:
        return Trial(*who, Verdict.CUT_OFF, limit)
    if "bad_alloc" in run.stderr or "MemoryError" in run.stderr:
        return Trial(*who, Verdict.FAILED, note="out of memory")
    last_words = run.stderr.strip().rpartition("\n")[2][:100]
    return Trial(*who, Verdict.FAILED, note=f"status {run.returncode}: {last_words}")


def _usable_bytes() -> int:
    usable = int(0.8 * os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    inherited = resource.getrlimit(resource.RLIMIT_AS)[0]
    return usable if inherited == resource.RLIM_INFINITY else min(usable, inherited)


def _obstacle(configuration: Configuration, chain: Chain, cached: CachedChain) -> str:
    if configuration.peer in (peers.STORM, peers.STORM_SOUND):
        if not has_storm():
            return "stormpy is not installed"
        if chain.why_not_storm:
            return chain.why_not_storm
    if configuration.ranks > CORES:
        return f"it needs {configuration.ranks} cores"
    if configuration.factorises and chain.why_not_factorised:
        return chain.why_not_factorised
    if (least := configuration.bytes_per_entry * cached.entries) > _usable_bytes():
        return f"it would need over {least / 1e9:.0f} GB"
    return ""


def _not_run(configuration: Configuration, reason: str) -> Trial:
    return Trial(configuration.peer, configuration.name, Verdict.NOT_RUN, note=reason)


def _run(configuration: Configuration, folder: Path, limit: float) -> Trial:
    ranks, threads = configuration.ranks, str(min(configuration.threads, CORES))
    command: Command = [
        *("prlimit", f"--as={_usable_bytes()}"),
        *(("mpirun", "--use-hwthread-cpus", "-n", str(ranks)) if ranks > 1 else ()),
        *DRIVERS[configuration.peer],
        folder,
        *(str(TOLERANCE), str(limit), *configuration.options),
    ]
    settings = MPI_SETTINGS | {"OMP_NUM_THREADS": threads, "OPENBLAS_NUM_THREADS": threads}
    run = subprocess.run(
        command, cwd=ROOT, env=os.environ | settings, capture_output=True, text=True, check=False
    )
    return trial_from(configuration, run, limit)
