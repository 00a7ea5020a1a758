"""Runs the built command under mpirun."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SOJOURN = ROOT / "build/sojourn"
PETSC = ("--backend", "petsc")
RANKS = (1, 2, 4)

# Containers run as root, on few processors, and may not read another process's memory.
ENVIRONMENT = {
    **os.environ,
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
}


def example(name):
    return ROOT / f"examples/{name}.toml"


def command(*arguments, ranks=None):
    launcher = ["mpirun", "-n", str(ranks)] if ranks else []
    return [*launcher, str(SOJOURN), *map(str, arguments)]


def execute(words, stdin=""):
    # Far more than any run takes: it only turns a hang into a failure.
    return subprocess.run(
        words, env=ENVIRONMENT, input=stdin, capture_output=True, text=True, timeout=300
    )


def run(*arguments, ranks=None, stdin=""):
    return execute(command(*arguments, ranks=ranks), stdin)


def messages_of(result):
    """Our own lines, without those that mpirun adds to a failure."""
    return [line for line in result.stderr.splitlines() if line.startswith("sojourn: ")]


def key_of(row):
    return json.dumps(row["point"]), row["measure"], row["of"], row["method"]


class CommandTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return self.folder / name

    def results(self, *arguments, ranks=None, stdin=""):
        result = run(*arguments, "--format", "json", ranks=ranks, stdin=stdin)
        self.assertEqual(result.returncode, 0, result.stderr)
        return json.loads(result.stdout)

    def assert_agree(self, expected, found, bound_kind=None):
        """The same rows, with exact values that lie within each other's bounds."""
        self.assertEqual(
            [key_of(row) for row in found["results"]], [key_of(row) for row in expected["results"]]
        )
        for one, other in zip(expected["results"], found["results"], strict=True):
            with self.subTest(row=key_of(one)):
                self.assertEqual(other["bound_kind"], bound_kind or one["bound_kind"])
                if one["error_bound"] is None:
                    self.assertEqual(other["value"], one["value"])
                else:
                    gap = abs(one["value"] - other["value"])
                    self.assertLessEqual(gap, one["error_bound"] + other["error_bound"])

    def assert_fails_once(self, result, code, *phrases):
        self.assertEqual(result.returncode, code, result.stderr)
        self.assertEqual(len(messages_of(result)), 1, result.stderr)
        for phrase in phrases:
            self.assertIn(phrase, messages_of(result)[0])
