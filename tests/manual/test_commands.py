"""Runs the commands of the manual and of --help against build/sojourn.

A block of `sh` runs whole if one of its lines starts with the program or with `cat`. The others
install, build or measure it. The blocks of a page share a folder, which starts with the examples.
"""

import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = ROOT / "build/sojourn"
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
CALL = re.compile(r"^ *(build/)?sojourn ", re.M)
RUNS = re.compile(r"^ *((build/)?sojourn|cat) ", re.M)
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.M | re.S)


def scripts_of(page):
    blocks = BLOCK.findall(page.read_text(encoding="utf-8"))
    return [code for language, code in blocks if language == "sh" and RUNS.search(code)]


def help_of(*command):
    return subprocess.check_output([PROGRAM, *command, "--help"], text=True)


class Commands(unittest.TestCase):
    def run_scripts(self, scripts):
        """Returns what they printed."""
        with tempfile.TemporaryDirectory() as folder:
            shutil.copytree(ROOT / "examples", Path(folder, "examples"))
            Path(folder, "build").mkdir()
            Path(folder, "build/sojourn").symlink_to(PROGRAM)
            run = subprocess.run(
                ["bash", "-euxo", "pipefail", "-c", "\n".join(scripts)],
                cwd=folder,
                env={**os.environ, "PATH": f"{folder}/build:{os.environ['PATH']}"},
                stdin=subprocess.DEVNULL,
                capture_output=True,
                encoding="utf-8",
                check=False,
            )
        self.assertEqual(run.returncode, 0, run.stderr)
        return run.stdout

    def test_the_pages_run(self):
        scripts = {page.name: scripts_of(page) for page in PAGES if scripts_of(page)}
        self.assertLessEqual({"README.md", "tutorial.md", "studies.md"}, set(scripts))
        for page, blocks in scripts.items():
            with self.subTest(page):
                self.run_scripts(blocks)

    def test_no_command_escapes_the_run(self):
        for page in PAGES:
            with self.subTest(page.name):
                text = page.read_text(encoding="utf-8")
                self.assertNotRegex(BLOCK.sub("", text), r"(?m)^ {4,}(build/)?sojourn ")
                for language, code in BLOCK.findall(text):
                    if language != "sh":
                        self.assertNotRegex(code, CALL)
                # The shell's -e would pass over a failure before the &&.
                self.assertNotIn("&&", "".join(scripts_of(page)))

    def test_the_tutorial_shows_what_is_printed(self):
        page = ROOT / "docs/tutorial.md"
        printed = self.run_scripts(scripts_of(page))
        blocks = BLOCK.findall(page.read_text(encoding="utf-8"))
        shown = "".join(code for language, code in blocks if not language)
        errors = re.findall(r"[-+][\d.]+%", shown)
        self.assertGreater(len(errors), 10)
        for error in errors:
            self.assertIn(error, printed)

    def test_every_help_has_examples_that_run(self):
        listed = help_of().partition("Subcommands:")[2].partition("Examples:")[0]
        commands = re.findall(r"^  (\w+)", listed, re.M)
        self.assertIn("compare", commands)
        for command in [[], *([name] for name in commands)]:
            with self.subTest(command):
                examples = help_of(*command).partition("Examples:")[2]
                self.assertIn(" ".join(["sojourn", *command]), examples)
                self.run_scripts([examples])
