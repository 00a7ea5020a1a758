#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <span>

namespace sojourn::checkpoint {

/// A file that several processes read or write, each at its own places. A failure throws
/// std::system_error.
class RawFile {
 public:
  enum class Mode { read, write, create };

  RawFile(const std::filesystem::path& path, Mode mode);
  RawFile(const RawFile&) = delete;
  RawFile& operator=(const RawFile&) = delete;
  ~RawFile();

  std::uint64_t size() const;
  void read(std::uint64_t offset, std::span<std::byte> bytes) const;
  void write(std::uint64_t offset, std::span<const std::byte> bytes) const;
  /// Brings what was written to the disk.
  void sync() const;

 private:
  int descriptor_;
};

}  // namespace sojourn::checkpoint
