"""Chains of phases and levels over several ranks."""

import random

from chains import link
from running import PETSC, RANKS, CommandTest, example, run

ITERATIVE = ("--solver", "iterative")
LARGE_LINK = link(200, 65, [(1, 40, 1), (2, 10, 0.5), (3, 26, 2)])


def line_solves(results):
    return [solve for solve in results["solves"] if "line multigrid" in solve["solver"]]


class PhaseLevelTest(CommandTest):
    def check(self, *arguments, ranks=RANKS):
        local = self.results("solve", *arguments)
        self.assertTrue(line_solves(local))
        for count in ranks:
            with self.subTest(ranks=count):
                spread = self.results("solve", *arguments, *PETSC, ranks=count)
                self.assert_agree(local, spread)
                for one, other in zip(line_solves(local), line_solves(spread), strict=True):
                    self.assertIn(f"on {count} rank", other["solver"])
                    self.assertLessEqual(other["iterations"], 1.5 * one["iterations"])

    def test_a_network(self):
        self.check(example("qos-be-unequal-rates"))

    def test_a_cell_with_batches(self):
        self.check(example("rt-nrt-mmpp2-batch"), *ITERATIVE)

    def test_a_cell_with_overflow(self):
        self.check(example("rt-nrt-tiny-overflow"), ranks=(3,))

    def test_random_links(self):
        for seed in range(6):
            draws = random.Random(seed)
            capacity = draws.randint(12, 40)
            flows = []
            for _ in range(draws.randint(1, 3)):
                units, pace = draws.randint(1, 3), 10 ** draws.uniform(-1, 1)
                flows.append((units, pace * draws.uniform(0.02, 0.2) * capacity / units, pace))
            model = self.write("link.toml", link(capacity, 0.3 * capacity, [(1, 1, 1), *flows]))
            with self.subTest(seed=seed):
                self.check(model, *ITERATIVE, ranks=(2 + seed % 3,))

    def test_ranks_may_be_left_without_phases(self):
        model = self.write("link.toml", link(2, 0.5, [(1, 1, 1)]))
        local = self.results("solve", model)
        for solver in ("auto", "iterative"):
            spread = self.results("solve", model, "--solver", solver, *PETSC, ranks=4)
            self.assert_agree(local, spread)

    def test_elimination_is_left_to_the_first_rank(self):
        network = ("solve", example("qos-be-multirate"))
        spread = self.results(*network, "--solver", "direct", *PETSC, ranks=2)
        self.assert_agree(self.results(*network), spread)
        self.assertIn("level reduction", str(spread["solves"]))

    def test_options_choose_the_method_around_the_cycle(self):
        network = ("solve", example("qos-be-unequal-rates"))
        local = self.results(*network)
        for method in ("gmres", "bcgs"):
            spread = self.results(*network, *PETSC, "-ksp_type", method, ranks=2)
            self.assert_agree(local, spread)
            self.assertIn(f"PETSc's {method}", line_solves(spread)[0]["solver"])

    def test_a_limit_ends_all_ranks(self):
        large = ("solve", self.write("link.toml", LARGE_LINK), *PETSC)
        self.assert_fails_once(run(*large, "--time-limit", "1s", ranks=2), 3, "time")
        self.assert_fails_once(run(*large, "--max-memory", "60M", ranks=2), 3, "memory")
