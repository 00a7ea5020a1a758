#include "engine/analysis/qbd/solve.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <string_view>

#include "engine/analysis/qbd/methods.hpp"
#include "engine/analysis/solve_cache.hpp"
#include "engine/analysis/solver_sequence.hpp"
#include "engine/core/root.hpp"

namespace sojourn {
namespace {

using qbd::ExcessProblem;
using qbd::SavedBias;

void check_shape(const ExcessProblem& problem) {
  const PhaseProcess& phases = problem.phases();
  if (phases.total() == 0) throw InputError("the chain has no phases");
  const Lattice& lattice = phases.lattice;
  if (phases.log_distribution.size() != phases.held() ||
      problem.chain.level_rates.size() != phases.size() ||
      problem.thresholds.size() != phases.size() ||
      lattice.coordinates.size() != phases.held() * lattice.dimensions ||
      (phases.total() > 1 && lattice.dimensions == 0)) {
    throw InputError(
        "each phase needs a probability, a lattice point, level rates and a threshold");
  }
  for (const LevelRates& rates : problem.chain.level_rates) {
    const bool finite = std::isfinite(rates.up + rates.down_per_level + rates.down_limit);
    if (!finite || rates.up < 0 || rates.down_limit < 0 || rates.down_per_level < 0 ||
        rates.down_limit > rates.down_per_level * max_states) {
      throw InputError("a level's rates must be finite and not negative, and reach their limit");
    }
  }
}

/// The proofs use the distribution, so a distribution that belongs to other phases must not get
/// through.
void check_distribution(const PhaseProcess& phases) {
  std::vector<double> inflows(phases.held());  // each divided by its own phase's probability
  double total = 0;
  for (std::size_t phase = 0; phase < phases.size(); ++phase) {
    total += std::exp(phases.log_distribution[phase]);
    const auto targets = phases.generator.targets(phase);
    for (std::size_t k = 0; k < targets.size(); ++k) {
      inflows[targets[k]] +=
          phases.generator.rates(phase)[k] *
          std::exp(phases.log_distribution[phase] - phases.log_distribution[targets[k]]);
    }
  }
  phases.halo()->add_back(inflows.data(), inflows.data() + phases.size(), 1);
  constexpr double slack = 1e-4;
  bool balanced = std::abs(phases.communicator().sum(total) - 1) <= slack;
  for (std::size_t phase = 0; balanced && phase < phases.size(); ++phase) {
    const double outflow = phases.generator.exit_rate(phase);
    balanced = std::abs(inflows[phase] - outflow) <= slack * outflow;
  }
  if (!phases.communicator().all(balanced)) {
    throw InputError(
        "the phases' distribution is not the stationary distribution of their generator");
  }
}

bool earns_nothing(const ExcessProblem& problem) {
  const Qbd& chain = problem.chain;
  const auto never_rises = [](const LevelRates& rates) { return rates.up == 0; };
  const auto is_never_passed = [&](std::uint32_t threshold) {
    return chain.max_level && *chain.max_level <= threshold;
  };
  return problem.communicator().all(std::ranges::all_of(chain.level_rates, never_rises)) ||
         problem.communicator().all(std::ranges::all_of(problem.thresholds, is_never_passed));
}

struct Plan {
  Solver first;
  bool may_fall_back;
  std::string reason;
};

Plan make_plan(const ExcessProblem& problem, const SolveOptions& options) {
  if (options.solver == Solver::direct || options.solver == Solver::iterative) {
    return {options.solver, false, "as asked"};
  }
  if (options.solver != Solver::automatic) {
    throw InputError(
        fmt::format("the solver '{}' is for plain sparse chains; this model takes "
                    "auto, direct or iterative",
                    name_of(options.solver)));
  }
  const auto phases = static_cast<double>(problem.phases().total());
  const double direct_work =
      qbd::direct_work(phases, static_cast<double>(problem.least_top_level()));
  if (direct_work <= qbd::iterative_work(problem, options.tolerance)) {
    return {Solver::direct, true, fmt::format("elimination is cheaper for {} phases", phases)};
  }
  constexpr double work_of_minutes = 2e12;
  return {Solver::iterative, direct_work < work_of_minutes,
          fmt::format("iteration is cheaper for {} phases", phases)};
}

Solution run_as_it_lies(Solver solver, const ExcessProblem& problem, const SolveOptions& options,
                        SavedBias& saved) {
  Solution result = solver == Solver::direct ? qbd::solve_directly(problem, options)
                                             : qbd::solve_iteratively(problem, options, saved);
  // Each rank has its own clock, and one that has seen the time run out knows the cause.
  const std::vector<Outcome> outcomes = problem.communicator().gather(result.summary.outcome);
  const auto late = std::ranges::find(outcomes, Outcome::out_of_time);
  share_summary(result.summary, problem.communicator(),
                late == outcomes.end() ? 0 : late - outcomes.begin());
  return result;
}

Solution run(Solver solver, const ExcessProblem& problem, const SolveOptions& options,
             SavedBias& saved) {
  const std::size_t phases = problem.phases().total();
  if (!problem.phases().is_distributed() ||
      (solver != Solver::direct && phases > qbd::phases_for_one_grid)) {
    return run_as_it_lies(solver, problem, options, saved);
  }
  options.check_memory("level reduction",
                       qbd::direct_bytes(static_cast<double>(phases),
                                         static_cast<double>(problem.least_top_level())));
  return qbd::solve_on_root(problem, [&](const ExcessProblem& whole) {
    const SolveOptions alone = options.for_a_side_task();
    SavedBias unsaved(whole, alone);
    return run_as_it_lies(solver, whole, alone, unsaved);
  });
}

Solution follow(const Plan& plan, const ExcessProblem& problem, const SolveOptions& options,
                SavedBias& saved) {
  SolverSequence sequence(options, plan.reason, {}, problem.communicator());
  // The sequence keeps only the outcome that it reports.
  Outcome outcome = Outcome::out_of_memory;
  const auto attempt = [&](Solver solver) {
    return sequence.run(solver == Solver::direct ? "level reduction" : "line multigrid", [&] {
      Solution result = run(solver, problem, options, saved);
      outcome = result.summary.outcome;
      return result;
    });
  };
  if (!attempt(plan.first) && plan.may_fall_back) {
    if (plan.first == Solver::iterative) attempt(Solver::direct);
    // No iteration in doubles gets further than elimination in a wider precision.
    if (plan.first == Solver::direct && outcome == Outcome::out_of_memory)
      attempt(Solver::iterative);
  }
  Solution best = std::move(sequence).best();
  best.rewards.resize(1);
  return best;
}

template <class Range>
std::size_t hash_of(const Range& numbers) {
  const auto bytes = std::as_bytes(std::span(numbers));
  return std::hash<std::string_view>{}({reinterpret_cast<const char*>(bytes.data()), bytes.size()});
}

SolveCache::Key key_of(const ExcessProblem& problem, const SolveOptions& options) {
  const PhaseProcess& phases = problem.phases();
  std::size_t rows = 0;
  for (std::size_t p = 0; p < phases.size(); ++p) {
    rows = hash_of(
        std::array{rows, hash_of(phases.generator.targets(p)), hash_of(phases.generator.rates(p))});
  }
  return {rows,
          hash_of(phases.log_distribution),
          hash_of(phases.lattice.coordinates),
          hash_of(problem.chain.level_rates),
          hash_of(problem.thresholds),
          problem.chain.max_level.value_or(0),
          hash_of(std::array{options.tolerance, options.memory_left()}),
          static_cast<std::size_t>(options.solver)};
}

Solution check_and_solve(const ExcessProblem& problem, const SolveOptions& options) {
  const Clock::time_point start = Clock::now();
  const Communicator& communicator = problem.communicator();
  communicator.locally([&] { check_shape(problem); });
  check_distribution(problem.phases());
  Solution result = unsolved_mean();
  if (earns_nothing(problem)) {
    result.rewards.front() = {.value = 0, .error_bound = 0, .kind = BoundKind::proved};
    result.summary.method = "inspection";
    result.summary.conclude(true, options);
    return result;
  }
  if (const double descent = problem.chain.max_level ? 1 : problem.chain.mean_descent();
      !(descent > 0)) {
    throw InputError(
        fmt::format("the chain is unstable: at high levels it rises by {:g} on average", -descent));
  }
  SavedBias saved(problem, options);
  if (std::optional<Solution> known = saved.result()) return std::move(*known);
  const auto solve = [&] { return follow(make_plan(problem, options), problem, options, saved); };
  // A key tells only of this rank's phases, so ranks could differ on whether they know a chain.
  result = options.cache == nullptr || problem.phases().is_distributed()
               ? solve()
               : options.cache->recall_or_solve(key_of(problem, options), solve);
  saved.finish(result);
  result.summary.seconds = seconds_since(start);
  return result;
}

}  // namespace

Solution solve_mean_excess(const Qbd& chain, std::span<const std::uint32_t> thresholds,
                           const SolveOptions& options) {
  if (chain.phases == nullptr) throw InputError("the chain has no phases");
  Solution result = unsolved_mean();
  const Communicator& communicator = chain.phases->communicator();
  communicator.together("a QBD", [&] {
    SolveOptions shared = options;
    shared.reserved_memory = communicator.max(options.reserved_memory);
    result = check_and_solve({chain, thresholds}, shared);
  });
  return result;
}

double least_bytes_to_solve(double phases, double phase_transitions, double first_uniform_level) {
  // Colouring the phases takes a second copy of their generator.
  return 2 * SparseGenerator::bytes_needed(phases, phase_transitions) +
         qbd::least_iterative_bytes(phases, first_uniform_level + 1);
}

}  // namespace sojourn
