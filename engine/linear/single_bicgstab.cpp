// BiCGStab in single precision, between the two sweeps of an incomplete factorisation. One run
// gains only a few digits, so iterative refinement repeats it on residuals that are exact.
#include <memory>

#include "engine/linear/methods.hpp"
#include "engine/linear/single_passes.hpp"
#include "engine/linear/single_split.hpp"

namespace sojourn {
namespace {

using Slice = SingleSplit::Slice;

/// Once the residual has fallen by this factor, which is some ten roundings of a float, the
/// recurrence no longer follows the true residual.
constexpr double deepest_fall = 1e-6;
/// The recurrence also loses the true residual below this share of the solution.
constexpr double noise = 1e-6;

/// Weights that lie further apart would take more than half of the exponents of a float.
constexpr double widest_range = 1e20;

struct Survey {
  double lightest = std::numeric_limits<double>::infinity();
  double heaviest = 0;
  double capacity = 0;
  std::size_t sink = 0;

  Survey operator+(const Survey& other) const {
    Survey both = other.capacity > capacity ? other : *this;
    both.lightest = std::min(lightest, other.lightest);
    both.heaviest = std::max(heaviest, other.heaviest);
    return both;
  }
};

class SingleBiCgStab final : public LinearSolver {
 public:
  SingleBiCgStab(const SparseOperator& flows, FactorOptions options)
      : flows_(flows), split_(flows, options) {
    for (Singles* vector : {&r_, &w_, &u_, &d_, &t_, &v_, &s_}) vector->resize(split_.states());
    passes_ = {r_.data(), u_.data(), d_.data(), t_.data(),
               v_.data(), s_.data(), w_.data(), retained()};
  }

  bool adapts() const override { return false; }

  /// The first guess is where a sweep takes the first state's flow. Most distributions lie on a
  /// small part of the states, to which the sweeps would first have to carry an even start.
  Vector first_guess() override {
    Vector distribution(split_.states());
    split_.for_each_slice([&](const Slice& slice) {
      slice.for_each_state([t = t_.data()](std::size_t i) { t[i] = i == 0 ? 1 : 0; });
      if (slice.part.begin == 0) slice.sweep_up(t_);
      slice.for_each_state([&](std::size_t i) { distribution[i] = t_[i] * amount_for_a_flow(i); });
    });
    return distribution;
  }

  void solve(Vector& residual, const Vector& weights, Vector& solution,
             ConvergenceMonitor& monitor) override {
    // Residuals and their weights share the range of a float.
    const double root = std::sqrt(fit_to(weights));
    const double unit = monitor.norm() / root;
    const auto imbalance = split_.sum_slices([&](const Slice& slice) {
      slice.for_each_state([&](std::size_t i) {
        r_[i] = static_cast<float>(residual[i] * scale(i) / unit);
        w_[i] = static_cast<float>(weights[i] / (scale(i) * root));
        u_[i] = 0;
      });
      slice.sweep_down(r_);
      return passes_.run(Pass::imbalance, slice.part.begin, slice.part.end);
    });
    balance(r_, imbalance.sums.back());
    iterate(monitor);
    split_.for_each_slice([&](const Slice& slice) {
      slice.for_each_state(
          [&, unit](std::size_t i) { solution[i] += unit * u_[i] * amount_for_a_flow(i); });
    });
  }

 private:
  const float* retained() const { return split_.diagonals().retained.data(); }

  double scale(std::size_t state) const { return scales_.empty() ? 1 : scales_[state]; }

  double amount_for_a_flow(std::size_t state) const {
    return split_.diagonals().visits[state] / flows_.exit_rates()[state] / scale(state);
  }

  /// Chooses the sink, and new scales if the weights have spread too far. Returns the largest of
  /// the weights as they are scaled.
  double fit_to(const Vector& weights) {
    const Survey survey = sum_entries(weights.size(), [&, c = retained()](std::size_t i) {
      const double weight = weights[i] / scale(i);
      return Survey{weight, weight, c[i] / weight, i};
    });
    sink_ = survey.sink;
    const double range = survey.heaviest / survey.lightest;
    if (range < widest_range || !std::isfinite(range)) return survey.heaviest;
    Vector factors(weights.size());
    scales_.resize(weights.size(), 1);
    // Powers of two change no digit.
    for_each_entry(weights.size(), [&](std::size_t i) {
      factors[i] = std::ldexp(1 / scales_[i], std::ilogb(weights[i]));
      scales_[i] *= factors[i];
    });
    split_.rescale(factors);
    return fit_to(weights);
  }

  /// A residual sums to 0. The rounding of a sweep spoils that, and since no step can mend it, the
  /// recurrence would chase it for ever.
  void balance(Singles& swept, double imbalance) const {
    swept[sink_] -= static_cast<float>(imbalance / retained()[sink_]);
  }

  void iterate(ConvergenceMonitor& monitor) {
    const PassTotals start = start_product(Pass::start);
    const auto goes_on = [&, norm_unit = monitor.norm()](const PassTotals& totals) {
      const auto [residual, solution] = totals.maxima;
      const double norm = std::isfinite(totals.sums[0]) ? residual : std::abs(totals.sums[0]);
      return monitor.goes_on(norm * norm_unit) && norm > deepest_fall * start.maxima[0] &&
             norm > noise * solution;
    };
    for (double rho = start.sums[0];;) {
      passes_.alpha = static_cast<float>(rho / finish_product(d_, v_, Pass::finish_first).sums[0]);
      if (!std::isfinite(passes_.alpha)) return;
      const PassTotals halfway = start_product(Pass::half_step);
      if (!goes_on(halfway)) return;

      const auto [s_r, s_s, r_r, shadow_s, imbalance] =
          finish_product(r_, s_, Pass::finish_second).sums;
      passes_.omega = static_cast<float>(choose_omega(s_r, s_s, r_r));
      // The next rho follows from products that are known, so one pass takes this step and turns.
      const double next_rho = halfway.sums[0] - passes_.omega * shadow_s;
      passes_.beta = static_cast<float>(next_rho / rho * passes_.alpha / passes_.omega);
      if (!std::isfinite(passes_.beta)) return;
      const PassTotals whole = start_product(Pass::whole_step);
      if (!goes_on(whole)) return;
      rho = whole.sums[0];
    }
  }

  /// The pass puts the vector that is to be multiplied into `t_`, which a sweep then preconditions.
  PassTotals start_product(Pass pass) {
    return split_.sum_slices([&](const Slice& slice) {
      const PassTotals totals = passes_.run(pass, slice.part.begin, slice.part.end);
      slice.sweep_up(t_);
      return totals;
    });
  }

  PassTotals finish_product(const Singles& vector, Singles& product, Pass pass) {
    const PassTotals totals = split_.sum_slices([&](const Slice& slice) {
      slice.finish_product(vector, t_, product);
      return passes_.run(pass, slice.part.begin, slice.part.end);
    });
    balance(product, totals.sums.back());
    return totals;
  }

  const SparseOperator& flows_;
  SingleSplit split_;
  /// SinglePasses says what these vectors hold.
  Singles r_, w_, u_, d_, t_, v_, s_;
  SinglePasses passes_{};
  /// The scales are empty as long as all flows that count fit the range of a float.
  Vector scales_;
  /// The sink is the state in which an imbalance weighs least.
  std::size_t sink_ = 0;
};

}  // namespace

std::unique_ptr<LinearSolver> make_single_bicgstab(const SparseOperator& flows,
                                                   FactorOptions options) {
  return std::make_unique<SingleBiCgStab>(flows, options);
}

}  // namespace sojourn
