#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/chain/chain.hpp"
#include "engine/io/kept_states.hpp"
#include "engine/io/text_file.hpp"

namespace sojourn::io {

/// Takes a header's count of states, which must be one that a stored chain can have.
std::size_t read_state_count(Fields& header);

/// Throws Damage unless a file held as many of `what` as its header promised.
void check_count(std::uint64_t found, std::uint64_t promised, std::string_view what);

/// Collects a file's entries into compressed rows. While the rows come in order it needs no more
/// memory than the result. All that it allocates is in proportion to the entries actually read.
class RowBuilder {
 public:
  /// The header's counts, where it has them, guide how the arrays grow. If the file's limits have a
  /// back end, the states must be given, and only this rank's share of the rows is kept.
  explicit RowBuilder(const TextFile& file, std::size_t states = 0, std::uint64_t entries = 0);

  const KeptStates& kept() const { return kept_; }

  /// A transition at the rate 0 moves nothing, but a reward file may give it a line.
  void count_zeros_as_parallel() { keeps_zeros_ = true; }

  /// Entries off the diagonal must not be negative.
  void add(std::span<const Entry> entries);
  std::size_t entries_read() const { return entries_read_; }
  double bytes() const;

  /// Fills in the chain's generator, self-loops and parallel transitions. Every entry must lie
  /// within `states`.
  void finish(std::size_t states, Chain& chain) &&;

 private:
  void note_row(StateIndex row);
  void list_sources();
  bool tidy_rows(std::size_t states, std::vector<ParallelTransition>& parallel);
  void remove_zeros();
  std::vector<double> summed_diagonal(std::size_t states,
                                      std::vector<ParallelTransition>& parallel);
  void hand_over(std::size_t states, Chain& chain);

  const TextFile* file_;
  KeptStates kept_;
  std::size_t promised_states_;
  std::uint64_t promised_entries_;
  std::size_t entries_read_ = 0;
  bool keeps_zeros_ = false;
  bool has_zeros_ = false;
  bool in_order_ = true;
  /// While the rows are in order, where each begins; afterwards each entry's row is listed instead.
  std::vector<std::size_t> row_starts_;
  std::vector<StateIndex> sources_;
  std::vector<StateIndex> targets_;
  std::vector<double> rates_;
  std::vector<Transition> diagonal_;
};

}  // namespace sojourn::io
