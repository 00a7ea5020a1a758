#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <utility>

#include "engine/core/rounding.hpp"
#include "engine/io/formats.hpp"
#include "engine/io/label_builder.hpp"
#include "engine/io/model_type.hpp"
#include "engine/io/reward_builder.hpp"
#include "engine/io/row_builder.hpp"

namespace sojourn::io {
namespace {

struct Header {
  std::optional<bool> discrete_time;
  std::size_t states = 0;
  std::vector<std::string> reward_names;
  std::map<std::string, double, std::less<>> placeholders;
  bool written_by_prism = false;
};

/// Calls `use` with each line up to the next keyword.
template <class Use>
void read_section(TextFile& file, const Use& use) {
  for (auto line = file.peek_line(); line && !line->next_is('@'); line = file.peek_line()) {
    use(*line);
    line->expect_end();
    file.next_line();
  }
}

/// Takes in what follows one keyword of the header.
void read_header_item(TextFile& file, std::string_view keyword, Fields value, Header& header) {
  if (keyword == "@type") {
    header.discrete_time = is_discrete_time(value.rest());
  } else if (keyword == "@value_type") {
    const std::string type = lower_case(value.rest());
    if (type == "double" || type == "rational") return;
    throw Damage(fmt::format("the values are of type {}; they must be numbers", shown(type)));
  } else if (keyword == "@parameters") {
    read_section(file, [](const Fields& line) {
      throw Damage(
          fmt::format("the model has the parameters {}; give them values before it is "
                      "exported",
                      shown(line.rest())));
    });
  } else if (keyword == "@reward_models") {
    read_section(file, [&](Fields& line) {
      while (!line.empty()) header.reward_names.emplace_back(line.name());
    });
  } else if (keyword == "@nr_states") {
    read_section(file, [&](Fields& line) { header.states = read_state_count(line); });
  } else if (keyword == "@nr_choices") {
    read_section(file, [](Fields& line) { line.count("the number of choices"); });
  } else if (keyword == "@placeholders") {
    read_section(file, [&](Fields& line) {
      const std::string name(Fields(line.until(':')).rest());
      header.placeholders[name] = line.number("a value");
    });
  } else {
    throw Damage(fmt::format("expected a keyword such as @type, but found {}", shown(keyword)));
  }
}

Header read_header(TextFile& file) {
  Header header;
  const std::optional<Fields> first = file.peek_line();
  header.written_by_prism = first && lower_case(first->rest()).ends_with("exported by prism");
  file.skip_comments("//");
  while (true) {
    Fields line = file.expect_line("@model");
    const bool has_value = line.rest().find(':') != std::string_view::npos;
    const std::string keyword =
        lower_case(has_value ? Fields(line.until(':')).rest() : line.word());
    if (!has_value) line.expect_end();
    if (keyword == "@model") break;
    read_header_item(file, keyword, line, header);
  }
  if (!header.discrete_time) throw Damage("the header lacks @type");
  if (header.states == 0) throw Damage("the header lacks @nr_states");
  return header;
}

bool starts_with_digit(const Fields& line) { return is_digit(line.rest().front()); }

bool is_keyword(std::string_view word, std::string_view keyword) {
  return word == keyword || (word.size() == keyword.size() && lower_case(word) == keyword);
}

/// Reads the lines after `@model`, one state at a time.
class ModelReader {
 public:
  ModelReader(TextFile& file, Header header, Chain& chain)
      : file_(&file),
        header_(std::move(header)),
        chain_(&chain),
        rows_(file, header_.states),
        labels_(rows_.kept()) {
    chain.discrete_time = header_.discrete_time.value_or(false);
    for (const std::string& name : header_.reward_names) chain.rewards.push_back({name});
  }

  void read() && {
    file_->parse_lines([&](const Fields& line) { return guess_transition(line); },
                       [&](Fields& line, const std::optional<Transition>& transition) {
                         transition&& state_.has_action ? add(*transition) : read_line(line);
                       });
    check_count(states_, header_.states, "states");
    end_state();
    std::move(rows_).finish(states_, *chain_);
    std::move(labels_).finish(*chain_);
    if (chain_->discrete_time) check_probabilities(*file_, *chain_);
    add_notices();
  }

