#include "engine/analysis/transient/choose_method.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "engine/analysis/transient/implicit.hpp"
#include "engine/analysis/transient/squaring.hpp"
#include "engine/analysis/transient/uniformisation.hpp"
#include "engine/core/forecast_text.hpp"

namespace sojourn::transient {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();
/// A proved bound is worth this many multiplications, some seconds' worth, before an estimate is.
constexpr double price_of_a_proof = 2e10;
/// With a result in hand, a better one is worth no more than this.
constexpr double price_of_a_second_try = 2e11;
constexpr std::size_t most_dense_states = 4000;
constexpr double least_roundings_in_a_step = 50;

struct Candidate {
  TransientMethod method;
  /// The multiplications expected, by which the candidates are ranked, and those allowed.
  double work;
  double max_work = unlimited;
};

std::string_view name_of(TransientMethod method) {
  if (method == TransientMethod::uniformisation) return "uniformisation";
  return method == TransientMethod::squaring ? "scaling and squaring" : "implicit steps";
}

std::vector<Candidate> candidates_for(const Problem& problem) {
  const double all_steps = uniformisation_work(problem);
  std::vector<Candidate> candidates{{TransientMethod::uniformisation, all_steps}};
  if (problem.generator.states() <= most_dense_states) {
    candidates.push_back({TransientMethod::squaring, squaring_work(problem)});
  }
  if (problem.jumps() > few_jumps) {
    const double work = implicit_work(problem);
    // The distribution may settle long before the time. Finding out at most doubles the work.
    if (std::isfinite(all_steps) && all_steps > std::max(work, price_of_a_proof)) {
      candidates.push_back({TransientMethod::uniformisation, price_of_a_proof, work});
    }
    candidates.push_back({TransientMethod::implicit, std::max(work, price_of_a_proof),
                          std::max(all_steps, price_of_a_proof)});
  }
  std::ranges::stable_sort(candidates, {}, &Candidate::work);
  return candidates;
}

DistributionEstimate run(const Problem& problem, TransientMethod method, double max_work) {
  if (method == TransientMethod::uniformisation) return solve_by_uniformisation(problem, max_work);
  if (method == TransientMethod::squaring) return solve_by_squaring(problem);
  return solve_by_implicit_steps(problem, max_work);
}

struct Attempt {
  DistributionResult result;
  double reached = unlimited;
};

Attempt judge(const Problem& problem, DistributionEstimate estimate, std::string_view method) {
  Assessment assessment = assess(problem, estimate);
  SolveSummary summary{.outcome = estimate.outcome,
                       .method = std::string(method),
                       .message = estimate.message,
                       .states = problem.generator.states(),
                       .iterations = estimate.steps};
  if (summary.solved() && !(assessment.reached <= problem.options.tolerance)) {
    summary.outcome = Outcome::tolerance_missed;
    summary.message = std::isfinite(assessment.reached)
                          ? fmt::format("the bounds reach {:.2g}, but not the tolerance {:g}",
                                        assessment.reached, problem.options.tolerance)
                          : "a value cannot be told from 0, so no relative tolerance can be met";
  }
  return {{std::move(summary), std::move(estimate.distribution), assessment.mass,
           std::move(assessment.rewards)},
          assessment.reached};
}

DistributionResult solve_automatically(const Problem& problem) {
  Attempt best;
  std::vector<std::string> failures;
  for (const auto [method, work, allowed] : candidates_for(problem)) {
    const bool has_result = !best.result.distribution.empty();
    if (has_result && work > price_of_a_second_try) break;
    double max_work = has_result ? std::min(allowed, price_of_a_second_try) : allowed;
    if (has_result && method == TransientMethod::uniformisation) {
      // Past this many steps, their rounding alone is more than the bound in hand.
      const double useful_steps = best.reached / rounding_error(least_roundings_in_a_step);
      max_work = std::min(max_work, uniformisation_work(problem) * useful_steps / problem.jumps());
    }
    Attempt attempt = judge(problem, run(problem, method, max_work), name_of(method));
    const SolveSummary summary = attempt.result.summary;
    if (!has_result || attempt.reached < best.reached) best = std::move(attempt);
    if (summary.solved()) break;
    failures.push_back(fmt::format("{}: {}", summary.method, summary.message));
    if (summary.outcome == Outcome::out_of_time) {
      best.result.summary.outcome = summary.outcome;
      break;
    }
  }
  SolveSummary& summary = best.result.summary;
  summary.choice = fmt::format("the cheapest way for {} states and {} jumps in that time",
                               problem.generator.states(), format_count("up to", problem.jumps()));
  if (failures.empty()) return std::move(best.result);
  const std::string history = fmt::format("{}", fmt::join(failures, "; "));
  if (summary.solved()) summary.choice += "; after " + history;
  if (!summary.solved()) summary.message = history;
  return std::move(best.result);
}

}  // namespace

DistributionResult solve_by_best_method(const Problem& problem, TransientMethod method) {
  if (problem.time == 0 || problem.fastest == 0) {
    DistributionEstimate start =
        start_distribution(problem.request.start, problem.generator.states());
    return judge(problem, std::move(start), "the distribution at the start").result;
  }
  if (method == TransientMethod::automatic) return solve_automatically(problem);
  return judge(problem, run(problem, method, unlimited), name_of(method)).result;
}

}  // namespace sojourn::transient
