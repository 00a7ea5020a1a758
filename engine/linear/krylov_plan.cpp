#include "engine/linear/krylov_plan.hpp"

namespace sojourn {

double entries_of_fill(const SparseGenerator& chain) {
  // Eliminating a state joins each later one that leads to it with each later one that it leads to.
  std::vector<StateIndex> onward(chain.own_states());
  double entries = 0;
  for (StateIndex own = 0; own < chain.own_states(); ++own) {
    for (const StateIndex target : chain.row(own).targets) {
      if (target > chain.first() + own) {
        ++onward[own];
      } else if (chain.holds(target)) {
        entries += onward[target - chain.first()];
      }
    }
  }
  return entries;
}

}  // namespace sojourn
