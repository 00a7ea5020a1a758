// Above its top level an unlimited chain's bias is continued by a formula. At m levels above the
// top,
//
//     h(phase, m) = base(phase) + slope(phase) m + curvature m^2
//
// solves Poisson's equation exactly for the right base. What the true bias adds to this dies out
// with m however heavy the load, so a nearly unstable chain needs no more levels than any other.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "engine/analysis/qbd/poisson_equation.hpp"
#include "engine/core/precision.hpp"

namespace sojourn::qbd {

template <class Real>
class QuadraticTail {
 public:
  /// The bias of the drift says how much further than on average the level will rise from each
  /// phase. With the phases' generator A it solves A drift_bias + drift + fall_rate = 0, where
  /// `fall_rate` is the mean rate at which a high level falls. It may cover ghosts.
  QuadraticTail(const ExcessProblem& problem, std::span<const Real> distribution,
                std::vector<Real> drift_bias, Real fall_rate, std::size_t top)
      : drift_bias_(std::move(drift_bias)), fall_rate_(fall_rate), curvature_(1 / (2 * fall_rate)) {
    forcing_.reserve(distribution.size());
    for (std::size_t phase = 0; phase < distribution.size(); ++phase) {
      const Real up = problem.chain.level_rates[phase].up;
      const Real down = problem.chain.level_rates[phase].down_limit;
      forcing_.push_back(problem.reward(phase, top) +
                         curvature_ * (2 * (up - down) * drift_bias_[phase] + up + down));
      gain_if_flat_ += distribution[phase] * forcing_.back();
    }
    gain_if_flat_ = problem.communicator().sum(gain_if_flat_);
  }

  std::span<const Real> drift_bias() const { return drift_bias_; }
  Real fall_rate() const { return fall_rate_; }
  Real curvature() const { return curvature_; }

  /// The reward whose bias, for the phases alone, is the base when `common_slope` is 0.
  std::span<const Real> forcing() const { return forcing_; }

  /// The part of the slope that all phases share, which the gain decides.
  Real common_slope(Real gain) const { return (gain_if_flat_ - gain) / fall_rate_; }

  Real slope(std::size_t phase, Real gain) const {
    return common_slope(gain) + 2 * curvature_ * drift_bias_[phase];
  }

 private:
  std::vector<Real> drift_bias_;
  Real fall_rate_;
  Real curvature_;
  std::vector<Real> forcing_;
  Real gain_if_flat_ = 0;
};

/// At m levels above the top, a residual is at most constant + growth * m.
struct LinearBound {
  double constant = 0;
  double growth = 0;
};

/// One phase of a continuation, as the certificate needs it.
template <class Real>
struct TailFit {
  /// The bias one level above the top, less the bias at the top.
  Real first_step = 0;
  double first_step_error = 0;
  /// At m levels above the top, the residual is at most residual + residual_growth * m.
  double residual = 0;
  double residual_growth = 0;
  /// Two bounds on what a term beyond the quadratic adds to that. Either of them holds.
  std::array<LinearBound, 2> further{};
};

/// Evaluates the quadratic continuation through `base`, which covers the ghosts, in the own phases.
/// Rounding is allowed for.
template <class Real>
std::vector<TailFit<Real>> fit_tail(const ExcessProblem& problem, const QuadraticTail<Real>& tail,
                                    std::size_t top, std::span<const Real> base, Real gain);

}  // namespace sojourn::qbd
