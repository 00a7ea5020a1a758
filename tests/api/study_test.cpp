#include <algorithm>

#include "sojourn/sojourn.hpp"
#include "tests/support/catch.hpp"

namespace {

using Catch::Matchers::WithinRel;
using sojourn::test::says;
using Estimates = std::vector<sojourn::Estimate>;

constexpr std::string_view one_class = R"(
model = "priority"
[[class]]
name = "only"
arrivals = { kind = "poisson", rate = 0.25 }
service = { kind = "exponential", mean = 1 }
)";

/// The load, where the truth is load / (1 - load).
Estimates light_traffic(const sojourn::Parameters& model) {
  const sojourn::Parameters only = model["class"].items().at(0);
  const double rate = model["class"]["only"]["arrivals"]["rate"].number();
  return {{"number_mean", only["name"].text(),
           model["load_scale"].number() * rate * only["service"]["mean"].number()}};
}

TEST_CASE("an approximation of one's own is scored at every stable point of a sweep") {
  sojourn::Results results = sojourn::compare_text(
      one_class, {.set = {"class.only.service.mean=0.5"}, .sweep = {"load_scale=2,6,9"}});
  const sojourn::Results before = results;
  results.add_approximation("light", light_traffic);

  std::vector<sojourn::Row> rows = results.rows();
  CHECK(rows.size() == before.rows().size() + 2);
  std::erase_if(rows, [](const sojourn::Row& row) { return row.method != "light"; });
  for (const sojourn::Row& row : rows) {
    CHECK(row.baseline == "exact");
    CHECK_THAT(row.relative_error.value(),
               WithinRel(-row.point.at("load_scale").number() / 8, 1e-12));
  }
  CHECK_THAT(results.missed_limits().at(0), says("load_scale=9"));
  CHECK_THAT(results.json(), says(R"({"method":"light","measure":"number_mean","scored":2)"));
  CHECK_THAT(results.csv(), says("light"));
  CHECK_THAT(results.table(), says("light"));
}

TEST_CASE("a slip in an approximation is named, and adds nothing") {
  sojourn::Results results = sojourn::compare_text(one_class);
  const std::string before = results.json();
  const auto add = [&](const std::string& name, const Estimates& estimates) {
    results.add_approximation(name, [&](const sojourn::Parameters&) { return estimates; });
  };
  CHECK_THROWS_WITH(add("mine", {{"number_maen", "only", 1}}), says("number_mean"));
  CHECK_THROWS_WITH(add("mine", {{"number_mean", "all", 1}}), says("'all'"));
  CHECK_THROWS_WITH(add("mine", {{"wait_mean", "only", 1}, {"wait_mean", "only", 2}}),
                    says("twice"));
  CHECK_THROWS_WITH(add("Cobham", {}), says("already"));
  const auto misread = [](const sojourn::Parameters& model) {
    return Estimates{{"wait_mean", "only", model["class"].number()}};
  };
  CHECK_THROWS_WITH(results.add_approximation("mine", misread), says("is not a number"));
  CHECK(results.json() == before);

  add("mine", {{"wait_mean", "only", std::numeric_limits<double>::infinity()}});
  CHECK_FALSE(results.rows().back().value);
  CHECK(results.missed_limits().size() == 1);
}

TEST_CASE("distributions are worked out only for the JSON, and outlast an approximation") {
  std::string progress;
  sojourn::Results results = sojourn::compare_text(
      one_class, {}, {.on_progress = [&](std::string_view status) { progress += status; }});
  CHECK_THAT(results.json(), says("\"distributions\": ["));
  CHECK_THAT(progress, !says("distributions"));
  results.add_approximation("light", light_traffic);
  CHECK_THAT(results.json(), says("\"distributions\": ["));
}

TEST_CASE("a bad model throws the public error") {
  CHECK_THROWS_AS(sojourn::compare_text(one_class, {.set = {"load_scale=4"}}), sojourn::InputError);
  CHECK_THROWS_AS(sojourn::compare_file("no such file.toml"), sojourn::InputError);
  CHECK_THROWS_WITH(sojourn::compare_text(one_class, {.precision = 5}), says("precision"));
}

}  // namespace
