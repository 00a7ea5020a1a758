#include "engine/io/state_names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "engine/io/name_forms.hpp"

namespace sojourn::io {
namespace {

/// Whether a program may have printed the whole number `value` so, as with "1.0" or "1.00e+00".
bool is_printed_float(std::string_view name, std::string_view value) {
  return value.find('.') == std::string_view::npos &&
         name.find_first_of(".,") != std::string_view::npos;
}

/// The name before this one, if its point or comma is no decimal mark: 1.9 before the pair 1.10,
/// and 999 before a thousand. Empty for any other name.
std::string previous_in_a_count(const std::string& name) {
  if (name == "1.000" || name == "1,000") return "999";
  const bool ends_in_ten = name.ends_with(".10") || name.ends_with(",10");
  return ends_in_ten ? name.substr(0, name.size() - 2) + '9' : "";
}

void move_entries(std::span<const StateIndex> place, std::span<Entry> entries) {
  for (Entry& entry : entries) {
    entry.row = place[entry.row];
    entry.column = place[entry.column];
  }
}

/// The first line on which a state is left, and on which it is entered; 0 if there is none.
struct Use {
  std::size_t left = 0;
  std::size_t entered = 0;

  bool is_both() const { return left > 0 && entered > 0; }
  bool shares_a_column(const Use& other) const {
    return (left > 0 && other.left > 0) || (entered > 0 && other.entered > 0);
  }
};

/// Joins the states whose names are spellings of one number.
class NumberJoiner {
 public:
  NumberJoiner(const TextFile& file, std::vector<std::string>& names, std::span<Entry> entries)
      : file_(&file), names_(&names), entries_(entries), joined_to_(names.size()) {
    std::iota(joined_to_.begin(), joined_to_.end(), StateIndex{0});
  }

  /// Returns the warnings.
  std::vector<std::string> join() && {
    const auto groups = spellings_by_value();
    const auto has_several = [](const auto& group) { return group.second.size() > 1; };
    if (std::ranges::none_of(groups, has_several)) return {};
    const bool are_decimals = !has_counting_names();
    for (const auto& [value, states] : groups) {
      if (states.size() == 1) continue;
      if (are_decimals) {
        decide(value, states);
      } else {
        keep_apart(states);
      }
    }
    if (!joined_.empty()) {
      // A state that only the column of floats names must still sort among the others.
      for (const auto& [value, states] : groups) {
        std::string& name = (*names_)[states.front()];
        if (states.size() == 1 && is_printed_float(name, value)) name = value;
      }
      renumber();
    }
    std::vector<std::string> warnings{joined_, kept_apart_};
    std::erase(warnings, "");
    return warnings;
  }

 private:
  std::map<std::string, std::vector<StateIndex>> spellings_by_value() const {
    std::map<std::string, std::vector<StateIndex>> groups;
    for (StateIndex state = 0; state < names_->size(); ++state) {
      const std::optional<std::string> value = numeric_name((*names_)[state]);
      if (value && *value != (*names_)[state]) groups[*value].push_back(state);
    }
    for (StateIndex state = 0; state < names_->size(); ++state) {
      const auto group = groups.find((*names_)[state]);
      if (group != groups.end()) group->second.push_back(state);
    }
    return groups;
  }

  const Use& use_of(StateIndex state) {
    if (uses_.empty()) {
      uses_.resize(names_->size());
      for (const Entry& entry : entries_) {
        if (uses_[entry.row].left == 0) uses_[entry.row].left = entry.line;
        if (uses_[entry.column].entered == 0) uses_[entry.column].entered = entry.line;
      }
    }
    return uses_[state];
  }

  /// A program prints all of a column alike, so one that has both 1.9 and 1.10 holds no decimals.
  bool has_counting_names() {
    std::map<std::string, StateIndex> following;
    for (StateIndex state = 0; state < names_->size(); ++state) {
      following.emplace(previous_in_a_count((*names_)[state]), state);
    }
    for (StateIndex state = 0; state < names_->size(); ++state) {
      const auto next = following.find((*names_)[state]);
      if (next == following.end() || next->first.empty()) continue;
      if (use_of(state).shares_a_column(use_of(next->second))) return true;
    }
    return false;
  }

