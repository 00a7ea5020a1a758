#include <algorithm>
#include <cmath>

#include "sojourn/sojourn.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/scratch_folder.hpp"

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

sojourn::ModelFile one_queue() { return {.text = std::string(one_class)}; }

sojourn::Row row_of(const sojourn::Results& results, const std::string& method,
                    const std::string& measure) {
  std::vector<sojourn::Row> rows = results.rows();
  std::erase_if(rows, [&](const sojourn::Row& row) {
    return row.method != method || row.measure != measure;
  });
  return rows.at(0);
}

TEST_CASE("sizing finds the load at which an M/M/1 queue just meets its delay") {
  // The mean delay is 1 / (1 - load), which is 2 at twice the file's load.
  const sojourn::Sizing sizing{"load_scale=0.1:3.9", {"delay_mean:only<=2"}};
  sojourn::Results results = sojourn::size_model(one_queue(), sizing);
  CHECK(results.missed_limits().empty());
  const sojourn::Row exact = row_of(results, "exact", "load_scale");
  CHECK(std::abs(exact.value.value() - 2) <= exact.error_bound.value());
  CHECK(exact.side == "greatest");
  const sojourn::Row formula = row_of(results, "cobham", "load_scale");
  CHECK((formula.verdict == "meets" || formula.verdict == "unresolved"));
  CHECK(std::abs(formula.target_miss.value()) < 1e-5);

  CHECK_THROWS_AS(results.add_approximation("light", light_traffic), sojourn::InputError);
  CHECK_THROWS_WITH(sojourn::size_model(one_queue(), {sizing.vary, {"delay_maen<=2"}}),
                    says("delay_mean"));
  CHECK_THROWS_AS(sojourn::size_model(one_queue(), sizing, {.against = one_queue()}),
                  sojourn::InputError);
}

TEST_CASE("a study against an older model gives each row's change") {
  const sojourn::Results results =
      sojourn::compare_model(one_queue(), {.set = {"load_scale=2"}, .against = one_queue()});
  const sojourn::Row row = row_of(results, "exact", "delay_mean");
  CHECK(row.change_kind == "changed");
  CHECK_THAT(row.old_value.value(), WithinRel(4.0 / 3, 1e-12));
  CHECK_THAT(row.change.value(), WithinRel(2.0 / 3, 1e-12));
  CHECK_THAT(row.relative_change.value(), WithinRel(0.5, 1e-12));
  CHECK(row.change_bound.value() < 1e-9);
}

TEST_CASE("the simulation runs alone, to the precision that is asked") {
  const sojourn::Results results =
      sojourn::simulate_model(one_queue(), {.measures = {"delay_mean"}, .precision = 0.02});
  REQUIRE(results.rows().size() == 1);
  const sojourn::Row row = row_of(results, "simulation", "delay_mean");
  CHECK(row.bound_kind == "confidence");
  CHECK(row.error_bound.value() <= 0.02 * row.value.value());
  CHECK(std::abs(row.value.value() - 4.0 / 3) <= 2 * row.error_bound.value());
}

TEST_CASE("an exported chain is read back with the model's distribution") {
  const sojourn::test::ScratchFolder folder;
  const sojourn::Export request{.output = folder.path() / "queue.drn", .set = {"load_scale=2"}};
  CHECK_THAT(sojourn::export_model(one_queue(), request).notes.back(), says("wrote"));
  const sojourn::Law earlier_name = sojourn::stationary(sojourn::Chain::read(request.output));
  CHECK_THAT(std::ranges::max(earlier_name.probabilities), WithinRel(0.5, 1e-5));
  CHECK_THROWS_WITH(sojourn::export_model(one_queue(), {.output = request.output, .of = "only"}),
                    says("only one chain"));
  CHECK_THROWS_AS(sojourn::export_model(one_queue(), {.output = request.output, .format = "dot"}),
                  sojourn::InputError);
}

TEST_CASE("a bad model throws the public error") {
  CHECK_THROWS_AS(sojourn::compare_text(one_class, {.set = {"load_scale=4"}}), sojourn::InputError);
  CHECK_THROWS_AS(sojourn::compare_file("no such file.toml"), sojourn::InputError);
  CHECK_THROWS_WITH(sojourn::compare_text(one_class, {.precision = 5}), says("precision"));
}

}  // namespace
