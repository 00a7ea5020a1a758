#include <fmt/format.h>

#include <cmath>
#include <limits>
#include <optional>
#include <utility>

#include "engine/analysis/qbd/certificate.hpp"
#include "engine/analysis/qbd/cycle_control.hpp"
#include "engine/analysis/qbd/depth.hpp"
#include "engine/analysis/qbd/drift_bias.hpp"
#include "engine/analysis/qbd/methods.hpp"
#include "engine/analysis/qbd/shell_cycles.hpp"
#include "engine/analysis/qbd/solve.hpp"
#include "engine/linear/backend.hpp"

namespace sojourn::qbd {
namespace {

/// The kernels count levels in an int.
constexpr double most_levels = 1e9;

/// Besides its lines a phase has its rates, its place in an aggregate, and its part of the tail.
constexpr double bytes_for_a_phase = 200;

Hierarchy aggregate_for_cycles(const PhaseProcess& phases) {
  // The coarsest grid is solved densely, at a cost for each level that is the square of its size.
  // Of several ranks the root bears that alone, so it must be small beside a rank's part.
  const std::size_t ranks = phases.communicator().size();
  const std::size_t affordable = ranks == 1 ? phases.total() : phases.total() / (8 * ranks);
  const auto few = static_cast<std::size_t>(std::sqrt(static_cast<double>(affordable)));
  return aggregate_repeatedly(phases, std::clamp<std::size_t>(few, phases_for_one_grid, 200));
}

/// Notices the floor that rounding, or an inexact bias of the drift, sets under the tail's ratio.
class Deepening {
 public:
  void expect(double log_fall) { log_fall_expected_ += log_fall; }

  bool helps(double top, double ratio) {
    if (log_fall_expected_ <= 1 || top <= 1.25 * top_) return true;
    log_fall_expected_ = 0;
    top_ = top;
    const double before = std::exchange(ratio_, ratio);
    return ratio < 0.999 * before || std::isinf(before);
  }

 private:
  double log_fall_expected_ = std::numeric_limits<double>::infinity();
  double top_ = 0;
  double ratio_ = std::numeric_limits<double>::infinity();
};

class IterativeSolver {
 public:
  IterativeSolver(const ExcessProblem& problem, const SolveOptions& options, SavedBias& saved,
                  Solution& result)
      : problem_(problem),
        options_(options),
        saved_(saved),
        result_(result),
        ratio_needed_(Certificate::ratio_needed(options.tolerance)),
        hierarchy_(aggregate_for_cycles(problem.phases())),
        shell_solver_(problem.phases().is_distributed() ? options.backend->shell_solver()
                                                        : nullptr),
        control_(options, shell_solver_.get()) {
    if (!shell_solver_) return;
    const std::size_t ranks = problem.communicator().size();
    result.summary.method +=
        fmt::format(" in {} on {} rank{}", shell_solver_->name(), ranks, ranks == 1 ? "" : "s");
  }

  void solve_limited() {
    const std::size_t top = problem_.least_top_level();
    if (!fits(static_cast<double>(top))) return;
    solution_.bias = new_lines(top + 1);
    if (saved_.levels() == top + 1) saved_.restore(solution_);
    converge();
    conclude();
  }

