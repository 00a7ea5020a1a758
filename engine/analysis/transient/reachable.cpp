#include "engine/analysis/transient/reachable.hpp"

#include <fmt/format.h>

#include <cmath>

#include "engine/core/errors.hpp"

namespace sojourn::transient {

void check_start(std::span<const StateWeight> start, std::size_t states) {
  if (start.empty()) throw InputError("the chain has no state to start in");
  for (const auto [state, weight] : start) {
    if (state >= states) {
      throw InputError(
          fmt::format("the chain starts in state {}, but has only {} states", state, states));
    }
    if (weight <= 0 || !std::isfinite(weight)) {
      throw InputError(
          fmt::format("the start gives state {} the weight {}, which is not a positive "
                      "number",
                      state, weight));
    }
  }
}

std::vector<StateIndex> states_of(std::span<const StateWeight> start) {
  std::vector<StateIndex> states;
  states.reserve(start.size());
  for (const StateWeight& entry : start) states.push_back(entry.state);
  return states;
}

std::vector<bool> reachable_from(const SparseGenerator& generator,
                                 std::span<const StateIndex> sources,
                                 const std::vector<bool>& stops) {
  std::vector<bool> reached(generator.states());
  std::vector<StateIndex> pending;
  const auto visit = [&](StateIndex state) {
    if (!reached[state] && (stops.empty() || !stops[state])) pending.push_back(state);
    reached[state] = true;
  };
  for (const StateIndex source : sources) visit(source);
  while (!pending.empty()) {
    const StateIndex state = pending.back();
    pending.pop_back();
    for (const StateIndex target : generator.targets(state)) visit(target);
  }
  return reached;
}

SparseGenerator renumbered(const SparseGenerator& generator, std::span<const StateIndex> kept,
                           std::span<const StateIndex> new_index, std::size_t states) {
  return SparseGenerator::assemble(states, [&](StateIndex state, std::vector<Transition>& out) {
    if (state >= kept.size()) return;
    const std::span<const StateIndex> targets = generator.targets(kept[state]);
    const std::span<const double> rates = generator.rates(kept[state]);
    for (std::size_t k = 0; k < targets.size(); ++k)
      out.push_back({new_index[targets[k]], rates[k]});
  });
}

}  // namespace sojourn::transient
