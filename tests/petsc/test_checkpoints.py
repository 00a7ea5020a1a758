"""Checkpoints that pass between back ends and numbers of ranks."""

import os
import shutil
import signal
import subprocess
import time
from itertools import pairwise
from pathlib import Path

from chains import grid, link, prism
from running import ENVIRONMENT, PETSC, RANKS, ROOT, CommandTest, command, example, run

CELL = ("solve", example("rt-nrt-two-ipp"), "--set", "rt_channels=16", "--solver", "bicgstab")
LINK = link(100, 33, [(1, 20, 1), (2, 5, 0.5), (3, 13, 2)])
AT_EVERY_CHANCE = ("--checkpoint-every", "1e-9")


def steps_of(results):
    return results["solves"][-1]["iterations"]


def back_end_for(ranks):
    return PETSC if ranks else ()


def children_of(process):
    lists = Path(f"/proc/{process.pid}/task").glob("*/children")
    return [int(child) for children in lists for child in children.read_text().split()]


class CheckpointTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.saved = self.folder / "saved"
        self.saving = ("--checkpoint", self.saved)

    def wait_for_saves(self, job, count):
        seen = set()
        # Far more than any run takes: it only turns a hang into a failure.
        give_up = time.monotonic() + 300
        while len(seen) < count:
            self.assertIsNone(job.poll())
            self.assertLess(time.monotonic(), give_up)
            time.sleep(0.002)
            # Smaller chains may be saved first.
            if self.saved.exists() and (status := self.saved.stat()).st_size > 100_000:
                seen.add(status.st_mtime_ns)

    def kill_after_saves(self, arguments, ranks, saves=1):
        # Nobody reads the report, so the run cannot end before it is killed.
        pipe = self.folder / "pipe"
        os.mkfifo(pipe)
        words = command(*arguments, *self.saving, *AT_EVERY_CHANCE, "--report", pipe, ranks=ranks)
        quiet = subprocess.DEVNULL
        with subprocess.Popen(words, env=ENVIRONMENT, stdin=quiet, stderr=quiet) as job:
            try:
                self.wait_for_saves(job, saves)
            finally:
                os.kill(children_of(job)[0], signal.SIGKILL)
        self.assertEqual(job.returncode, 128 + signal.SIGKILL)

    def test_a_killed_solve_goes_on_with_other_ranks_or_locally(self):
        local = self.results(*CELL)
        self.kill_after_saves((*CELL, *PETSC), ranks=2)
        for ranks, back_end in [*((ranks, PETSC) for ranks in RANKS), (None, ()), (2, ())]:
            with self.subTest(ranks=ranks, back_end=back_end):
                self.assert_agree(local, self.results(*CELL, *self.saving, *back_end, ranks=ranks))

    def test_the_ranks_find_the_caps_of_a_saved_chain(self):
        samples = ROOT / "tests/data/checkpoints"
        shutil.copy(samples / "ring-version-1.checkpoint", self.saved)
        solve = ("solve", samples / "ring.toml", "--tolerance", "1e-4")
        resumed = self.results(*solve, *self.saving, *PETSC, ranks=2)
        self.assert_agree(self.results(*solve), resumed)
        self.assertEqual(resumed["solves"][-1]["states"], 3202)

    def check_killed_lines(self, *solve, saves):
        afresh = self.results(*solve)
        self.kill_after_saves((*solve, *PETSC), ranks=2, saves=saves)
        left = self.saved.read_bytes()
        for ranks in (4, None):
            with self.subTest(ranks=ranks):
                self.saved.write_bytes(left)
                resumed = self.results(*solve, *self.saving, *back_end_for(ranks), ranks=ranks)
                self.assert_agree(afresh, resumed)
                self.assertIn("line multigrid", resumed["solves"][-1]["solver"])
                self.assertLess(steps_of(resumed), steps_of(afresh))

    def test_a_killed_link_goes_on_where_it_was(self):
        self.check_killed_lines("solve", self.write("link.toml", LINK), saves=2)

    def test_a_killed_cell_goes_on_where_it_was(self):
        self.check_killed_lines("solve", example("rt-nrt-two-ipp"), saves=5)

    def test_lines_of_levels_pass_between_launches(self):
        # No run meets this tolerance, so each leaves its iterate.
        in_vain = (*self.saving, *AT_EVERY_CHANCE, "--tolerance", "1e-15")
        solve = ("solve", ROOT / "tests/data/checkpoints/link.toml", "--solver", "iterative")
        afresh = self.results(*solve)
        for saver, resumer in [(None, 3), (4, None), (2, 1)]:
            with self.subTest(saved_by=saver, resumed_by=resumer):
                self.saved.unlink(missing_ok=True)
                ended = run(*solve, *in_vain, *back_end_for(saver), ranks=saver)
                self.assertEqual(ended.returncode, 3, ended.stderr)
                resumed = self.results(*solve, *self.saving, *back_end_for(resumer), ranks=resumer)
                self.assert_agree(afresh, resumed)
                self.assertLess(steps_of(resumed), steps_of(afresh))

    def test_what_one_launch_has_saved_spares_another_its_steps(self):
        launches = [(3, PETSC), (None, ()), (4, PETSC), (1, PETSC)]
        for (ranks, back_end), (next_ranks, next_back_end) in pairwise(launches):
            with self.subTest(saved_by=ranks, resumed_by=next_ranks):
                self.saved.unlink(missing_ok=True)
                self.results(*CELL, *self.saving, *AT_EVERY_CHANCE, *back_end, ranks=ranks)
                afresh = self.results(*CELL, *next_back_end, ranks=next_ranks)
                resumed = self.results(*CELL, *self.saving, *next_back_end, ranks=next_ranks)
                self.assert_agree(afresh, resumed)
                self.assertLess(steps_of(resumed), steps_of(afresh))

    def test_a_chain_that_is_not_spread_is_saved_too(self):
        rows = (f"s{one},s{other},{rate}\n" for (one, other), rate in grid(40).items())
        solve = ("solve", self.write("c.csv", "from,to,rate\n" + "".join(rows)), *PETSC)
        solve = (*solve, "--solver", "bicgstab", *self.saving)
        afresh = self.results(*solve, *AT_EVERY_CHANCE, ranks=2)
        self.assertLess(steps_of(self.results(*solve, ranks=3)), steps_of(afresh))

    def test_a_signal_to_any_rank_is_called_an_interrupt(self):
        chain = self.write("c.tra", prism(grid(400)))
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        # The cause must not be guessed from the time that is left, so here little is.
        for subject in (self.write("link.toml", LINK), chain):
            self.saved.unlink(missing_ok=True)
            words = command("solve", subject, "--time-limit=59s", *PETSC, *self.saving, ranks=2)
            with subprocess.Popen([*words, *AT_EVERY_CHANCE], env=ENVIRONMENT, **pipes) as job:
                self.wait_for_saves(job, 1)
                os.kill(max(children_of(job)), signal.SIGTERM)
                _, errors = job.communicate()
            self.assertEqual(job.returncode, 3, errors)
            self.assertIn(b"interrupted", errors)
            self.assertNotIn(b"time limit", errors)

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
