#pragma once

#include <fmt/compile.h>

#include <array>
#include <cstddef>
#include <functional>
#include <span>
#include <string>

#include "engine/chain/state_space.hpp"
#include "engine/io/output_file.hpp"

namespace sojourn::io {

/// What the writers of all formats share: passes over a chain that is never stored.
class ChainWriter {
 public:
  using Row = std::span<const Transition>;
  /// Appends the text of one state, given its tidied transitions.
  using RowFormatter = std::function<void(StateIndex state, Row row, std::string& text)>;

  struct Counts {
    std::size_t transitions = 0;
    std::size_t absorbing_states = 0;
  };

  /// The space and the context must outlive this. The names of the rewards are written as they are.
  ChainWriter(const StateSpace& space, std::vector<std::string> reward_names,
              const Context& context)
      : space_(&space), reward_names_(std::move(reward_names)), limits_(&context) {}

  std::size_t states() const { return space_->states(); }
  StateIndex initial() const { return initial_; }
  const std::vector<std::string>& reward_names() const { return reward_names_; }
  double earned(std::size_t reward, StateIndex state) const {
    return space_->model().rewards[reward].value_in(space_->state(state));
  }

  Counts count() const;
  std::size_t count_nonzero(std::size_t reward) const;

  void write_rows(OutputFile& file, const RowFormatter& format) const;
  /// The lines `state value` of the states that earn something.
  void write_reward_lines(OutputFile& file, std::size_t reward) const;
  /// PRISM's `.sta`: the variables' names as `(a,b)`, then the lines `state:(1,2)`.
  void write_state_map(OutputFile& file, const std::vector<std::string>& names) const;

 private:
  template <class Use>
  void for_rows(std::size_t begin, std::size_t end, const Use& use) const;

  const StateSpace* space_;
  StateIndex initial_ = space_->number_of(space_->model().start).value_or(0);
  std::vector<std::string> reward_names_;
  const Context* limits_;
};

/// Appends up to three numbers, with the fewest digits that read back to the same values. With a
/// compiled format, this is much faster than formatting into the string.
template <class Format, class... Numbers>
void append_numbers(std::string& text, const Format& format, Numbers... numbers) {
  static_assert(sizeof...(numbers) <= 3);
  std::array<char, 128> line;  // a number takes at most 24 characters
  text.append(line.data(), fmt::format_to(line.data(), format, numbers...));
}

/// Appends the line `row column value`.
void append_entry(std::string& text, std::size_t row, std::size_t column, double value);

double total_rate(ChainWriter::Row row);

}  // namespace sojourn::io
