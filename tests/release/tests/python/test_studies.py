import json
import tempfile
import unittest
from pathlib import Path

import numpy as np

import sojourn

ROOT = Path(__file__).resolve().parents[2]
NAME = '<b>"é😀\\'
PORT = {
    "model": "priority",
    "class": [
        {
            "name": NAME,
            "arrivals": {"kind": "poisson", "rate": np.float32(0.25)},
            "service": {"kind": "ph", "alpha": np.ones(1), "s": -np.eye(1)},
        }
    ],
}


def light_traffic(model):
    (only,) = model["class"]
    return {"number_mean": {only["name"]: model["load_scale"] * only["arrivals"]["rate"]}}


class Compare(unittest.TestCase):
    def test_a_dict_is_swept_with_an_approximation_of_ones_own(self):
        with self.assertWarnsRegex(sojourn.SojournWarning, "load_scale=5"):
            results = sojourn.compare(
                PORT,
                sweep={"load_scale": np.array([1, 3, 5])},
                approximations={"light": light_traffic},
            )
        frame = results.to_pandas().query("method == 'light'")
        self.assertEqual(list(frame["of"]), [NAME, NAME])
        np.testing.assert_allclose(frame["relative_error"], -frame["load_scale"] / 4, rtol=1e-12)
        (line,) = [line for line in results.summary if line["method"] == "light"]
        self.assertEqual((line["tendency"], line["worst_point"]), ("low", {"load_scale": 3}))
        self.assertIn("<td>-75.00%</td>", results._repr_html_())

    def test_a_file_is_changed_and_sampled(self):
        results = sojourn.compare(
            ROOT / "examples/priority-two-poisson.toml",
            set={"class.low.arrivals": {"kind": "poisson", "rate": 1e-15}},
            sweep={"load_scale": "0.5:2"},
            sample=5,
            methods="exact",
            measures=["number_mean"],
        )
        rows = [row for row in results.rows if row["of"] == "high"]
        self.assertEqual(len(rows), 5)
        for row in rows:
            load = 0.2 * row["point"]["load_scale"]
            self.assertAlmostEqual(row["value"], load / (1 - load), places=12)

    def test_results_show_names_as_text_in_every_form(self):
        results = sojourn.compare(PORT, approximations={"light": light_traffic})
        self.assertIn("&lt;b&gt;", results._repr_html_())
        self.assertNotIn("<b>", results._repr_html_())
        self.assertIn("-25.0", repr(results))
        self.assertEqual(json.loads(results.to_json())["results"], results.rows)
        self.assertEqual(len(results.to_csv().splitlines()), len(results.rows) + 1)
        with tempfile.TemporaryDirectory() as folder:
            results.write_report(Path(folder, "report.html"))
            self.assertIn('"light"', Path(folder, "report.html").read_text())

    def test_errors_have_the_commands_messages(self):
        with self.assertRaisesRegex(sojourn.InputError, "unstable"):
            sojourn.compare(PORT, set={"load_scale": 4})
        with self.assertRaisesRegex(sojourn.InputError, "load_scale"):
            sojourn.compare({**PORT, "load_scal": 1})
        with self.assertRaises(sojourn.LimitError) as caught:
            sojourn.compare(PORT, methods=["exact"], tolerance=1e-19)
        self.assertTrue(caught.exception.reached.rows[0]["missed_limit"])

    def test_an_approximations_faults_reach_its_author(self):
        with self.assertRaises(ZeroDivisionError):
            sojourn.compare(PORT, approximations={"mine": lambda _: 1 / 0})
        with self.assertRaisesRegex(sojourn.InputError, "must return"):
            sojourn.compare(PORT, approximations={"mine": lambda _: 0.5})
