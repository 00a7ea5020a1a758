// Writing a model's chain for another tool.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "engine/core/solve_options.hpp"
#include "engine/io/write_chain.hpp"
#include "study/model.hpp"

namespace sojourn {

struct ExportRequest {
  std::filesystem::path output;
  /// Empty to go by the output's name.
  std::optional<ChainFormat> format;
  /// The part whose chain is wanted; empty for that of the whole model.
  std::optional<std::string> of;
};

/// Writes the chain with its rewards and its map of states, sparing `inputs`. Returns lines that
/// tell a person what was written. Throws InputError if the model has no such chain, and LimitError
/// if a limit is missed; no file has changed then.
std::vector<std::string> export_chain(const Model& model, const ExportRequest& request,
                                      const std::vector<std::filesystem::path>& inputs,
                                      const SolveOptions& options);

}  // namespace sojourn
