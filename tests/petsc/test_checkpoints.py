"""Checkpoints that pass between back ends and numbers of ranks."""

import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

from running import ENVIRONMENT, PETSC, RANKS, ROOT, CommandTest, command, run

SMALL = ("solve", ROOT / "examples/rt-nrt-two-ipp.toml", "--set", "rt_channels=16")
CELL = (*SMALL, "--solver", "bicgstab")
AT_EVERY_CHANCE = ("--checkpoint-every", "1e-9")


def steps_of(results):
    return results["solves"][-1]["iterations"]


def children_of(process):
    lists = Path(f"/proc/{process.pid}/task").glob("*/children")
    return [int(child) for children in lists for child in children.read_text().split()]


class CheckpointTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.saved = self.folder / "saved"
        self.saving = ("--checkpoint", self.saved)

    def kill_after_a_save(self, arguments, ranks):
        # Nobody reads the report, so the run cannot end before it is killed.
        pipe = self.folder / "pipe"
        os.mkfifo(pipe)
        words = command(*arguments, *self.saving, *AT_EVERY_CHANCE, "--report", pipe, ranks=ranks)
        quiet = subprocess.DEVNULL
        with subprocess.Popen(words, env=ENVIRONMENT, stdin=quiet, stderr=quiet) as job:
            # Smaller chains may be saved first.
            while not self.saved.exists() or self.saved.stat().st_size < 50_000:
                self.assertIsNone(job.poll())
                time.sleep(0.005)
            os.kill(children_of(job)[0], signal.SIGKILL)
        self.assertEqual(job.returncode, 128 + signal.SIGKILL)

    def test_a_killed_solve_goes_on_with_other_ranks_or_locally(self):
        local = self.results(*CELL)
        self.kill_after_a_save((*CELL, *PETSC), ranks=2)
        for ranks, back_end in [*((ranks, PETSC) for ranks in RANKS), (None, ()), (2, ())]:
            with self.subTest(ranks=ranks, back_end=back_end):
                self.assert_agree(local, self.results(*CELL, *self.saving, *back_end, ranks=ranks))

    def test_what_one_launch_has_saved_spares_another_its_steps(self):
        launches = [(3, PETSC), (None, ()), (4, PETSC), (1, PETSC)]
        for (ranks, back_end), (next_ranks, next_back_end) in zip(launches, launches[1:]):
            with self.subTest(saved_by=ranks, resumed_by=next_ranks):
                self.saved.unlink(missing_ok=True)
                self.results(*CELL, *self.saving, *AT_EVERY_CHANCE, *back_end, ranks=ranks)
                afresh = self.results(*CELL, *next_back_end, ranks=next_ranks)
                resumed = self.results(*CELL, *self.saving, *next_back_end, ranks=next_ranks)
                self.assert_agree(afresh, resumed)
                self.assertLess(steps_of(resumed), steps_of(afresh))

    def test_a_damaged_file_or_another_models_ends_all_ranks_with_one_message(self):
        samples = ROOT / "tests/data/checkpoints"
        shutil.copy(samples / "cell-version-1.checkpoint", self.saved)
        self.assert_fails_once(run(*CELL, *self.saving, *PETSC, ranks=4), 2, "another model")
        # Only the last rank reads these bytes.
        damaged = self.saved.read_bytes()[:-2] + b"??"
        self.saved.write_bytes(damaged)
        result = run("solve", samples / "cell.toml", *self.saving, *PETSC, ranks=4)
        self.assert_fails_once(result, 2, "damaged")
        self.assertEqual(self.saved.read_bytes(), damaged)
