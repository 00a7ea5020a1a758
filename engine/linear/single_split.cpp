#include "engine/linear/single_split.hpp"

namespace sojourn {

SingleSplit::SingleSplit(const SparseOperator& flows, FactorOptions options)
    : diagonals_{Singles(flows.states()), Singles(flows.states())}, parts_(flows.parts()) {
  for_each_task(parts_.size(), [&](std::size_t p) {
    parts_[p].part = flows.part(p);
    parts_[p].factors_ = factorise(flows, flows.part(p), options, diagonals_);
    parts_[p].visits_ = diagonals_.visits.data();
  });
  for_each_task(parts_.size(), [&](std::size_t p) {
    parts_[p].entering_.resize(flows.entering(p).size());
    std::ranges::transform(flows.entering(p), parts_[p].entering_.begin(), [&](const auto& jump) {
      const double probability =
          jump.rate / flows.exit_rates()[jump.source] * diagonals_.visits[jump.source];
      return Slice::Crossing{jump.source, jump.target, static_cast<float>(probability)};
    });
  });
}

void SingleSplit::rescale(const Vector& factors) {
  for_each_task(parts_.size(), [&](std::size_t p) {
    auto& [down, up, fill] = parts_[p].factors_;
    for (EntryStream* stream : {&down, &up, &fill}) stream->rescale(factors.data());
    for (auto& [source, target, probability] : parts_[p].entering_) {
      probability = static_cast<float>(probability * (factors[target] / factors[source]));
    }
  });
  Singles& retained = diagonals_.retained;
  for_each_entry(
      states(), [&](std::size_t i) { retained[i] = static_cast<float>(retained[i] / factors[i]); });
}

void SingleSplit::Slice::finish_product(const Singles& v, const Singles& t, Singles& rest) const {
  for_each_state([v = v.data(), t = t.data(), rest = rest.data(), visits = visits_](std::size_t i) {
    rest[i] = v[i] + (visits[i] - 2) * t[i];
  });
  factors_.fill.push_downward(t.data(), rest.data());
  for (const auto& [source, target, probability] : entering_)
    rest[target] -= probability * t[source];
  sweep_down(rest);
}

}  // namespace sojourn
