#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "engine/analysis/solver_sequence.hpp"
#include "engine/analysis/transient/methods.hpp"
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

Solution run(const Problem& problem, TransientMethod method, double max_work) {
  if (method == TransientMethod::uniformisation) return solve_by_uniformisation(problem, max_work);
  if (method == TransientMethod::squaring) return solve_by_squaring(problem);
  return solve_by_implicit_steps(problem, max_work);
}

double work_allowed(const Problem& problem, const Candidate& candidate,
                    const SolverSequence& sequence) {
  if (!sequence.has_result()) return candidate.max_work;
  const double max_work = std::min(candidate.max_work, price_of_a_second_try);
  if (candidate.method != TransientMethod::uniformisation) return max_work;
  // Past this many steps, their rounding alone is more than the bound in hand.
  const double useful_steps =
      sequence.best_ratio() * problem.options.tolerance / rounding_error(least_roundings_in_a_step);
  return std::min(max_work, uniformisation_work(problem) * useful_steps / problem.jumps());
}

}  // namespace

Solution solve_by_best_method(const Problem& problem, TransientMethod asked) {
  SolverSequence sequence(problem.options, "", std::bind_front(&Problem::error_ratio, &problem));
  const auto attempt = [&](std::string_view name, const std::function<Solution()>& solve) {
    return sequence.run(std::string(name), [&] {
      Solution solution = solve();
      if (!solution.summary.solved()) return solution;
      const double reached = problem.error_ratio(solution) * problem.options.tolerance;
      solution.summary.message =
          reached < 1 ? fmt::format("the bounds reach only {:.2g}", reached)
                      : "a value cannot be told from 0, so no relative tolerance can be met";
      return solution;
    });
  };
  if (problem.time == 0 || problem.fastest == 0) {
    attempt("the distribution at the start", [&] {
      return Solution{start_distribution(problem.request.start, problem.generator.states()),
                      ran_to_its_end()};
    });
  } else if (asked != TransientMethod::automatic) {
    attempt(name_of(asked), [&] { return run(problem, asked, unlimited); });
  } else {
    sequence.give_reason(fmt::format("the cheapest way for {} states and {} jumps in that time",
                                     problem.generator.states(),
                                     format_count("up to", problem.jumps())));
    for (const Candidate& candidate : candidates_for(problem)) {
      if (sequence.has_result() && candidate.work > price_of_a_second_try) break;
      const double max_work = work_allowed(problem, candidate, sequence);
      if (attempt(name_of(candidate.method),
                  [&] { return run(problem, candidate.method, max_work); }))
        break;
    }
  }
  Solution best = std::move(sequence).best();
  best.summary.states = problem.generator.states();
  return best;
}

}  // namespace sojourn::transient
