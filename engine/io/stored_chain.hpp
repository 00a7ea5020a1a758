#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/chain/distribution.hpp"
#include "engine/chain/sparse_generator.hpp"
#include "engine/chain/spread_chain.hpp"
#include "engine/io/kept_states.hpp"

namespace sojourn {

struct Label {
  std::string name;
  /// Ascending, without repeats. A rank may lack those of other ranks.
  std::vector<StateIndex> states;
};

/// A reward structure, with what its transitions earn credited to the states that they leave.
struct RewardStructure {
  std::string name;
  Reward reward;
  bool of_states = false;
  bool of_transitions = false;
  /// Whether one line of its file was taken for several parallel transitions.
  bool has_shared_lines = false;
};

/// One of several transitions between the same two states.
struct ParallelTransition {
  StateIndex from;
  StateIndex to;
  double rate;
};

/// A chain as its files give it.
struct StoredChain {
  /// For a discrete-time chain P this is P - I, which has the same stationary distribution from any
  /// start.
  SparseGenerator generator;
  /// In place of that, if the chain is spread over ranks. Self-loops and rewards are then those of
  /// this rank's states alone.
  std::optional<SpreadChain> spread;
  bool discrete_time = false;
  /// The file did not give its type, and its values would also do as probabilities.
  bool may_be_discrete_time = false;
  /// Empty, or each state's rate to itself. It moves no probability, but can earn rewards.
  std::vector<double> self_loops;
  /// Whether the file gave some pair of states several transitions, which were added up.
  bool has_parallel_transitions = false;
  /// Those of the kept states, self-loops too, for each may have its own reward. They are sorted by
  /// their states, and within a pair of states they are in the file's order.
  std::vector<ParallelTransition> parallel_transitions;
  /// Whether the file names the actions of its transitions.
  bool has_actions = false;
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

  std::size_t states() const { return spread ? spread->states() : generator.states(); }
  const Communicator& communicator() const {
    return spread ? spread->communicator() : Communicator::alone();
  }
  io::KeptStates kept() const { return {spread ? spread->first() : 0, own_states()}; }
  std::size_t own_states() const { return spread ? spread->own_states() : generator.states(); }

  // These three take a state's place among those that are kept.
  ChainRow row(std::size_t own) const {
    return spread ? spread->row(own) : ChainRow{generator.targets(own), generator.rates(own)};
  }
  double exit_rate(std::size_t own) const;
  double self_loop(std::size_t own) const { return self_loops.empty() ? 0 : self_loops[own]; }

  /// Null if there is no such label.
  const Label* label(std::string_view name) const;
  /// The memory that the chain, its labels and its rewards take.
  double bytes() const;
};

}  // namespace sojourn
