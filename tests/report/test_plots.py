"""What is plotted must equal the results, for every model and every kind of study."""

import json
import math
import statistics
from typing import Any

from tests.report.pages import ROOT, PageTest, example, given, rows

MODELS = [
    "multiplexer-single-source",
    "packet-jackson",
    "polling-exhaustive",
    "priority-two-bursty",
    "qos-be-single-link",
    "rt-nrt-tiny-overflow",
    "tandem-two-queues",
]
POLLING = example("polling-small-exponential")


def error_factor(ratio: float) -> float:
    return max(ratio, 1 / ratio) if ratio > 0 else math.inf


def worst_ratio(some: list[Any]) -> Any:
    return max(given([row["ratio"] for row in some]), key=error_factor, default=None)


def first_part(saved: Any, figure: Any) -> str:
    return str(figure["menus"].get("part", rows(saved, measure=figure["measure"])[0]["of"]))


class Plots(PageTest):
    def check_point(self, saved: Any) -> None:
        for figure in self.figures("values"):
            own = rows(saved, measure=figure["measure"])
            methods = {row["method"] for row in own if row["value"] is not None}
            self.assertEqual({trace["name"] for trace in figure["traces"]}, methods)
            for trace in figure["traces"]:
                mine = rows(saved, measure=figure["measure"], method=trace["name"])
                self.assertCountEqual(given(trace["y"]), given([row["value"] for row in mine]))
                if trace["name"] == "exact":
                    bounds = [row["error_bound"] or 0 for row in mine]
                    self.assertCountEqual(trace["error_y"]["array"], bounds)

    def check_point_errors(self, saved: Any) -> None:
        for figure in self.figures("errors"):
            for trace in figure["traces"]:
                mine = rows(saved, measure=figure["measure"], method=trace["name"])
                exact = rows(saved, measure=figure["measure"], method="exact")
                simulated = rows(saved, measure=figure["measure"], method="simulation")
                baselines = {(row["method"], row["of"]): row["value"] for row in exact + simulated}
                ratios = [
                    row["value"] / baselines[row["baseline"], row["of"]]
                    for row in mine
                    if row["relative_error"] is not None
                ]
                self.assertCountEqual(given(trace["y"]), ratios)
            self.assertEqual(figure["layout"]["yaxis"]["type"], "log")

    def check_tails(self, saved: Any) -> None:
        plotted = []
        for figure in self.figures("tail"):
            self.assertEqual(figure["layout"]["yaxis"]["type"], "log")
            plotted += [(trace["name"], trace["x"], trace["y"]) for trace in figure["traces"]]
        tails = [(one["of"], one["at"], one["probability"]) for one in saved["distributions"]]
        self.assertCountEqual(plotted, [tail for tail in tails if tail[1]])

    def check_against_key(self, saved: Any, key: str, **held: Any) -> None:
        def by_value(figure: Any, trace: Any, **wanted: Any) -> dict[Any, list[Any]]:
            found: dict[Any, list[Any]] = {}
            for row in rows(saved, measure=figure["measure"], method=trace["name"], **wanted):
                if held.items() <= row["point"].items():
                    found.setdefault(row["point"][key], []).append(row)
            return found

        def pairs(xs: Any, ys: Any) -> dict[Any, Any]:
            return {x: y for x, y in zip(xs, ys, strict=True) if y is not None}

        for figure in self.figures("values"):
            self.assertIn(key, figure["labels"])
            for trace in figure["traces"]:
                found = by_value(figure, trace, of=first_part(saved, figure))
                values = [row["value"] for (row,) in found.values()]
                self.assertEqual(pairs(trace["x"], trace["y"]), pairs(found, values))
        for figure in self.figures("errors"):
            for trace in figure["traces"]:
                found = by_value(figure, trace)
                errors = map(worst_ratio, found.values())
                self.assertEqual(pairs(trace["x"], trace["y"]), pairs(found, errors))

    def choose_everywhere(self, menu: str, label: str) -> None:
        for measure in ("wait_mean", "number_mean", "cycle_mean"):
            for kind in ("values", "errors")[: 1 if measure == "cycle_mean" else 2]:
                place = f'[data-measure="{measure}"] [data-kind="{kind}"]'
                self.choose(f'{place} [aria-label="{menu}"]', label)

    def test_every_model_at_a_point(self) -> None:
        for name in MODELS:
            with self.subTest(name):
                saved = self.report("compare", example(name), "--precision", "0.2")
                self.check_point(saved)
                self.check_tails(saved)
                self.assertEqual(self.texts("pre.model"), [saved["run"]["model_text"]])
                self.assert_fits(390)
                self.tearDown()

    def test_every_model_along_a_key(self) -> None:
        for name in MODELS:
            with self.subTest(name):
                sweep = ("--sweep", "load_scale=0.6,0.2,0.4", "--precision", "0.2")
                self.check_against_key(self.report("compare", example(name), *sweep), "load_scale")
                self.assert_fits(390)
                self.tearDown()

    def test_an_unstable_point_is_named_and_left_out(self) -> None:
        saved = self.report("compare", POLLING, "--sweep", "load_scale=0.3,0.5,9", status=3)
        self.check_against_key(saved, "load_scale")
        self.assertIn("1 of 3 points unstable: load_scale = 9", self.texts(".notices li")[0])

    def test_two_keys_give_a_heat_map(self) -> None:
        loads, means = [0.2, 0.4, 0.6], [0.1, 0.2]
        other = "queue.q1.service.mean"
        sweeps = ("--sweep", "load_scale=0.2,0.4,0.6", "--sweep", f"{other}=0.1,0.2")
        saved = self.report("compare", POLLING, *sweeps)
        for figure in self.figures("error-map"):
            wanted = {"measure": figure["measure"], "method": figure["title"].split()[2]}
            expected = [
                [
                    worst_ratio(rows(saved, point={"load_scale": x, other: y}, **wanted))
                    for x in loads
                ]
                for y in means
            ]
            for decades, ratios in zip(figure["traces"][0]["z"], expected, strict=True):
                for decade, ratio in zip(decades, ratios, strict=True):
                    self.assertAlmostEqual(decade, math.log10(ratio), places=12)
            self.assertEqual(figure["labels"], ["load_scale", other])
        for mean in means:
            self.choose_everywhere(other, str(mean))
            self.check_against_key(saved, "load_scale", **{other: mean})

    def test_a_sample_is_plotted_against_each_key(self) -> None:
        keys = ["load_scale", "queue.q1.service.mean", "queue.q2.service.mean"]
        sweeps = [word for key in keys for word in ("--sweep", f"{key}=0.1:0.4:2")]
        saved = self.report("compare", POLLING, *sweeps, "--sample", "12")
        for key in keys:
            self.choose_everywhere("against", key)
            self.check_against_key(saved, key)

    def test_error_against_time(self) -> None:
        saved = self.report("compare", POLLING)
        self.check_point_errors(saved)
        (figure,) = self.figures("cost")
        answered = {row["method"] for row in saved["results"] if row["value"] is not None}
        self.assertEqual({trace["name"] for trace in figure["traces"]}, answered)
        for trace in figure["traces"][1:]:
            mine = rows(saved, method=trace["name"])
            factors = [error_factor(row["ratio"]) for row in mine]
            self.assertEqual(trace["x"], [mine[0]["seconds"]])
            self.assertAlmostEqual(trace["y"][0], 100 * (statistics.geometric_mean(factors) - 1))
            top = trace["y"][0] + trace["error_y"]["array"][0]
            self.assertAlmostEqual(top, 100 * (max(factors) - 1))

    def test_results_of_the_first_version(self) -> None:
        saved = json.loads((ROOT / "tests/data/saved-results/first-version.json").read_text())
        self.report_from(saved)
        self.check_point(saved)
        self.check_point_errors(saved)

    def test_a_chain_file(self) -> None:
        (self.folder / "two.tra").write_text("2 2\n0 1 1\n1 0 3\n")
        (self.folder / "two.lab").write_text('0="init" 1="up"\n0: 0\n1: 1\n')
        saved = self.report("solve", "two.tra")
        self.check_point(saved)
        self.assertTrue(any(cell.startswith("0.25 ±") for cell in self.texts("td")))

    def test_sizing(self) -> None:
        question = ("--vary", "load_scale=0.1:1", "--require", "wait_mean:q1<=0.8")
        saved = self.report("size", POLLING, *question)
        (exact,) = rows(saved, method="exact")
        headline = self.texts(".answer h2")[0]
        self.assertRegex(headline, "^The requirements hold for load_scale ≤ ")
        self.assertTrue(0 <= exact["value"] - float(headline.split()[-1]) < 1e-6)
        (figure,) = self.figures("misses")
        judged = [row for row in saved["results"] if row.get("target_miss") is not None]
        self.assertEqual(
            {trace["name"]: trace["y"] for trace in figure["traces"]},
            {row["method"]: [100 * row["target_miss"]] for row in judged},
        )
        missing = [line for line in self.texts(".answer li") if "misses the target" in line]
        self.assertEqual(len(missing), len(rows(saved, verdict="misses")))
        self.assertTrue(missing)

    def test_what_if(self) -> None:
        change = ("--set", "load_scale=0.5", "--against", POLLING)
        saved = self.report("compare", POLLING, *change)
        self.assertIn("7 of 7 values changed", self.texts(".answer h2")[0])
        for figure in self.figures("changes"):
            for trace in figure["traces"]:
                mine = rows(saved, measure=figure["title"].split()[-1], method=trace["name"])
                self.assertEqual(trace["y"], [100 * row["relative_change"] for row in mine])

    def test_a_network_shows_each_load_and_delay(self) -> None:
        (self.folder / "net.toml").write_text("""model = "packet-network"
            queue = [{ name = "ab", from = "a", to = "b", bit_rate = 4 },
                     { name = "bc", from = "b", to = "c", bit_rate = 2 }]
            [[flow]]
            name = "f"
            arrivals = { kind = "poisson", rate = 1.5 }
            length = { kind = "exponential", mean = 1 }
            route = ["ab", "bc"]""")
        self.report("solve", "net.toml")
        self.assertEqual(self.texts(".drawing .link text"), ["38%", "0.4", "75%", "2"])

    def test_links_without_ends_are_boxes(self) -> None:
        (self.folder / "net.toml").write_text("""model = "qos-be-network"
            be_service_rate = 1
            link = [{ name = "l", capacity = 1, be_rate = 0.25 }]
            flow = [{ name = "f", rate = 1, service_rate = 1, units = 1, route = ["l"] }]""")
        saved = self.report("solve", "net.toml")
        (delay,) = rows(saved, measure="be_delay")
        shown = ["l", "load 75%", f"delay {delay['value']:.3g}"]
        self.assertEqual(self.texts(".drawing .link text"), shown)
