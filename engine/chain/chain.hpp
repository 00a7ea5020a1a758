#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "engine/chain/request.hpp"
#include "engine/chain/sparse_generator.hpp"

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

class StateSpace;

/// A finite Markov chain with its start, labels and rewards, from files, a matrix or a model. Its
/// self-loops and rewards are those of this rank's states.
struct Chain {
  /// For a discrete-time chain P this is P - I, which has the same stationary distribution from any
  /// start.
  SparseGenerator generator;
  /// The variables of each state. It is null unless the chain comes from an EventModel.
  std::shared_ptr<const StateSpace> space;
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

  std::size_t states() const { return generator.states(); }
  std::size_t own_states() const { return generator.own_states(); }
  const Communicator& communicator() const { return generator.communicator(); }
  double self_loop(std::size_t own) const { return self_loops.empty() ? 0 : self_loops[own]; }

  /// Null if there is no such label.
  const Label* label(std::string_view name) const;
  /// The memory that the chain, its labels and its rewards take.
  double bytes() const;
};

}  // namespace sojourn
