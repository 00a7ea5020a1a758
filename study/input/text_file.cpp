#include "study/input/text_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <string_view>
#include <system_error>

#include "engine/errors.hpp"
#include "engine/io/encoding.hpp"

namespace sojourn {
namespace {

std::string with_line_feeds(std::string_view text) {
  std::string result;
  result.reserve(text.size());
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text.substr(at, 2) != "\r\n") result += text[at] == '\r' ? '\n' : text[at];
  }
  return result;
}

std::string read_bytes(std::FILE* file, const std::string& path) {
  constexpr std::size_t most_mebibytes = 256;
  std::string bytes;
  std::array<char, 65536> block{};
  while (const std::size_t count =
             file == nullptr ? 0 : std::fread(block.data(), 1, block.size(), file)) {
    bytes.append(block.data(), count);
    if (bytes.size() > most_mebibytes << 20) {
      throw InputError(fmt::format("{}: the file may have at most {} MiB", path, most_mebibytes));
    }
  }
  if (file == nullptr || std::ferror(file) != 0) {
    throw InputError(
        fmt::format("{}: cannot be read: {}", path, std::generic_category().message(errno)));
  }
  return bytes;
}

}  // namespace

std::string decode_text(std::string bytes, const std::string& origin) {
  if (bytes.starts_with("\x1f\x8b")) {
    throw InputError(fmt::format(
        "{}: this file cannot be gzipped; unpack it, or pipe it through zcat and name -", origin));
  }
  const Encoding encoding = encoding_of(bytes);
  bytes.erase(0, encoding.mark.size());
  std::string text = with_line_feeds(take_as_utf8(bytes, encoding.name));
  const auto end_of_text = std::ranges::find(text, '\0');
  if (!bytes.empty() || end_of_text != text.end()) {
    throw InputError(fmt::format("{}:{}: this is not {} text; save the file as UTF-8", origin,
                                 std::count(text.begin(), end_of_text, '\n') + 1, encoding.name));
  }
  return text;
}

std::string read_text_file(const std::string& path) {
  if (path == "-") return decode_text(read_bytes(stdin, path), path);
  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"), close);
  return decode_text(read_bytes(file.get(), path), path);
}

}  // namespace sojourn
