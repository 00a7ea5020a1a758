"""Chain files, of which each rank keeps its own rows."""

import json

import chains
from running import PETSC, RANKS, CommandTest, run

TANGLE = chains.tangle(203)


def law_in(path):
    return [float(line) for line in path.read_text().splitlines()]


def bound_of_the_law(results):
    (row,) = (row for row in results["results"] if row["measure"] == "distribution")
    return row["error_bound"]


class ChainFileTest(CommandTest):
    def check(self, *arguments, all_ranks=RANKS):
        """Holds the rows, the warnings and the law against the local ones."""
        law = self.folder / "law.txt"
        arguments = ("solve", *arguments, "--distribution", law)
        local = self.results(*arguments)
        local_law = law_in(law)
        for ranks in all_ranks:
            with self.subTest(ranks=ranks):
                law.unlink()
                spread = self.results(*arguments, *PETSC, ranks=ranks)
                self.assert_agree(local, spread)
                self.assertEqual(spread["warnings"], local["warnings"])
                gap = sum(abs(p - q) for p, q in zip(law_in(law), local_law, strict=True))
                self.assertLessEqual(gap, bound_of_the_law(local) + bound_of_the_law(spread))
        return str(spread)

    def test_prism_with_labels_and_rewards(self):
        shuffled = dict(sorted(TANGLE.items(), key=lambda item: item[0][1]))
        chain = self.write("c.tra", chains.prism(shuffled | {(150, 150): 3.0}))
        self.write("c.lab", '0="init" 1="far"\n7: 1\n120: 0 1\n202: 1\n')
        of_states = self.write("a.srew", "203 3\n0 1.5\n101 2\n202 4\n")
        of_moves = self.write("b.trew", "203 3\n3 4 1\n150 150 2\n202 0 5\n")
        told = self.check(chain, "--rewards", of_states, "--rewards", of_moves)
        self.assertIn("on 4 ranks", told)

    def test_the_other_formats(self):
        for name, text in (
            ("storm.tra", chains.storm(TANGLE)),
            ("c.drn", chains.drn(TANGLE)),
            ("c.mtx", chains.transposed_generator(TANGLE)),
        ):
            with self.subTest(name):
                self.assertIn("on 4 ranks", self.check(self.write(name, text), all_ranks=[4]))

    def test_more_ranks_than_states(self):
        self.check(self.write("c.tra", "2 2\n0 1 1\n1 0 3\n"), all_ranks=[4])

    def test_the_start_decides_among_closed_classes(self):
        ends = {(50, 203): 1.0, (160, 204): 2.0, (204, 205): 1.0, (205, 204): 5.0}
        chain = self.write("c.tra", chains.prism(TANGLE | ends))
        self.assertIn("2 closed classes", self.check(chain, "--initial", 140, all_ranks=[2, 4]))

    def test_a_long_law_is_written_in_order(self):
        side = 370  # each of two ranks has more than one piece to send
        chain, law = self.write("c.tra", chains.prism(chains.grid(side))), self.folder / "law.txt"
        self.results("solve", chain, "--relative", "--distribution", law, *PETSC, ranks=2)
        truth = (0.25 * 0.5 ** (state // side + state % side) for state in range(side * side))
        self.assertLess(max(abs(p / q - 1) for p, q in zip(law_in(law), truth, strict=True)), 1e-6)

    def test_options_reach_petsc(self):
        chain = self.write("c.tra", chains.prism(TANGLE))
        options = ("-ksp_type", "gmres", "-pc_type", "jacobi", "-ksp_tipe", "cg")
        result = run("solve", chain, *PETSC, *options, "--format", "json", ranks=2)
        self.assertIn("gmres with jacobi on 2 ranks", result.stdout)
        self.assert_fails_once(result, 0, "did not use the option -ksp_tipe")

    def test_a_state_with_very_many_neighbours(self):
        for hub, solver in ((0, "sor"), (2999, "ilu")):
            rates = {(hub, state): 1.0 for state in range(3000) if state != hub}
            rates |= {(state, hub): 1.0 + state % 7 for _, state in rates}
            told = self.check(self.write("c.tra", chains.prism(rates)), all_ranks=[2])
            self.assertIn(f"asm and {solver}", told)

    def test_what_petsc_prints_stays_out_of_the_results(self):
        chain = self.write("c.tra", chains.prism(TANGLE))
        options = ("--format", "json", "-log_view", "-ksp_monitor", "-ksp_view")
        result = run("solve", chain, *PETSC, *options, ranks=2)
        self.assertEqual(json.loads(result.stdout)["model"], "chain")
        for printed in ("Performance Summary", "Residual norm", "KSP Object"):
            self.assertIn(printed, result.stderr)

    def test_what_is_not_spread_says_so(self):
        table = self.write("c.csv", "from,to,rate\nup,down,1\ndown,up,3\n")
        for question in ([table], [self.write("c.tra", chains.prism(TANGLE)), "--time", 1]):
            spread = self.results("solve", *question, *PETSC, ranks=2)
            self.assert_agree(self.results("solve", *question), spread)
            self.assertIn("rank 0 took the whole chain", spread["warnings"][-1])
