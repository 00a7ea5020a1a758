#include "engine/io/encoding.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <utility>

#include "engine/core/errors.hpp"
#include "engine/io/fields.hpp"

namespace sojourn {
namespace {

using namespace std::string_view_literals;

/// A mark stands before any shorter one with which it begins.
constexpr auto marked_encodings = std::to_array<Encoding>({
    {"\xFF\xFE\0\0"sv, "UTF-32LE"},
    {"\0\0\xFE\xFF"sv, "UTF-32BE"},
    {"\xFF\xFE", "UTF-16LE"},
    {"\xFE\xFF", "UTF-16BE"},
    {"\xEF\xBB\xBF", "UTF-8"},
});

class Decoder {
 public:
  explicit Decoder(const char* encoding) : converter_(iconv_open("UTF-8", encoding)) {
    if (reinterpret_cast<std::intptr_t>(converter_) == -1) {
      throw InputError(fmt::format("this system cannot read {}", encoding));
    }
  }
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;
  ~Decoder() { iconv_close(converter_); }

  /// Appends as much as is valid and complete, and leaves the rest in `bytes`.
  void take(std::string& bytes, std::string& text, std::size_t most_growth) {
    const std::size_t before = text.size();
    std::size_t unread = bytes.size();
    std::size_t room = most_growth * unread;
    text.resize(before + room);
    char* from = bytes.data();
    char* to = text.data() + before;
    iconv(converter_, &from, &unread, &to, &room);
    bytes.erase(0, bytes.size() - unread);
    text.resize(text.size() - room);
  }

 private:
  iconv_t converter_;
};

/// Digits, punctuation and line ends have zeros for their high bytes, and no other text has zeros.
const char* encoding_by_zeros(std::string_view bytes) {
  const std::string_view start = bytes.substr(0, 512);
  std::array<std::size_t, 4> zeros{};
  for (std::size_t at = 0; at < start.size(); ++at) zeros.at(at % 4) += start[at] == '\0' ? 1 : 0;
  const auto are_common = [&](std::size_t place) { return 32 * zeros.at(place) > start.size(); };
  if (are_common(1) && are_common(2) && are_common(0) != are_common(3)) {
    return are_common(3) ? "UTF-32LE" : "UTF-32BE";
  }
  const std::size_t even = zeros[0] + zeros[2];
  const std::size_t odd = zeros[1] + zeros[3];
  if (16 * std::max(even, odd) <= start.size()) return "UTF-8";
  if (odd > 4 * even) return "UTF-16LE";
  return even > 4 * odd ? "UTF-16BE" : "UTF-8";
}

bool is_beyond_ascii(char c) { return static_cast<unsigned char>(c) >= 0x80; }

/// Returns the UTF-8 of each byte. Like Windows, it takes the five bytes that the code page leaves
/// out for control characters.
const std::array<std::string, 256>& windows_1252() {
  static const auto characters = [] {
    Decoder decoder("WINDOWS-1252");
    std::array<std::string, 256> table;
    for (std::size_t code = 0; code < table.size(); ++code) {
      std::string byte(1, static_cast<char>(code));
      decoder.take(byte, table.at(code), 3);
      if (!byte.empty()) table.at(code) = "\xC2" + byte;
    }
    return table;
  }();
  return characters;
}

}  // namespace

Encoding encoding_of(std::string_view bytes) {
  for (const Encoding& encoding : marked_encodings) {
    if (bytes.starts_with(encoding.mark)) return encoding;
  }
  return {"", encoding_by_zeros(bytes)};
}

std::string take_as_utf8(std::string& bytes, const char* encoding) {
  std::string text;
  Decoder(encoding).take(bytes, text, 2);
  return text;
}

// Each stretch beyond ASCII is judged alone, so that a name reads the same wherever it stands.
std::optional<std::size_t> convert_legacy_text(std::string& text) {
  if (io::is_ascii(text)) return std::nullopt;
  Decoder utf8("UTF-8");
  std::optional<std::size_t> lines_before;
  std::string converted;
  converted.reserve(text.size());
  for (auto next = text.begin(); next != text.end();) {
    const auto begin = std::find_if(next, text.end(), is_beyond_ascii);
    converted.append(next, begin);
    next = std::find_if_not(begin, text.end(), is_beyond_ascii);
    const std::size_t before = converted.size();
    std::string invalid(begin, next);
    utf8.take(invalid, converted, 1);
    if (invalid.empty()) continue;
    if (!lines_before) lines_before = std::count(text.begin(), begin, '\n');
    converted.resize(before);
    std::for_each(begin, next, [&](unsigned char c) { converted += windows_1252().at(c); });
  }
  text = std::move(converted);
  return lines_before;
}

std::string legacy_text_warning(std::string_view file, std::size_t line) {
  return fmt::format(
      "{}:{}: this is not UTF-8, and was read as Windows-1252 (Western European); if names look "
      "wrong, save the file as UTF-8",
      file, line);
}

}  // namespace sojourn
