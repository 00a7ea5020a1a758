"""How results are kept and tabulated."""

import tempfile
import unittest
from pathlib import Path

from bench import markdown
from bench.peers import results, tables
from bench.peers.trial import Trial, Verdict


def chain(title, peer_seconds, is_structured=False):
    own = Trial("sojourn", "auto", Verdict.ACCURATE, 1.0, error=2e-8)
    peers = [
        Trial("PETSc", "ILU", Verdict.ACCURATE, peer_seconds, error=9e-7),
        Trial("Eigen", "diagonal", Verdict.CUT_OFF, 12.0),
        Trial("Storm", "defaults", Verdict.INACCURATE, 0.1, error=0.002),
    ]
    return results.ChainResult(title, 1000, 5000, is_structured, 1e-10, own, own, peers)


class Tables(unittest.TestCase):
    def test_a_loss_is_shown_as_one(self):
        row = "| lost | 1,000 | 1.00 | **0.50** | > 12.0 | - | - | off by 2.0e-3 | - | 0.50 |"
        self.assertIn(row, tables.summary([chain("lost", 0.5)]).splitlines())

    def test_the_mean_is_geometric_and_of_plain_chains_only(self):
        text = tables.summary([chain("a", 0.5), chain("b", 8), chain("c", 90, is_structured=True)])
        self.assertIn("Over 2 plain sparse chains, the lead is 2.00", text)
        self.assertIn("The least is 0.50, on a.", text)

    def test_only_the_marked_region_changes(self):
        begin, end = markdown.marks_of("script")
        page = markdown.with_region(f"head\n{begin}old{end}\ntail", "script", "new")
        self.assertEqual(page, f"head\n{begin}\n\nnew\n\n{end}\ntail")
        with self.assertRaises(ValueError):
            markdown.with_region("no marks", "script", "new")

    def test_saved_results_read_back(self):
        with tempfile.TemporaryDirectory() as folder:
            path, saved = Path(folder, "results.json"), {"a": chain("a", 3.0)}
            results.save(saved, path)
            self.assertEqual(results.load(path), saved)
