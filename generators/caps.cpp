#include "generators/caps.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "engine/rounding.hpp"
#include "generators/truncation.hpp"

namespace sojourn {
namespace {

// The shares of the tolerance.
constexpr double share_of_the_caps = 0.8;
constexpr double share_of_the_solver = 0.15;

constexpr double safety_factor = 4;
/// By chance a cap may have little effect just where it is tried.
constexpr double least_sensitivity = 0.1;
constexpr double least_cap = 3;
/// Below this harm, errors are about in proportion to it.
constexpr double mild_harm = 0.05;
/// One step of the cut lowers the error by a decibel.
constexpr double log_step = 0.2302585;

/// A packet that is turned away would have mattered until its queue had emptied. For a lone queue
/// the harm is about the relative error of the mean count.
double harm_of(double overflow, double cap) { return overflow * (cap + 2); }

/// What is known of one queue's tail.
struct Tail {
  double log_decay = 0;
  double cap = least_cap;
  double overflow = 0;
  /// The worst relative error of any measure, for each unit of harm.
  double sensitivity = 1;
  double rare_backlog = 0;

  /// As in an M/M/1 queue.
  static Tail guessed(double decay) {
    const double log_decay = std::log(std::clamp(decay, 1e-6, 1 - 1e-12));
    const auto overflow_at = [&](double cap) {
      return std::expm1(log_decay) * std::exp(log_decay * cap) / std::expm1(log_decay * (cap + 1));
    };
    const double cap = least_cut_with(least_cap, [&](double larger) {
      return harm_of(overflow_at(larger), larger) <= mild_harm;
    });
    return {log_decay, cap, overflow_at(cap)};
  }

  double harm() const { return harm_of(overflow, cap); }

  /// A tail that is longer than the cap holds more than the overflow shows.
  double error_at(double larger) const {
    const double length = std::max(-1 / log_decay, rare_backlog);
    return safety_factor * sensitivity * std::max(1.0, length / larger) *
           harm_of(overflow * std::exp(log_decay * (larger - cap)), larger);
  }

  double error() const { return error_at(cap); }

  double cap_for(double wanted_error) const {
    return least_cut_with(cap, [&](double larger) { return error_at(larger) <= wanted_error; });
  }

  void observe(double new_cap, double new_overflow) {
    if (new_cap > cap && overflow > 0 && new_overflow > 0) {
      // Other caps sway the overflow too, so one solve may not change the decay by much.
      log_decay = std::clamp(std::log(new_overflow / overflow) / (new_cap - cap), 2 * log_decay,
                             log_decay / 4);
    }
    cap = new_cap;
    overflow = new_overflow;
  }
};

class CapSearch {
 public:
  CapSearch(const CappedChains& chains, const SolveOptions& options)
      : chains_(&chains),
        options_(&options),
        // Below this, rounding would spoil whatever a larger chain gained.
        tolerance_(std::clamp(options.tolerance, 1e-13, 0.01)) {
    for (const double decay : chains.decays) tails_.push_back(Tail::guessed(decay));
    for (std::size_t i = 0; i < chains.rare_backlogs.size(); ++i) {
      tails_[i].rare_backlog = chains.rare_backlogs[i];
    }
  }

  /// Its cut is the fall of the error, which the caps share out by their tails.
  Truncation truncation(Uncapped& reached) {
    return {.log_excess = [this](double cut) { return log_excess(cut); },
            .effort = [this](double cut) { return effort_for(log_excess(cut)); },
            .solve =
                [this, &reached](std::size_t cut, bool is_pilot) {
                  descend(static_cast<double>(cut), is_pilot);
                  reached = result();
                  return excess();
                }};
  }

  Effort effort_for(double log_of_excess) const {
    constexpr double with_pilots = 1.5;
    Effort effort = chains_->effort(caps_for(std::exp(log_of_excess) * allowance()));
    effort.seconds *= with_pilots;
    return effort;
  }

  /// Finds small caps whose harm is mild, and then raises one at a time to learn what it does.
  void calibrate() {
    check_prospects();
    solve(present_caps(), rough_tolerance());
    for (Caps caps = present_caps();; solve(caps, rough_tolerance())) {
      for (std::size_t i = 0; i < caps.size(); ++i) {
        if (tails_[i].harm() > 2 * mild_harm) caps[i] += caps[i] / 2;
      }
      if (caps == present_caps()) break;
      check_prospects();
    }
    for (std::size_t queue = 0; queue < tails_.size(); ++queue) calibrate(queue);
  }

  Uncapped result() const {
    Uncapped uncapped{measures_, present_caps()};
    for (BoundedValue& measure : uncapped.measures) {
      measure.error_bound += error() * std::abs(measure.value);
      measure.kind = BoundKind::estimated;
    }
    return uncapped;
  }

 private:
  double allowance() const { return share_of_the_caps * tolerance_; }
  double fine_tolerance() const { return share_of_the_solver * tolerance_; }
  double excess() const { return error() / allowance(); }

  double error() const {
    return std::accumulate(tails_.begin(), tails_.end(), 0.0,
                           [](double sum, const Tail& tail) { return sum + tail.error(); });
  }

  /// Enough to tell apart the change that raising any one cap makes.
  double rough_tolerance() const {
    const double least_harm = std::ranges::min(tails_, {}, &Tail::harm).harm();
    return std::max(fine_tolerance(), std::min(least_harm, mild_harm) / 100);
  }

