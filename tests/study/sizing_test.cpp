#include <cmath>

#include "study/sizing/search.hpp"
#include "tests/support/catch.hpp"

namespace sojourn::test {
namespace {

/// A measure that is as wrong as its relative bound allows, to either side.
Evaluator noisy_evaluator(const SizingQuestion& question,
                          const std::function<double(double)>& measure, const double& noise) {
  return {.at = [&question, measure, &noise](double x) {
    const double truth = measure(x);
    const Row row{{"y", "q", truth * (1 + noise * std::sin(1e9 * x)),
                   ErrorBound{noise * truth, BoundKind::proved}}};
    return read_probe(x, {row}, question.requirements);
  }};
}

bool encloses(const Edge& edge, double truth) {
  return (edge.holding.x - truth) * (edge.failing.x - truth) <= 0;
}

TEST_CASE("an edge encloses the truth, however the measure errs within its bound") {
  const double power = GENERATE(-30.0, -1.0, -0.02, 0.05, 4.0);
  const double truth = GENERATE(0.0137, 0.9, 61.0);
  const bool has_hint = GENERATE(false, true);
  const bool can_sharpen = GENERATE(false, true);
  CAPTURE(power, truth, has_hint, can_sharpen);
  const SizingQuestion question = parse_sizing("x=0.001:100", {"y:q<=1"});
  double noise = 1e-3;
  Evaluator evaluator = noisy_evaluator(
      question, [=](double x) { return std::pow(x / truth, power); }, noise);
  evaluator.sharpen = [&] {
    if (!can_sharpen || noise < 1e-10) return false;
    noise /= 1000;
    return true;
  };
  const Edges edges =
      find_edges(question, evaluator, has_hint ? std::optional(Hint{3, power < 0}) : std::nullopt);
  REQUIRE(edges.found.size() == 1);
  const Edge& edge = edges.found.front();
  CHECK(encloses(edge, truth));
  CHECK(edge.holds_above() == (power < 0));
  CHECK(std::abs(edge.holding.x - edge.failing.x) <=
        truth * (can_sharpen ? 1e-6 : 1e-2 / std::abs(power)));
}

TEST_CASE("an edge is found at a step, and both edges of a valley") {
  const SizingQuestion question = parse_sizing("x=0:10", {"y:q<=1"});
  const double noise = 0;
  const Edges step = find_edges(question,
                                noisy_evaluator(
                                    question, [](double x) { return x < 3.3 ? 7.0 : 0.0; }, noise),
                                {});
  REQUIRE(step.found.size() == 1);
  CHECK_THAT(step.found[0].holding.x, WithinRel(3.3, 1e-6));
  const Edges valley = find_edges(question,
                                  noisy_evaluator(
                                      question, [](double x) { return std::abs(x - 7.1); }, noise),
                                  {});
  REQUIRE(valley.found.size() == 2);
  CHECK(encloses(valley.found[0], 6.1));
  CHECK(encloses(valley.found[1], 8.1));
}

TEST_CASE("a measure that never leaves its bound of the target gives no answer") {
  const SizingQuestion question = parse_sizing("x=1:2", {"y:q<=1"});
  const double noise = 0.1;
  const Edges edges = find_edges(question,
                                 noisy_evaluator(
                                     question, [](double) { return 1.0; }, noise),
                                 {});
  CHECK(edges.found.empty());
  CHECK(edges.missed_limit);
}

}  // namespace
}  // namespace sojourn::test
