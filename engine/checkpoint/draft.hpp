#pragma once

#include <filesystem>
#include <optional>

#include "engine/checkpoint/raw_file.hpp"
#include "engine/core/communicator.hpp"

namespace sojourn::checkpoint {

/// A hidden file that the ranks of a communicator write together, and that takes the place of
/// `destination` only when it is whole. A failure on one rank is thrown on all.
class Draft {
 public:
  Draft(std::filesystem::path destination, const Communicator& communicator);

  const RawFile& file() const { return file_.value(); }
  void commit();

  /// Removes the drafts that killed runs have left. It does not communicate.
  static void remove_old_drafts(const std::filesystem::path& destination);

 private:
  struct Name {
    Name() = default;
    Name(const Name&) = delete;
    Name& operator=(const Name&) = delete;
    ~Name();

    std::filesystem::path path;
    bool is_to_be_removed = false;
  };

  std::filesystem::path destination_;
  const Communicator& communicator_;
  Name name_;
  std::optional<RawFile> file_;
};

}  // namespace sojourn::checkpoint
