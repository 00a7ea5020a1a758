"""Starts the wheel's own program. It is outside the package so that NumPy is not loaded first."""

import os
import sys
from pathlib import Path


def main() -> None:
    os.execv(Path(__file__).parent / "sojourn" / "sojourn", ["sojourn", *sys.argv[1:]])
