#include "engine/checkpoint/raw_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

namespace sojourn::checkpoint {
namespace {

[[noreturn]] void fail(int error = errno) {
  throw std::system_error(error, std::generic_category());
}

int flags_for(RawFile::Mode mode) {
  if (mode == RawFile::Mode::read) return O_RDONLY;
  return mode == RawFile::Mode::write ? O_WRONLY : O_WRONLY | O_CREAT | O_EXCL;
}

/// `move` is pread or pwrite, which may stop short.
template <class Byte, class Move>
void move_all(int descriptor, std::uint64_t offset, std::span<Byte> bytes, const Move& move) {
  while (!bytes.empty()) {
    const ssize_t moved = move(descriptor, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (moved < 0 && errno == EINTR) continue;
    if (moved <= 0) fail(moved < 0 ? errno : EIO);
    offset += static_cast<std::uint64_t>(moved);
    bytes = bytes.subspan(static_cast<std::size_t>(moved));
  }
}

}  // namespace

RawFile::RawFile(const std::filesystem::path& path, Mode mode)
    : descriptor_(::open(path.c_str(), flags_for(mode) | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) fail();
}

RawFile::~RawFile() { ::close(descriptor_); }

std::uint64_t RawFile::size() const {
  struct stat status {};
  if (::fstat(descriptor_, &status) != 0) fail();
  return static_cast<std::uint64_t>(status.st_size);
}

void RawFile::read(std::uint64_t offset, std::span<std::byte> bytes) const {
  move_all(descriptor_, offset, bytes, ::pread);
}

void RawFile::write(std::uint64_t offset, std::span<const std::byte> bytes) const {
  move_all(descriptor_, offset, bytes, ::pwrite);
}

void RawFile::sync() const {
  if (::fsync(descriptor_) != 0) fail();
}

}  // namespace sojourn::checkpoint
