#include <algorithm>
#include <atomic>
#include <cmath>
#include <set>
#include <thread>

#include "study/core/scoring.hpp"
#include "study/examples.hpp"
#include "study/output/formats.hpp"
#include "study/study.hpp"
#include "study/sweep/points.hpp"
#include "study/sweep/schedule.hpp"
#include "tests/study/support.hpp"
#include "tests/support/catch.hpp"

namespace sojourn::test {
namespace {

std::vector<Point> points_for(const std::vector<std::string>& options,
                              const std::string& table = "") {
  const auto source = source_of(std::string(example_named("qos-be-single-link").text) + table);
  SweepPlan plan = source->sweep_table ? read_sweep_table(*source->sweep_table) : SweepPlan{};
  plan.add_options(options);
  return points_of(plan, *source, 1);
}

std::string listed(const std::vector<Point>& points) {
  std::string text;
  for (const Point& point : points) text += point_as_json(point);
  return text;
}

std::vector<double> numbers_of(const std::vector<Point>& points, std::size_t key = 0) {
  std::vector<double> numbers;
  numbers.reserve(points.size());
  for (const Point& point : points) numbers.push_back(point.at(key).value.number);
  return numbers;
}

TEST_CASE("a range gives round decimals, and whole numbers where the key counts") {
  using Numbers = std::vector<double>;
  CHECK(numbers_of(points_for({"load_scale=0.1:0.5:5"})) == Numbers{0.1, 0.2, 0.3, 0.4, 0.5});
  CHECK(numbers_of(points_for({"load_scale=1:1e-3:4:log"})) == Numbers{1, 0.1, 0.01, 0.001});
  CHECK(numbers_of(points_for({"load_scale=1:2:3"})) == Numbers{1, 1.5, 2});
  CHECK(numbers_of(points_for({"link.*.capacity=10:12:6"})) == Numbers{10, 11, 12});
  CHECK(numbers_of(points_for({"load_scale=.5, 1_0"})) == Numbers{0.5, 10});
  CHECK(listed(points_for({R"(flow.0.route=["a,b"],["c", "d"])"})) ==
        R"({"flow.0.route":["a,b"]}{"flow.0.route":["c","d"]})");
}

TEST_CASE("a sample has one point in every equal part of each range") {
  const auto points =
      points_for({"load_scale=0:1", "link.0.capacity=11:20"}, "\n[sweep]\nsample = 50\n");
  std::set<double> parts;
  for (const double scale : numbers_of(points)) parts.insert(std::floor(50 * scale));
  CHECK(parts.size() == 50);
  const std::vector<double> capacities = numbers_of(points, 1);
  for (int capacity = 11; capacity <= 20; ++capacity)
    CHECK(std::ranges::count(capacities, capacity) == 5);
  CHECK_FALSE(std::ranges::is_sorted(capacities));
}

TEST_CASE("a malformed sweep is refused with its place") {
  const auto [entry, message] = GENERATE(table<std::string, std::string>({
      {"load_scale = []", "sweep.load_scale: the list of values is empty"},
      {"load_scale = [1, 'x']", "'x' is a text"},
      {"load_scale = [1, nan]", "must be finite"},
      {"load_scale = true", "no key takes true"},
      {"load_scale = '1,,2'", "a value is missing"},
      {"load_scale = '1:2'", "needs a count"},
      {"load_scale = '1:2:1'", "at least 2 points"},
      {"load_scale = '1:2:2.5'", "must be whole"},
      {"load_scale = '0,1:2:3'", "decimal comma"},
      {"load_scale = '0:2:3:log'", "positive ends"},
      {"load_scale = '1:2:999'\nbe_service_rate = '1:2:999'", "try --sample"},
      {"link.0.capacity = [10, 10.5]", "must be a whole number, but is 10.5"},
      {"link.0.be_rate = 1\n'link.0.be_rate' = 2", "already swept"},
      {"lnk.0.capacity = [10]", "did you mean 'link'"},
      {"sample = 0", "sweep.sample: the number of points"},
  }));
  CHECK_THROWS_WITH(points_for({}, "\n[sweep]\n" + entry), says("m.toml:") && says(message));
}

TEST_CASE("a list of values that hides decimal commas is refused, as in a model file") {
  for (const std::string values : {"1,1, 1,2", "0,5, 1", "1,1 ,1,2", "1,1,\t1,2", "-1,5, 2", "1,05",
                                   "1,000,2,000", "1,5e-3, 2,5e-3", "0.5, 1,5"}) {
    CHECK_THROWS_WITH(points_for({"load_scale=" + values}), says("decimal comma"));
    CHECK_THROWS_WITH(points_for({}, "\n[sweep]\nload_scale = '" + values + "'"),
                      says("decimal comma"));
  }
  for (const std::string values : {"1,2,0", "1, 2, 3", "0.5,1, 2", "1,0.5, 2"}) {
    CHECK(points_for({"load_scale=" + values}).size() == 3);
  }
}

std::vector<PointResults> numbered_points(int count) {
  std::vector<PointResults> points;
  points.reserve(count);
  for (int x = 1; x <= count; ++x) points.push_back({{{"x", number_node(x, "")}}});
  return points;
}

TEST_CASE("the summary ranks the errors") {
  std::vector<PointResults> points = numbered_points(40);
  for (PointResults& point : points) {
    const double x = point.point.front().value.number;
    const Row exact{{"wait", "q", 1.0, ErrorBound{0, BoundKind::proved}}};
    const Row rough{{"wait", "q", 1 - x / 100}, -x / 100, "exact"};
    point.results.runs = {{"exact", Role::baseline, {exact}, {}, 6},
                          {"rough", Role::approximation, {rough}, {}, 2}};
  }
  const SweepSummary summary = summarise_sweep(points).at(0);
  CHECK(summary.scored == 40);
  CHECK_THAT(summary.mean_error, WithinRel(0.205, 1e-12));
  CHECK(summary.p95_error == 0.38);
  CHECK(summary.worst_error == -0.4);
  CHECK(describe(summary.worst_point) == "x=40");
  CHECK((summary.low == 40 && summary.high == 0));
  CHECK(summary.speedup == 3);
}

TEST_CASE("the summary ranks methods by their ratios, so that too low counts as much as too high") {
  const std::vector<std::pair<std::string, std::vector<double>>> methods{
      {"tiny", {1e-48, 1e-20}}, {"high", {8, 2}},      {"low", {0.125, 0.5}},
      {"mixed", {3, 1e-3}},     {"once zero", {1, 0}}, {"negative", {-1, -1}}};
  Study study{.tolerance = 1e-6, .swept_keys = {"x"}, .points = numbered_points(2)};
  for (std::size_t p = 0; p < 2; ++p) {
    Results& results = study.points[p].results;
    results.runs = {
        {"exact", Role::baseline, {{{"wait", "q", 1.0, ErrorBound{0, BoundKind::proved}}}}}};
    for (const auto& [method, values] : methods) {
      results.runs.push_back({method, Role::approximation, {{{"wait", "q", values[p]}}}});
    }
    score(results);
  }
  study.summary = summarise_sweep(study.points);
  std::vector<std::size_t> ranks(study.summary.size());
  std::ranges::transform(study.summary, ranks.begin(), &SweepSummary::rank);
  CHECK(ranks == std::vector<std::size_t>{4, 1, 1, 3, 5, 6});
  CHECK_THAT(study.summary[0].mean_factor, WithinRel(1e34, 1e-12));
  CHECK_THAT(study.summary[2].mean_factor, WithinRel(4, 1e-12));
  const SweepSummary& mixed = study.summary[3];
  CHECK((mixed.worst_error == 2 && describe(mixed.worst_point) == "x=1"));
  CHECK((mixed.worst_ratio == 1e-3 && describe(mixed.worst_ratio_point) == "x=2"));
  CHECK_THAT(as_text(write_summary_table, study), says("1.0e+48x low") && says("infinite"));
  CHECK_THAT(as_text(write_summary_csv, study), says(R"(,,5,0,"{""x"":2}",q)"));
  CHECK_THAT(as_text(write_json, study), says(R"("mean_factor":null,"rank":6,"worst_ratio":-1.0)"));
}

TEST_CASE("points keep to the memory together, and a large one gets all of it") {
  std::atomic<int> in_use = 0;
  std::atomic<bool> exceeded = false;
  const PointWork work = [&](const Point& point, const SolveOptions& options,
                             const MethodRunner& runner) {
    const int need = 10 * static_cast<int>(point.front().value.number);
    const auto solve = [&](const SolveOptions& own) {
      MethodResult result{{{"wait", "q", 1.0}}};
      if (need > own.max_memory)
        return MethodResult{{{.missed_limit = true}}, {{"q", {Outcome::out_of_memory}}}};
      if (in_use.fetch_add(need) + need > 100) exceeded = true;
      std::this_thread::sleep_for(std::chrono::milliseconds(2));
      in_use -= need;
      return result;
    };
    return Results{.runs = {runner({"greedy", Role::approximation, solve}, options)}};
  };
  std::vector<PointResults> points = numbered_points(11);
  std::string order;
  Budget unlimited({});
  run_points(points, work, unlimited, {{.max_memory = 100}}, [&](const PointResults& point) {
    order += point.status == PointStatus::done ? describe(point.point).substr(2) : "!";
  });
  CHECK(order == "12345678910!");
  CHECK_FALSE(exceeded);
}

TEST_CASE("an interrupt stops the running points and keeps the finished ones") {
  std::atomic<bool> interrupt = false;
  const PointWork work = [](const Point& point, const SolveOptions& options, const MethodRunner&) {
    while (point.front().value.number > 1) options.check_time();
    return Results{};
  };
  std::vector<PointResults> points = numbered_points(9);
  Budget unlimited({});
  run_points(points, work, unlimited, {{.interrupt = &interrupt}},
             [&](const PointResults&) { interrupt = true; });
  CHECK(points.front().status == PointStatus::done);
  CHECK(std::ranges::count(points, PointStatus::not_run, &PointResults::status) == 8);
  CHECK(points.back().note == interrupted);
}

TEST_CASE("an interrupt is not taken for the time limit, whatever notices it first") {
  std::atomic<bool> interrupt = false;
  const SolveOptions options{{.interrupt = &interrupt}};
  // With so many rows to print, the budget looks at the clock too.
  Budget budget(options);
  budget.add({.rows = 1e5});
  const PointWork work = [&](const Point&, const SolveOptions& own, const MethodRunner& runner) {
    interrupt = true;
    const auto solve = [](const SolveOptions&) { return MethodResult{}; };
    return Results{.runs = {runner(budget.confine({"any", Role::approximation, solve}, {}), own)}};
  };
  std::vector<PointResults> points = numbered_points(20);
  run_points(points, work, budget, options, [](const PointResults&) {});
  for (const PointResults& point : points) {
    CHECK(point.status == PointStatus::not_run);
    CHECK(point.note == interrupted);
  }
  CHECK(budget.reason_against(1) == interrupted);
}

TEST_CASE("routing that an interrupt cuts short says so") {
  const std::atomic<bool> interrupt = true;
  const std::string network = R"(model = "packet-network"
    queue = [{ name = "ab", from = "a", to = "b", bit_rate = 4 }]
    [[flow]]
    name = "f"
    from = "a"
    to = "b"
    arrivals = { kind = "poisson", rate = 1.5 }
    length = { kind = "exponential", mean = 1 })";
  const std::string json =
      as_text(write_json, run_study({.file = {"m.toml", network}}, {{.interrupt = &interrupt}}));
  CHECK_THAT(json, says("the run was interrupted before a route") && !says("time limit"));
}

}  // namespace
}  // namespace sojourn::test
