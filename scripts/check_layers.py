#!/usr/bin/env python3
"""Checks that no source folders include each other, directly or in a longer cycle.

A folder and its subfolder count as two folders. A folder also answers for all that lies below it,
so `a/x` may not include `b` if `b` includes `a/y`.
"""

import graphlib
import itertools
import os
import re
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePosixPath

ROOT = Path(__file__).resolve().parent.parent
INCLUDE = re.compile(r'^\s*#\s*include\s*"([^"]+)"', re.MULTILINE)
INCLUDE_ROOTS = ("", "api/include")

Graph = dict[str, dict[str, str]]
"""For each folder, the folders that it includes, each with one include as evidence."""


def includes(root: Path, sources: Iterable[str]) -> Iterator[tuple[PurePosixPath, PurePosixPath]]:
    """Yields each source with each of the project's headers that it includes."""
    for source in sorted(map(PurePosixPath, sources)):
        for name in INCLUDE.findall((root / source).read_text(encoding="utf-8")):
            places = (
                os.path.normpath(Path(base, name)) for base in (source.parent, *INCLUDE_ROOTS)
            )
            if header := next((place for place in places if (root / place).is_file()), None):
                yield source, PurePosixPath(header)


def folder_graph(root: Path, sources: Iterable[str]) -> Graph:
    graph: Graph = defaultdict(dict)
    for source, header in includes(root, sources):
        user, used = source.parent.parts, header.parent.parts
        if user == used:
            continue
        evidence = f"{source} includes {header}"
        graph["/".join(user)].setdefault("/".join(used), evidence)
        # Where the two paths part, the include also joins the two whole trees.
        shared = len(PurePosixPath(os.path.commonpath([source.parent, header.parent])).parts)
        if shared < min(len(user), len(used)):
            first, second = ("/".join((*path[: shared + 1], "**")) for path in (user, used))
            graph[first].setdefault(second, evidence)
    return graph


def cycles(graph: Graph) -> list[list[str]]:
    """Returns the includes that make up each cycle. No two of the cycles share a step."""
    remaining = {folder: dict(used) for folder, used in graph.items()}
    found: list[list[str]] = []
    while True:
        try:
            graphlib.TopologicalSorter(remaining).prepare()
        except graphlib.CycleError as error:
            steps = itertools.pairwise(reversed(error.args[1]))
            cycle = sorted(remaining[user].pop(used) for user, used in steps)
            # A cycle between two plain folders is found again between their trees.
            if cycle not in found:
                found.append(cycle)
        else:
            return found


def main() -> int:
    command = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", "*.[ch]pp"]
    names = subprocess.check_output(command, cwd=ROOT, text=True).split("\0")
    found = cycles(folder_graph(ROOT, [name for name in names if (ROOT / name).is_file()]))
    for cycle in found:
        print("These folders include each other; move what they share into a folder of its own:")
        print("\n".join(f"  {step}" for step in cycle))
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
