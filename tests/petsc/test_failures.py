"""Whatever goes wrong on any rank ends all of them, with one message and its exit code."""

import os
import shutil
import subprocess

import chains
from running import PETSC, SOJOURN, CommandTest, example, execute, run

TANGLE = chains.tangle(203)


class FailureTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.chain = self.write("c.tra", chains.prism(TANGLE))

    def test_a_bad_option_or_model(self):
        model = example("tandem-two-queues")
        for arguments, phrase in (
            (["--tolerence", "1e-3"], "--tolerence"),
            (["--set", "queues=0"], "queues"),
            (["-ksp_type", "nonesuch"], "nonesuch"),
            (["-ksp_max_it", "abc"], "abc"),
            (["-options_file", self.folder / "absent"], "absent"),
        ):
            with self.subTest(phrase):
                result = run("solve", model, *PETSC, *arguments, ranks=2)
                self.assert_fails_once(result, 2, phrase)
                self.assertEqual(result.stdout, "")

    def test_lines_take_no_preconditioner_that_needs_a_matrix(self):
        result = run("solve", example("qos-be-unequal-rates"), *PETSC, "-pc_type", "lu", ranks=2)
        self.assert_fails_once(result, 2, "only shell or none")

    def test_a_fault_that_only_the_last_rank_sees(self):
        rewards = self.write("r.srew", "203 2\n202 1\n202 2\n")
        result = run("solve", self.chain, "--rewards", rewards, *PETSC, ranks=4)
        self.assert_fails_once(result, 2, "r.srew:3: state 202 already has a reward")

    def test_ranks_that_see_different_files(self):
        other = self.folder / "other"
        other.mkdir()
        rank = ["-n", "1", SOJOURN, "solve", "c.tra", *PETSC]
        job = ["mpirun", "-wdir", self.folder, *rank, ":", "-wdir", other, *rank]
        self.assert_fails_once(execute(job), 2, "c.tra: cannot be read")
        (other / "c.tra").write_text(chains.prism(TANGLE | {(0, 1): 0.01}))
        self.assert_fails_once(execute(job), 2, "c.tra: the ranks do not all see the same file")

    def test_a_pipe_cannot_serve_all_ranks(self):
        os.mkfifo(self.folder / "pipe.tra")
        result = run("solve", self.folder / "pipe.tra", *PETSC, ranks=2)
        self.assert_fails_once(result, 2, "not a pipe")

    def test_a_limit_leaves_the_old_law(self):
        chain, law = self.write("g.tra", chains.prism(chains.grid(150))), self.write("law", "old")
        for limit, phrase in (("--max-memory=2MiB", "memory"), ("--time-limit=1e-9", "time limit")):
            with self.subTest(limit):
                result = run("solve", chain, "--distribution", law, limit, *PETSC, ranks=2)
                self.assert_fails_once(result, 3, phrase)
                self.assertEqual(law.read_text(), "old")

    def test_the_law_cannot_be_written(self):
        solve = ("solve", self.chain, *PETSC, "--distribution")
        self.assert_fails_once(run(*solve, self.chain, ranks=2), 2, "would overwrite the input")
        self.assertEqual(self.chain.read_text(), chains.prism(TANGLE))
        self.assert_fails_once(run(*solve, "/dev/full", ranks=2), 3, "cannot be written")

    def test_too_many_states_for_the_indices(self):
        if "libpetsc64" in execute(["ldd", f"{SOJOURN}-petsc"]).stdout:
            self.skipTest("this PETSc has 64-bit indices")
        link = chains.link(600, 200, [(1, 120, 1), (2, 30, 0.5), (3, 80, 2)])
        for arguments in (
            [self.write("big.tra", "3000000000 1\n0 1 1\n")],
            [self.write("link.toml", link)],
            [example("rt-nrt-two-ipp"), "--set", "nrt.max_calls=900000"],
        ):
            with self.subTest(arguments[0].name):
                limits = ("--max-memory", "9T", "--time-limit", "99h")
                result = run("solve", *arguments, *limits, *PETSC, ranks=2)
                self.assert_fails_once(result, 3, "e+09 states", "--with-64-bit-indices")

    def test_only_the_first_rank_prints(self):
        alone = run("example", "tandem-two-queues")
        self.assertEqual(run("example", "tandem-two-queues", ranks=2).stdout, alone.stdout)
        result = run("solve", self.chain, *PETSC, "--format", "csv", ranks=4)
        self.assertEqual((len(result.stdout.splitlines()), result.stderr), (2, ""))

    def solve_at_thread_level(self, level: str) -> subprocess.CompletedProcess[str]:
        """With a stand-in for an MPI library that grants less than was asked for."""
        source = (
            f"#include <mpi.h>\nint MPI_Query_thread(int* level) {{ *level = {level}; return 0; }}"
        )
        library = self.folder / "level.so"
        built = execute(["mpicc", "-shared", "-fPIC", self.write("level.c", source), "-o", library])
        self.assertEqual(built.returncode, 0, built.stderr)
        launcher = ["mpirun", "-n", "2", "-x", f"LD_PRELOAD={library}"]
        return execute([*launcher, SOJOURN, "solve", self.chain, *PETSC, "--threads", "2"])

    def test_the_thread_level_that_mpi_grants_is_respected(self) -> None:
        funneled = self.solve_at_thread_level("MPI_THREAD_FUNNELED")
        self.assert_fails_once(funneled, 0, "warning", "each rank uses one thread")
        self.assertIn("distribution", funneled.stdout)
        single = self.solve_at_thread_level("MPI_THREAD_SINGLE")
        self.assert_fails_once(single, 2, "MPI_THREAD_SERIALIZED")

    def test_the_plain_command_needs_no_mpi(self):
        libraries = execute(["ldd", SOJOURN]).stdout
        self.assertIn("libtbb", libraries)
        self.assertNotRegex(libraries, "libmpi|libpetsc")
        alone = shutil.copy(SOJOURN, self.folder)
        self.assertEqual(execute([alone, "solve", self.chain]).returncode, 0)
        result = execute([alone, "solve", self.chain, *PETSC])
        self.assert_fails_once(result, 2, "libpetsc-real-dev", "-DSOJOURN_PETSC=ON")
