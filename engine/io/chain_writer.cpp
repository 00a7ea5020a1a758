#include "engine/io/chain_writer.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>

#include <iterator>
#include <vector>

#include "engine/core/parallel.hpp"
#include "engine/core/vectors.hpp"

namespace sojourn::io {

template <class Use>
void ChainWriter::for_rows(std::size_t begin, std::size_t end, const Use& use) const {
  std::vector<Transition> row;
  for (auto state = static_cast<StateIndex>(begin); state < end; ++state) {
    row.clear();
    space_->list_transitions(state, row);
    tidy_row(state, states(), row);
    use(state, row);
  }
}

ChainWriter::Counts ChainWriter::count() const {
  const auto count_block = [&](std::size_t begin, std::size_t end) {
    if (limits_->out_of_time()) {
      throw limits_->lack_of_time(" while the chain's transitions were being counted");
    }
    Counts counts;
    for_rows(begin, end, [&](StateIndex /*state*/, Row row) {
      counts.transitions += row.size();
      counts.absorbing_states += row.empty() ? 1 : 0;
    });
    return counts;
  };
  return reduce_blocks(states(), light_block, Counts{}, count_block, [](Counts a, Counts b) {
    return Counts{a.transitions + b.transitions, a.absorbing_states + b.absorbing_states};
  });
}

std::size_t ChainWriter::count_nonzero(std::size_t reward) const {
  return sum_entries(states(), [&](std::size_t state) -> std::size_t {
    return earned(reward, static_cast<StateIndex>(state)) != 0 ? 1 : 0;
  });
}

void ChainWriter::write_rows(OutputFile& file, const RowFormatter& format) const {
  file.write_items(states(), *limits_, [&](auto begin, auto end, std::string& text) {
    for_rows(begin, end, [&](StateIndex state, Row row) { format(state, row, text); });
  });
}

void ChainWriter::write_reward_lines(OutputFile& file, std::size_t reward) const {
  file.write_items(states(), *limits_, [&](auto begin, auto end, std::string& text) {
    for (auto state = static_cast<StateIndex>(begin); state < end; ++state) {
      const double value = earned(reward, state);
      if (value != 0) append_numbers(text, FMT_COMPILE("{} {}\n"), state, value);
    }
  });
}

void ChainWriter::write_state_map(OutputFile& file, const std::vector<std::string>& names) const {
  file.write(fmt::format("({})\n", fmt::join(names, ",")));
  const auto& columns = space_->model().columns;
  file.write_items(states(), *limits_, [&](auto begin, auto end, std::string& text) {
    EventModel::State values(names.size());
    for (auto state = static_cast<StateIndex>(begin); state < end; ++state) {
      const EventModel::State variables = space_->state(state);
      for (std::size_t k = 0; k < values.size(); ++k) {
        values[k] = columns.empty() ? variables[k]
                                    : static_cast<std::uint32_t>(columns[k].value_in(variables));
      }
      fmt::format_to(std::back_inserter(text), "{}:({})\n", state, fmt::join(values, ","));
    }
  });
}

void append_entry(std::string& text, std::size_t row, std::size_t column, double value) {
  append_numbers(text, FMT_COMPILE("{} {} {}\n"), row, column, value);
}

double total_rate(ChainWriter::Row row) {
  long double total = 0;
  for (const Transition& transition : row) total += transition.rate;
  return static_cast<double>(total);
}

}  // namespace sojourn::io
