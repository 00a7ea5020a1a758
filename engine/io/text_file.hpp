// The scanner under every reader. It streams a file in blocks of whole lines, and knows the line.
#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "engine/chain/sparse_generator.hpp"
#include "engine/core/solve_options.hpp"
#include "engine/io/byte_source.hpp"
#include "engine/io/encoding.hpp"
#include "engine/io/fields.hpp"

namespace sojourn::io {

/// One entry of a matrix, as a file gives it.
struct Entry {
  StateIndex row;
  StateIndex column;
  double value;
  /// TextFile fills in the line.
  std::size_t line = 0;
};

class TextFile {
 public:
  using EntryConsumer = std::function<void(std::span<const Entry> entries)>;

  /// The memory limit and the deadline of `limits` apply. It must outlive this.
  TextFile(const std::filesystem::path& path, const SolveOptions& limits);

  /// From now on, lines that start with `marker`, a literal, are passed over like blank ones.
  void skip_comments(std::string_view marker) { comment_marker_ = marker; }

  /// The next line that is neither blank nor a comment. It is valid until another is asked for.
  std::optional<Fields> next_line();
  /// The next line as it stands, even if it is blank. Not to be mixed with `peek_line`.
  std::optional<std::string_view> next_whole_line();
  /// As `next_line`, but the line stays to be taken.
  std::optional<Fields> peek_line();
  /// As `next_line`, but the end of the file is a fault: `what` should have come.
  Fields expect_line(std::string_view what);

  /// Parses all remaining lines in parallel, and hands their entries over in the file's order.
  /// `parse(line, out)` appends the entries of one line. It is called from several threads.
  template <class Parse>
  void parse_entries(const Parse& parse, const EntryConsumer& consume) {
    const auto parse_block = [&](Block& block) {
      block.entries.reserve(block.text.size() / usual_line);
      for (std::size_t place = 0; place < block.text.size();) {
        // NOLINTNEXTLINE(misc-const-correctness): `parse` takes the fields off it
        Fields line = take_line(block.text, place);
        ++block.lines;
        std::size_t entry = block.entries.size();
        if (has_content(line)) parse(line, block.entries);
        for (; entry < block.entries.size(); ++entry) block.entries[entry].line = block.lines;
      }
    };
    parse_blocks(parse_block, [&](Block& block, std::size_t lines_before) {
      for (Entry& entry : block.entries) entry.line += lines_before;
      consume(block.entries);
    });
  }

  /// For lines whose meaning depends on those before. `consume(line, transition)` gets all that
  /// remain, in order and with `line()` at each. `guess(line)` runs ahead on several threads, and
  /// gives the transition that the line would be, if any. It must not throw Damage.
  template <class Guess, class Consume>
  void parse_lines(const Guess& guess, const Consume& consume) {
    const auto parse_block = [&](Block& block) {
      block.guesses.reserve(block.text.size() / usual_line);
      for (std::size_t place = 0; place < block.text.size();) {
        const Fields line = take_line(block.text, place);
        ++block.lines;
        if (has_content(line)) block.guesses.push_back({line, block.lines, guess(line)});
      }
    };
    parse_blocks(parse_block, [&](Block& block, std::size_t lines_before) {
      for (auto& [text, line, transition] : block.guesses) {
        line_ = lines_before + line;
        consume(text, transition);
      }
    });
  }

  /// Runs a reader, and turns its Damage into an InputError at the current line.
  void scan(const std::function<void()>& reader) const;

  /// Throw InputError: at a line, or about the file as a whole.
  [[noreturn]] void fail_at(std::size_t line, std::string_view cause) const;
  [[noreturn]] void fail(std::string_view cause) const;

  /// Throws LimitError if `bytes` are more than the limit allows.
  void check_memory(double bytes) const {
    if (!(bytes <= limits_->memory_left())) refuse_memory();
  }

  const std::string& name() const { return name_; }
  const SolveOptions& limits() const { return *limits_; }
  /// With a back end this is the checksum of the bytes read so far, for all ranks must read the
  /// same.
  std::uint64_t checksum() const { return checksum_; }
  /// Returns the number of the line last looked at, counted from 1.
  std::size_t line() const { return line_; }
  /// Once all is read: whether the last line lacked its end, as that of a cut file would.
  bool ended_in_mid_line() const { return ended_in_mid_line_; }
  /// Once all is read: the first line that was not UTF-8, and was taken for Windows-1252.
  std::optional<std::size_t> first_legacy_line() const { return first_legacy_line_; }

 private:
  /// The bytes of a rather short line decide how much room a block reserves for its entries.
  static constexpr std::size_t usual_line = 12;

  struct GuessedLine {
    Fields text;
    std::size_t line;
    std::optional<Transition> transition;
  };

  struct Block {
    std::string text;
    std::vector<Entry> entries;
    std::vector<GuessedLine> guesses;
    std::size_t lines = 0;
    /// A fault in the last of those lines. It waits for its turn, so that the first is reported.
    std::exception_ptr failure;
  };

  /// Takes the line at `place` of a text that ends with a line end.
  static Fields take_line(std::string_view text, std::size_t& place) {
    const std::size_t begin = std::exchange(place, text.find('\n', place) + 1);
    return Fields({text.data() + begin, place - 1 - begin});
  }

  bool has_content(const Fields& line) const {
    return !line.empty() && (comment_marker_.empty() || !line.next_is(comment_marker_.front()) ||
                             !line.rest().starts_with(comment_marker_));
  }

  void parse_blocks(const std::function<void(Block&)>& parse,
                    const std::function<void(Block&, std::size_t lines_before)>& consume);
  [[noreturn]] void refuse_memory() const;
  bool append_text(std::string& text);
  std::string read_block();
  std::string read_whole_lines();
  void unify_line_ends(std::span<char> text);

  std::string name_;
  ByteSource source_;
  Encoding encoding_ = encoding_of("");
  std::string undecoded_;
  const SolveOptions* limits_;
  std::string_view comment_marker_;
  std::string block_;
  std::size_t place_ = 0;
  std::size_t line_ = 0;
  std::optional<Fields> peeked_;
  /// The start of the line that the last block left unfinished.
  std::string carried_;
  std::size_t bytes_read_ = 0;
  std::uint64_t checksum_ = 0;
  /// This counts the bytes of the blocks without content since the last one with some.
  std::size_t blank_bytes_ = 0;
  /// The lines are counted only until one is in a legacy code page.
  std::size_t lines_in_blocks_ = 0;
  std::optional<std::size_t> first_legacy_line_;
  bool after_carriage_return_ = false;
  bool ended_in_mid_line_ = false;
};

}  // namespace sojourn::io
