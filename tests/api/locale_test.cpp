// A host program may set any locale, for C and for C++.
#include <clocale>
#include <cstdlib>
#include <locale>
#include <regex>
#include <string>

#include "sojourn/sojourn.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/scratch_folder.hpp"

namespace {

using sojourn::test::says;
using sojourn::test::ScratchFolder;

class CommaNumbers : public std::numpunct<char> {
 protected:
  char do_decimal_point() const override { return ','; }
  char do_thousands_sep() const override { return '.'; }
  std::string do_grouping() const override { return "\3"; }
};

/// While it lives, numbers are written as in German. The locale is compiled here, because a system
/// need have none but C.
class GermanNumbers {
 public:
  GermanNumbers() {
    folder_.write("charmap", "CHARMAP\n<U0000>..<U007F> \\x00\nEND CHARMAP\n");
    folder_.write(
        "source",
        "LC_NUMERIC\ndecimal_point \",\"\nthousands_sep \".\"\ngrouping 3\nEND LC_NUMERIC\n");
    const std::string path = folder_.path();
    // It exits with 1, for the categories that are left out.
    const int status = std::system(
        ("cd '" + path + "' && localedef -c -f ./charmap -i ./source ./comma 2>/dev/null").c_str());
    INFO("localedef ended with " << status);
    setenv("LOCPATH", path.c_str(), 1);
    REQUIRE(std::setlocale(LC_NUMERIC, "comma") != nullptr);
    std::locale::global(std::locale(std::locale::classic(), new CommaNumbers));
  }
  GermanNumbers(const GermanNumbers&) = delete;
  GermanNumbers& operator=(const GermanNumbers&) = delete;
  ~GermanNumbers() {
    std::locale::global(std::locale::classic());
    unsetenv("LOCPATH");
  }

 private:
  ScratchFolder folder_;
};

/// All forms of a study's results, without the times.
std::string printed_study() {
  const sojourn::Results results = sojourn::compare_text(
      R"(model = "priority"
         [[class]]
         name = "only"
         arrivals = { kind = "h2", rate = 250.5, scv = 1.5 }
         service = { kind = "exponential", mean = 1.25e-3 })",
      {.set = {"class.only.arrivals.scv=2.5"}, .sweep = {"load_scale=.5:1.25:3"}});
  const std::string table = results.table();
  const std::regex json_times(R"-("(seconds|speedup)":[^,}]*)-");
  const std::regex csv_times("[^,]*,,false,");
  return table.substr(0, table.find("\nmethod")) +
         std::regex_replace(results.json(), json_times, "") +
         std::regex_replace(results.csv(), csv_times, "");
}

double solved_file(const std::filesystem::path& file) {
  return sojourn::stationary(sojourn::Chain::read(file)).probabilities.at(0);
}

TEST_CASE("numbers are read and printed alike in any locale") {
  const ScratchFolder folder;
  folder.write("c.tra", "2 2\n0 1 1.125\n1 0 3.375\n");
  folder.write("c.csv", "from,to,rate\na,b,1.125\nb,a,3.375\n");
  const std::string expected = printed_study();
  REQUIRE_THAT(expected, says("±"));

  const GermanNumbers german;
  REQUIRE(std::to_string(0.5) == "0,500000");
  CHECK(printed_study() == expected);
  CHECK(solved_file(folder.path() / "c.tra") == 0.75);
  CHECK(solved_file(folder.path() / "c.csv") == 0.75);
}

}  // namespace
