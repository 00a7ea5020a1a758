#include "engine/analysis/transient/jump_chain.hpp"

#include <algorithm>
#include <numeric>

#include "engine/analysis/transient/problem.hpp"
#include "engine/core/parallel.hpp"

namespace sojourn::transient {
namespace {

/// The rate exceeds the fastest by one part in this many. That costs steps, but the subtraction
/// 1 - exit rate / rate then magnifies an error at most this many times.
constexpr double magnification = 8;

/// Longer sums are made in extended precision, so that one busy state does not spoil the bound.
constexpr std::size_t longest_plain_sum = 32;

constexpr std::size_t states_in_a_block = 4096;

}  // namespace

JumpChain::JumpChain(const SparseGenerator& generator, double fastest)
    : rate_(fastest * (1 + 1 / magnification)),
      starts_(generator.states() + 2),
      sources_(generator.transitions()),
      probabilities_(generator.transitions()),
      stay_(generator.states()) {
  for (std::size_t state = 0; state < stay_.size(); ++state) {
    for (const std::size_t target : generator.targets(state)) ++starts_[target + 2];
  }
  const std::size_t longest_column = std::ranges::max(starts_);
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  std::size_t longest_row = 0;
  for (std::size_t state = 0; state < stay_.size(); ++state) {
    const std::span<const StateIndex> targets = generator.targets(state);
    const std::span<const double> rates = generator.rates(state);
    for (std::size_t k = 0; k < targets.size(); ++k) {
      const std::size_t place = starts_[std::size_t{targets[k]} + 1]++;
      sources_[place] = static_cast<StateIndex>(state);
      probabilities_[place] = rates[k] / rate_;
    }
    stay_[state] =
        static_cast<double>(1 - std::accumulate(rates.begin(), rates.end(), 0.0L) / rate_);
    longest_row = std::max(longest_row, targets.size());
  }
  const double in_an_entry = magnification * (roundings_in_a_scaled_rate +
                                              static_cast<double>(longest_row) * long_rounding) +
                             2;
  const double in_a_sum = static_cast<double>(std::min(longest_column, longest_plain_sum)) + 1 +
                          static_cast<double>(longest_column) * long_rounding;
  roundings_in_a_step_ = rounded_up(in_an_entry + in_a_sum);
}

double JumpChain::bytes_needed(const SparseGenerator& generator) {
  return SparseGenerator::bytes_needed(2 * static_cast<double>(generator.states()),
                                       static_cast<double>(generator.transitions()));
}

template <class Real>
double JumpChain::inflow(std::span<const double> distribution, std::size_t state) const {
  Real sum = static_cast<Real>(distribution[state]) * stay_[state];
  for (std::size_t k = starts_[state]; k < starts_[state + 1]; ++k) {
    sum += static_cast<Real>(distribution[sources_[k]]) * probabilities_[k];
  }
  return static_cast<double>(sum);
}

void JumpChain::step(std::span<const double> distribution, std::span<double> next) const {
  for_each_block(stay_.size(), states_in_a_block, [&](std::size_t begin, std::size_t end) {
    for (std::size_t state = begin; state < end; ++state) {
      const bool is_long = starts_[state + 1] - starts_[state] > longest_plain_sum;
      const double sum =
          is_long ? inflow<long double>(distribution, state) : inflow<double>(distribution, state);
      next[state] = flushed(sum);
    }
  });
}

double JumpChain::underflow(std::size_t steps) const {
  return 2 * smallest_kept * static_cast<double>(steps + 1) *
         static_cast<double>(stay_.size() + probabilities_.size());
}

}  // namespace sojourn::transient
