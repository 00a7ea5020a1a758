"""The check that no folders include each other, on small made-up trees."""

import tempfile
import unittest
from pathlib import Path

from scripts.check_layers import cycles, folder_graph


def cycles_in(tree: dict[str, str]) -> list[list[str]]:
    """Takes each file with the headers that it includes, separated by spaces."""
    with tempfile.TemporaryDirectory() as folder:
        for name, headers in tree.items():
            file = Path(folder, name)
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text("".join(f'#include "{header}"\n' for header in headers.split()))
        return cycles(folder_graph(Path(folder), tree))


class Layers(unittest.TestCase):
    def test_layers_pass(self) -> None:
        tree = {"a/p.hpp": "a/q.hpp a/x/r.hpp", "a/q.hpp": "made.inc", "a/x/r.hpp": "b/s.hpp"}
        self.assertEqual(cycles_in(tree | {"b/s.hpp": ""}), [])

    def test_two_folders_are_caught_with_their_includes(self) -> None:
        found = cycles_in({"a/p.hpp": "", "a/p.cpp": "b/q.hpp", "b/q.hpp": "a/p.hpp"})
        self.assertEqual(found, [["a/p.cpp includes b/q.hpp", "b/q.hpp includes a/p.hpp"]])

    def test_a_parent_and_its_subfolder_are_caught(self) -> None:
        tree = {"a/p.hpp": "x/q.hpp", "a/r.hpp": "", "a/x/q.hpp": "../r.hpp"}
        self.assertEqual(len(cycles_in(tree)), 1)

    def test_a_longer_cycle_is_caught(self) -> None:
        (cycle,) = cycles_in({"a/p.hpp": "b/q.hpp", "b/q.hpp": "c/r.hpp", "c/r.hpp": "a/p.hpp"})
        self.assertEqual(len(cycle), 3)

    def test_a_cycle_through_two_subfolders_is_caught(self) -> None:
        tree = {"a/x/p.hpp": "b/q.hpp", "b/q.hpp": "a/y/r.hpp", "a/y/r.hpp": ""}
        self.assertEqual(len(cycles_in(tree)), 1)
