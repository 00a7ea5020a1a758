"""Sweeps whose points are dealt out to the ranks."""

import csv
import io

from running import PETSC, RANKS, CommandTest, example, messages_of, run

POLLING = example("polling-gated")
# The last loads are unstable.
LOADS = ("--sweep", "load_scale=0.2:2.6:13")


def without_times(value):
    if isinstance(value, list):
        return [without_times(item) for item in value]
    if not isinstance(value, dict):
        return value
    unsteady = ("seconds", "speedup", "command")
    return {key: without_times(item) for key, item in value.items() if key not in unsteady}


class SweepTest(CommandTest):
    def assert_same_as_local(self, *arguments, launches=((3, PETSC),)):
        local = without_times(self.results(*arguments))
        for ranks, back_end in launches:
            with self.subTest(ranks=ranks, back_end=back_end):
                spread = self.results(*arguments, *back_end, ranks=ranks)
                self.assertEqual(without_times(spread), local)
        return local

    def test_any_number_of_ranks_gives_the_local_results_to_the_last_digit(self):
        network = example("qos-be-unequal-rates")
        launches = [*((ranks, PETSC) for ranks in RANKS), (2, ())]
        sweep = ("--sweep", "link.l3.be_rate=20:35:7")
        local = self.assert_same_as_local("compare", network, *sweep, launches=launches)
        self.assertEqual(len(local["sweep"]["points"]), 7)
        self.assertTrue(local["network"]["links"])
        self.assertTrue(local["distributions"])

    def test_sizes_changes_routes_and_simulations_reach_the_first_rank(self):
        port = example("priority-two-poisson")
        loads = ("--sweep", "load_scale=0.5,0.8")
        sizing = ("--vary", "class.low.arrivals.rate=0.01:0.4", "--require", "wait_mean:low<=0.8")
        routed = (example("packet-ten-switches"), "--method", "mm1")
        for arguments in [
            ("size", port, *loads, *sizing),
            ("compare", port, *loads, "--against", port),
            ("compare", *routed, "--sweep", "load_scale=0.3,0.5"),
            ("simulate", port, *loads, "--precision", "0.1"),
        ]:
            with self.subTest(arguments=arguments):
                self.assert_same_as_local(*arguments)

    def test_refused_points_are_marked_and_the_rows_are_printed_once_in_order(self):
        def rows_of(result):
            self.assertEqual(result.returncode, 3, result.stderr)
            return without_times(list(csv.DictReader(io.StringIO(result.stdout))))

        arguments = ("compare", POLLING, *LOADS, "--format", "csv")
        local = run(*arguments)
        self.assertIn("unstable", local.stderr)
        for ranks in RANKS:
            with self.subTest(ranks=ranks):
                spread = run(*arguments, *PETSC, ranks=ranks)
                self.assertEqual(rows_of(spread), rows_of(local))
                self.assertEqual(messages_of(spread), messages_of(local))

    def test_a_point_too_large_for_one_rank_is_solved_by_all(self):
        cell = ("solve", example("rt-nrt-two-ipp"), "--set", "rt_channels=30")
        sweep = (*cell, "--sweep", "nrt.max_calls=5,100,6", "--solver", "bicgstab-multilevel")
        limit = ("--max-memory", "24M")
        self.assertIn("memory", run(*sweep, *limit).stderr)
        spread = self.results(*sweep, *limit, *PETSC, ranks=4)
        self.assert_agree(self.results(*sweep), spread)
        solvers = [solve["solver"] for solve in spread["solves"] if solve["of"] == "nrt"]
        self.assertEqual(["on 4 ranks" in solver for solver in solvers], [False, True, False])

    def test_a_limit_ends_all_ranks(self):
        sweep = ("solve", POLLING, "--sweep", "load_scale=0.1:1:20000", *PETSC)
        self.assert_fails_once(run(*sweep, "--time-limit", "1e-9", ranks=2), 3, "time limit")
        result = run(*sweep, "--max-memory", "10M", "--summary", ranks=2)
        self.assertEqual(result.returncode, 3, result.stderr)
        self.assertIn("would pass the memory limit", result.stderr)

    def test_a_sweep_without_a_valid_point_is_refused_once(self):
        result = run("solve", POLLING, "--sweep", "load_scale=5:9:5", *PETSC, ranks=2)
        self.assert_fails_once(result, 2, "no point of the sweep can be run")
