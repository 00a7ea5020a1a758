#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "engine/chain/state_space.hpp"

namespace sojourn {

enum class ChainFormat { prism, storm, drn, matrix_market };

/// The format that a name's extension stands for; `.tra` is PRISM's unless Storm's is `wanted`. A
/// pipe or a device may have any. Throws InputError if there is none, or it is not that wanted.
ChainFormat chain_format_of(const std::filesystem::path& path,
                            std::optional<ChainFormat> wanted = {});

/// The files that hold one chain. All but the first are empty where they are not needed.
struct ChainFiles {
  std::filesystem::path chain;
  std::filesystem::path labels;
  std::filesystem::path state_map;
  /// One for each reward.
  std::vector<std::filesystem::path> rewards;

  std::vector<std::filesystem::path> all() const;
};

/// The files that `write_chain` would write. A pipe or a device gets the chain alone.
ChainFiles files_for(const EventModel& chain, const std::filesystem::path& path,
                     ChainFormat format);

/// Streams a chain to `path`, and what its format has no place for to files beside it. Names are
/// made into distinct words. No file is replaced until all are complete. Throws as OutputFile does.
ChainFiles write_chain(const StateSpace& space, const std::filesystem::path& path,
                       ChainFormat format, const Context& limits = {});

}  // namespace sojourn
