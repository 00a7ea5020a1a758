import json
import re
import shutil

from outside import BUILD, RELEASE, ROOT, Outside, run

EXAMPLES = ROOT / "examples/cpp"
HEAD = "cmake_minimum_required(VERSION 3.25)\nproject(user CXX)\nenable_testing()\n"
# The flags of the checkout's own build, so that ccache has the objects.
AS_BUILT = ["-GNinja", "-DCMAKE_BUILD_TYPE=Release", "-DSOJOURN_WARNINGS_AS_ERRORS=ON"]


def number_after(word, text):
    return float(re.search(rf"{word} (\S+)", text)[1])


class CppPackage(Outside):
    def check_examples(self, build):
        printed = run(build / "solve_matrix")
        self.assertAlmostEqual(number_after("broken", printed), 1 / 7, places=5)
        self.assertAlmostEqual(number_after("output", printed), 52 / 7, places=4)

        printed = run(build / "own_model")
        self.assertIn("states 121,", printed)
        self.assertEqual(number_after("served", printed), number_after("admitted", printed))

        length = sum(n * 0.95**n for n in range(21)) / sum(0.95**n for n in range(21))
        error = number_after("load 0.95 error", run(build / "score_formula"))
        self.assertAlmostEqual(error, 19 / length - 1, places=4)

        self.assertLess(number_after("scale 1.5 error", run(build / "run_study")), -0.1)
        printed = run(build / "run_study", ROOT / "examples/priority-two-poisson.toml")
        self.assertAlmostEqual(number_after("scale 1 error", printed), 0.25 / 0.73 - 1, places=5)

    def test_examples_are_short(self):
        lengths = [len(file.read_text().splitlines()) for file in EXAMPLES.glob("*.cpp")]
        self.assertLess(max(lengths), 50)

    def test_installed_package_serves_after_it_is_moved(self):
        run("cmake", "--install", BUILD, "--prefix", self.folder / "first")
        prefix = (self.folder / "first").rename(self.folder / "moved")
        self.check_main_job(prefix / "bin/sojourn")

        for name, examples in (("current", EXAMPLES), ("release", RELEASE / "examples/cpp")):
            source = shutil.copytree(examples, self.folder / name)
            build = source / "build"
            run("cmake", "-GNinja", "-S", source, "-B", build, f"-DCMAKE_PREFIX_PATH={prefix}")
            run("cmake", "--build", build)
            self.check_examples(build)

        exported = run("nm", "-DC", "--defined-only", next(prefix.rglob("libsojourn.so")))
        self.assertEqual(set(re.findall(r"sojourn::(\w+)", exported)), {"v1"})

    def test_the_releases_saved_results_open(self):
        files = sorted((RELEASE / "saved").glob("*.json"))
        self.assertGreaterEqual(len(files), 6)
        for file in files:
            with self.subTest(file.name):
                report = self.folder / f"{file.stem}.html"
                run(BUILD / "sojourn", "report", file, "-o", report)
                page = report.read_text()
                shown, _ = json.JSONDecoder().raw_decode(page, page.index('{"schema":1'))
                self.assertEqual(shown, json.loads(file.read_text()))

    def test_debian_package_names_its_libraries(self):
        run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.folder)
        (package,) = self.folder.glob("*.deb")
        needs = run("dpkg-deb", "--field", package, "Depends")
        for library in ("tbb", "klu", "amd", "fmt", "tomlplusplus", "utf8proc"):
            self.assertIn(f"lib{library}", needs)
        self.assertIn("zlib", needs)
        for library in ("umfpack", "petsc", "mpi"):
            self.assertNotIn(library, needs)
        run("dpkg-deb", "--extract", package, self.folder / "root")
        self.assertTrue((self.folder / "root/usr/include/sojourn/sojourn.hpp").is_file())
        self.check_main_job(self.folder / "root/usr/bin/sojourn")

    def write_project(self, lines):
        source = self.folder / "user"
        shutil.copytree(EXAMPLES, source / "examples")
        (source / "CMakeLists.txt").write_text(f"{HEAD}{lines}\nadd_subdirectory(examples)\n")
        return source

    def check_project(self, source, checkout, *options):
        # ccache has the objects only for a folder directly below the sources.
        build = checkout / "build"
        run("cmake", "-S", source, "-B", build, *AS_BUILT, *options)
        self.assertNotRegex(run("ninja", "-C", build, "-t", "targets", "all"), "_tests|_bench")
        run("cmake", "--build", build)
        self.check_examples(build / "examples")

    def test_add_subdirectory_builds_no_tests(self):
        checkout = self.repository()
        self.check_project(self.write_project(f'add_subdirectory("{checkout}" sojourn)'), checkout)

    def test_fetch_content_takes_a_git_url(self):
        source = self.write_project(f"""include(FetchContent)
            FetchContent_Declare(sojourn GIT_REPOSITORY "{self.repository().as_uri()}" GIT_TAG main)
            FetchContent_MakeAvailable(sojourn)""")
        fetched = self.folder / "fetched"
        place = f"-DFETCHCONTENT_BASE_DIR={fetched}"
        run("cmake", "-S", source, "-B", self.folder / "first", *AS_BUILT, place)
        self.check_project(source, fetched / "sojourn-src", place)
