"""Runs the studies, and rewrites the marked parts of docs/findings.md and its plots."""

import argparse
import re
import sys
from pathlib import Path

from bench.findings import plots, tables
from bench.findings.runs import ROOT, results_of
from bench.findings.studies import SUBJECTS, all_studies


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/run-studies", description=__doc__)
    parser.add_argument("--program", type=Path, default=ROOT / "build/sojourn")
    parser.add_argument(
        "--any-build", action="store_true", help="keep the results of an older build"
    )
    options = parser.parse_args()
    if not options.program.is_file():
        sys.exit(f"{options.program} is missing; build it first")

    program = options.program.resolve()
    results = {study: results_of(study, program, options.any_build) for study in all_studies()}
    page = ROOT / "docs/findings.md"
    text = page.read_text()
    for model in SUBJECTS:
        begin = f"<!-- begin {model}: written by scripts/run-studies -->\n"
        part = re.search(f"{begin}(.*?)<!-- end -->", text, re.DOTALL)
        if part is None:
            sys.exit(f"{page} has no part that starts with {begin}")
        text = f"{text[: part.start(1)]}\n{tables.section(model, results)}\n\n{text[part.end(1) :]}"
        plots.draw(model, results, ROOT / f"docs/findings/{model}.svg")
    page.write_text(text)


if __name__ == "__main__":
    main()
