"""The commands of docs/cluster.md."""

import json
import re
import shutil

from running import ROOT, SOJOURN, CommandTest, example, execute

PAGE = (ROOT / "docs/cluster.md").read_text(encoding="utf-8")


def block_with(words):
    (block,) = (code for code in re.findall(r"```\w+\n(.*?)```", PAGE, re.S) if words in code)
    return block


class ManualTest(CommandTest):
    def run_script(self, script):
        start = 'cd "$1"; PATH="$2:$PATH"\n'
        result = execute(["bash", "-euc", start + script, "bash", self.folder, SOJOURN.parent])
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        return result.stdout

    def test_the_first_commands(self):
        (self.folder / "examples").symlink_to(ROOT / "examples")
        printed = self.run_script(block_with("mpirun"))
        self.assertIn("be_delay", printed)
        self.assertIn("load_scale", printed)

    def test_the_slurm_script(self):
        shutil.copy(example("qos-be-unequal-rates"), self.folder / "link.toml")
        stand_in = 'SLURM_CPUS_PER_TASK=1; srun() { shift; mpirun -n 2 "$@"; }\n'
        self.run_script(stand_in + block_with("#SBATCH"))
        results = json.loads((self.folder / "link.json").read_text())
        self.assertIn("on 2 ranks", str(results["solves"]))
