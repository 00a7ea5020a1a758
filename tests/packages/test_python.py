import re
import sys

from outside import BUILD, RELEASE, ROOT, Outside, run

# The compiler and the flags of the checkout's own build, so that ccache has the objects.
AS_BUILT = {
    "CXX": re.search("CMAKE_CXX_COMPILER:[A-Z]+=(.*)", (BUILD / "CMakeCache.txt").read_text())[1],
    "SKBUILD_CMAKE_DEFINE": "SOJOURN_WARNINGS_AS_ERRORS=ON",
}
SYSTEM = re.compile(r"ld-|lib(c|m|gcc_s|stdc\+\+)\.so")


class PythonPackage(Outside):
    def setUp(self):
        super().setUp()
        self.bin = self.folder / "environment/bin"
        run(sys.executable, "-m", "venv", self.bin.parent)

    def pip(self, *arguments):
        run(self.bin / "pip", "--disable-pip-version-check", *arguments, **AS_BUILT)

    def check_package(self):
        code = (
            "import sojourn; print(sojourn.stationary([[-1, 1], [3, -3]])[0], sojourn.__version__)"
        )
        first, version = run(self.bin / "python", "-c", code, cwd=self.folder).split()
        self.assertEqual(float(first), 0.75)
        self.assertEqual(run(self.bin / "sojourn", "--version"), f"sojourn {version}\n")
        self.check_main_job(self.bin / "sojourn")

    def test_pip_installs_from_the_checkout(self):
        self.pip("install", ROOT)
        self.check_package()

    def test_pip_installs_from_git(self):
        self.pip("install", f"git+{self.repository().as_uri()}")
        self.check_package()

    def test_wheel_carries_its_libraries_and_passes_the_tests(self):
        self.pip("wheel", "--no-deps", "--wheel-dir", self.folder, ROOT)
        (wheel,) = self.folder.glob("*.whl")
        self.pip("install", wheel)
        self.check_package()

        (package,) = self.bin.parent.glob("lib/*/site-packages/sojourn")
        for program in (package / "sojourn", next(package.glob("_core*.so"))):
            found = dict(re.findall(r"(\S+) => (\S+)", run("ldd", program)))
            self.assertRegex(" ".join(found), "libtbb")
            borrowed = [name for name, path in found.items() if str(package) not in path]
            self.assertEqual([name for name in borrowed if not SYSTEM.match(name)], [])

        self.pip("install", "scipy", "pandas")
        for root in (ROOT, RELEASE):
            tests = ["-m", "unittest", "discover", "--start-directory", root / "tests/python"]
            run(self.bin / "python", *tests, cwd=self.folder)