  double log_excess(double cut) const {
    return std::log(excess() + negligible) - (cut - last_cut_) * log_step;
  }

  Caps present_caps() const { return caps_for(std::numeric_limits<double>::infinity()); }

  /// Equal shares of the error give the fewest states. What whole caps leave over is handed on,
  /// from the steepest tail to the flattest.
  Caps caps_for(double wanted_error) const {
    std::vector<std::size_t> order(tails_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t i) { return tails_[i].log_decay; });
    Caps caps(tails_.size());
    auto sharing = static_cast<double>(tails_.size());
    for (const std::size_t i : order) {
      const double cap = tails_[i].cap_for(wanted_error / sharing--);
      wanted_error -= tails_[i].error_at(cap);
      caps[i] = static_cast<std::size_t>(cap);
    }
    return caps;
  }

  /// Gives up at once if even a hopeful forecast of the last solve is beyond the limits.
  void check_prospects() const {
    constexpr double hopeful_log_excess = 3;
    if (refusal_of("", effort_for(hopeful_log_excess), *options_)) {
      check_reach("the chain", effort_for(0), *options_);
    }
  }

  /// Returns the largest relative change of a measure, with what the solver may hide of it.
  double solve(const Caps& caps, double tolerance) {
    check_reach("the chain", chains_->effort(caps), *options_);
    CappedSolve solved = chains_->solve(caps, tolerance);
    double change = 0;
    for (std::size_t m = 0; m < measures_.size(); ++m) {
      const BoundedValue& before = measures_[m];
      const BoundedValue& after = solved.measures[m];
      const double most =
          std::abs(after.value - before.value) + after.error_bound + before.error_bound;
      if (most > negligible) change = worse(change, most / std::abs(after.value));
    }
    const auto is_finite = [](double overflow) { return std::isfinite(overflow); };
    if (!std::isfinite(change) || !std::ranges::all_of(solved.overflows, is_finite)) {
      throw OutOfReach(Outcome::breakdown, "the error that the caps cause could not be estimated");
    }
    for (std::size_t i = 0; i < caps.size(); ++i) {
      // A guess is no observation, and tells nothing of the decay.
      if (measures_.empty()) tails_[i].overflow = 0;
      tails_[i].observe(static_cast<double>(caps[i]), std::max(0.0, solved.overflows[i]));
    }
    measures_ = std::move(solved.measures);
    last_tolerance_ = tolerance;
    return change;
  }

  void calibrate(std::size_t queue) {
    Tail& tail = tails_[queue];
    const double first_harm = tail.harm();
    if (first_harm == 0) return;
    const double tolerance = last_tolerance_;
    double change = 0;
    // An overflow that does not fall at all is the solver's noise.
    constexpr int most_raises = 12;
    for (int raise = 0; raise < most_raises && tail.harm() > first_harm / 2; ++raise) {
      check_prospects();
      Caps caps = present_caps();
      caps[queue] =
          static_cast<std::size_t>(std::min(tail.cap_for(tail.error() / 6), 2 * tail.cap));
      change += solve(caps, tolerance);
    }
    tail.sensitivity =
        std::max(change / std::max(first_harm - tail.harm(), first_harm / 2), least_sensitivity);
    // That was learnt on the tail in sight. A flatter one has more packets beyond each at the cap.
    tail.sensitivity *= std::max(1.0, tail.rare_backlog * std::expm1(-tail.log_decay));
  }

  void descend(double cut, bool is_pilot) {
    const double aim = std::exp(log_excess(cut)) * allowance();
    // Tails flatten as they go on, so a long step aims low. That costs less than a second step.
    const Caps caps = caps_for(aim * std::pow(std::min(1.0, aim / error()), 0.1));
    const double tolerance = is_pilot ? std::max(fine_tolerance(), aim / 30) : fine_tolerance();
    last_cut_ = cut;
    if (caps == present_caps() && (is_pilot || last_tolerance_ <= tolerance)) return;
    const double expected = error() / safety_factor + last_tolerance_ + tolerance;
    const double surprise = solve(caps, tolerance) / expected;
    for (Tail& tail : tails_) tail.sensitivity *= std::max(1.0, surprise);
  }

  const CappedChains* chains_;
  const SolveOptions* options_;
  double tolerance_;
  std::vector<Tail> tails_;
  /// Of the last solve.
  std::vector<BoundedValue> measures_;
  double last_tolerance_ = 0;
  double last_cut_ = 2;
};

}  // namespace

std::string describe_caps(const Caps& caps) {
  return fmt::format("caps of {} packets", fmt::join(caps, ", "));
}

double overflow_for_error(double error, std::size_t cap) {
  return error / (safety_factor * least_sensitivity * harm_of(1, static_cast<double>(cap)));
}

Effort forecast_effort(const CappedChains& chains, const SolveOptions& options) {
  return CapSearch(chains, options).effort_for(0);
}

void solve_capped(const CappedChains& chains, const SolveOptions& options, Uncapped& reached) {
  CapSearch search(chains, options);
  search.calibrate();
  reached = search.result();
  Truncation truncation = search.truncation(reached);
  solve_truncated(truncation, options);
}

}  // namespace sojourn