 private:
  /// What is known of the state that is being read.
  struct State {
    std::size_t line = 0;
    std::optional<double> stated_exit_rate;
    bool has_action = false;
  };

  void read_line(Fields& line) {
    if (state_.has_action && starts_with_digit(line)) return add(parse_transition(line));
    const std::string_view word = line.word();
    if (is_keyword(word, "state")) return begin_state(line);
    if (is_keyword(word, "action") && states_ > 0) return read_action(line);
    throw Damage(
        fmt::format("expected a state, its action or a transition, in that order, but "
                    "found {}",
                    shown(word)));
  }

  void begin_state(Fields& line) {
    if (states_ > 0) end_state();
    const StateIndex index = line.state(header_.states);
    if (index != states_) throw Damage(fmt::format("expected state {}, not {}", states_, index));
    ++states_;
    state_ = {.line = file_->line()};
    if (line.take('!')) state_.stated_exit_rate = value(line, "the exit rate");
    read_rewards(line, state_rewards_);
    action_rewards_.clear();
    while (!line.empty()) labels_.mark(labels_.declare(line.name()), index);
  }

  void read_action(Fields& line) {
    if (std::exchange(state_.has_action, true)) {
      throw Damage(
          "the state has a second action, as in an MDP; only a CTMC or a DTMC can be solved");
    }
    if (!line.next_is('[')) line.name();
    read_rewards(line, action_rewards_);
    line.expect_end();
  }

  Transition parse_transition(Fields line) const {
    const StateIndex target = line.state(header_.states);
    line.expect(':');
    const double rate = value(line, "a rate");
    if (rate < 0) throw Damage(fmt::format("the rate {} is negative", rate));
    line.expect_end();
    return {target, rate};
  }

  /// A fault is left for `read_line`, which knows whether a transition may stand there at all.
  std::optional<Transition> guess_transition(const Fields& line) const {
    if (!starts_with_digit(line)) return std::nullopt;
    try {
      return parse_transition(line);
    } catch (const Damage&) {
      return std::nullopt;
    }
  }

  void add(Transition transition) {
    row_.push_back({static_cast<StateIndex>(states_ - 1), transition.target, transition.rate});
    file_->check_memory(static_cast<double>(std::span(row_).size_bytes()));
  }

  double value(Fields& line, std::string_view what) const {
    if (!line.next_is('$')) return line.number(what);
    const std::string_view name = line.word();
    const auto found = header_.placeholders.find(name);
    if (found != header_.placeholders.end()) return found->second;
    throw Damage(fmt::format("the placeholder {} is not defined", shown(name)));
  }

  /// `[r1, r2]`, which may be left out.
  void read_rewards(Fields& line, std::vector<double>& values) {
    values.clear();
    if (!line.take('[')) return;
    std::string_view list = Fields(line.until(']')).rest();
    if (list.empty()) return;
    for (std::size_t comma = 0; comma != std::string_view::npos; list.remove_prefix(comma + 1)) {
      comma = list.find(',');
      Fields item(list.substr(0, comma));
      values.push_back(value(item, "a reward"));
      item.expect_end();
    }
    // Storm writes a structure without a name as a blank.
    if (chain_->rewards.empty() && values.size() == 1) chain_->rewards.push_back({"reward"});
    if (values.size() != chain_->rewards.size()) {
      throw Damage(
          fmt::format("there are {} rewards here, but {} reward models; note that a "
                      "decimal comma splits a number",
                      values.size(), chain_->rewards.size()));
    }
  }

  void end_state() {
    long double sum = 0;
    for (const Entry& entry : row_) sum += entry.value;
    const auto exit_rate = static_cast<double>(sum);
    check_state(exit_rate);
    credit_rewards(chain_->discrete_time ? 1 : exit_rate);
    rows_.add(row_);
    row_.clear();
  }

