#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "engine/io/formats.hpp"
#include "engine/io/row_builder.hpp"

namespace sojourn::io {
namespace {

struct Layout {
  bool dense = false;
  bool symmetric = false;
  std::size_t states = 0;
  std::uint64_t entries = 0;
};

std::string read_choice(Fields& banner, const std::vector<std::string_view>& choices) {
  const std::string_view word = banner.word();
  std::string choice = lower_case(word);
  if (std::ranges::find(choices, choice) != choices.end()) return choice;
  throw Damage(fmt::format("the banner has {} where a chain needs {}", shown(word),
                           fmt::join(choices, " or ")));
}

Layout read_layout(TextFile& file) {
  Fields banner = file.expect_line("the banner %%MatrixMarket");
  if (lower_case(banner.word()) != "%%matrixmarket") {
    throw Damage("expected a banner such as '%%MatrixMarket matrix coordinate real general'");
  }
  Layout layout;
  read_choice(banner, {"matrix"});
  layout.dense = read_choice(banner, {"coordinate", "array"}) == "array";
  read_choice(banner, {"real", "double", "integer"});
  layout.symmetric = read_choice(banner, {"general", "symmetric"}) == "symmetric";
  banner.expect_end();

  file.skip_comments("%");
  Fields sizes = file.expect_line("the size of the matrix");
  const std::size_t n = layout.states = read_state_count(sizes);
  if (const std::uint64_t columns = sizes.count("the number of columns"); columns != n) {
    throw Damage(
        fmt::format("the matrix has {} rows and {} columns; a chain's is square", n, columns));
  }
  layout.entries = layout.symmetric ? n * (n + 1) / 2 : n * n;
  if (!layout.dense) layout.entries = sizes.count("the number of entries");
  sizes.expect_end();
  return layout;
}

void parse_entry(Fields& line, const Layout& layout, std::vector<Entry>& out) {
  Entry entry{};
  if (!layout.dense) entry = {line.state(layout.states, 1), line.state(layout.states, 1)};
  entry.value = line.number("a value");
  line.expect_end();
  out.push_back(entry);
}

/// Turns the entries of the file into those of the whole matrix.
class Unfolder {
 public:
  Unfolder(const TextFile& file, const Layout& layout) : file_(&file), layout_(layout) {}

  std::span<const Entry> unfold(std::span<const Entry> entries) {
    count_ += entries.size();
    if (!layout_.dense && !layout_.symmetric) {
      for (const Entry& entry : entries) check_sign(entry);
      return entries;
    }
    unfolded_.clear();
    for (Entry entry : entries) {
      if (layout_.dense) place(entry);
      check_sign(entry);
      unfolded_.push_back(entry);
      if (layout_.symmetric && entry.row != entry.column) mirror(entry);
    }
    return unfolded_;
  }

  std::uint64_t count() const { return count_; }

 private:
  /// A dense matrix is listed by columns; a symmetric one from the diagonal down.
  void place(Entry& entry) {
    if (column_ == layout_.states) {
      file_->fail_at(entry.line, fmt::format("the matrix has only {} entries", layout_.entries));
    }
    entry.row = row_;
    entry.column = column_;
    if (++row_ < layout_.states) return;
    ++column_;
    row_ = layout_.symmetric ? column_ : 0;
  }

  void check_sign(const Entry& entry) const {
    if (entry.value >= 0 || entry.row == entry.column) return;
    file_->fail_at(entry.line,
                   fmt::format("the entry {} in row {}, column {} is negative, which only "
                               "the diagonal may be",
                               entry.value, entry.row + 1, entry.column + 1));
  }

  void mirror(const Entry& entry) {
    const bool lower = entry.row > entry.column;
    if (stores_lower_.value_or(lower) != lower) {
      file_->fail_at(entry.line, "a symmetric matrix stores one triangle, but this has both");
    }
    stores_lower_ = lower;
    unfolded_.push_back({entry.column, entry.row, entry.value});
  }

  const TextFile* file_;
  Layout layout_;
  std::uint64_t count_ = 0;
  StateIndex row_ = 0;
  StateIndex column_ = 0;
  std::optional<bool> stores_lower_;
  std::vector<Entry> unfolded_;
};

}  // namespace

MatrixSource read_matrix_market(TextFile& file, Chain& chain) {
  const Layout layout = read_layout(file);
  Unfolder unfolder(file, layout);
  RowBuilder rows(file, layout.states, layout.entries);
  file.parse_entries([&](Fields& line, std::vector<Entry>& out) { parse_entry(line, layout, out); },
                     [&](std::span<const Entry> entries) { rows.add(unfolder.unfold(entries)); });
  check_count(unfolder.count(), layout.entries, "entries");
  std::move(rows).finish(layout.states, chain);
  return {.name = file.name(), .is_symmetric = layout.symmetric, .check_memory = [&](double bytes) {
            file.check_memory(bytes);
          }};
}

void write_matrix_market(const ChainWriter& writer, OutputFile& file) {
  const std::size_t states = writer.states();
  const ChainWriter::Counts counts = writer.count();
  file.write(
      fmt::format("%%MatrixMarket matrix coordinate real general\n"
                  "% The generator of a continuous-time Markov chain; its rows add up to 0.\n"
                  "{0} {0} {1}\n",
                  states, counts.transitions + states - counts.absorbing_states));
  writer.write_rows(file, [](StateIndex state, ChainWriter::Row row, std::string& text) {
    if (!row.empty()) append_entry(text, state + 1, state + 1, -total_rate(row));
    for (const auto [target, rate] : row) append_entry(text, state + 1, target + 1, rate);
  });
}

}  // namespace sojourn::io
