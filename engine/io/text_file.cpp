#include "engine/io/text_file.hpp"

#include <fmt/format.h>
#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/task_arena.h>
#include <zlib.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <memory>
#include <utility>

#include "engine/core/errors.hpp"

namespace sojourn::io {
namespace {

/// A block of this size and its entries stay in the cache of one core.
constexpr std::size_t block_bytes = std::size_t{1} << 18U;
constexpr std::size_t longest_gap = std::size_t{1} << 24U;
constexpr std::size_t longest_line = std::size_t{1} << 28U;

/// The lines are counted in counters of one byte, of which the processor adds many at a time.
std::size_t count_lines(std::string_view text) {
  constexpr std::size_t stretch = 128;
  std::size_t lines = 0;
  for (std::size_t at = 0; at < text.size(); at += stretch) {
    unsigned char here = 0;
    for (const char c : text.substr(at, stretch))
      here = static_cast<unsigned char>(here + (c == '\n' ? 1 : 0));
    lines += here;
  }
  return lines;
}

}  // namespace

TextFile::TextFile(const std::filesystem::path& path, const SolveOptions& limits)
    : name_(path.string()), source_(path), limits_(&limits) {}

std::optional<Fields> TextFile::next_line() {
  if (const auto peeked = std::exchange(peeked_, {}); peeked && has_content(*peeked)) {
    return peeked;
  }
  while (const std::optional<std::string_view> text = next_whole_line()) {
    if (const Fields line(*text); has_content(line)) return line;
  }
  return std::nullopt;
}

std::optional<std::string_view> TextFile::next_whole_line() {
  if (place_ == block_.size()) {
    try {
      block_ = read_block();
    } catch (const Damage& damage) {
      fail_at(line_ + 1, damage.what());
    }
    place_ = 0;
    if (block_.empty()) return std::nullopt;
  }
  const std::size_t begin = std::exchange(place_, block_.find('\n', place_) + 1);
  ++line_;
  return std::string_view(block_).substr(begin, place_ - 1 - begin);
}

std::optional<Fields> TextFile::peek_line() { return peeked_ = next_line(); }

Fields TextFile::expect_line(std::string_view what) {
  const std::optional<Fields> line = next_line();
  if (!line) throw Damage(fmt::format("the file ends where {} should follow", what));
  return *line;
}

void TextFile::parse_blocks(const std::function<void(Block&)>& parse,
                            const std::function<void(Block&, std::size_t lines_before)>& consume) {
  std::string unread = block_.substr(place_);
  place_ = block_.size();
  if (const auto peeked = std::exchange(peeked_, {})) {
    unread = fmt::format("{}\n{}", peeked->rest(), unread);
    --line_;
  }
  // oneTBB leaks the items of a pipeline that an exception ends, so none may leave a filter.
  using Item = std::shared_ptr<Block>;
  std::exception_ptr first_failure;
  std::atomic<bool> has_failed = false;
  const auto attempt = [&](Block& block, const auto& work) {
    try {
      work();
    } catch (...) {
      block.failure = std::current_exception();
      has_failed = true;
    }
  };
  const auto read = [&](tbb::flow_control& control) {
    auto block = std::make_shared<Block>();
    const auto fill = [&] {
      block->text = unread.empty() ? read_block() : std::exchange(unread, {});
    };
    if (!has_failed) attempt(*block, fill);
    // What could not be read counts as one more line.
    block->lines = block->failure ? 1 : 0;
    if (block->text.empty() && !block->failure) control.stop();
    return block;
  };
  const auto scan_block = [&](Item block) {
    attempt(*block, [&] { parse(*block); });
    return block;
  };
  const auto hand_over = [&](const Item& block) {
    if (first_failure) return;
    attempt(*block, [&, lines_before = line_] {
      consume(*block, lines_before);
      line_ = lines_before + block->lines;
    });
    first_failure = block->failure;
  };
  const auto in_order = tbb::filter_mode::serial_in_order;
  tbb::parallel_pipeline(2 * static_cast<std::size_t>(tbb::this_task_arena::max_concurrency()),
                         tbb::make_filter<void, Item>(in_order, read) &
                             tbb::make_filter<Item, Item>(tbb::filter_mode::parallel, scan_block) &
                             tbb::make_filter<Item, void>(in_order, hand_over));
  if (first_failure) scan([&] { std::rethrow_exception(first_failure); });
}

void TextFile::scan(const std::function<void()>& reader) const {
  try {
    reader();
  } catch (const Damage& damage) {
    fail_at(std::max<std::size_t>(line_, 1), damage.what());
  }
}

void TextFile::fail_at(std::size_t line, std::string_view cause) const {
  throw InputError(fmt::format("{}:{}: {}", name_, line, cause));
}

void TextFile::fail(std::string_view cause) const {
  throw InputError(fmt::format("{}: {}", name_, cause));
}

void TextFile::refuse_memory() const {
  throw LimitError(Outcome::out_of_memory,
                   fmt::format("{}: reading it needs more than the memory limit of {}", name_,
                               format_bytes(limits_->max_memory)));
}

/// Appends the file's next piece, as UTF-8. False at the end of the file.
bool TextFile::append_text(std::string& text) {
  const bool at_start = bytes_read_ == 0;
  std::string& bytes = at_start || !encoding_.is_utf8() ? undecoded_ : text;
  // Small files stay cheap, for the pieces grow with what has been read.
  const std::size_t got = source_.append_to(bytes, std::min(block_bytes, 4096 + bytes_read_));
  bytes_read_ += got;
  if (limits_->backend != nullptr) {
    const void* fresh = &bytes[bytes.size() - got];
    checksum_ = crc32_z(checksum_, static_cast<const Bytef*>(fresh), got);
  }
  if (at_start) {
    encoding_ = encoding_of(bytes);
    bytes.erase(0, encoding_.mark.size());
    if (encoding_.is_utf8() && bytes.substr(0, 2).find('\0') != std::string::npos) {
      throw Damage("this is not UTF-8 text; save the file as UTF-8");
    }
    if (bytes.starts_with("PK\x03\x04")) {
      throw Damage("this is a workbook or a zip archive; save the sheet as CSV, or unpack it");
    }
  }
  // The text before a fault is given out first, so that the fault is reported at its line.
  const std::string decoded = encoding_.is_utf8() ? std::exchange(undecoded_, {})
                                                  : take_as_utf8(undecoded_, encoding_.name);
  constexpr std::size_t longest_character = 4;
  if (decoded.empty() && undecoded_.size() >= (got == 0 ? 1 : longest_character)) {
    throw Damage(fmt::format("this is not {} text, or is cut short", encoding_.name));
  }
  text += decoded;
  return got > 0;
}

/// Whole lines of UTF-8, each with '\n' at its end; empty at the end of the file.
std::string TextFile::read_block() {
  std::string text = read_whole_lines();
  const bool is_empty = text.find_first_not_of(" \t\n") == std::string::npos;
  blank_bytes_ = is_empty ? blank_bytes_ + text.size() : 0;
  if (blank_bytes_ > longest_gap)
    throw Damage("there are more than 16 MiB of blank lines in a row");
  const std::optional<std::size_t> lines_before = convert_legacy_text(text);
  if (first_legacy_line_) return text;
  if (lines_before) first_legacy_line_ = lines_in_blocks_ + *lines_before + 1;
  lines_in_blocks_ += count_lines(text);
  return text;
}

std::string TextFile::read_whole_lines() {
  std::string text = std::exchange(carried_, {});
  while (true) {
    if (limits_->out_of_time()) {
      throw limits_->lack_of_time(fmt::format(" while {} was being read", name_));
    }
    const std::size_t before = text.size();
    if (!append_text(text)) {
      if (Fields(text).empty()) return {};
      ended_in_mid_line_ = true;
      return text + '\n';
    }
    unify_line_ends(std::span(text).subspan(before));
    if (const std::size_t end = std::string_view(text).substr(before).rfind('\n');
        end != std::string::npos) {
      carried_ = text.substr(before + end + 1);
      text.resize(before + end + 1);
      return text;
    }
    if (text.size() > longest_line) throw Damage("the line is longer than 256 MiB");
    check_memory(3 * static_cast<double>(text.size()));  // the old text stays while it doubles
  }
}

/// Turns "\r" into "\n", and "\r\n" into "\n ", which moves nothing.
void TextFile::unify_line_ends(std::span<char> text) {
  const std::string_view view(text.data(), text.size());
  if (!after_carriage_return_ && view.find('\r') == std::string_view::npos) return;
  for (char& c : text) {
    const bool completes_pair = std::exchange(after_carriage_return_, c == '\r') && c == '\n';
    if (completes_pair) c = ' ';
    if (after_carriage_return_) c = '\n';
  }
}

}  // namespace sojourn::io
