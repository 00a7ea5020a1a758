#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "engine/core/context.hpp"

struct gzFile_s;

namespace sojourn {

/// A file that is written whole or not at all: it gets its name only at `commit`. A pipe, a
/// device or the standard output is written directly. A name that ends in `.gz` is compressed.
/// Throws InputError if it cannot be opened, and LimitError if writing fails, as on a full disk.
class OutputFile {
 public:
  /// Appends the text of the items from `begin` to `end`. It is called from several threads.
  using Formatter = std::function<void(std::size_t begin, std::size_t end, std::string& text)>;

  explicit OutputFile(std::filesystem::path path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  /// Throws if the file could not be written. It changes nothing.
  static void check_writable(const std::filesystem::path& path);
  /// Throws InputError if the path leads to one of the inputs, by whatever name.
  static void check_spares(const std::filesystem::path& path,
                           std::span<const std::filesystem::path> inputs);
  /// Whether the path is no file of its own, but a pipe, a device or a standard stream.
  static bool is_stream(const std::filesystem::path& path);

  void write(std::string_view text);
  /// Formats `count` items in parallel and writes them in order. Throws LimitError at the deadline.
  void write_items(std::size_t count, const Context& limits, const Formatter& format);

  /// Brings all that was written to the disk. Files that belong together are all closed before any
  /// is committed.
  void close();
  void commit();

 private:
  void open_temporary();
  void discard() noexcept;

  std::filesystem::path path_;
  /// The destination is empty for a stream.
  std::filesystem::path destination_;
  std::filesystem::path temporary_;
  int descriptor_ = -1;
  gzFile_s* stream_ = nullptr;
};

}  // namespace sojourn
