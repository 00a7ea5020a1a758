// Both QBD solvers find the steady-state mean of a reward f through Poisson's equation,
//
//     f - g + Q h = 0,
//
// whose unknowns are the mean g (the gain) and each state's bias h. Unlike the stationary
// distribution, the bias carries its own proof: see certificate.hpp.
#pragma once

#include <cstdint>
#include <span>

#include "engine/analysis/qbd/lines.hpp"
#include "engine/chain/qbd.hpp"

namespace sojourn::qbd {

/// The reward max(0, level - thresholds[phase]) on a chain.
struct ExcessProblem {
  const Qbd& chain;
  std::span<const std::uint32_t> thresholds;

  const PhaseProcess& phases() const { return *chain.phases; }
  const Communicator& communicator() const { return chain.phases->communicator(); }

  double reward(std::size_t phase, std::size_t level) const {
    return std::max(0.0, static_cast<double>(level) - thresholds[phase]);
  }

  /// The chain's highest level, or else the lowest above which all levels are alike.
  std::size_t least_top_level() const {
    if (chain.max_level) return *chain.max_level;
    const std::size_t highest = thresholds.empty() ? 0 : std::ranges::max(thresholds);
    const std::size_t uniform = chain.first_uniform_level();
    return std::max(uniform, communicator().max(highest));
  }

  template <class Real>
  Lines<Real> rewards_up_to(std::size_t top) const {
    Lines<Real> rewards(phases().size(), top + 1);
    for_each_block(rewards.phases(), rewards.lines_in_a_block(), [&](auto begin, auto end) {
      for (std::size_t phase = begin; phase < end; ++phase) {
        for (std::size_t level = thresholds[phase]; level <= top; ++level) {
          rewards[phase][level] = reward(phase, level);
        }
      }
    });
    return rewards;
  }
};

template <class Real = double>
struct PoissonSolution {
  /// The bias also has the lines of the ghosts.
  Lines<Real> bias;
  Real gain = 0;
};

}  // namespace sojourn::qbd
