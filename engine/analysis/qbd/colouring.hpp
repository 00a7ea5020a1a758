#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "engine/analysis/qbd/lines.hpp"
#include "engine/chain/phase_process.hpp"

namespace sojourn::qbd {

/// Sets of phases that no transition joins, which can be relaxed in parallel.
struct Colouring {
  /// The own phases of each colour. All ranks have the same number of colours.
  std::vector<std::vector<StateIndex>> colours;
  std::vector<std::uint32_t> colour_of_ghost;
};

/// A greedy colouring in the order of the numbers, so that sweeps hardly depend on the ranks. A
/// lattice in its natural order gets two colours, like a chessboard.
Colouring colour_phases(const PhaseProcess& phases);

/// Keeps the ghosts' lines in step with a sweep, a colour at a time. All ranks call together.
class GhostLines {
 public:
  GhostLines() = default;
  GhostLines(const PhaseProcess& phases, const Colouring& colouring);

  void fetch(Lines<>& lines, std::size_t colour) const;
  void fetch(Lines<>& lines) const;
  /// Adds each ghost's line to that of its original.
  void add_back(Lines<>& lines) const;

 private:
  std::size_t own_ = 0;
  std::vector<std::unique_ptr<Halo>> halos_;
};

}  // namespace sojourn::qbd
