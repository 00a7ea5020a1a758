#include "engine/io/kept_states.hpp"

#include "engine/spread/backend.hpp"

namespace sojourn::io {

KeptStates KeptStates::among(std::size_t states, const SolveOptions& limits) {
  if (limits.backend == nullptr) return {};
  check_states_for_back_end(static_cast<double>(states), limits);
  const Communicator& communicator = communicator_of(limits);
  const Partition partition = Partition::even(states, communicator.size());
  return {partition.begin(communicator.rank()), partition.count(communicator.rank())};
}

}  // namespace sojourn::io
