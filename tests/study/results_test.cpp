#include <cmath>
#include <limits>

#include "study/output/formats.hpp"
#include "study/output/numbers.hpp"
#include "study/report/saved_results.hpp"
#include "study/run/export.hpp"
#include "study/run/methods.hpp"
#include "study/sweep/packing.hpp"
#include "tests/study/support.hpp"
#include "tests/support/catch.hpp"

namespace sojourn::test {
namespace {

Method giving(const std::string& name, Role role, const std::vector<Estimate>& estimates) {
  return {name, role, [=](const SolveOptions&) { return MethodResult{estimates}; }};
}

Estimate exact(const std::string& of, double value, double bound) {
  return {"wait", of, value, ErrorBound{bound, BoundKind::proved}};
}

Results compare(const std::vector<Estimate>& baseline, const std::vector<Estimate>& guesses) {
  const Model model{
      "toy",
      {giving("exact", Role::baseline, baseline), giving("guess", Role::approximation, guesses)}};
  return run_methods(model, {}, {});
}

TEST_CASE("approximations are scored only against a baseline that can bear it") {
  const Results results = compare(
      {exact("a", 2, 1e-9), exact("b", 4, 1e-9), exact("zero", 0, 0), exact("vague", 1, 0.5)},
      {{"wait", "a", 2.2}, {"wait", "b", 2.8}, {"wait", "zero", 1}, {"wait", "vague", 1}});
  const std::vector<Row>& rows = results.runs[1].rows;
  CHECK_THAT(rows[0].relative_error.value(), WithinRel(0.1, 1e-14));
  CHECK(rows[0].baseline == "exact");
  CHECK_FALSE(rows[2].relative_error);
  CHECK_FALSE(rows[3].relative_error);
  CHECK_THAT(as_table(results), says("2.2000 +10.00%") && says("20.00%") &&
                                    says("-30.00% (wait of b)") && says("± 5.0e-01 ! [1]"));
}

TEST_CASE("a value that is far too low keeps its ratio, and counts as the worst") {
  const Results results =
      compare({exact("a", 2, 0), exact("b", 4, 0)}, {{"wait", "a", 40}, {"wait", "b", 0x1p-158}});
  const Row& low = results.runs[1].rows[1];
  CHECK((low.relative_error == -1 && low.ratio == 0x1p-160));
  CHECK_THAT(as_json(results), says(R"("relative_error":19.0,"ratio":20.0)"));
  CHECK_THAT(as_table(results),
             says("20.0x high") && says("5.4e+24x") && says("1.5e+48x low (wait of b)"));
}

TEST_CASE("a value is not passed as right on a method's word alone") {
  const double infinity = std::numeric_limits<double>::infinity();
  CHECK(compare({exact("a", 1, 9e-7)}, {}).missed_limits().empty());
  CHECK_THAT(compare({exact("a", 1, 2e-6)}, {}).missed_limits().at(0), says("tolerance"));
  for (const Results& results :
       {compare({exact("a", 1, infinity)}, {}), compare({{"wait", "a", 1}}, {}),
        compare({}, {{"wait", "a", std::nan("")}})}) {
    CHECK(results.missed_limits().size() == 1);
    CHECK_THAT(as_json(results), says(R"("value":null)"));
  }
}

/// `exact` reaches "a" but not "b", for which the simulation gives `simulated`.
Model half_solved(const Estimate& simulated) {
  const Estimate beyond{.measure = "wait", .of = "b", .note = "it is huge", .missed_limit = true};
  return {.methods = {giving("exact", Role::baseline, {exact("a", 2, 1e-9), beyond}),
                      giving("near", Role::approximation, {{"wait", "a", 2}, {"wait", "b", 4.02}}),
                      giving("far", Role::approximation, {{"wait", "b", 5}})},
          .simulate = [=](const SimulationOptions& simulation, const SolveOptions&) {
            CHECK((simulation.wants("wait", "b") && !simulation.wants("wait", "a")));
            return MethodResult{{simulated}};
          }};
}

TEST_CASE("the simulation stands in for the measures that exact cannot give") {
  const Model model = half_solved({"wait", "b", 4, ErrorBound{0.03, BoundKind::confidence}});
  const Results results = run_methods(model, {}, {});
  CHECK(results.missed_limits().empty());
  CHECK(results.runs[0].rows[1].note == "simulated instead, because it is huge");
  const std::vector<Row>& near = results.runs[2].rows;
  CHECK((near[0].baseline == "exact" && !near[0].resolved.has_value()));
  CHECK((near[1].baseline == "simulation" && near[1].resolved == false));
  CHECK(results.runs[3].rows[0].resolved == true);
  CHECK_THAT(as_table(results), says("4.000 ± 3.0e-02") && says("[2] not resolved"));
  CHECK_THAT(as_json(results), says(R"("resolved":false)") && says(R"("resolved":true)"));
  CHECK_THAT(as_csv(results),
             says("half-width,false,false,1.005\n") && says(",,false,true,1.25\n"));

  CHECK(run_methods(model, {.methods = {"exact", "near"}}, {}).missed_limits().size() == 1);
}

TEST_CASE("a simulation that fails too leaves both reasons") {
  const Model model =
      half_solved({.measure = "wait", .of = "b", .note = "unsettled", .missed_limit = true});
  CHECK(run_methods(model, {}, {}).missed_limits().size() == 2);
}

TEST_CASE("a value has the digits that its bound supports, and the bound holds as printed") {
  const auto [value, bound, text] = GENERATE(table<double, double, std::string>({
      {10.6239506, 2e-3, "10.624 2.1e-03"},
      {1.25, 3.01e-7, "1.2500000 3.1e-07"},
      {1.0 / 3, 1e-17, "0.33333333 3.4e-09"},
      {123456.0, 310.0, "1.235e+05 3.6e+02"},
      {2.5e-30, 1.01e-32, "2.50e-30 1.1e-32"},
      {0.02, 0.501, "0 5.3e-01"},
      {1.0, 0.0, "1 0"},
  }));
  const BoundedText printed = format_bounded(value, {bound, BoundKind::proved}, 8);
  CHECK(printed.value + " " + printed.bound == text);
}

TEST_CASE("a user's names stay text in every format") {
  const Results results = compare({exact("=1+1", 1, 0), exact("a,\"b\"", 1, 0),
                                   exact("x\x1b[2J\n\xC2\x9B", 1, 0), exact("Zürich", 1, 0)},
                                  {});
  CHECK_THAT(as_csv(results), says(R"(wait,"'=1+1",exact)") && says(R"(wait,"a,""b""",exact)"));
  CHECK_THAT(as_json(results), says(R"("of":"=1+1")") && says(R"(x\u001b[2J\n)"));
  CHECK_THAT(as_table(results), says(R"(  x\x1b[2J\x0a\xc2\x9b  1)") &&
                                    says("  Zürich                1") && !says("\x1b"));
}

TEST_CASE("controls beyond ASCII are escaped in JSON and on a terminal, and quoted in CSV") {
  const auto [control, in_json, in_table] = GENERATE(table<std::string, std::string, std::string>({
      {"\xC2\x85", R"(\u0085)", R"(\xc2\x85)"},
      {"\xC2\x9B", R"(\u009B)", R"(\xc2\x9b)"},
      {"\xD8\x9C", R"(\u061C)", R"(\xd8\x9c)"},
      {"\xE2\x80\xA8", R"(\u2028)", R"(\xe2\x80\xa8)"},
      {"\x9B", "\xEF\xBF\xBD", R"(\x9b)"},
  }));
  const Results results = compare({exact("ś" + control, 1, 0)}, {});
  CHECK_THAT(as_json(results), says("ś" + in_json));
  CHECK_THAT(as_table(results), says("ś" + in_table));
  CHECK_THAT(as_csv(results), says(",\"ś" + control + "\","));
}

TEST_CASE("a method that a limit stops is simulated in full, whatever its row is called") {
  const auto stopped = [](const SolveOptions&) -> MethodResult {
    throw LimitError(Outcome::out_of_memory, "it is huge");
  };
  const Model model{.methods = {{"exact", Role::baseline, stopped}},
                    .simulate = [](const SimulationOptions& simulation, const SolveOptions&) {
                      CHECK(simulation.wants("wait", "any"));
                      return MethodResult{};
                    }};
  const Results results = run_methods(model, {}, {});
  CHECK(results.runs.at(0).ran_out_of_memory());
  CHECK(results.runs.at(1).method == "simulation");

  const Results worded = compare({{.measure = "wait", .note = "memory", .missed_limit = true}}, {});
  CHECK_FALSE(worded.runs.at(0).ran_out_of_memory());
}

/// Returns results in which every field has a value that is not its default.
Results with_every_field() {
  const Attained attained{"wait", "a", 1.5, 2, -0.25};
  Results results = compare({exact("a", 2, 1e-9)}, {{"wait", "a", 3, {}, "a note", true}});
  Row& row = results.runs[1].rows[0];
  row.resolved = true;
  row.sized = std::make_shared<Sized>(Sized{true, attained, Verdict::misses, attained});
  row.change = std::make_shared<Change>(Change{ChangeKind::changed, 1, 2, 0.5, 2});
  results.runs[0].solves = {{"a", {Outcome::out_of_time, "gth", "it is small", "late", 3, 4, 0.5}}};
  results.routes = {{{"f", {"x", "y"}, "it is slow"}, {"g", {}, "no room"}}, "it was stopped", 2};
  results.warnings = {"a warning"};
  return results;
}

TEST_CASE("results that pass between ranks print as they did before") {
  const Results results = with_every_field();
  const Results received = unpack(pack({{.results = results}})).at(0).results;
  CHECK(as_json(received) == as_json(results));
  CHECK(as_csv(received) == as_csv(results));
  CHECK(received.missed_limits() == results.missed_limits());
  CHECK_THAT(as_json(received), says(R"("side":"least")") && says(R"("target_miss":-0.25)"));
}

TEST_CASE("the reader of saved results takes what is printed, and checks each field's type") {
  const std::string json = as_json(with_every_field());
  CHECK_NOTHROW(report::check_results(json, "r.json", {}));
  const auto [from, to, message] = GENERATE(table<std::string, std::string, std::string>({
      {R"("ratio":1.5)", R"("ratio":"1.5")", "results[1].ratio: must be a number"},
      {R"("limit":2.0)", R"("top":2.0)", "results[1].binding.limit: is missing"},
      {R"("change_kind":"changed")", R"("change_kind":1)", "change_kind: must be text"},
      {R"(["x","y"])", R"(["x",2])", "routes[0].route[1]: must be text"},
      {R"("outcome":"out_of_time")", R"("outcome":null)", "solves[0].outcome: must be text"},
  }));
  std::string damaged = json;
  damaged.replace(json.find(from), from.size(), to);
  CHECK_THROWS_WITH(report::check_results(damaged, "r.json", {}), says(message));
}

TEST_CASE("a model whose baseline is no CTMC says why it cannot be exported") {
  const Model model{.name = "clocked", .why_no_chain = "its service times are fixed"};
  CHECK_THROWS_WITH(export_chain(model, {.output = "c.drn"}, {}),
                    "this clocked model cannot be exported: its service times are fixed");
}

}  // namespace
}  // namespace sojourn::test
