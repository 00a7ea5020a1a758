"""How runs are judged, and how long they may take."""

import json
import signal
import subprocess
import unittest

from bench.peers.chains import FULL
from bench.peers.configurations import CONFIGURATIONS, PEERS
from bench.peers.peer_runs import trial_from
from bench.peers.schedule import in_running_order, time_limit
from bench.peers.trial import Trial, Verdict, representative

EIGEN_ONWARDS = [entry for entry in CONFIGURATIONS if entry.peer != "PETSc"]
BEST = Trial("PETSc", "best", Verdict.ACCURATE, 2.0)


def ended(status=0, stderr="", **figures):
    stdout = f"a library's warning\n{json.dumps(figures)}\n"
    run = subprocess.CompletedProcess([], status, stdout, stderr)
    return trial_from(CONFIGURATIONS[0], run, limit=5.0)


class Judging(unittest.TestCase):
    def test_only_the_true_error_makes_a_run_accurate(self):
        self.assertEqual(ended(seconds=1, error=1e-6).verdict, Verdict.ACCURATE)
        self.assertEqual(ended(seconds=1, error=1.1e-6).verdict, Verdict.INACCURATE)
        self.assertEqual(ended(seconds=5.1, error=1e-3).verdict, Verdict.CUT_OFF)
        self.assertEqual(ended(seconds=1, error=None).verdict, Verdict.FAILED)

    def test_a_run_killed_by_its_alarm_took_at_least_the_limit(self):
        trial = ended(-signal.SIGALRM)
        self.assertEqual((trial.verdict, trial.seconds), (Verdict.CUT_OFF, 5.0))

    def test_a_crash_is_not_a_time(self):
        trial = ended(1, "std::bad_alloc")
        self.assertEqual((trial.verdict, trial.note), (Verdict.FAILED, "out of memory"))

    def test_a_quick_wrong_answer_does_not_speak_for_a_peer(self):
        wrong = Trial("PETSc", "wrong", Verdict.INACCURATE, 0.1)
        cut = Trial("PETSc", "cut", Verdict.CUT_OFF, 1.0)
        self.assertIs(representative([wrong, cut, BEST]), BEST)
        self.assertIs(representative([wrong, cut]), cut)


class Scheduling(unittest.TestCase):
    def test_every_configuration_runs_once_and_every_peer_early(self):
        for chain in FULL:
            order = in_running_order(CONFIGURATIONS, chain.likely_best)
            self.assertCountEqual(order, CONFIGURATIONS)
            early = order[: len(chain.likely_best) + len(PEERS)]
            self.assertEqual({entry.peer for entry in early}, set(PEERS))

    def test_no_run_is_cut_before_the_best_time(self):
        self.assertEqual(time_limit(EIGEN_ONWARDS, [BEST], seconds_left=2.5), 2.0)
        self.assertIsNone(time_limit(EIGEN_ONWARDS, [BEST], seconds_left=1.9))

    def test_with_time_to_spare_only_another_peer_gets_longer(self):
        self.assertEqual(time_limit(EIGEN_ONWARDS, [BEST], seconds_left=1000), 8.0)
        self.assertEqual(time_limit(CONFIGURATIONS, [BEST], seconds_left=1000), 2.0)
