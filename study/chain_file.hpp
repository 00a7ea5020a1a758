// Solving a chain that another tool wrote.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "engine/chain/sparse_generator.hpp"
#include "engine/core/solve_options.hpp"
#include "study/results.hpp"

namespace sojourn {

/// What is asked of a chain file, besides the probabilities of its labels.
struct ChainQuestion {
  std::vector<std::string> reward_files;
  /// Where to write the distribution, one probability a line. In a `.csv`, named states have their
  /// names.
  std::optional<std::filesystem::path> distribution;
  /// Whether every state's probability must meet the tolerance.
  bool relative = false;
  /// Replaces the start that the files give.
  std::optional<StateIndex> initial;
  /// The same, for a chain whose states have names.
  std::optional<std::string> initial_name;
  /// Empty for the long run.
  std::optional<double> time;
  /// A file that the caller will write, and that must therefore be none of the chain's.
  std::optional<std::filesystem::path> later_output;

  bool is_default() const {
    return reward_files.empty() && !distribution && !relative && !initial && !initial_name && !time;
  }
};

/// Gives the rows `probability`, `reward` and `distribution` of the method `exact`, which is the
/// only one that `methods` may name. Throws InputError for bad files, and LimitError if they
/// cannot be read within the limits. With a back end all its ranks call this, and the results of
/// the first count.
Results solve_chain_file(const std::filesystem::path& path, const ChainQuestion& question,
                         const std::vector<std::string>& methods, const SolveOptions& options);

}  // namespace sojourn
