#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "engine/law.hpp"
#include "engine/sparse_generator.hpp"

namespace sojourn {

struct Label {
  std::string name;
  /// Ascending, without repeats.
  std::vector<StateIndex> states;
};

/// A reward structure, with what its transitions earn credited to the states that they leave.
struct RewardStructure {
  std::string name;
  Reward reward;
  bool of_states = false;
  bool of_transitions = false;
};

/// A chain as its files give it.
struct StoredChain {
  /// For a discrete-time chain P this is P - I, which has the same long-run law from any start.
  SparseGenerator generator;
  bool discrete_time = false;
  /// The file did not give its type, and its values would also do as probabilities.
  bool may_be_discrete_time = false;
  /// Empty, or each state's rate to itself. It moves no probability, but can earn rewards.
  std::vector<double> self_loops;
  /// Whether the file gave some pair of states several transitions, which were added up.
  bool has_parallel_transitions = false;
  std::vector<StateWeight> start{{0, 1}};
  /// Whether that start was given, rather than taken for want of one.
  bool has_own_start = false;
  /// Empty, or the name of each state.
  std::vector<std::string> state_names;
  std::vector<Label> labels;
  std::vector<RewardStructure> rewards;
  /// What the user should know about how the files were read.
  std::vector<std::string> notices;
  /// Every file that was read.
  std::vector<std::filesystem::path> files;

  std::size_t states() const { return generator.states(); }
  double self_loop(std::size_t state) const { return self_loops.empty() ? 0 : self_loops[state]; }
  /// Null if there is no such label.
  const Label* label(std::string_view name) const;
  /// The memory that the chain, its labels and its rewards take.
  double bytes() const;
};

}  // namespace sojourn
