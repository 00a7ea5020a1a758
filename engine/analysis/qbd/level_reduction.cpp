#include "engine/analysis/qbd/level_reduction.hpp"

namespace sojourn::qbd {

using Eigen::Index;

std::size_t likely_level(const Qbd& chain, std::size_t top, const Communicator& communicator) {
  const std::vector<double> distribution = chain.phases->distribution();
  const auto rises = [&](std::size_t level) {
    double drift = 0;
    for (std::size_t phase = 0; phase < distribution.size(); ++phase) {
      drift += distribution[phase] *
               (chain.level_rates[phase].up - chain.level_rates[phase].down(level));
    }
    return communicator.sum(drift) > 0;
  };
  std::size_t low = 0;
  for (std::size_t high = top; low < high;) {
    const std::size_t middle = (low + high) / 2;
    if (rises(middle)) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

template <class Real>
LevelReduction<Real>::LevelReduction(const Qbd& chain, std::size_t top,
                                     std::span<const Real> time_above, const SolveOptions& options,
                                     const Matrix& returns)
    : top_(static_cast<Index>(top)),
      pivot_level_(static_cast<Index>(likely_level(chain, top, Communicator::alone()))),
      pivot_phase_(static_cast<Index>(chain.phases->likeliest())),
      up_(chain.phases->size()),
      down_(top + 1, chain.phases->size()),
      fundamental_(top + 1),
      passage_times_(Matrix::Ones(top_ + 1, up_.size())) {
  for (Index phase = 0; phase < up_.size(); ++phase) {
    up_(phase) = chain.level_rates[phase].up;
    for (Index n = 0; n <= top_; ++n) down_(n, phase) = chain.level_rates[phase].down(n);
    if (!time_above.empty()) passage_times_(top_, phase) += time_above[phase];
  }

  // The rates of changing phase by way of the levels already eliminated.
  const Matrix direct = dense_rates<Real>(chain.phases->generator);
  Matrix by_higher = Matrix::Zero(up_.size(), up_.size());
  Matrix by_lower = by_higher;
  if (returns.size() > 0) by_higher = up_.asDiagonal() * returns;
  for (Index n = top_; n > pivot_level_; --n) {
    options.check_time();
    fundamental_[n] = fundamental_matrix<Real>(direct + by_higher, down_.row(n));
    by_higher = up_.asDiagonal() * fundamental_[n] * down_.row(n).asDiagonal();
  }
  for (Index n = 0; n < pivot_level_; ++n) {
    options.check_time();
    fundamental_[n] = fundamental_matrix<Real>(direct + by_lower, up_);
    by_lower = down_.row(n + 1).asDiagonal() * fundamental_[n] * up_.asDiagonal();
  }

  // The last block is singular. An exit from the pivot state changes nothing once its bias is 0.
  const Matrix at_pivot = direct + by_higher + by_lower;
  const Real leaving = at_pivot.row(pivot_phase_).sum();
  Vector exits = Vector::Zero(up_.size());
  exits(pivot_phase_) = leaving > 0 ? leaving : Real{1};
  fundamental_[pivot_level_] = fundamental_matrix(at_pivot, exits);
  accumulate(passage_times_);
}

template <class Real>
void LevelReduction<Real>::accumulate(Matrix& by_level) const {
  Vector earned(up_.size());
  const auto pass = [&](Index n) {
    earned = by_level.row(n);
    if (n >= pivot_level_ && n < top_) earned += up_.cwiseProduct(by_level.row(n + 1).transpose());
    if (n <= pivot_level_ && n > 0) earned += down_.row(n).cwiseProduct(by_level.row(n - 1));
    by_level.row(n) = fundamental_[n].lazyProduct(earned);
  };
  for (Index n = top_; n > pivot_level_; --n) pass(n);
  for (Index n = 0; n <= pivot_level_; ++n) pass(n);
}

template <class Real>
void LevelReduction<Real>::solve(const Lines<Real>& rewards,
                                 PoissonSolution<Real>& solution) const {
  Matrix bias(top_ + 1, up_.size());
  for (Index phase = 0; phase < up_.size(); ++phase) {
    for (Index n = 0; n <= top_; ++n) bias(n, phase) = rewards[phase][n];
  }
  accumulate(bias);
  solution.gain = bias(pivot_level_, pivot_phase_) / passage_times_(pivot_level_, pivot_phase_);
  bias -= solution.gain * passage_times_;

  Vector inherited(up_.size());
  for (Index n = pivot_level_ + 1; n <= top_; ++n) {
    inherited = down_.row(n).cwiseProduct(bias.row(n - 1));
    bias.row(n) += fundamental_[n].lazyProduct(inherited);
  }
  for (Index n = pivot_level_ - 1; n >= 0; --n) {
    inherited = up_.cwiseProduct(bias.row(n + 1).transpose());
    bias.row(n) += fundamental_[n].lazyProduct(inherited);
  }
  for (Index phase = 0; phase < up_.size(); ++phase) {
    for (Index n = 0; n <= top_; ++n) solution.bias[phase][n] = bias(n, phase);
  }
}

#define SOJOURN_INSTANTIATE(Real) template class LevelReduction<Real>;
SOJOURN_FOR_EACH_PRECISION(SOJOURN_INSTANTIATE)

}  // namespace sojourn::qbd