  std::string two_of(const std::vector<StateIndex>& states) const {
    return fmt::format("'{}' and '{}'", (*names_)[states.front()], (*names_)[states.back()]);
  }

  void keep_apart(const std::vector<StateIndex>& states) {
    if (!kept_apart_.empty()) return;
    kept_apart_ =
        fmt::format("{} are the same number, but are taken as two states", two_of(states));
  }

  /// "1" and "1.0" are one state. "01" and "1", or "1.1" and "1.10", may be two, so their
  /// use decides: they are one if each column has its own spelling.
  void decide(const std::string& value, const std::vector<StateIndex>& states) {
    const auto count = [&](const auto& holds) { return std::ranges::count_if(states, holds); };
    const auto is_plain = [&](StateIndex state) {
      return (*names_)[state] == value || is_printed_float((*names_)[state], value);
    };
    const auto is_left = [&](StateIndex state) { return use_of(state).left > 0; };
    const auto is_entered = [&](StateIndex state) { return use_of(state).entered > 0; };
    const auto is_both = [&](StateIndex state) { return use_of(state).is_both(); };
    const std::string both = two_of(states);
    if (count(is_plain) == std::ssize(states) || (count(is_left) == 1 && count(is_entered) == 1)) {
      const StateIndex first = std::ranges::min(states);
      for (const StateIndex state : states) joined_to_[state] = first;
      (*names_)[first] = value;
      if (!joined_.empty()) return;
      joined_ = fmt::format("spellings of one number, such as {}, are taken as one state", both);
    } else if (count(is_both) < std::ssize(states)) {
      const Use& stray = use_of(*std::ranges::find_if_not(states, is_both));
      file_->fail_at(std::max(stray.left, stray.entered),
                     fmt::format("{} are the same number, and may be one state or two; spell them "
                                 "alike, or put a letter before each",
                                 both));
    } else {
      keep_apart(states);
    }
  }

  void renumber() {
    std::vector<std::string> kept;
    std::vector<StateIndex> place(names_->size());
    for (StateIndex state = 0; state < names_->size(); ++state) {
      const bool stays = joined_to_[state] == state;
      place[state] = stays ? static_cast<StateIndex>(kept.size()) : place[joined_to_[state]];
      if (stays) kept.push_back(std::move((*names_)[state]));
    }
    *names_ = std::move(kept);
    move_entries(place, entries_);
  }

  const TextFile* file_;
  std::vector<std::string>* names_;
  std::span<Entry> entries_;
  std::vector<StateIndex> joined_to_;
  std::vector<Use> uses_;
  std::string joined_;
  std::string kept_apart_;
};

void order_by_size(std::vector<std::string>& names, std::span<Entry> entries) {
  std::vector<StateIndex> order(names.size());
  std::iota(order.begin(), order.end(), StateIndex{0});
  std::ranges::sort(order, {}, [&](StateIndex state) {
    return std::pair(names[state].size(), std::string_view(names[state]));
  });
  std::vector<std::string> sorted;
  std::vector<StateIndex> place(names.size());
  for (const StateIndex state : order) {
    place[state] = static_cast<StateIndex>(sorted.size());
    sorted.push_back(std::move(names[state]));
  }
  names = std::move(sorted);
  move_entries(place, entries);
}

}  // namespace

StateIndex StateNames::number_of(const std::string& name) {
  const auto [found, is_new] =
      numbers_.try_emplace(canonical_name(name), static_cast<StateIndex>(names_.size()));
  if (is_new) {
    check_state_count(names_.size() + 1);
    names_.push_back(name);
    bytes_ += 2 * (name.size() + 3 * sizeof(std::string));
  } else if (name == found->first && name != names_[found->second]) {
    // Of several spellings, the canonical one is the one that a user would type.
    names_[found->second] = name;
  }
  return found->second;
}

void StateNames::settle(const TextFile& file, std::span<Entry> entries, Chain& chain) && {
  numbers_ = {};
  for (const std::string& warning : NumberJoiner(file, names_, entries).join()) {
    chain.notices.push_back(fmt::format("{}: {}", file.name(), warning));
  }
  if (std::ranges::all_of(names_, is_whole_number)) order_by_size(names_, entries);
  chain.state_names = std::move(names_);
}

}  // namespace sojourn::io
