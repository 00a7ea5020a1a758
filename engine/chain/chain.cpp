#include "engine/chain/chain.hpp"

#include <algorithm>
#include <span>

namespace sojourn {

const Label* Chain::label(std::string_view name) const {
  const auto found = std::ranges::find(labels, name, &Label::name);
  return found == labels.end() ? nullptr : &*found;
}

double Chain::bytes() const {
  std::size_t extras =
      std::span(self_loops).size_bytes() + std::span(parallel_transitions).size_bytes();
  for (const std::string& name : state_names) extras += sizeof(std::string) + name.size();
  for (const Label& entry : labels) extras += std::span(entry.states).size_bytes();
  for (const RewardStructure& entry : rewards) {
    extras += (entry.reward.values.size() + entry.reward.uncertainties.size()) * sizeof(double);
  }
  return static_cast<double>(extras) + generator.bytes();
}

}  // namespace sojourn
