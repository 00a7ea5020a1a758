#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace sojourn {

/// The parts of a name such as `runs/Queue.TRA.gz`.
struct FileName {
  explicit FileName(const std::filesystem::path& path);

  /// The file of the same name with another ending.
  std::filesystem::path with(std::string_view ending) const;
  /// Whether it is a table of transitions between named states.
  bool is_table() const { return extension == ".csv" || extension == ".tsv"; }
  bool is_chain() const {
    return extension == ".tra" || extension == ".drn" || extension == ".mtx" || is_table();
  }

  /// `runs/Queue`
  std::filesystem::path base;
  /// `.tra`
  std::string extension;
  bool gzipped = false;
};

}  // namespace sojourn
