#include "engine/chain/qbd.hpp"

#include <cmath>

namespace sojourn {

std::size_t Qbd::first_uniform_level() const {
  std::size_t level = 0;
  for (const LevelRates& rates : level_rates) {
    if (rates.down(level) >= rates.down_limit) continue;
    level = static_cast<std::size_t>(rates.down_limit / rates.down_per_level);
    while (rates.down(level) < rates.down_limit) ++level;
  }
  return phases->communicator().max(level);
}

double Qbd::mean_descent() const {
  long double descent = 0;
  for (std::size_t phase = 0; phase < phases->size(); ++phase) {
    descent -= std::exp(phases->log_distribution[phase]) * level_rates[phase].drift();
  }
  return static_cast<double>(phases->communicator().sum(descent));
}

void Qbd::list_row(std::size_t top_level, StateIndex state, std::vector<Transition>& out) const {
  const std::size_t levels = top_level + 1;
  const std::size_t phase = state / levels - phases->first_number();
  const std::size_t level = state % levels;
  const auto targets = phases->generator.targets(phase);
  for (std::size_t k = 0; k < targets.size(); ++k) {
    out.push_back({static_cast<StateIndex>(phases->number_of(targets[k]) * levels + level),
                   phases->generator.rates(phase)[k]});
  }
  if (level > 0) out.push_back({state - 1, level_rates[phase].down(level)});
  if (level < top_level) out.push_back({state + 1, level_rates[phase].up});
}

}  // namespace sojourn
