"""The files that are read and written, without a browser."""

import csv
import json
from collections.abc import Iterator
from typing import Any

from tests.report.pages import ROOT, CommandTest, example

MODEL = example("priority-two-poisson")
OLD_RESULTS = (ROOT / "tests/data/saved-results/first-version.json").read_text()


def changed(change: Any) -> str:
    saved = json.loads(OLD_RESULTS)
    change(saved)
    return json.dumps(saved)


def damaged() -> Iterator[tuple[str, str]]:
    """Each with what its message must say."""
    tail = {"measure": "m", "of": "q", "variable": "v", "at": [0], "error_bound": [0]}
    yield "", "saved.json:1: the file is empty"
    yield OLD_RESULTS[:400], "the JSON is cut short"
    yield OLD_RESULTS + OLD_RESULTS, "this is not JSON"
    yield "point,measure\n", "saved.json:1: this is not JSON"
    yield '{"schema": 1e999}', "a number is too large"
    yield "[" * 100_000, "nested too deeply"
    yield "[1, 2]", "not results of sojourn"
    yield '{"name": "package"}', "not results of sojourn"
    yield changed(lambda saved: saved.update(schema=2)), "schema 2"
    yield changed(lambda saved: saved.pop("results")), "results: is missing"
    yield changed(lambda saved: saved.update(solves={})), "solves: must be a list"
    yield changed(lambda saved: saved["results"][2].update(value="1")), "results[2].value: must be"
    yield changed(lambda saved: saved["results"].pop(0)), "baseline that scored it is missing"
    for probability, message in (([], "equally long"), ([0], "must be positive")):
        tails = {"distributions": [{**tail, "probability": probability}]}
        yield json.dumps(json.loads(OLD_RESULTS) | tails), message
    network = {"links": [], "flows": [{"name": "f", "route": ["l"]}]}
    yield changed(lambda saved: saved.update(network=network)), 'there is no link "l"'
    sweep = {"sampled": False, "points": [{"point": {"x": 1}, "status": "done"}]}
    yield changed(lambda saved: saved.update(sweep=sweep)), "not among those of the sweep"


class Files(CommandTest):
    def test_saved_results_give_the_same_file_however_they_were_saved(self) -> None:
        text = self.sojourn("compare", MODEL, "--format", "json", "--report", "direct.html").stdout
        direct = (self.folder / "direct.html").read_bytes()
        self.assertIn(b"plotly.js v", direct)
        self.assertIn(b"Permission is hereby granted", direct)
        for encoding in ("utf-8", "utf-8-sig", "utf-16"):
            (self.folder / "saved.json").write_text(text, encoding=encoding, newline="\r\n")
            self.sojourn("report", "saved.json", "-o", "later.html")
            self.assertTrue((self.folder / "later.html").read_bytes() == direct, encoding)

    def test_damaged_results_are_refused_and_spare_the_old_report(self) -> None:
        (self.folder / "old.html").write_text("old")
        for text, message in damaged():
            with self.subTest(message):
                (self.folder / "saved.json").write_text(text)
                run = self.sojourn("report", "saved.json", "-o", "old.html", status=2)
                self.assertIn(message, run.stderr)
                self.assertEqual((self.folder / "old.html").read_text(), "old")

    def test_no_input_is_overwritten(self) -> None:
        inputs = {
            "m.toml": (ROOT / MODEL).read_text(),
            "saved.json": OLD_RESULTS,
            "c.tra": "2 2\n0 1 1\n1 0 3\n",
            "c.lab": '0="init"\n0: 0\n',
        }
        for name, text in inputs.items():
            (self.folder / name).write_text(text)
        (self.folder / "link").symlink_to("m.toml")
        for words in (
            ("compare", "m.toml", "--report", "link"),
            ("compare", MODEL, "--against", "m.toml", "--report", "./m.toml"),
            ("solve", "m.toml", "--distributions", "m.toml"),
            ("solve", "c.tra", "--report", "c.lab"),
            ("report", "saved.json", "-o", "saved.json"),
        ):
            self.assertIn("would overwrite the input", self.sojourn(*words, status=2).stderr)
        for name, text in inputs.items():
            self.assertEqual((self.folder / name).read_text(), text)

    def test_a_file_that_cannot_be_written_is_refused_before_the_work(self) -> None:
        for words in (("--report", "no/folder"), ("--report", "a", "--distributions", "./a")):
            self.assertEqual(self.sojourn("compare", MODEL, *words, status=2).stdout, "")
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_a_full_disk_loses_no_results(self) -> None:
        run = self.sojourn("solve", MODEL, "--report", "/dev/full", status=3)
        self.assertIn("wait_mean", run.stdout)
        self.assertIn("/dev/full", run.stderr)

    def test_the_csv_has_the_tails_of_every_point(self) -> None:
        options = ("--sweep", "load_scale=0.3,0.5", "--format", "json", "--distributions", "t.csv")
        saved = json.loads(self.sojourn("solve", MODEL, *options).stdout)
        self.assertEqual(len(saved["distributions"]), 4)
        fields = ("at", "probability", "error_bound")
        expected = [
            (tail["point"], tail["of"], *entry)
            for tail in saved["distributions"]
            for entry in zip(*(tail[field] for field in fields), strict=True)
        ]
        with (self.folder / "t.csv").open() as table:
            written = [
                (json.loads(line["point"]), line["of"], *(float(line[field]) for field in fields))
                for line in csv.DictReader(table)
            ]
        self.assertGreater(len(written), 12)
        self.assertEqual(written, expected)

    def test_a_missing_distribution_is_explained(self) -> None:
        run = self.sojourn("solve", example("priority-fixed-packets"), "--distributions", "-")
        self.assertIn("only the means are known", run.stderr)
        self.assertIn("only the means are known", run.stdout.splitlines()[1])
        run = self.sojourn("solve", MODEL, "--distributions", "-", "--max-memory", "9K", status=3)
        self.assertIn("no waiting_tail", run.stderr)
