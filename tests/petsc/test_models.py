"""Models whose sparse chains each rank generates in part."""

from running import PETSC, RANKS, CommandTest, example

PATH = """model = "tandem"
queues = 3
arrivals = { kind = "ge", rate = 0.3, scv = 1.5 }
service_rate = 1
percentile = 0.9
"""

PORT = """model = "priority"
[[class]]
name = "high"
arrivals = { kind = "mmpp2", rates = [0.1, 0.6], leave_rates = [0.5, 0.5] }
service = { kind = "exponential", mean = 0.5 }
[[class]]
name = "low"
arrivals = { kind = "poisson", rate = 0.25 }
service = { kind = "erlang", stages = 2, mean = 1.2 }
"""


class ModelTest(CommandTest):
    def check(self, *arguments, bound_kind=None):
        local = self.results("solve", *arguments)
        for ranks in RANKS:
            with self.subTest(ranks=ranks):
                spread = self.results("solve", *arguments, *PETSC, ranks=ranks)
                self.assert_agree(local, spread, bound_kind)
                self.assertIn(f"on {ranks} rank", str(spread))

    def test_tandem(self):
        self.check(self.write("path.toml", PATH))

    def test_polling(self):
        self.check(example("polling-small-exponential"))

    def test_priority(self):
        # Only the back end solves the chain, and so has a proof.
        self.check(self.write("port.toml", PORT), "--solver", "iterative", bound_kind="proved")

    def test_a_model_without_a_spread_chain_says_so(self):
        network = ("solve", example("packet-jackson"))
        spread = self.results(*network, *PETSC, ranks=2)
        self.assert_agree(self.results(*network), spread)
        self.assertIn("does not distribute a packet-network", str(spread["warnings"]))
