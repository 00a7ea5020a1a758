import json
import random
import subprocess
import unittest

from bench.findings.region import Condition, failing_region
from bench.findings.runs import ROOT, Results, Score
from bench.findings.studies import ASIDES, SUBJECTS, all_studies


class Regions(unittest.TestCase):
    def setUp(self) -> None:
        draw = random.Random(1)
        self.points = [{"a": draw.randint(1, 9), "b": draw.randint(1, 9)} for _ in range(200)]

    def region_of(self, errors: list[float]) -> set[Condition] | None:
        region = failing_region(
            [Score(dict(p), e) for p, e in zip(self.points, errors, strict=True)]
        )
        return set(region.conditions) if region else None

    def test_a_corner_is_found_whichever_way_it_errs(self) -> None:
        errors = [-0.2 if p["a"] >= 6 and p["b"] <= 4 else 0.09 for p in self.points]
        self.assertEqual(self.region_of(errors), {Condition("a", "≥", 6), Condition("b", "≤", 4)})

    def test_a_key_that_does_not_matter_is_left_out(self) -> None:
        self.assertEqual(
            self.region_of([0.03 * p["b"] for p in self.points]), {Condition("b", "≥", 4)}
        )

    def test_a_few_failures_make_no_region(self) -> None:
        self.assertIsNone(self.region_of([1.0] * 2 + [0.0] * 198))


class Studies(unittest.TestCase):
    def test_a_point_is_as_bad_as_its_worst_part(self) -> None:
        row = {"method": "m", "measure": "y", "baseline": "exact", "point": {"x": 1}}
        rows = [{**row, "relative_error": error} for error in (0.1, -0.3, 0.2)]
        self.assertEqual(
            Results({"results": rows}).worst_by_point("m", "y"), [Score({"x": 1}, -0.3)]
        )

    def test_every_file_is_on_the_page(self) -> None:
        files = {f"studies/{file.stem}" for file in (ROOT / "examples/studies").iterdir()}
        self.assertLessEqual(files, {study.name for study in all_studies()})

    def test_every_study_gives_its_measure(self) -> None:
        subjects = [s for group in (*SUBJECTS.values(), *ASIDES.values()) for s in group]
        first_use = {study: s for s in reversed(subjects) for study in (*s.cases, s.wide)}
        for study, subject in first_use.items():
            with self.subTest(study.name):
                command = [str(ROOT / "build/sojourn"), "compare", f"examples/{study.name}.toml"]
                command += [
                    "--method",
                    subject.method,
                    "--measure",
                    subject.measure,
                    "--format",
                    "json",
                ]
                command += ["--sample", "2"] if study.name.startswith("studies/") else []
                run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
                self.assertIn(run.returncode, (0, 3), run.stderr)
                self.assertTrue(any(row["value"] for row in json.loads(run.stdout)["results"]))
