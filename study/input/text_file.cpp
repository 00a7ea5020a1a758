#include "study/input/text_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "engine/core/errors.hpp"
#include "engine/io/byte_source.hpp"
#include "engine/io/encoding.hpp"

namespace sojourn {
namespace {

void make_line_feeds(std::string& text) {
  std::size_t kept = 0;
  bool after_return = false;
  for (const char c : text) {
    const bool completes_pair = std::exchange(after_return, c == '\r') && c == '\n';
    if (!completes_pair) text[kept++] = after_return ? '\n' : c;
  }
  text.resize(kept);
}

std::string read_bytes(const std::string& path, const Context& limits) {
  constexpr std::size_t most_mebibytes = 256;
  constexpr std::size_t piece = 65536;
  io::ByteSource source(path);
  std::string bytes;
  while (source.append_to(bytes, piece) > 0) {
    if (bytes.size() + piece > most_mebibytes << 20U) {
      throw InputError(
          fmt::format("{}: the file must be below {} MiB when unpacked", path, most_mebibytes));
    }
    // The old text stays while it doubles, or while it is decoded.
    check_reading_memory(path, 4 * static_cast<double>(bytes.size()), limits);
    if (bytes.size() > piece && limits.out_of_time()) {
      throw limits.lack_of_time(fmt::format(" while {} was being read", path));
    }
  }
  return bytes;
}

}  // namespace

std::string decode_text(std::string bytes, const std::string& origin) {
  const Encoding encoding = encoding_of(bytes);
  bytes.erase(0, encoding.mark.size());
  std::string text =
      encoding.is_utf8() ? std::exchange(bytes, {}) : take_as_utf8(bytes, encoding.name);
  make_line_feeds(text);
  const auto end_of_text = std::ranges::find(text, '\0');
  if (!bytes.empty() || end_of_text != text.end()) {
    throw InputError(fmt::format("{}:{}: this is not {} text; save the file as UTF-8", origin,
                                 std::count(text.begin(), end_of_text, '\n') + 1, encoding.name));
  }
  return text;
}

std::string read_text_file(const std::string& path, const Context& limits) {
  try {
    return decode_text(read_bytes(path, limits), path);
  } catch (const io::Damage& damage) {
    throw InputError(fmt::format("{}: {}", path, damage.what()));
  }
}

void check_reading_memory(const std::string& origin, double bytes, const Context& limits) {
  if (bytes > uncounted_memory) limits.check_memory(origin + ": reading it", bytes);
}

}  // namespace sojourn
