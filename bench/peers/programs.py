"""Where the programs are, and how they are built and called."""

import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SOJOURN = ROOT / "build/sojourn"
CORES = len(os.sched_getaffinity(0))

# The ranks talk through shared memory alone, and containers often have no user but root.
MPI_SETTINGS = {
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_ess_singleton_isolated": "1",
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
}

Command = Sequence[str | Path]


class ComparisonError(Exception):
    """A step failed, and the message says which."""


def compiled(name: str) -> Command:
    return [ROOT / "build/peers" / f"peer_{name}"]


def scripted(name: str) -> Command:
    return [sys.executable, "-m", f"bench.peers.drivers.{name}"]


def output_of(command: Command) -> str:
    run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    if run.returncode != 0:
        words = " ".join(map(str, command))
        message = (run.stderr or run.stdout).strip()[-2000:]
        raise ComparisonError(f"`{words}` ended with status {run.returncode}:\n{message}")
    return run.stdout


def build() -> None:
    targets = ["sojourn", "peer_pack", "peer_petsc", "peer_eigen", "peer_umfpack"]
    # The preset would undo the options of a folder that is already configured.
    is_configured = (ROOT / "build/CMakeCache.txt").exists()
    output_of(["cmake", "build"] if is_configured else ["cmake", "--preset", "release"])
    output_of(["cmake", "--build", "build", "--parallel", str(CORES), "--target", *targets])
