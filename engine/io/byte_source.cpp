#include "engine/io/byte_source.hpp"

#include <fmt/format.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <string_view>
#include <system_error>

#include "engine/core/errors.hpp"

namespace sojourn::io {
namespace {

constexpr std::size_t tar_record = 512;
constexpr const char* archive_cut_short = "the tar archive is cut short";

bool is_tar_header(std::string_view record) {
  return record.size() == tar_record && record.substr(257, 5) == "ustar" &&
         record.find('\0') != std::string_view::npos;
}

std::uint64_t member_size(std::string_view header) {
  std::string_view field = header.substr(124, 12);
  std::uint64_t size = 0;
  if (field.front() == '\x80') {  // from 8 GiB on, the size is in base 256 instead of octal
    for (const unsigned char byte : field.substr(4)) size = size << 8U | byte;
    return size;
  }
  field.remove_prefix(std::min(field.find_first_not_of(' '), field.size()));
  if (std::from_chars(field.data(), field.data() + field.size(), size, 8).ec != std::errc{}) {
    throw Damage("the tar archive's header is damaged");
  }
  return size;
}

}  // namespace

void ByteSource::Close::operator()(gzFile_s* file) const { gzclose(file); }

ByteSource::ByteSource(const std::filesystem::path& path)
    : file_(path == "-" ? gzdopen(::dup(STDIN_FILENO), "rb") : gzopen(path.c_str(), "rbe")) {
  if (!file_) {
    throw InputError(fmt::format("{}: cannot be read: {}", path.string(),
                                 std::generic_category().message(errno)));
  }
  gzbuffer(file_.get(), 1U << 16U);
}

std::size_t ByteSource::append_to(std::string& text, std::size_t count) {
  if (at_start_) {
    at_start_ = false;
    std::string first;
    unpack(first, tar_record);
    if (!is_tar_header(first)) {
      text += first;
      return first.size();
    }
    open_archive(std::move(first));
  }
  if (!left_in_member_) return unpack(text, count);
  if (*left_in_member_ == 0) {
    // The gzip checksum comes last.
    for (std::string padding; unpack(padding, count) > 0;) padding.clear();
    return 0;
  }
  const std::size_t got = unpack(text, std::min<std::uint64_t>(count, *left_in_member_));
  if (got == 0) throw Damage(archive_cut_short);
  left_in_member_.value() -= got;
  return got;
}

std::size_t ByteSource::unpack(std::string& text, std::size_t count) {
  const std::size_t before = text.size();
  text.resize(before + count);
  const int got = gzread(file_.get(), &text[before], static_cast<unsigned>(count));
  text.resize(before + std::max(got, 0));
  if (got > 0) {
    unpacked_ += got;
    refuse_bomb();
    return got;
  }
  int status = Z_OK;
  gzerror(file_.get(), &status);
  if (status == Z_OK) return 0;
  if (status == Z_ERRNO) throw Damage("cannot be read: " + std::generic_category().message(errno));
  throw Damage(status == Z_BUF_ERROR ? "the gzip stream is cut short"
                                     : "the gzip stream is damaged");
}

/// Real chains shrink to a twentieth at best. Comments take no memory, but would take hours.
void ByteSource::refuse_bomb() const {
  constexpr std::uint64_t harmless_mebibytes = 256;
  constexpr std::uint64_t most_growth = 200;
  if (unpacked_ <= harmless_mebibytes << 20U || gzdirect(file_.get()) != 0) return;
  const auto packed = gzoffset(file_.get());  // negative for a pipe
  if (packed < 0 || unpacked_ <= most_growth * static_cast<std::uint64_t>(packed)) return;
  throw Damage(fmt::format(
      "it unpacks to more than {} MiB and {} times its size, as a gzip bomb does; if the file is "
      "sound, unpack it first",
      harmless_mebibytes, most_growth));
}

void ByteSource::open_archive(std::string header) {
  const auto is_plain_file = [&] { return header[156] == '0' || header[156] == '\0'; };
  while (!is_plain_file()) {
    const std::uint64_t size = member_size(header);
    skip(size);
    skip((tar_record - size % tar_record) % tar_record);
    header.clear();
    unpack(header, tar_record);
    if (!is_tar_header(header)) throw Damage("the tar archive holds no file");
  }
  left_in_member_ = member_size(header);
}

void ByteSource::skip(std::uint64_t count) {
  for (std::string skipped; count > 0; skipped.clear()) {
    if (unpack(skipped, std::min<std::uint64_t>(count, tar_record)) == 0) {
      throw Damage(archive_cut_short);
    }
    count -= skipped.size();
  }
}

}  // namespace sojourn::io
