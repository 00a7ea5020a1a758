"""Runs every chain on every launch, and writes the table into the manual."""

import argparse
import sys
from dataclasses import dataclass
from pathlib import Path

from bench import markdown
from bench.peers.programs import ROOT, ComparisonError
from bench.ranks import tables
from bench.ranks.runs import Run, measure

MODELS = Path(__file__).parent / "models"
PAGE = ROOT / "docs/performance.md"


@dataclass(frozen=True)
class Case:
    title: str
    model: Path
    options: tuple[str, ...] = ()
    rank_counts: tuple[int, ...] = (1, 2, 4)


CASES = [
    Case("the paper's QoS network", ROOT / "examples/qos-be-paper-1.toml"),
    Case("a link of 180 units", MODELS / "link.toml"),
    Case("a link of 270 units", MODELS / "large-link.toml", rank_counts=(2, 4)),
    Case("three queues in tandem", MODELS / "tandem.toml", ("--measure", "delay_mean")),
]


def run_case(case: Case) -> list[Run]:
    runs: list[Run] = []
    for ranks in (None, *case.rank_counts):
        print(f"{case.title}, ranks: {ranks or 'local'}", file=sys.stderr)
        runs.append(measure([str(case.model), *case.options], ranks))
        if wrong := runs[-1].disagreements_with(runs[0]):
            raise ComparisonError(f"beyond the bounds of the local values: {', '.join(wrong)}")
    return runs


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/measure-ranks", description=__doc__)
    parser.add_argument(
        "files", nargs="*", type=Path, help="models or chains to measure; the manual is left alone"
    )
    files: list[Path] = parser.parse_args().files
    cases = [Case(file.stem, file) for file in files] or CASES
    try:
        table = tables.summary({case.title: run_case(case) for case in cases})
    except ComparisonError as error:
        sys.exit(str(error))
    print(table)
    if not files:
        PAGE.write_text(markdown.with_region(PAGE.read_text(), parser.prog, table))


if __name__ == "__main__":
    main()
