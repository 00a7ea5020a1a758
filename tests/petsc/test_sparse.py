"""Plain sparse chains over several ranks."""

from running import PETSC, RANKS, ROOT, CommandTest, execute


class SparseTest(CommandTest):
    def test_the_bounds_hold_on_chains_with_known_laws(self):
        for ranks in RANKS:
            with self.subTest(ranks=ranks):
                program = ROOT / "build/tests/distributed_tests"
                result = execute(["mpirun", "-n", str(ranks), program])
                self.assertEqual(result.returncode, 0, result.stdout + result.stderr)

    def test_a_cell_agrees_with_the_local_back_end(self):
        cell = ("solve", ROOT / "examples/rt-nrt-two-ipp.toml", "--set", "rt_channels=12")
        local = self.results(*cell)
        for ranks in RANKS:
            with self.subTest(ranks=ranks):
                spread = self.results(*cell, "--solver", "bicgstab", *PETSC, ranks=ranks)
                self.assert_agree(local, spread)
                self.assertIn(f"on {ranks} rank", str(spread))
