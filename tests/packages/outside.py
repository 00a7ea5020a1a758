"""Running things as a user would, in a folder outside the checkout."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"
RELEASE = ROOT / "tests/release"


def run(*command, cwd=None, **variables):
    words = [str(word) for word in command]
    environment = {**os.environ, **variables}
    done = subprocess.run(words, cwd=cwd, env=environment, capture_output=True, text=True)
    if done.returncode != 0:
        raise AssertionError(f"{words} exited with {done.returncode}\n{done.stdout}{done.stderr}")
    return done.stdout


class Outside(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def check_main_job(self, command):
        model = self.folder / "port.toml"
        model.write_text(run(command, "example", "priority-two-poisson"))
        printed = run(
            command, "compare", model, "--format", "json", "--report", "r.html", cwd=self.folder
        )
        rows = {(r["method"], r["measure"], r["of"]): r for r in json.loads(printed)["results"]}
        self.assertAlmostEqual(rows["exact", "wait_mean", "high"]["value"], 1.325, places=12)
        self.assertAlmostEqual(rows["cobham", "wait_mean", "low"]["relative_error"], 0, places=12)
        self.assertIn("kouvatsos", (self.folder / "r.html").read_text())

    def repository(self):
        """A git repository of the files as they are now, committed or not."""
        copy = self.folder / "repository"
        run("git", "init", "--quiet", "--initial-branch", "main", copy)
        git = ["git", "--git-dir", copy / ".git", "--work-tree", ROOT]
        run(*git, "add", "--all")
        run(*git, "-c", "user.name=test", "-c", "user.email=", "commit", "--quiet", "-m", "All")
        run("git", "reset", "--quiet", "--hard", cwd=copy)
        return copy
