#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "engine/io/formats.hpp"
#include "engine/io/model_type.hpp"
#include "engine/io/reward_builder.hpp"
#include "engine/io/row_builder.hpp"

namespace sojourn::io {
namespace {

void parse_transition(Fields& line, std::vector<Entry>& out) {
  const Entry entry{line.state(max_states), line.state(max_states), line.rate()};
  line.expect_end();
  out.push_back(entry);
}

/// The format has no counts, so its size comes from the highest numbers that occur.
struct Extent {
  std::size_t rows = 0;
  std::size_t states = 0;
  std::optional<Entry> last;

  void include(const TextFile& file, const Entry& entry) {
    if (last && last->row == entry.row && last->column == entry.column) {
      file.fail_at(entry.line, fmt::format("the transition from state {} to state {} repeats that "
                                           "of the line before",
                                           entry.row, entry.column));
    }
    last = entry;
    rows = std::max(rows, std::size_t{entry.row} + 1);
    states = std::max({states, rows, std::size_t{entry.column} + 1});
  }
};

Extent read_transitions(TextFile& file, const TextFile::EntryConsumer& consume) {
  Extent extent;
  file.parse_entries(parse_transition, [&](std::span<const Entry> entries) {
    for (const Entry& entry : entries) extent.include(file, entry);
    consume(entries);
  });
  if (extent.states == 0) throw Damage("the file ends where the transitions should follow");
  return extent;
}

/// A rank must know its part of the states before it reads the rows, which takes a pass of its own.
std::size_t count_states(const TextFile& original) {
  TextFile file(original.name(), original.limits());
  std::size_t states = 0;
  file.scan([&] {
    file.next_line();
    states = read_transitions(file, [](std::span<const Entry>) {}).states;
  });
  return states;
}

}  // namespace

void read_storm_chain(TextFile& file, Chain& chain) {
  chain.discrete_time = is_discrete_time(file.expect_line("the model's type").rest());
  const std::size_t states = file.limits().backend == nullptr ? 0 : count_states(file);
  RowBuilder rows(file, states);
  const Extent extent =
      read_transitions(file, [&](std::span<const Entry> entries) { rows.add(entries); });
  if (states > 0 && states != extent.states) file.fail("it changed while it was being read");
  std::move(rows).finish(extent.states, chain);
  if (chain.discrete_time) check_probabilities(file, chain);
  if (extent.rows < extent.states) {
    chain.notices.push_back(fmt::format(
        "{}: the states from {} on have no lines and are taken as absorbing; a file that was cut "
        "short would look the same",
        file.name(), extent.rows));
  }
}

void read_storm_labels(TextFile& file, const Chain& chain, LabelBuilder& labels) {
  const double bytes_held = chain.bytes();
  Fields line = file.expect_line("#DECLARATION");
  line.word();
  while (true) {
    while (line.empty()) line = file.expect_line("#END");
    const std::string_view name = line.name();
    if (lower_case(name) == "#end") break;
    labels.declare(name);
    file.check_memory(bytes_held + labels.bytes());
  }
  line.expect_end();
  while (std::optional<Fields> marks = file.next_line()) {
    const StateIndex state = marks->state(chain.states());
    while (!marks->empty()) labels.mark(labels.number_of(marks->name()), state);
    file.check_memory(bytes_held + labels.bytes());
  }
}

void read_storm_rewards(TextFile& file, const Chain& chain, RewardStructure& structure) {
  const std::optional<Fields> first = file.peek_line();
  if (!first) throw Damage("the file is empty");
  structure.of_transitions = first->words_left() == 3;
  structure.of_states = !structure.of_transitions;
  read_reward_lines(file, chain, structure);
}

void write_storm_chain(const ChainWriter& writer, OutputFile& file) {
  file.write("ctmc\n");
  writer.write_rows(file, [](StateIndex state, ChainWriter::Row row, std::string& text) {
    if (row.empty()) append_entry(text, state, state, 1);  // or a last state might go unmentioned
    for (const auto [target, rate] : row) append_entry(text, state, target, rate);
  });
}

void write_storm_labels(const ChainWriter& writer, OutputFile& file) {
  file.write(fmt::format("#DECLARATION\ninit\n#END\n{} init\n", writer.initial()));
}

void write_storm_rewards(const ChainWriter& writer, std::size_t reward, OutputFile& file) {
  if (writer.earned(reward, 0) == 0) file.write("0 0\n");  // so that the file is never empty
  writer.write_reward_lines(file, reward);
}

}  // namespace sojourn::io
