#include "generators/tandem/delay_sum.hpp"

#include <algorithm>
#include <cmath>

#include "engine/analysis/transient/passage_time.hpp"
#include "generators/tails/tails.hpp"

namespace sojourn::tandem {
namespace {

struct Passage {
  SparseGenerator generator;
  PassageRequest request;
};

Passage through_all(const std::vector<const traffic::PhaseType*>& delays) {
  // One delay's phases after another's, and then the end.
  std::vector<std::size_t> firsts{0};
  for (const traffic::PhaseType* delay : delays) firsts.push_back(firsts.back() + delay->phases());
  const auto end = static_cast<StateIndex>(firsts.back());
  const auto transitions = [&](StateIndex state, std::vector<Transition>& out) {
    if (state == end) return;
    const std::size_t k = std::ranges::upper_bound(firsts, state) - firsts.begin() - 1;
    const std::size_t phase = state - firsts[k];
    for (std::size_t j = 0; j < delays[k]->phases(); ++j) {
      if (j != phase)
        out.push_back({static_cast<StateIndex>(firsts[k] + j), delays[k]->s[phase][j]});
    }
    const double exit = delays[k]->exits[phase];
    if (k + 1 == delays.size()) return out.push_back({end, exit});
    for (std::size_t j = 0; j < delays[k + 1]->phases(); ++j) {
      out.push_back({static_cast<StateIndex>(firsts[k + 1] + j), exit * delays[k + 1]->alpha[j]});
    }
  };
  PassageRequest request{.start = {}, .targets = {end}, .mean = false};
  for (StateIndex j = 0; j < delays.front()->phases(); ++j) {
    if (delays.front()->alpha[j] > 0) request.start.push_back({j, delays.front()->alpha[j]});
  }
  return {SparseGenerator::assemble(end + 1, transitions), std::move(request)};
}

}  // namespace

BoundedValue percentile_of_sum(const std::vector<const traffic::PhaseType*>& delays, double level,
                               double relative_error, const SolveOptions& options) {
  auto [generator, request] = through_all(delays);
  request.percentiles = {level};
  request.level_uncertainty = relative_error * std::min(level, 1 - level);
  const PassageResult result = solve_passage(generator, request, options);
  result.summary.check_finished();
  BoundedValue percentile = result.percentiles.front();
  percentile.error_bound += relative_error * (percentile.value + percentile.error_bound);
  return percentile;
}

Tail tail_of_sum(const std::vector<const traffic::PhaseType*>& delays, double relative_error,
                 SolveOptions options) {
  options.tolerance = 1e-3;
  const BoundedValue horizon = percentile_of_sum(delays, 1 - 1e-9, 0, options);
  if (!horizon.is_known()) return {};
  const auto [generator, request] = through_all(delays);
  Tail tail = passage_tail(generator, request, horizon.value, options);
  // The tail's logarithm falls no faster than the last delay can end.
  const double hazard = std::ranges::max(delays.back()->exits);
  for (TailPoint& point : tail.points) {
    point.error_bound += std::expm1(relative_error * (1 + hazard * point.at)) *
                         (point.probability + point.error_bound);
  }
  return tail;
}

}  // namespace sojourn::tandem
