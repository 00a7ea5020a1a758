#include "engine/io/model_type.hpp"

#include <fmt/format.h>

#include <cmath>

namespace sojourn::io {
namespace {

std::string description_of(std::string_view type) {
  const std::string lower = lower_case(type);
  if (lower == "mdp") return "an MDP (Markov decision process)";
  if (lower == "pomdp") return "a POMDP (partially observable Markov decision process)";
  if (lower == "ma" || lower.starts_with("markov")) return "a Markov automaton";
  return fmt::format("a model of type {}", shown(type));
}

}  // namespace

bool is_discrete_time(std::string_view type) {
  const std::string lower = lower_case(type);
  if (lower == "ctmc" || lower == "dtmc") return lower == "dtmc";
  throw Damage(
      fmt::format("the file holds {}; only a CTMC or a DTMC can be solved", description_of(type)));
}

bool all_rows_add_up_to_one(const Chain& chain) {
  for (std::size_t state = 0; state < chain.own_states(); ++state) {
    const double sum = chain.generator.exit_rate(state) + chain.self_loop(state);
    if (std::abs(sum - 1) > sum_tolerance) return false;
  }
  return true;
}

void check_probabilities(const TextFile& file, Chain& chain) {
  chain.self_loops.resize(chain.own_states());
  for (std::size_t state = 0; state < chain.own_states(); ++state) {
    const double sum = chain.generator.exit_rate(state) + chain.self_loops[state];
    if (sum == 0) {
      chain.self_loops[state] = 1;
    } else if (!(std::abs(sum - 1) <= sum_tolerance)) {
      file.fail(
          fmt::format("it says that it holds a DTMC, but the row of state {} adds up to {}, "
                      "not 1",
                      chain.generator.first() + state, sum));
    }
  }
}

}  // namespace sojourn::io
