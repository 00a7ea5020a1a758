#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>

struct gzFile_s;

namespace sojourn::io {

/// A fault in a file, raised where its name and line are not known. TextFile adds them.
class Damage : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The bytes of a file, unpacked if it is gzipped. Of a tar archive, which is what Storm writes
/// under the name `.drn.gz`, they are those of the first member.
class ByteSource {
 public:
  /// The path `-` stands for standard input. Throws InputError if the file cannot be opened.
  explicit ByteSource(const std::filesystem::path& path);

  /// Appends up to `count` bytes to `text`, and returns how many: 0 only at the end. Throws Damage,
  /// after giving out the bytes that came before it.
  std::size_t append_to(std::string& text, std::size_t count);

 private:
  struct Close {
    void operator()(gzFile_s* file) const;
  };

  std::size_t unpack(std::string& text, std::size_t count);
  void refuse_bomb() const;
  void open_archive(std::string header);
  void skip(std::uint64_t count);

  std::unique_ptr<gzFile_s, Close> file_;
  std::uint64_t unpacked_ = 0;
  bool at_start_ = true;
  std::optional<std::uint64_t> left_in_member_;
};

}  // namespace sojourn::io
