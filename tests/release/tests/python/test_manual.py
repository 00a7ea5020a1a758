import contextlib
import io
import re
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


class Manual(unittest.TestCase):
    def test_its_python_runs(self):
        blocks = {
            page.name: re.findall(r"^```python\n(.*?)^```", page.read_text(), re.M | re.S)
            for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
        }
        self.assertGreater(len(blocks["python.md"]), 2)
        for page, code in blocks.items():
            with (
                self.subTest(page),
                tempfile.TemporaryDirectory() as folder,
                contextlib.chdir(folder),
                contextlib.redirect_stdout(io.StringIO()),
            ):
                exec(compile("\n".join(code), page, "exec"), {})
