"""The verdict, on results whose right reading is known."""

from tests.report.made_up import joined, results, results_of_ratios
from tests.report.pages import PageTest


class Verdict(PageTest):
    def verdict(self) -> str:
        return " ".join(self.texts(".answer h2, .answer li"))

    def test_it_comes_first_and_names_the_method(self) -> None:
        self.report_from(results({"rough": [0.01, 0.2], "fine": [0.02, -0.04]}))
        self.assertEqual(self.texts("h2")[0], self.texts(".answer h2")[0])
        self.assertEqual(
            self.verdict(),
            "fine is good enough at all 2 points "
            "✓wait: use fine; worst error −4% (load = 2), 1,000× faster than exact.",  # noqa: RUF001
        )

    def test_it_says_where_and_follows_the_error_accepted(self) -> None:
        self.report_from(results({"rough": [0.01, 0.04, 0.08, 0.03, 0.3]}))
        self.assertIn("rough is good enough for load from 1 to 2 and at 4 ", self.verdict())
        self.choose(".answer select", "10%")
        self.assertIn("for load from 1 to 4 (4 of 5 points)", self.verdict())
        self.choose(".answer select", "0.1%")
        self.assertIn("No approximation is good enough", self.verdict())

    def test_a_method_does_not_pass_where_it_gives_no_value(self) -> None:
        self.report_from(results({"shy": [0.01, 0.01, None]}))
        self.assertIn("from 1 to 2 (2 of 3 points)", self.verdict())
        self.assertIn("gives no value in 1 case", self.verdict())

    def test_a_coarse_baseline_passes_nothing(self) -> None:
        self.report_from(results({"lucky": [0.001, 0.002]}, bound=0.1))
        self.assertIn("No approximation is shown to be good enough", self.verdict())
        self.assertIn("too coarse to tell in 2 cases", self.verdict())

    def test_a_point_without_a_baseline_is_not_counted_as_good(self) -> None:
        saved = results({"fine": [0.01, 0.01]})
        saved["results"][2].update(value=None)
        saved["results"][3].update(relative_error=None, baseline=None)
        self.report_from(saved)
        self.assertIn("fine is good enough where it could be judged", self.verdict())
        self.assertIn("for want of a baseline: wait (1 of 2 cases)", self.verdict())

    def test_a_grid_is_described_by_the_key_that_decides(self) -> None:
        saved = results({"rough": [0.01, 0.02, 0.01, 0.03, 0.2, 0.01]})
        for row in saved["results"]:
            k = row["point"]["load"] - 1
            row["point"] = {"kind": "ab"[k % 2], "load": k // 2}
        self.report_from(saved)
        self.assertIn("5 of 6 points, among them all 4 with load from 0 to 1", self.verdict())
        self.choose(".answer select", "2%")
        self.assertIn("4 of 6 points, among them all 2 with load at 0", self.verdict())

    def test_too_low_counts_as_much_as_too_high(self) -> None:
        ratios: dict[str, list[float | None]] = {
            "tiny": [1e-48, 1e-20],
            "shy": [1e-9, None],
            "zero": [0.5, 0],
            "high": [12, 3],
        }
        self.report_from(results_of_ratios(ratios))
        self.assertIn("The closest approximation is high: worst error 12", self.verdict())
        methods = self.texts('[data-measure="wait"] tbody td:first-child')
        self.assertEqual([name.split()[-1] for name in methods], ["high", "shy", "tiny", "zero"])
        self.assertIn("1e48\u00d7 too low", self.texts("td"))
        (errors,) = self.figures("errors")
        self.assertEqual({trace["name"]: trace["y"] for trace in errors["traces"]}, ratios)

    def test_the_headline_speaks_of_what_the_model_asks_for(self) -> None:
        by_the_way = results_of_ratios({"rough": [1.01]}, "departure_scv")
        asked = results_of_ratios({"rough": [0.92]}, "bandwidth")
        self.report_from(joined(by_the_way, asked))
        headline = "For bandwidth, no approximation is good enough"
        self.assertEqual(self.texts(".answer.bad h2"), [headline])
        self.assertIn("bandwidth", self.texts(".answer li")[0])

    def test_the_headline_praises_nothing_if_what_was_asked_has_no_baseline(self) -> None:
        asked = results_of_ratios({"rough": [0.92]}, "capacity")
        asked["results"][0].update(value=None)
        asked["results"][1].update(relative_error=None, baseline=None)
        self.report_from(joined(results_of_ratios({"rough": [1.01]}), asked))
        self.assertEqual(
            self.texts(".answer h2"), ["No approximation could be judged for capacity"]
        )

    def test_the_headline_names_the_measures_that_fail(self) -> None:
        failing = results_of_ratios({"rough": [2]}, "loss")
        self.report_from(joined(results_of_ratios({"rough": [1.01]}), failing))
        headline = "No approximation is good enough for loss, but one is for wait"
        self.assertEqual(self.texts(".answer h2"), [headline])

    def test_a_note_on_a_value_is_shown(self) -> None:
        saved = results({"rough": [0.2]})
        saved["results"][1]["note"] = "it assumes seconds"
        self.report_from(saved)
        self.assertIn("Note on rough: it assumes seconds.", self.texts(".aside"))

    def test_no_rows_at_all(self) -> None:
        self.report_from({"schema": 1, "model": "polling", "results": []})
        self.assertEqual(self.verdict(), "No value was obtained")
