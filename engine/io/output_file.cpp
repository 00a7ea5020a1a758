#include "engine/io/output_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <optional>
#include <random>
#include <system_error>
#include <utility>
#include <vector>

#include "engine/core/errors.hpp"
#include "engine/core/parallel.hpp"
#include "engine/io/fields.hpp"

namespace sojourn {
namespace {

namespace fs = std::filesystem;

std::string write_error(const fs::path& path, int error) {
  return fmt::format("{}: cannot be written: {}", path.string(),
                     std::generic_category().message(error));
}

[[noreturn]] void fail(const fs::path& path, int error = errno) {
  throw InputError(write_error(path, error));
}

[[noreturn]] void fail_midway(const fs::path& path) {
  throw LimitError(Outcome::breakdown, write_error(path, errno));
}

/// A file without a name vanishes with the process, however that ends. Returns -1 where the system
/// has no such files, or no way to name them later.
int open_unnamed([[maybe_unused]] const fs::path& folder) {
#ifdef O_TMPFILE
  if (::access("/proc/self/fd", X_OK) == 0) {
    return ::open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
  }
#endif
  return -1;
}

fs::path temporary_beside(const fs::path& file) {
  return file.parent_path() / fmt::format(".sojourn-{:08x}.part", std::random_device{}());
}

/// The standard stream that `path` leads to, if any. The shell may have sent that to a file, which
/// must then not be replaced.
std::optional<int> standard_stream_at(const fs::path& path) {
  struct stat named {};
  if (::stat(path.c_str(), &named) != 0) return std::nullopt;
  for (const int descriptor : {STDOUT_FILENO, STDERR_FILENO}) {
    struct stat opened {};
    if (::fstat(descriptor, &opened) == 0 && opened.st_dev == named.st_dev &&
        opened.st_ino == named.st_ino) {
      return descriptor;
    }
  }
  return std::nullopt;
}

}  // namespace

OutputFile::OutputFile(fs::path path) : path_(std::move(path)) {
  if (const std::optional<int> standard = standard_stream_at(path_)) {
    descriptor_ = ::dup(*standard);
  } else if (is_stream(path_)) {
    descriptor_ = ::open(path_.c_str(), O_WRONLY | O_CLOEXEC);
  } else {
    open_temporary();
  }
  // Mode T writes plain bytes. zlib closes its copy of the descriptor, and leaves ours to sync.
  const bool compressed = io::lower_case(path_.extension().string()) == ".gz";
  if (descriptor_ >= 0) stream_ = gzdopen(::dup(descriptor_), compressed ? "wb3" : "wbT");
  if (stream_ == nullptr) {
    const int error = errno;
    discard();
    fail(path_, error);
  }
}

OutputFile::~OutputFile() { discard(); }

bool OutputFile::is_stream(const fs::path& path) {
  std::error_code unknown;
  return fs::is_other(path, unknown) || standard_stream_at(path);
}

void OutputFile::check_writable(const fs::path& path) {
  if (!is_stream(path)) {
    const OutputFile trial(path);
  } else if (!standard_stream_at(path) && ::access(path.c_str(), W_OK) != 0) {
    fail(path);  // a trial would tell the reader of a pipe that the text has ended
  }
}

void OutputFile::check_spares(const fs::path& path, std::span<const fs::path> inputs) {
  for (const fs::path& input : inputs) {
    std::error_code unknown;
    if (!fs::is_regular_file(path, unknown) || !fs::equivalent(path, input, unknown)) continue;
    throw InputError(fmt::format("{}: writing it would overwrite the input {}; choose another name",
                                 path.string(), input.string()));
  }
}

void OutputFile::open_temporary() {
  std::error_code error;
  destination_ = fs::absolute(path_, error);
  if (!error) destination_ = fs::weakly_canonical(destination_, error);  // a link stays one
  if (error) fail(path_, error.value());
  struct stat old {};
  const bool replaces = ::stat(destination_.c_str(), &old) == 0;
  if (!destination_.has_filename() || (replaces && S_ISDIR(old.st_mode))) fail(path_, EISDIR);
  if (replaces && ::access(destination_.c_str(), W_OK) != 0) fail(path_);
  descriptor_ = open_unnamed(destination_.parent_path());
  if (descriptor_ < 0) {
    const fs::path temporary = temporary_beside(destination_);
    descriptor_ = ::open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor_ < 0) fail(path_);
    temporary_ = temporary;
  }
  if (replaces) ::fchmod(descriptor_, old.st_mode & 0777U);
}

void OutputFile::write(std::string_view text) {
  if (gzfwrite(text.data(), 1, text.size(), stream_) != text.size()) fail_midway(path_);
}

void OutputFile::write_items(std::size_t count, const Context& limits, const Formatter& format) {
  constexpr std::size_t items_in_a_block = 1024;
  std::vector<std::string> blocks(64);
  for (std::size_t done = 0; done < count;) {
    if (limits.out_of_time()) {
      throw limits.lack_of_time(fmt::format(" while {} was being written", path_.string()));
    }
    const std::size_t items = std::min(count - done, blocks.size() * items_in_a_block);
    for_each_block(items, items_in_a_block, [&](std::size_t begin, std::size_t end) {
      format(done + begin, done + end, blocks[begin / items_in_a_block]);
    });
    for (std::string& block : blocks) {
      write(block);
      block.clear();
    }
    done += items;
  }
}

void OutputFile::close() {
  if (stream_ == nullptr) return;
  if (gzclose(std::exchange(stream_, nullptr)) != Z_OK) fail_midway(path_);
  if (!destination_.empty() && ::fsync(descriptor_) != 0) fail_midway(path_);
}

void OutputFile::commit() {
  close();
  if (destination_.empty()) return;
  if (temporary_.empty()) {  // only a rename can replace a file in one step
    const fs::path temporary = temporary_beside(destination_);
    const std::string unnamed = fmt::format("/proc/self/fd/{}", descriptor_);
    if (::linkat(AT_FDCWD, unnamed.c_str(), AT_FDCWD, temporary.c_str(), AT_SYMLINK_FOLLOW) != 0) {
      fail_midway(path_);
    }
    temporary_ = temporary;
  }
  if (::rename(temporary_.c_str(), destination_.c_str()) != 0) fail_midway(path_);
  temporary_.clear();
  destination_.clear();
}

void OutputFile::discard() noexcept {
  if (stream_ != nullptr) gzclose(stream_);
  if (descriptor_ >= 0) ::close(descriptor_);
  if (!temporary_.empty()) ::unlink(temporary_.c_str());
}

}  // namespace sojourn
