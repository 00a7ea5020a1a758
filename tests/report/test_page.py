"""Names stay text; plots can be hovered over, saved and printed."""

import base64
import csv
import json
import shlex
import unittest
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.etree import ElementTree

from tests.report.made_up import results_of_ratios
from tests.report.pages import PageTest, example, rows, shared_browser

NAMES = ["</script><script>", "=1+1", "<b>&amp;&D;</b>%{y}", "<a href='x'>é</a>", "__proto__"]


def network_of(names: list[str]) -> str:
    lines = ['model = "packet-network" # <!-- <script>']
    for name in map(json.dumps, names):
        lines += ["[[queue]]", f"name = {name}", "bit_rate = 2"]
        lines += ["[[flow]]", f"name = {name}", f"route = [{name}]"]
        lines += ['arrivals = { kind = "erlang", rate = 0.5, stages = 2 }']
        lines += ['length = { kind = "exponential", mean = 1 }']
    return "\n".join(lines)


class Page(PageTest):
    def hover(self, selector: str) -> list[str]:
        box = self.browser.evaluate(f"""{{
          const point = document.querySelector({json.dumps(selector)});
          point.scrollIntoView({{ block: "center" }});
          point.getBoundingClientRect().toJSON();
        }}""")
        centre = {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}
        self.browser.call("Input.dispatchMouseEvent", type="mouseMoved", **centre)
        self.browser.evaluate("""new Promise(function look(done) {
          document.querySelector(".hovertext") ? done() : setTimeout(look, 20, done);
        })""")
        return self.texts(".hovertext tspan.line")

    def save(self, selector: str) -> Path:
        downloads = self.folder / "downloads"
        behaviour = {"behavior": "allow", "downloadPath": str(downloads), "eventsEnabled": True}
        self.browser.call("Browser.setDownloadBehavior", **behaviour)
        self.browser.evaluate(f"document.querySelector({json.dumps(selector)}).click()")
        self.browser.wait_for("Browser.downloadProgress", state="completed")
        (file,) = downloads.iterdir()
        return file

    def test_names_stay_text(self) -> None:
        file = "it's <i>$HOME.toml"
        (self.folder / file).write_text(network_of(NAMES))
        options = ("--method", "exact,mm1", "--distributions", "tails.csv")
        saved = self.report("compare", file, *options)

        self.assertEqual(self.texts("h1"), [file])
        self.assertEqual(self.texts("pre.model"), [network_of(NAMES)])
        self.assertEqual(len(self.texts("script")), 3)
        self.assertEqual(self.texts("main a, main i"), [])
        self.assertLessEqual(set(NAMES), set(self.texts("td")))
        self.assertEqual(self.texts('[data-kind="tail"] .legendtext'), NAMES)
        plot = '[data-measure="wait_mean"] [data-kind="values"]'
        self.assertEqual(self.texts(f"{plot} .xtick text"), NAMES)
        self.assertIn(f"wait_mean of {NAMES[2]}", self.hover(f"{plot} .point:nth-child(3)"))
        self.assertEqual([text.split("\n")[0] for text in self.texts(".link title")], NAMES)

        (command,) = self.texts("#command")
        self.assertEqual(shlex.split(command), saved["run"]["command"])
        self.assertIn("'it'\\''s <i>$HOME.toml'", command)

        with (self.folder / "tails.csv").open() as table:
            parts = list(dict.fromkeys(line["of"] for line in csv.DictReader(table)))
        self.assertEqual(parts, [name.replace("=1+1", "'=1+1") for name in NAMES])

        drawing = ElementTree.parse(self.save(f"{plot} button")).getroot()
        self.assertLessEqual(set(NAMES), set(drawing.itertext()))

    def test_hover_gives_the_value(self) -> None:
        saved = self.report("compare", example("polling-small-exponential"))
        row = rows(saved, measure="wait_mean", method="kuehn")[0]
        lines = self.hover('[data-kind="errors"] .point')
        self.assertEqual(lines[0], f"kuehn: {row['value']:.6g}")
        self.assertIn(f"{abs(row['relative_error']):.1%} against exact", lines[1])

    def test_values_off_the_scale_are_marked_in_a_saved_plot(self) -> None:
        self.report_from(results_of_ratios({"near": [1.1, 0.9, 1.2], "far": [1e-48, 0, 1e9]}))
        drawing = ElementTree.parse(self.save('[data-kind="errors"] button')).getroot()
        (arrows,) = drawing.iterfind(".//*[@class='off-scale']")
        self.assertEqual(len(arrows), 3)
        self.assertIn("mark 3 values off the scale", " ".join(drawing.itertext()))

    def test_the_marks_follow_a_zoom(self) -> None:
        self.report_from(results_of_ratios({"near": [1.1, 0.9, 1.2]}))
        plot = '[data-kind="values"] .chart'
        self.assertEqual(self.texts(f"{plot} .off-scale path"), [])
        zoom = "{ 'yaxis.range': [0.95, 1.15] }"
        self.browser.evaluate(
            f"Plotly.relayout(document.querySelector('{plot}'), {zoom}).then(() => 0)"
        )
        self.assertEqual(len(self.texts(f"{plot} .off-scale path")), 2)

    def test_a_network_can_be_saved(self) -> None:
        self.report("solve", example("qos-be-single-link"))
        drawing = ElementTree.parse(self.save('[data-kind="network"] button')).getroot()
        self.assertEqual(drawing.tag, "{http://www.w3.org/2000/svg}svg")
        self.assertLessEqual(set(self.texts(".link text")), set(drawing.itertext()))

    def test_a_print_redraws_the_plots_for_the_paper(self) -> None:
        self.report("compare", example("polling-small-exponential"))
        self.assert_fits(390)
        widths = "[...document.querySelectorAll('.chart')].map((plot) => plot.layout.width)"
        narrow = self.browser.evaluate(widths)
        self.browser.evaluate(f"addEventListener('beforeprint', () => self.printed = {widths})")
        pdf = base64.b64decode(self.browser.call("Page.printToPDF")["data"])
        self.assertTrue(pdf.startswith(b"%PDF"))
        self.assertEqual(set(self.browser.evaluate("printed")), {478, 980})
        self.assertEqual(self.browser.evaluate(widths), narrow)


class Harness(unittest.TestCase):
    def test_faults_and_requests_are_seen(self) -> None:
        browser = shared_browser()
        with TemporaryDirectory() as folder:
            page = Path(folder, "page.html")
            page.write_text("<img src=other.png><script>console.error('a'); b()</script>")
            browser.open(page)
            self.assertEqual(len(browser.faults()), 3)
            self.assertIn(Path(folder, "other.png").as_uri(), browser.requests())
