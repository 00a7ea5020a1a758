"""Writes the table of timings in docs/performance.md, from one run of each benchmark."""

import json
import re
import subprocess
from pathlib import Path
from typing import Any

from bench.markdown import table, with_region

ROOT = Path(__file__).resolve().parent.parent
SECONDS = {"ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1.0}
BENCHMARKS = {
    "exact/qos_be_paper_1": "Stepanov and Iversen's network of five links",
    "exact/rt_nrt_two_ipp": "Huang, Ko and Zukerman's cell with two IPP classes",
    "exact/tandem_three_queues": "three queues in tandem, with a percentile and a bandwidth",
    "exact/multiplexer_5000_sources": "a multiplexer of 5,000 sources",
    "exact/polling_load_80": "Sarachik and Panwar's polling system at load 0.8",
    "exact/polling_load_90": "the same at load 0.9",
    "exact/polling_bursty": "the same at load 0.6 with `h2` arrivals",
    "packet_qna/fixed_routes": "`qna` on 1,000 queues and 10,000 flows, from text to JSON",
    "packet_qna/with_routing": "the same, with every flow to be routed",
    "steady_state/tandem/places:100": "three queues as a plain chain of 1,000,000 states",
    "steady_state/kanban/cards:4": "a kanban line as a plain chain of 454,475 states",
    "steady_state/kanban/cards:5": "the same with 2,546,432 states",
    "kernel/mixed_product": "one preconditioned product in single precision on that chain",
    "kernel/double_sweep": "one sweep in double precision on it",
    "simulation/polling": "simulating the polling system at load 0.8 to 1%",
    "simulation/ten_queues": "simulating ten queues in tandem to 1%",
}


def run(name: str) -> dict[str, Any]:
    """Each benchmark gets a process of its own, so that its peak memory is its own."""
    command = [
        str(ROOT / "build/sojourn_bench"),
        f"--benchmark_filter=^{re.escape(name)}(/|$)",
        "--benchmark_format=json",
    ]
    output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    report: dict[str, Any] = json.loads(output)
    if error := report["benchmarks"][0].get("error_message"):
        raise RuntimeError(f"{name}: {error}")
    return report


def row_of(name: str, result: dict[str, Any]) -> list[str]:
    seconds = result["real_time"] * SECONDS[result["time_unit"]]
    memory = f"{result['peak_bytes'] / 1e6:,.0f}" if "peak_bytes" in result else ""
    return [f"`{name}`", BENCHMARKS[name], f"{seconds:.3g}", memory]


def processor() -> str:
    found = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text(encoding="utf-8"))
    return found[1] if found else "an unnamed processor"


def main() -> None:
    reports = {name: run(name) for name in BENCHMARKS}
    rows = [row_of(name, report["benchmarks"][0]) for name, report in reports.items()]
    cores = next(iter(reports.values()))["context"]["num_cpus"]
    text = table(["`NAME`", "what is timed", "seconds", "peak MB"], rows)
    text += f"\n\nMeasured on {cores} cores ({processor()})."
    page = ROOT / "docs/performance.md"
    written = with_region(page.read_text(encoding="utf-8"), "scripts/measure", text)
    page.write_text(written, encoding="utf-8")


if __name__ == "__main__":
    main()
