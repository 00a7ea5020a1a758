#include "engine/io/kept_states.hpp"

#include "engine/linear/backend.hpp"

namespace sojourn::io {

KeptStates KeptStates::among(std::size_t states, const SolveOptions& limits) {
  if (!limits.is_distributed()) return {};
  check_states_for_back_end(static_cast<double>(states), limits);
  const Communicator& communicator = limits.communicator();
  const Partition partition = Partition::even(states, communicator.size());
  return {partition.begin(communicator.rank()), partition.count(communicator.rank())};
}

}  // namespace sojourn::io
