#include "engine/stationary/iteration/single_split.hpp"

namespace sojourn::stationary {

SingleSplit::SingleSplit(const FlowOperator& flows) : parts_(flows.parts()) {
  for_each_task(parts_.size(), [&](std::size_t p) { fill(flows, p, parts_[p]); });
}

void SingleSplit::fill(const FlowOperator& flows, std::size_t p, Slice& slice) {
  const Vector& exit_rates = flows.exit_rates();
  slice.part = flows.part(p);
  slice.forward_ = EntryStream(flows, slice.part, Direction::forward);
  slice.backward_ = EntryStream(flows, slice.part, Direction::backward);
  slice.entering_.reserve(flows.entering(p).size());
  for (const auto& [source, target, rate] : flows.entering(p)) {
    slice.entering_.push_back({source, target, static_cast<float>(rate / exit_rates[source])});
  }
}

void SingleSplit::Slice::finish_product(const Singles& v, const Singles& t, Singles& rest) const {
  for_each_state(
      [v = v.data(), t = t.data(), rest = rest.data()](std::size_t i) { rest[i] = v[i] - t[i]; });
  for (const auto& [source, target, chance] : entering_) rest[target] -= chance * t[source];
  sweep_forward(rest);
}

}  // namespace sojourn::stationary
