// A chain that another tool wrote, as the source of a study.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "engine/core/partition.hpp"
#include "study/core/model.hpp"

namespace sojourn {

/// The question says what is asked of a chain file, besides the probabilities of its labels.
struct ChainQuestion {
  std::vector<std::string> reward_files;
  /// The distribution is written here, one probability a line. In a `.csv`, named states have their
  /// names.
  std::optional<std::filesystem::path> distribution;
  /// If this is set, every state's probability must meet the tolerance.
  bool relative = false;
  /// Replaces the start that the files give.
  std::optional<StateIndex> initial;
  /// This does the same for a chain whose states have names.
  std::optional<std::string> initial_name;
  /// Without a time, the stationary distribution is asked for.
  std::optional<double> time;
  /// A file that the caller will write, and that must therefore be none of the chain's.
  std::optional<std::filesystem::path> later_output;

  bool is_default() const {
    return reward_files.empty() && !distribution && !relative && !initial && !initial_name && !time;
  }
};

/// The source has no parameters. Its model has only the method `exact`, which gives the rows
/// `probability`, `reward` and `distribution`. The files are read when the model is asked for. With
/// a back end all its ranks do that, and the results of the root count.
std::unique_ptr<ModelSource> open_chain_file(const std::filesystem::path& path,
                                             ChainQuestion question);

}  // namespace sojourn
