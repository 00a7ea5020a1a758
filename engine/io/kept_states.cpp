#include "engine/io/kept_states.hpp"

#include "engine/spread/backend.hpp"

namespace sojourn::io {

KeptStates KeptStates::among(std::size_t states, const SolveOptions& limits) {
  if (limits.backend == nullptr) return {};
  check_states_for_back_end(static_cast<double>(states), limits);
  const Team& team = team_of(limits);
  const Shares shares = Shares::even(states, team.size());
  return {shares.begin(team.rank()), shares.count(team.rank())};
}

}  // namespace sojourn::io
