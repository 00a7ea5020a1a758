#include <fmt/format.h>

#include <atomic>
#include <map>
#include <utility>

#include "engine/io/formats.hpp"
#include "engine/io/model_type.hpp"
#include "engine/io/reward_builder.hpp"
#include "engine/io/row_builder.hpp"

namespace sojourn::io {
namespace {

/// Calls `use` with the text of each comment at the top, and passes over any that come later.
template <class Use>
void read_leading_comments(TextFile& file, const Use& use) {
  for (auto line = file.peek_line(); line && line->take('#'); line = file.peek_line()) {
    use(*line);
    file.next_line();
  }
  file.skip_comments("#");
}

void refuse_other_exports(const Fields& header) {
  if (header.next_is('%') || header.rest().find("sparse(") != std::string_view::npos) {
    throw Damage("this looks like PRISM's export for Matlab; export the chain as plain text");
  }
  Fields counts = header;
  counts.count("the number of states");
  counts.count("the number of transitions");
  const std::size_t further = counts.words_left();
  if (further == 0 || further > 2) return counts.expect_end();
  counts.count("the end of the line");
  throw Damage(fmt::format("a header of {} counts means {}; only a CTMC or a DTMC can be solved",
                           2 + further, further == 1 ? "an MDP" : "a POMDP"));
}

void read_initial_states(TextFile& file, std::size_t states, Chain& chain) {
  std::vector<StateWeight> start;
  for (auto line = file.peek_line(); line && line->word() == "-"; line = file.peek_line()) {
    start.push_back({line->state(states), 1});
    line->expect('-');
    file.next_line();
  }
  if (start.empty()) return;
  chain.start = std::move(start);
  chain.has_own_start = true;
}

bool starts_like_a_number(char c) {
  return is_digit(c) || c == '+' || c == '-' || c == '.' || c == ':';
}

/// Reads `from to rate [action]`, and returns whether there is an action.
bool parse_transition(Fields& line, std::size_t states, std::vector<Entry>& out) {
  const Entry entry{line.state(states), line.state(states), line.rate()};
  // An action is a name. A number in its place is the rest of a rate, or of another line.
  const bool has_action = !line.empty() && !starts_like_a_number(line.rest().front());
  if (has_action) line.word();
  line.expect_end();
  out.push_back(entry);
  return has_action;
}

/// Reads `from rate:to[:action] ...`, and returns whether there is any action.
bool parse_row(Fields& line, std::size_t states, std::vector<Entry>& out) {
  const StateIndex from = line.state(states);
  bool has_action = false;
  while (!line.empty()) {
    const double rate = line.rate();
    line.expect(':');
    out.push_back({from, line.state(states), rate});
    if (line.take(':')) has_action |= !line.word().empty();
  }
  return has_action;
}

bool is_in_rows(TextFile& file) {
  std::optional<Fields> line = file.peek_line();
  if (!line) return false;
  line->word();
  return line->empty() || line->word().find(':') != std::string_view::npos;
}

}  // namespace

void read_prism_chain(TextFile& file, Chain& chain) {
  bool has_type = false;
  read_leading_comments(file, [&](Fields comment) {
    if (lower_case(comment.word()) == "transitions" && comment.take('(')) {
      chain.discrete_time = is_discrete_time(Fields(comment.until(')')).rest());
      has_type = true;
    }
  });
  Fields header = file.expect_line("the numbers of states and transitions");
  refuse_other_exports(header);
  const std::size_t states = read_state_count(header);
  const std::uint64_t transitions = header.count("the number of transitions");
  read_initial_states(file, states, chain);

  RowBuilder rows(file, states, transitions);
  rows.count_zeros_as_parallel();
  const auto parse = is_in_rows(file) ? parse_row : parse_transition;
  std::atomic<bool> has_actions = false;
  file.parse_entries(
      [&](Fields& line, std::vector<Entry>& out) {
        // Writing only once keeps the threads from fighting over the flag.
        if (parse(line, states, out) && !has_actions) has_actions = true;
      },
      [&](std::span<const Entry> entries) { rows.add(entries); });
  chain.has_actions = has_actions;
  check_count(rows.entries_read(), transitions, "transitions");
  std::move(rows).finish(states, chain);
  if (chain.discrete_time) check_probabilities(file, chain);
  chain.may_be_discrete_time = !has_type && all_rows_add_up_to_one(chain);
}

void read_prism_labels(TextFile& file, const Chain& chain, LabelBuilder& labels) {
  file.skip_comments("#");
  std::map<std::uint64_t, std::size_t> declared;
  for (Fields header = file.expect_line("the labels' names"); !header.empty();) {
    const std::uint64_t number = header.count("a label such as 0=\"init\"");
    header.expect('=');
    if (!declared.emplace(number, labels.declare(header.name())).second) {
      throw Damage(fmt::format("label {} is declared twice", number));
    }
  }
  const double bytes_held = chain.bytes();
  while (std::optional<Fields> line = file.next_line()) {
    const StateIndex state = line->state(chain.states());
    line->expect(':');
    while (!line->empty()) {
      const std::uint64_t number = line->count("a label's number");
      const auto found = declared.find(number);
      if (found == declared.end()) throw Damage(fmt::format("label {} is not declared", number));
      labels.mark(found->second, state);
    }
    file.check_memory(bytes_held + labels.bytes());
  }
}

void read_prism_rewards(TextFile& file, const Chain& chain, RewardStructure& structure) {
  read_leading_comments(file, [&](Fields comment) {
    if (!lower_case(comment.rest()).starts_with("reward structure")) return;
    while (!comment.empty() && !comment.next_is('"')) comment.word();
    if (const std::string_view name = comment.name(); !name.empty()) structure.name = name;
  });
  Fields header = file.expect_line("the numbers of states and rewards");
  const std::size_t states = read_state_count(header);
  const std::uint64_t rewards = header.count("the number of rewards");
  header.expect_end();
  if (states != chain.states()) {
    throw Damage(fmt::format("these rewards are for a chain of {} states, but the chain has {}",
                             states, chain.states()));
  }
  check_count(read_reward_lines(file, chain, structure), rewards, "rewards");
}

void write_prism_chain(const ChainWriter& writer, OutputFile& file) {
  file.write(
      fmt::format("# Transitions (CTMC)\n{} {}\n", writer.states(), writer.count().transitions));
  writer.write_rows(file, [](StateIndex state, ChainWriter::Row row, std::string& text) {
    for (const auto [target, rate] : row) append_entry(text, state, target, rate);
  });
}

void write_prism_labels(const ChainWriter& writer, OutputFile& file) {
  file.write(fmt::format("0=\"init\"\n{}: 0\n", writer.initial()));
}

void write_prism_rewards(const ChainWriter& writer, std::size_t reward, OutputFile& file) {
  file.write(fmt::format("# Reward structure \"{}\"\n# State rewards\n{} {}\n",
                         writer.reward_names()[reward], writer.states(),
                         writer.count_nonzero(reward)));
  writer.write_reward_lines(file, reward);
}

}  // namespace sojourn::io
