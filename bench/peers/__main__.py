"""Times sojourn and its peers on the same chains, and writes the tables and the plot."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from bench.peers import cache, programs, report, results, tables
from bench.peers.chains import FULL, QUICK, Chain, PrismModel
from bench.peers.own_runs import run_sojourn
from bench.peers.peer_runs import run_peers
from bench.peers.programs import ROOT, ComparisonError
from bench.peers.trial import Trial


def parse_options() -> argparse.Namespace:
    names = [chain.name for chain in FULL]
    parser = argparse.ArgumentParser(prog="scripts/compare-peers", description=__doc__)
    add = parser.add_argument
    add("--quick", action="store_true", help="use small chains, and leave docs/ alone")
    add("--prism-benchmarks", type=absolute, metavar="PATH", help="a checkout of that suite")
    add("--cache", type=absolute, metavar="DIR", default=ROOT / ".cache/peers", help="for chains")
    add("--chains", metavar="A,B", help=f"run only some of {', '.join(names)}")
    stages = parser.add_mutually_exclusive_group()
    stages.add_argument("--sojourn-only", action="store_true", help="keep the peers' last times")
    stages.add_argument("--report-only", action="store_true", help="tabulate the last results")
    options = parser.parse_args()
    options.chains = options.chains.split(",") if options.chains else names
    if unknown := [name for name in options.chains if name not in names]:
        parser.error(f"there is no chain {', '.join(unknown)}; choose from {', '.join(names)}")
    if options.prism_benchmarks and not (options.prism_benchmarks / "models/ctmcs").is_dir():
        parser.error(f"{options.prism_benchmarks} has no folder models/ctmcs")
    return options


def absolute(path: str) -> Path:
    return Path(path).resolve()


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def say_trial(trial: Trial) -> None:
    say(f"  {tables.outcome(trial):>14}  {trial.solver}: {trial.configuration}  {trial.note}")


def chosen(catalogue: Sequence[Chain], options: argparse.Namespace) -> list[Chain]:
    by_name = {chain.name: chain for chain in catalogue}
    chains = [by_name[name] for name in options.chains]
    foreign = [chain for chain in chains if isinstance(chain.source, PrismModel)]
    if not foreign or (options.prism_benchmarks and cache.has_storm()):
        return chains
    needed = "stormpy" if options.prism_benchmarks else "--prism-benchmarks PATH"
    say(f"Left out for want of {needed}: {', '.join(chain.name for chain in foreign)}")
    return [chain for chain in chains if chain not in foreign]


def measure(chain: Chain, options: argparse.Namespace, store: Path) -> None:
    say(chain.title)
    cached = cache.prepare(chain, options.cache, options.prism_benchmarks)
    own, on_one_thread = run_sojourn(chain, cached)
    say_trial(own)
    known = results.load(store)
    earlier = known.get(chain.name)
    result = known[chain.name] = results.ChainResult(
        chain.title,
        cached.states,
        cached.entries,
        chain.is_structured,
        cached.reference_bound,
        own,
        on_one_thread,
    )
    if options.sojourn_only:
        result.peers = earlier.peers if earlier and earlier.entries == cached.entries else []
        results.save(known, store)
        return
    for trial in run_peers(chain, cached):
        say_trial(trial)
        result.peers.append(trial)
        results.save(known, store)


def publish(catalogue: Sequence[Chain], store: Path, folder: Path) -> None:
    known = results.load(store)
    if measured := [known[chain.name] for chain in catalogue if chain.name in known]:
        report.write(measured, folder)
        print(tables.summary(measured))
        say(f"Wrote {folder / report.SUMMARY_PAGE}, {report.RUNS_PAGE} and {report.PLOT}")


def main() -> int:
    options = parse_options()
    catalogue = QUICK if options.quick else FULL
    folder = options.cache / ("quick" if options.quick else "full")
    folder.mkdir(parents=True, exist_ok=True)
    store = folder / "results.json"
    status = 0
    try:
        if not options.report_only:
            programs.build()
        for chain in [] if options.report_only else chosen(catalogue, options):
            try:
                measure(chain, options, store)
            except ComparisonError as error:
                say(f"{chain.name} was not measured: {error}")
                status = 1
    except KeyboardInterrupt:
        status = 130
    publish(catalogue, store, folder if options.quick else ROOT / "docs")
    return status


if __name__ == "__main__":
    try:
        sys.exit(main())
    except ComparisonError as failure:
        sys.exit(str(failure))