  void check_state(double exit_rate) {
    if (row_.empty() && state_.stated_exit_rate != 0.0) {
      file_->fail_at(state_.line, "the state has no transitions; the file may be cut short");
    }
    const double stated = state_.stated_exit_rate.value_or(exit_rate);
    if (stated == exit_rate && std::isfinite(stated)) return;
    const double miss = std::abs(stated - exit_rate) / exit_rate;
    if (!(miss <= sum_tolerance)) {
      file_->fail_at(state_.line, fmt::format("the state's exit rate is given as {}, but its rates "
                                              "add up to {}",
                                              stated, exit_rate));
    }
    worst_miss_ = std::max(worst_miss_, miss);
  }

  void credit_rewards(double departures) {
    const std::size_t kept = rows_.kept().count_below(states_);
    const auto values = static_cast<double>(2 * kept * chain_->rewards.size());
    file_->check_memory(rows_.bytes() + labels_.bytes() + values * sizeof(double));
    for (std::size_t k = 0; k < chain_->rewards.size(); ++k) {
      RewardStructure& structure = chain_->rewards[k];
      Reward& reward = structure.reward;
      reward.values.resize(kept);
      if (!reward.uncertainties.empty()) reward.uncertainties.resize(kept);
      const double of_state = state_rewards_.empty() ? 0 : state_rewards_[k];
      const double of_action = action_rewards_.empty() ? 0 : action_rewards_[k];
      structure.of_states |= of_state != 0;
      structure.of_transitions |= of_action != 0;
      if (!rows_.kept().holds(states_ - 1)) continue;
      reward.values.back() = of_state;
      if (of_action == 0) continue;
      const double roundings = 2 * roundings_in_a_rate + static_cast<double>(row_.size());
      credit(reward, kept - 1, departures * of_action, roundings);
      if (!std::isfinite(reward.values.back())) {
        file_->fail_at(state_.line, "the state earns more than a double can hold");
      }
    }
  }

  void add_notices() {
    if (worst_miss_ > 2e-9) {  // more than Storm's ten digits explain
      chain_->notices.push_back(
          fmt::format("{}: the exit rates miss the sums of the rates by up to "
                      "{:.1e} of their size; the rates were used",
                      file_->name(), worst_miss_));
    }
    if (!header_.written_by_prism) return;
    for (const RewardStructure& structure : chain_->rewards) {
      if (!structure.of_transitions) continue;
      chain_->notices.push_back(fmt::format(
          "{}: PRISM writes only each state's first transition reward to a .drn, so '{}' may not "
          "be that of the PRISM model; its .trew export is complete",
          file_->name(), structure.name));
    }
  }

  TextFile* file_;
  Header header_;
  Chain* chain_;
  RowBuilder rows_;
  LabelBuilder labels_;
  std::size_t states_ = 0;
  State state_;
  std::vector<Entry> row_;
  std::vector<double> state_rewards_;
  std::vector<double> action_rewards_;
  double worst_miss_ = 0;
};

void append_state(const ChainWriter& writer, StateIndex state, ChainWriter::Row row,
                  std::string& text) {
  const Transition stay{state, 1};
  if (row.empty()) row = {&stay, 1};  // Storm wants every state to have a transition
  append_numbers(text, FMT_COMPILE("state {} !{}"), state, total_rate(row));
  for (std::size_t k = 0; k < writer.reward_names().size(); ++k) {
    text += k == 0 ? " [" : ", ";
    append_numbers(text, FMT_COMPILE("{}"), writer.earned(k, state));
  }
  if (!writer.reward_names().empty()) text += ']';
  if (state == writer.initial()) text += " init";
  text += "\n\taction 0\n";
  for (const auto [target, rate] : row) {
    append_numbers(text, FMT_COMPILE("\t\t{} : {}\n"), target, rate);
  }
}

}  // namespace

void read_drn(TextFile& file, Chain& chain) { ModelReader(file, read_header(file), chain).read(); }

void write_drn(const ChainWriter& writer, OutputFile& file) {
  file.write(
      fmt::format("// Exported by sojourn\n@type: CTMC\n@parameters\n\n@reward_models\n{0}\n"
                  "@nr_states\n{1}\n@nr_choices\n{1}\n@model\n",
                  fmt::join(writer.reward_names(), " "), writer.states()));
  writer.write_rows(file, [&](StateIndex state, ChainWriter::Row row, std::string& text) {
    append_state(writer, state, row, text);
  });
}

}  // namespace sojourn::io
