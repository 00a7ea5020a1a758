import math
import os
import signal
import tempfile
import threading
import unittest
from pathlib import Path

import numpy as np
import scipy.sparse

import sojourn

CYCLE = np.array([[-1, 1, 0], [0, -2, 2], [4, 0, -4]])
CYCLE_LAW = np.array([4, 2, 1]) / 7


def queue(places, load):
    def moves(length):
        return {length + 1: load if length < places else 0, length - 1: 1 if length else 0}

    return sojourn.Chain.from_function(0, moves)


class Matrices(unittest.TestCase):
    def test_every_form_gives_the_law(self):
        wide = scipy.sparse.csr_array(CYCLE)
        wide.indptr, wide.indices = wide.indptr.astype(np.int64), wide.indices.astype(np.int64)
        repeats = scipy.sparse.csr_array(([3, -2, 2, 4], [1, 1, 2, 0], [0, 2, 3, 4]), shape=(3, 3))
        forms = [CYCLE, CYCLE.tolist(), np.asfortranarray(CYCLE, np.float32), wide, repeats]
        forms += [scipy.sparse.coo_matrix(CYCLE).asformat(f) for f in ("csr", "csc", "lil", "dia")]
        for form in forms:
            law = sojourn.stationary(form)
            self.assertLessEqual(np.abs(law - CYCLE_LAW).sum(), law.error_bound + 2e-16)
            self.assertLess(law.error_bound, 1e-12)
            self.assertEqual((law.bound_kind, law.summary.solved, len(law)), ("proved", True, 3))
        self.assertEqual(repeats.nnz, 4)

    def test_the_array_outlives_its_law(self):
        arrays = [sojourn.stationary(CYCLE).probabilities for _ in range(50)]
        np.testing.assert_allclose(arrays, [CYCLE_LAW] * 50, rtol=1e-14)

    def test_a_transpose_is_named(self):
        with self.assertWarnsRegex(sojourn.SojournWarning, "transposed"):
            np.testing.assert_allclose(sojourn.stationary(CYCLE.T), CYCLE_LAW, rtol=1e-14)

    def test_bad_input_is_named(self):
        for matrix, options, cause in [
            (np.ones((2, 3)), {}, "square"),
            (np.zeros((0, 0)), {}, "no rows"),
            (CYCLE * 1j, {}, "real numbers"),
            ([[0, 1], [1]], {}, "real numbers"),
            ([[0, -1], [1, 0]], {}, "negative"),
            ([[0, math.nan], [1, 0]], {}, "not finite"),
            ("missing.tra", {}, "missing.tra"),
            (CYCLE, {"tolerance": 0}, "tolerance"),
            (CYCLE, {"threads": -1}, "threads"),
            (CYCLE, {"time_limit": -1}, "time_limit"),
            (CYCLE, {"solver": "magic"}, "magic"),
            (CYCLE, {"start": 3}, "no state 3"),
            (CYCLE, {"start": [0, 0, 0]}, "to start in"),
            (CYCLE, {"start": {0: -1}}, "positive"),
            (CYCLE, {"rewards": {"r": [1, 2]}}, "'r'"),
        ]:
            with self.subTest(cause), self.assertRaisesRegex(sojourn.InputError, cause):
                sojourn.stationary(matrix, **options)
        with self.assertRaisesRegex(TypeError, "tolerence"):
            sojourn.stationary(CYCLE, tolerence=1e-3)

    def test_a_missed_tolerance_raises_with_what_was_reached(self):
        with self.assertRaises(sojourn.LimitError) as caught:
            sojourn.stationary(CYCLE, tolerance=1e-19)
        self.assertFalse(caught.exception.reached.summary.solved)
        np.testing.assert_allclose(caught.exception.reached, CYCLE_LAW, rtol=1e-14)

    def test_a_law_at_a_time_can_be_continued(self):
        switch = [[-2, 2], [3, -3]]
        half = sojourn.transient(switch, 0.125, start=1, tolerance=1e-11)
        whole = sojourn.transient(switch, 0.125, start=half, tolerance=1e-11)
        self.assertAlmostEqual(whole[1], 0.4 + 0.6 * math.exp(-1.25), places=10)


class OtherChains(unittest.TestCase):
    def test_a_function_gives_states_rewards_and_tiny_probabilities(self):
        chain = queue(200, 0.5)
        law = sojourn.stationary(chain, rewards={"length": lambda n: n}, relative=True)
        self.assertEqual(list(law.states), list(range(201)))
        self.assertAlmostEqual(law[chain.index(200)] / 0.5**201, 1, places=9)
        self.assertLessEqual(
            abs(law.rewards["length"].value - 1), law.rewards["length"].error_bound
        )

    def test_a_function_that_goes_wrong_is_stopped(self):
        with self.assertRaisesRegex(sojourn.InputError, "from 'a' to 'b' is -1"):
            sojourn.Chain.from_function("a", lambda _: [("b", -1)])
        with self.assertRaisesRegex(sojourn.LimitError, "do they end"):
            sojourn.Chain.from_function(0, lambda n: [(n + 1, 1)], max_memory=1e6)

    def test_a_file_brings_its_labels_and_rewards(self):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "c.tra").write_text("2 2\n0 1 2\n1 0 3\n")
            (folder / "c.lab").write_text('0="init" 1="on"\n0: 0\n1: 1\n')
            (folder / "c.srew").write_text("2 1\n1 10\n")
            labels = sojourn.stationary(folder / "c.tra").labels
            law = sojourn.stationary(sojourn.Chain.read(folder / "c.tra", folder / "c.srew"))
        self.assertAlmostEqual(labels["on"].value, 0.4, places=14)
        self.assertAlmostEqual(sum(map(float, law.rewards.values())), 4, places=13)

    def test_a_spreadsheet_names_its_states(self):
        with tempfile.TemporaryDirectory() as folder:
            sheet = Path(folder, "c.csv")
            sheet.write_text("from;to;rate\nup;défaut;0,5\ndéfaut;up;1,5\n", encoding="utf-16")
            law = sojourn.transient(sheet, 0.5, start="défaut", tolerance=1e-11)
        self.assertEqual(law.states, ("up", "défaut"))
        self.assertAlmostEqual(law[0], 0.75 * (1 - math.exp(-1)), places=10)


class Interrupts(unittest.TestCase):
    def test_another_thread_runs_during_a_solve_and_ctrl_c_ends_it(self):
        # The power method would need hours for so long a queue.
        chain = queue(100_000, 1)
        timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
        previous = signal.signal(signal.SIGINT, signal.default_int_handler)
        self.addCleanup(signal.signal, signal.SIGINT, previous)
        with self.assertRaises(KeyboardInterrupt):
            timer.start()
            sojourn.stationary(chain, solver="power")
