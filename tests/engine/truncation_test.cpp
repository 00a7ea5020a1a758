#include "engine/analysis/truncation/search.hpp"

#include "tests/support/check_bounded.hpp"

namespace sojourn::test {
namespace {

/// An M/M/1 queue with its own truncation level for each load, whose means and errors are known.
TruncatedChains separate_queues(const std::vector<double>& loads, double guess) {
  const auto solve = [loads](const TruncationLevels& levels, double, SolveSummary&) {
    TruncatedMeans solved;
    for (std::size_t q = 0; q < loads.size(); ++q) {
      const auto places = static_cast<double>(levels[q] + 1);
      const double beyond = std::pow(loads[q], places);
      const double error = places * beyond / (1 - beyond);
      solved.measures.push_back({loads[q] / (1 - loads[q]) - error, 1e-12});
      solved.truncation_errors.emplace_back(loads.size())[q] = error;
    }
    return std::vector{solved};
  };
  const auto cost = [](const TruncationLevels& levels) {
    const auto states = static_cast<double>(levels[0] * levels[1]);
    return Cost{states, states};
  };
  return {geometric_tails({guess, guess}), cost, solve};
}

TEST_CASE("truncation levels find each queue's own tail from a wrong guess") {
  const double guess = GENERATE(0.01, 0.5, 0.9);
  const Solution reached = solve_truncated(separate_queues({0.99, 0.2}, guess), {});
  check_bounded(reached.rewards[0], 99);
  check_bounded(reached.rewards[1], 0.25);
  CHECK(reached.truncation_levels[0] < 3000);
  CHECK(reached.truncation_levels[1] < 100);
}

TEST_CASE(
    "truncation levels beyond the memory limit are refused, and leave no value that may be far "
    "off") {
  const Solution reached =
      solve_truncated(separate_queues({0.999, 0.2}, 0.5), {{.max_memory = 5000}});
  CHECK(reached.summary.outcome == Outcome::out_of_memory);
  CHECK_FALSE(reached.rewards.at(0).is_known());
  check_bounded(reached.rewards.at(1), 0.25, 1e-3);
}

}  // namespace
}  // namespace sojourn::test