  /// Starts shallow, and adds levels whenever the tail is the largest source of error. Little is
  /// lost that way, for the new levels start with a residual no larger than the tail's.
  void solve_unlimited() {
    const Qbd& chain = problem_.chain;
    const std::size_t least_top = problem_.least_top_level();
    const double first_guess =
        DepthForecast(chain).levels_to_add(least_top, -std::log(ratio_needed_));
    if (!fits(static_cast<double>(least_top) + first_guess / 4, first_guess * 3 / 4)) return;
    distribution_ = problem_.phases().distribution();
    fall_rate_ = chain.mean_descent();
    drift_bias_ = solve_drift_bias(chain, hierarchy_, fall_rate_ * ratio_needed_ / 8, options_);
    decay_ = prove_tail_decay(chain, drift_bias_, -std::log(ratio_needed_) / 2);
    const DepthForecast forecast(chain, drift_bias_, decay_);

    if (!resume(least_top)) deepen(static_cast<double>(least_top) + first_guess / 4);
    for (Deepening so_far; converge() && !is_solved();) {
      const auto top = static_cast<double>(solution_.bias.top());
      if (!so_far.helps(top, certificate_.tail_ratio)) break;
      const double gain = std::max(std::abs(solution_.gain), negligible);
      const double log_fall = std::log(2 * certificate_.tail_ratio / ratio_needed_);
      const double wanted = forecast.levels_to_add(
          solution_.bias.top(), log_fall, gain / (gain + top + 1 - static_cast<double>(least_top)));
      if (!fits(top + wanted / 2, wanted / 2)) return;
      double added = std::min(wanted, 3 * top);
      while (bytes_for(top + added) > options_.memory_left()) added *= 0.95;
      so_far.expect(log_fall * added / wanted);
      deepen(top + added);
    }
    conclude();
  }

 private:
  double bytes_for(double top) const {
    const auto phases = static_cast<double>(problem_.phases().held());
    const double solutions = shell_solver_ ? ShellCycles::solutions_for(*shell_solver_) : 0;
    const double line = (top + 1 + Lines<>::padding) * sizeof(double);
    return problem_.communicator().max(
        LineMultigrid::bytes_needed(problem_.phases(), hierarchy_, top + 1) +
        phases * (bytes_for_a_phase + solutions * line));
  }

  Lines<> new_lines(std::size_t levels) const {
    const PhaseProcess& phases = problem_.phases();
    if (shell_solver_) {
      options_.backend->check_index_range(
          static_cast<double>(phases.total() * Lines<>::stride_for(levels)), "states");
    }
    Lines<> lines;
    problem_.communicator().locally([&] { lines = Lines<>(phases.held(), levels); });
    return lines;
  }

  /// Whether `top` is within the limits. If not, the summary says what `further` levels more would
  /// take.
  bool fits(double top, double further = 0) {
    if (bytes_for(top) <= options_.memory_left() && top < most_levels) return true;
    result_.summary.record(options_.lack_of_memory("it", bytes_for(top + further)));
    return false;
  }

  /// Takes up an unlimited chain where an earlier run has left it, if that fits the memory.
  bool resume(std::size_t least_top) {
    const std::size_t levels = saved_.levels().value_or(0);
    if (levels < least_top + 2 || levels != Lines<>::stride_for(levels) ||
        bytes_for(static_cast<double>(levels - 1)) > options_.memory_left()) {
      return false;
    }
    deepen(static_cast<double>(levels - 2));
    saved_.restore(solution_);
    return true;
  }

  /// Moves the top up to `least_top` or a little more, and fills the new levels from the tail.
  void deepen(double least_top) {
    const std::size_t levels = Lines<>::stride_for(static_cast<std::size_t>(least_top) + 2);
    Lines<> deeper = new_lines(levels);
    if (tail_) {
      const Lines<>& known = solution_.bias;
      for_each_block(known.phases(), known.lines_in_a_block(), [&](auto begin, auto end) {
        for (std::size_t phase = begin; phase < end; ++phase) {
          std::copy_n(known[phase], known.levels(), deeper[phase]);
          const double slope = tail_->slope(phase, solution_.gain);
          for (std::size_t level = known.levels(); level < levels; ++level) {
            const auto m = static_cast<double>(level - known.top());
            deeper[phase][level] = known[phase][known.top()] + m * (slope + m * tail_->curvature());
          }
        }
      });
    }
    solution_.bias = std::move(deeper);
    tail_.emplace(problem_, distribution_, drift_bias_, fall_rate_, levels - 1);
  }

  /// A step up from the top earns the tail's first step, and comes back in the same phase.
  LineEquations equations() const {
    LineEquations equations(problem_, solution_.bias.levels());
    for (std::size_t phase = 0; tail_ && phase < distribution_.size(); ++phase) {
      const double up = problem_.chain.level_rates[phase].up;
      equations.time_above[phase] = up / fall_rate_;
      equations.earned_above[phase] = up * (tail_->curvature() + tail_->slope(phase, 0));
    }
    return equations;
  }

