"""The verdict, on results whose right reading is known."""

from typing import Any

from tests.report.pages import PageTest


def results(errors: dict[str, list[float | None]], bound: float = 0) -> Any:
    """The baseline is 1 at the loads 1, 2, 3, ..."""
    baseline = "simulation" if bound else "exact"
    found = []
    for k in range(len(next(iter(errors.values())))):
        case = {"point": {"load": k + 1}, "measure": "wait", "of": "q"}
        found.append({**case, "method": baseline, "value": 1, "error_bound": bound, "seconds": 1})
        for method, own in errors.items():
            error = own[k]
            value = None if error is None else 1 + error
            score = {"relative_error": error, "baseline": baseline, "seconds": 0.001}
            found.append({**case, "method": method, "value": value, **score})
    return {"schema": 1, "model": "polling", "results": found}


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

    def test_no_rows_at_all(self) -> None:
        self.report_from({"schema": 1, "model": "polling", "results": []})
        self.assertEqual(self.verdict(), "No value was obtained")
