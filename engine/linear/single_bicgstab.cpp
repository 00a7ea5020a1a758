// BiCGStab in single precision, between the two sweeps of an incomplete factorisation.
// Memory sets its pace, so each pass over the vectors does all that it can. One run gains only a
// few digits; refinement repeats it on residuals that are exact.
#include <memory>

#include "engine/linear/lane_sums.hpp"
#include "engine/linear/methods.hpp"
#include "engine/linear/single_split.hpp"

namespace sojourn {
namespace {

using Slice = SingleSplit::Slice;

/// Past this fall, the recurrence no longer follows the true residual.
constexpr double deepest_fall = 1e-6;
/// Nor does it below this share of the solution.
constexpr double noise = 1e-6;

constexpr double widest_spread = 1e20;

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

/// Noise; see bicgstab.cpp.
float shadow(std::size_t i) {
  std::uint32_t bits = (static_cast<std::uint32_t>(i) + 1) * 0x9E3779B9U;
  bits = (bits ^ (bits >> 15U)) * 0x85EBCA6BU;
  return static_cast<float>(static_cast<std::int32_t>(bits)) * 0x1p-31F;
}

class SingleBiCgStab final : public LinearSolver {
 public:
  SingleBiCgStab(const SparseOperator& flows, FactorOptions options)
      : flows_(flows), split_(flows, options) {
    for (Singles* vector : {&r_, &w_, &u_, &d_, &t_, &v_, &s_}) vector->resize(split_.states());
  }

  bool adapts() const override { return false; }

  /// Where a sweep takes the first state's flow. Most distributions lie on a small part of the
  /// states, to which the sweeps would first have to carry an even start.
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
      return sum_in_lanes(slice.part, [r = r_.data(), c = retained()](std::size_t i) {
        return Terms<1>{{r[i] * c[i]}};
      });
    });
    balance(r_, imbalance.sums[0]);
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
    const double spread = survey.heaviest / survey.lightest;
    if (spread < widest_spread || !std::isfinite(spread)) return survey.heaviest;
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
    const float* const w = w_.data();
    const float* const c = retained();
    float* const r = r_.data();
    float* const t = t_.data();
    float* const u = u_.data();
    float* const d = d_.data();
    float* const v = v_.data();
    float* const s = s_.data();
    const auto measure = [=](std::size_t i) {
      const float left = r[i] * w[i];
      return Terms<1, 2>{{shadow(i) * left}, {std::abs(left), std::abs(u[i] * w[i])}};
    };
    const Totals<1, 2> start = start_product([=](std::size_t i) {
      t[i] = d[i] = r[i];
      return measure(i);
    });
    const auto goes_on = [&, norm_unit = monitor.norm()](const Totals<1, 2>& totals) {
      const auto [residual, solution] = totals.maxima;
      const double norm = std::isfinite(totals.sums[0]) ? residual : std::abs(totals.sums[0]);
      return monitor.goes_on(norm * norm_unit) && norm > deepest_fall * start.maxima[0] &&
             norm > noise * solution;
    };
    for (double rho = start.sums[0];;) {
      const auto first = finish_product(d_, v_, [=](std::size_t i) {
        v[i] += t[i];
        return Terms<2>{{shadow(i) * (v[i] * w[i]), v[i] * c[i]}};
      });
      const auto alpha = static_cast<float>(rho / first[0]);
      if (!std::isfinite(alpha)) return;
      const Totals<1, 2> halfway = start_product([=](std::size_t i) {
        u[i] += alpha * t[i];
        t[i] = r[i] -= alpha * v[i];
        return measure(i);
      });
      if (!goes_on(halfway)) return;

      const auto [mixed, of_effect, of_residual, of_shadow, imbalance] =
          finish_product(r_, s_, [=](std::size_t i) {
            const float effect = (s[i] += t[i]) * w[i];
            const float left = r[i] * w[i];
            return Terms<5>{
                {effect * left, effect * effect, left * left, shadow(i) * effect, s[i] * c[i]}};
          });
      const auto omega = static_cast<float>(stabilising_length(mixed, of_effect, of_residual));
      // The next rho follows from products that are known, so one pass takes this step and turns.
      const double next_rho = halfway.sums[0] - omega * of_shadow;
      const auto beta = static_cast<float>(next_rho / rho * alpha / omega);
      if (!std::isfinite(beta)) return;
      const Totals<1, 2> whole = start_product([=](std::size_t i) {
        u[i] += omega * t[i];
        r[i] -= omega * s[i];
        t[i] = d[i] = r[i] + beta * (d[i] - omega * v[i]);
        return measure(i);
      });
      if (!goes_on(whole)) return;
      rho = whole.sums[0];
    }
  }

  /// `terms_of` puts the vector that is to be multiplied into `t_`, which becomes its step.
  template <class TermsOf>
  Totals<1, 2> start_product(const TermsOf& terms_of) {
    return split_.sum_slices([&](const Slice& slice) {
      const Totals<1, 2> totals = sum_in_lanes(slice.part, terms_of);
      slice.sweep_up(t_);
      return totals;
    });
  }

  /// `terms_of` must add the step `t_` to `effect`. Its last term is that of the imbalance.
  template <class TermsOf>
  auto finish_product(const Singles& vector, Singles& effect, const TermsOf& terms_of)
      -> decltype(sum_in_lanes({}, terms_of).sums) {
    const auto totals = split_.sum_slices([&](const Slice& slice) {
      slice.finish_product(vector, t_, effect);
      return sum_in_lanes(slice.part, terms_of);
    });
    balance(effect, totals.sums.back());
    return totals.sums;
  }

  const SparseOperator& flows_;
  SingleSplit split_;
  /// The residual, its weights, the solution's flows, the direction, the step, and the effects of
  /// the steps for the direction and for the residual.
  Singles r_, w_, u_, d_, t_, v_, s_;
  /// Empty as long as all flows that count fit the range of a float.
  Vector scales_;
  /// The state in which an imbalance weighs least.
  std::size_t sink_ = 0;
};

}  // namespace

std::unique_ptr<LinearSolver> make_single_bicgstab(const SparseOperator& flows,
                                                   FactorOptions options) {
  return std::make_unique<SingleBiCgStab>(flows, options);
}

}  // namespace sojourn
