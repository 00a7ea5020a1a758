"""Makes reports with the built program, and reads back what a browser shows of them."""

import atexit
import functools
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

from tests.report.browser import Browser

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("SOJOURN", str(ROOT / "build/sojourn"))

FIGURES = """[...document.querySelectorAll("figure")].filter((f) => f.querySelector(".chart"))
  .map((f) => ({
    kind: f.dataset.kind,
    measure: f.closest("section").dataset.measure,
    title: f.querySelector("b").textContent,
    menus: Object.fromEntries([...f.querySelectorAll("select")]
      .map((s) => [s.ariaLabel, s.selectedOptions[0].textContent])),
    traces: f.querySelector(".chart").data,
    layout: f.querySelector(".chart").layout,
    drawn: f.querySelectorAll(".point, .js-line, .hm image").length,
    labels: [...f.querySelectorAll(".xtitle, .ytitle")].map((t) => t.textContent),
  }))"""


@functools.cache
def shared_browser() -> Browser:
    browser = Browser()
    atexit.register(browser.close)
    return browser


def example(name: str) -> str:
    return str(ROOT / "examples" / f"{name}.toml")


class CommandTest(unittest.TestCase):
    """Runs the program in a folder of its own."""

    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def sojourn(self, *words: str, status: int = 0) -> subprocess.CompletedProcess[str]:
        run = subprocess.run([PROGRAM, *words], cwd=self.folder, capture_output=True, text=True)
        self.assertEqual(run.returncode, status, run.stderr)
        return run


class PageTest(CommandTest):
    """Every page that is opened must be free of faults and requests to the end of its test."""

    def setUp(self) -> None:
        super().setUp()
        self.browser = shared_browser()
        self.page = self.folder / "report.html"

    def tearDown(self) -> None:
        self.assertEqual(self.browser.faults(), [])
        self.assertEqual(self.browser.requests(), [self.page.as_uri()])

    def report(self, *words: str, status: int = 0) -> Any:
        """Opens the report of a command, and returns its results."""
        run = self.sojourn(*words, "--format", "json", "--report", str(self.page), status=status)
        self.browser.open(self.page)
        return json.loads(run.stdout)

    def report_from(self, saved: Any) -> None:
        (self.folder / "saved.json").write_text(json.dumps(saved))
        self.sojourn("report", "saved.json", "-o", str(self.page))
        self.browser.open(self.page)

    def figures(self, kind: str) -> list[Any]:
        """At least one, each with something drawn and both axes labelled."""
        found = [one for one in self.browser.evaluate(FIGURES) if one["kind"] == kind]
        self.assertTrue(found, f"no figure of {kind}")
        for figure in found:
            self.assertGreater(figure["drawn"], 0, figure["title"])
            self.assertEqual(len([label for label in figure["labels"] if label]), 2)
        return found

    def texts(self, selector: str) -> list[str]:
        nodes = f"[...document.querySelectorAll({json.dumps(selector)})]"
        return list(self.browser.evaluate(f"{nodes}.map((node) => node.textContent)"))

    def choose(self, selector: str, label: str) -> None:
        self.browser.evaluate(f"""{{
          const menu = document.querySelector({json.dumps(selector)});
          menu.value = {json.dumps(label)};
          menu.dispatchEvent(new Event("change"));
        }}""")

    def assert_fits(self, width: int) -> None:
        self.browser.resize(width)
        self.browser.evaluate("dispatchEvent(new Event('resize'))")
        self.assertLessEqual(self.browser.evaluate("document.documentElement.scrollWidth"), width)


def rows(saved: Any, **wanted: Any) -> list[Any]:
    return [row for row in saved["results"] if wanted.items() <= row.items()]


def given(values: list[Any]) -> list[Any]:
    return [value for value in values if value is not None]
