// Writing a model's chain for another tool.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "engine/io/write_chain.hpp"
#include "study/core/model.hpp"

namespace sojourn {

struct ExportRequest {
  std::filesystem::path output;
  /// If no format is given, the output's name decides.
  std::optional<ChainFormat> format;
  /// The part whose chain is wanted; empty for that of the whole model.
  std::optional<std::string> of;
  /// These files must not be replaced.
  std::vector<std::filesystem::path> inputs;
};

struct Exported {
  /// These lines tell a person what was written.
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
};

/// Reads the name of a format as `--as` takes it, or throws InputError.
ChainFormat parse_chain_format(const std::string& name);

/// Writes the chain with its rewards and its map of states. Returns lines that
/// tell a person what was written. Throws InputError if the model has no such chain, and LimitError
/// if a limit is missed; no file has changed then.
std::vector<std::string> export_chain(const Model& model, const ExportRequest& request,
                                      const SolveOptions& options);

}  // namespace sojourn
