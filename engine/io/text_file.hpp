// The scanner under every reader. It streams a file in blocks of whole lines, and knows the line.
#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/io/byte_source.hpp"
#include "engine/io/encoding.hpp"
#include "engine/io/fields.hpp"
#include "engine/solve_options.hpp"
#include "engine/sparse_generator.hpp"

namespace sojourn::io {

/// One entry of a matrix, as a file gives it.
struct Entry {
  StateIndex row;
  StateIndex column;
  double value;
  /// Filled in by TextFile.
  std::size_t line = 0;
};

class TextFile {
 public:
  /// Appends the entries of one line. It is called from several threads.
  using LineParser = std::function<void(Fields& line, std::vector<Entry>& out)>;
  using EntryConsumer = std::function<void(std::span<const Entry> entries)>;

  /// Of `limits`, which must outlive this, the memory and the deadline apply.
  TextFile(const std::filesystem::path& path, const SolveOptions& limits);

  /// From now on, lines that start with `marker`, a literal, are passed over like blank ones.
  void skip_comments(std::string_view marker) { comment_marker_ = marker; }

  /// The next line that is neither blank nor a comment. It is valid until another is asked for.
  std::optional<Fields> next_line();
  /// As `next_line`, but the line stays to be taken.
  std::optional<Fields> peek_line();
  /// As `next_line`, but the end of the file is a fault: `what` should have come.
  Fields expect_line(std::string_view what);

  /// Parses all remaining lines in parallel, and hands their entries over in the file's order.
  void parse_entries(const LineParser& parse, const EntryConsumer& consume);

  /// Runs a reader, and turns its Damage into an InputError at the current line.
  void scan(const std::function<void()>& reader) const;

  /// Throw InputError: at a line, or about the file as a whole.
  [[noreturn]] void fail_at(std::size_t line, std::string_view cause) const;
  [[noreturn]] void fail(std::string_view cause) const;

  /// Throws LimitError if `bytes` are more than the limit allows.
  void check_memory(double bytes) const;

  const std::string& name() const { return name_; }
  /// That of the line last looked at, counted from 1.
  std::size_t line() const { return line_; }
  /// Once all is read: whether the last line lacked its end, as that of a cut file would.
  bool ended_in_mid_line() const { return ended_in_mid_line_; }

 private:
  bool append_text(std::string& text);
  std::string read_block();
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
  bool after_carriage_return_ = false;
  bool ended_in_mid_line_ = false;
};

}  // namespace sojourn::io