  /// Cycles until the tolerance is met or only more levels can help. Returns false if it stalls.
  bool converge() {
    LineMultigrid multigrid(equations(), hierarchy_, options_);
    const double spare =
        options_.memory_left() - bytes_for(static_cast<double>(solution_.bias.top()));
    return control_.run(multigrid, solution_, spare, [&] {
      examine();
      if (!is_solved() && std::isfinite(certificate_.solver_ratio)) saved_.save_if_due(solution_);
      const bool needs_levels = certificate_.tail_ratio > ratio_needed_ &&
                                certificate_.tail_ratio > 2 * certificate_.solver_ratio;
      return Standing{certificate_.solver_ratio / ratio_needed_, is_solved() || needs_levels};
    });
  }

  void examine(double least_scale = 0) {
    Lines<>& bias = solution_.bias;
    problem_.phases().fetch_ghosts(bias[0], bias.stride());
    std::vector<TailFit<double>> fits;
    if (tail_) {
      std::vector<double> base(bias.phases());
      for (std::size_t phase = 0; phase < base.size(); ++phase)
        base[phase] = bias[phase][bias.top()];
      fits = fit_tail<double>(problem_, *tail_, bias.top(), base, solution_.gain);
    }
    certificate_ = certify<double>(problem_, solution_, fits, decay_, least_scale);
    if (certificate_.mean.error_bound < result_.rewards.front().error_bound)
      result_.rewards.front() = certificate_.mean;
    result_.summary.states = problem_.phases().total() * bias.levels();
    result_.summary.iterations = control_.cycles();
    options_.report(fmt::format("{} states, cycle {}, residual {:.1e}", result_.summary.states,
                                control_.cycles(),
                                std::max(certificate_.solver_ratio, certificate_.tail_ratio)));
  }

  bool is_solved() const { return result_.rewards.front().meets(options_.tolerance); }

  void conclude() {
    // A tiny mean whose digits cannot be had can still be shown to be tiny.
    for (const double scale : {1e-24, 1e-12, 1.0}) {
      if (!result_.rewards.front().is_known() && !problem_.communicator().out_of_time(options_))
        examine(scale);
    }
    result_.summary.conclude(is_solved(), options_);
  }

  const ExcessProblem& problem_;
  const SolveOptions& options_;
  SavedBias& saved_;
  Solution& result_;
  double ratio_needed_;
  Hierarchy hierarchy_;
  std::unique_ptr<ShellSolver> shell_solver_;
  CycleControl control_;
  PoissonSolution<> solution_;
  Certificate certificate_;

  // The remaining members serve only an unlimited chain.
  std::vector<double> distribution_;
  std::vector<double> drift_bias_;
  double fall_rate_ = 0;
  TailDecay decay_;
  std::optional<QuadraticTail<double>> tail_;
};

}  // namespace

Solution solve_iteratively(const ExcessProblem& problem, const SolveOptions& options,
                           SavedBias& saved) {
  Solution result = unsolved_mean();
  result.summary.method = "line multigrid";
  try {
    IterativeSolver solver(problem, options, saved, result);
    problem.chain.max_level ? solver.solve_limited() : solver.solve_unlimited();
  } catch (const LimitError&) {
    result.summary.conclude(false, options);
  }
  return result;
}

double iterative_work(const ExcessProblem& problem, double tolerance) {
  const std::size_t top = problem.least_top_level();
  const double added = problem.chain.max_level
                           ? 0
                           : DepthForecast(problem.chain).levels_to_add(top, -std::log(tolerance));
  constexpr double work_for_a_state = 2000;
  constexpr double work_to_set_up = 3e6;
  return work_to_set_up + work_for_a_state * static_cast<double>(problem.phases().total()) *
                              (static_cast<double>(top) + added);
}

double least_iterative_bytes(double phases, double levels) {
  return phases * (bytes_for_a_phase + (levels + Lines<>::padding) * sizeof(double));
}

}  // namespace sojourn::qbd
