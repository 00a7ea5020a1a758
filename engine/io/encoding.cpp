#include "engine/io/encoding.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cstdint>

#include "engine/errors.hpp"

namespace sojourn {
namespace {

using namespace std::string_view_literals;

/// A mark stands before any shorter one with which it begins.
constexpr auto encodings = std::to_array<Encoding>({
    {"\xFF\xFE\0\0"sv, "UTF-32LE"},
    {"\0\0\xFE\xFF"sv, "UTF-32BE"},
    {"\xFF\xFE", "UTF-16LE"},
    {"\xFE\xFF", "UTF-16BE"},
    {"\xEF\xBB\xBF", "UTF-8"},
    {"", "UTF-8"},
});

}  // namespace

Encoding encoding_of(std::string_view bytes) {
  return *std::ranges::find_if(encodings,
                               [&](const Encoding& e) { return bytes.starts_with(e.mark); });
}

std::string take_as_utf8(std::string& bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw InputError(fmt::format("this system cannot read {}", encoding));
  }
  std::string text(2 * bytes.size(), '\0');
  char* from = bytes.data();
  char* to = text.data();
  std::size_t unread = bytes.size();
  std::size_t room = text.size();
  iconv(converter, &from, &unread, &to, &room);
  iconv_close(converter);
  bytes.erase(0, bytes.size() - unread);
  text.resize(text.size() - room);
  return text;
}

}  // namespace sojourn
