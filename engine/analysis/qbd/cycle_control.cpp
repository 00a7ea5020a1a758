#include "engine/analysis/qbd/cycle_control.hpp"

#include <cmath>
#include <limits>

#include "engine/analysis/qbd/anderson.hpp"
#include "engine/analysis/qbd/shell_cycles.hpp"

namespace sojourn::qbd {
namespace {

/// Judging costs about half a cycle, so it waits for the cycle that is expected to be the last.
constexpr int longest_wait = 4;

/// Notices when a run has stopped halving its error.
class Progress {
 public:
  explicit Progress(double log_rate = 0) : log_rate_(log_rate) {}

  void record(double error_ratio, double gain, int cycles) {
    // While a tiny gain is still falling towards its size, every relative error stays near 1.
    const bool gain_moves = std::abs(gain) < least_gain_ / 10 && std::isfinite(error_ratio);
    least_gain_ = gain_moves ? std::abs(gain) : least_gain_;
    cycles_without_ = (error_ratio < best_ / 2 || gain_moves) ? 0 : cycles_without_ + cycles;
    if (cycles_without_ == 0) best_ = error_ratio;
    if (std::isfinite(last_)) log_rate_ = std::log(error_ratio / last_) / cycles;
    last_ = error_ratio;
  }

  double log_rate() const { return log_rate_; }
  int cycles_without_progress() const { return cycles_without_; }

  int cycles_to_go() const {
    const double cycles = std::ceil(std::log(last_) / -log_rate_);
    return cycles < longest_wait && log_rate_ < 0 ? std::max(1, static_cast<int>(cycles))
                                                  : longest_wait;
  }

 private:
  static constexpr double infinity = std::numeric_limits<double>::infinity();
  double best_ = infinity;
  double least_gain_ = infinity;
  double last_ = std::numeric_limits<double>::quiet_NaN();
  double log_rate_;
  int cycles_without_ = 0;
};

std::optional<Anderson> acceleration_within(double bytes, const PhaseProcess& phases,
                                            const Lines<>& lines) {
  constexpr double most_steps = 6;
  const double steps = phases.communicator().min(
      std::min(most_steps, bytes / static_cast<double>(2 * lines.all().size_bytes())));
  if (steps < 2) return std::nullopt;
  return Anderson(phases, static_cast<std::size_t>(steps));
}

/// Takes the steps of one run.
class Stepper {
 public:
  Stepper(LineMultigrid& multigrid, PoissonSolution<>& solution, ShellSolver* solver,
          const SolveOptions& options)
      : multigrid_(multigrid), solution_(solution) {
    if (solver != nullptr) shell_.emplace(multigrid, solution, *solver, options);
  }

  void accelerate(double spare_bytes) {
    if (anderson_) return;
    anderson_ = acceleration_within(spare_bytes, multigrid_.phases(), solution_.bias);
  }

  /// Returns the cycles that it took.
  std::size_t step(bool over_relax) {
    if (anderson_) anderson_->before_step(solution_);
    if (!shell_) multigrid_.cycle(solution_, over_relax);
    const std::size_t cycles = shell_ ? shell_->advance(over_relax) : 1;
    if (anderson_) {
      anderson_->after_step(solution_, std::abs(solution_.gain) * multigrid_.step_time());
    }
    return cycles;
  }

 private:
  LineMultigrid& multigrid_;
  PoissonSolution<>& solution_;
  std::optional<ShellCycles> shell_;
  std::optional<Anderson> anderson_;
};

}  // namespace

bool CycleControl::run(LineMultigrid& multigrid, PoissonSolution<>& solution, double spare_bytes,
                       const std::function<Standing()>& judge) {
  const Communicator& communicator = multigrid.communicator();
  Stepper stepper(multigrid, solution, solver_, options_);
  Progress progress(log_rate_);
  for (int wait = 2;; wait = progress.cycles_to_go()) {
    if (care_ == Care::accelerated) stepper.accelerate(spare_bytes);
    for (int step = 0; step < wait && !communicator.out_of_time(options_); ++step) {
      cycles_ += stepper.step(care_ == Care::over_relaxed);
    }
    const Standing standing = judge();
    if (standing.is_done) return true;
    if (communicator.out_of_time(options_)) return false;

    progress.record(standing.error_ratio, solution.gain, wait);
    log_rate_ = progress.log_rate();
    constexpr int last_patience = 48;
    const int patience = care_ == Care::accelerated ? last_patience : longest_wait;
    if (progress.cycles_without_progress() < patience && std::isfinite(standing.error_ratio))
      continue;
    if (care_ == Care::accelerated) return false;
    care_ = care_ == Care::over_relaxed ? Care::plain : Care::accelerated;
    progress = Progress();
    if (!std::isfinite(standing.error_ratio)) {
      solution.bias.set_to_zero();
      solution.gain = 0;
    }
  }
}

}  // namespace sojourn::qbd
