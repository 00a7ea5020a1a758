#include "engine/io/stored_chain.hpp"

#include <algorithm>
#include <numeric>
#include <span>

namespace sojourn {

const Label* StoredChain::label(std::string_view name) const {
  const auto found = std::ranges::find(labels, name, &Label::name);
  return found == labels.end() ? nullptr : &*found;
}

double StoredChain::exit_rate(std::size_t own) const {
  const std::span<const double> rates = row(own).rates;
  return std::accumulate(rates.begin(), rates.end(), 0.0);
}

double StoredChain::bytes() const {
  std::size_t extras =
      std::span(self_loops).size_bytes() + std::span(parallel_transitions).size_bytes();
  for (const std::string& name : state_names) extras += sizeof(std::string) + name.size();
  for (const Label& entry : labels) extras += std::span(entry.states).size_bytes();
  for (const RewardStructure& entry : rewards) {
    extras += (entry.reward.values.size() + entry.reward.uncertainties.size()) * sizeof(double);
  }
  if (spread) return static_cast<double>(extras) + spread->own_bytes();
  return static_cast<double>(extras) +
         SparseGenerator::bytes_needed(static_cast<double>(states()),
                                       static_cast<double>(generator.transitions()));
}

}  // namespace sojourn
