#include "engine/io/kept_states.hpp"

#include "engine/spread/backend.hpp"

namespace sojourn::io {

KeptStates KeptStates::among(std::size_t states, const SolveOptions& limits) {
  if (limits.backend == nullptr) return {};
  limits.backend->check_index_range(static_cast<double>(states), "states");
  const Team& team = team_of(limits);
  const Shares shares = Shares::even(states, team.size());
  return {shares.begin(team.rank()), shares.count(team.rank())};
}

}  // namespace sojourn::io
