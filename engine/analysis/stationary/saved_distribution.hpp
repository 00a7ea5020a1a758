// The iterate of a refinement in a checkpoint. It is only a start: no bound rests on the file.
#pragma once

#include <optional>

#include "engine/checkpoint/chain_progress.hpp"
#include "engine/linear/operator.hpp"

namespace sojourn {

/// The fingerprint of the own rows. Those of all ranks add up to that of the whole chain.
Fingerprint fingerprint_of(const SparseGenerator& chain);

class SavedDistribution {
 public:
  /// How far the refinement had come.
  struct Stage {
    double least_flow = 0;
    bool had_supersolution = false;
  };

  SavedDistribution(const SparseGenerator& chain, const SolveOptions& options);

  /// Fills in `x` with what an earlier run has left, the first time that it is called.
  std::optional<Stage> restore(Iterate& x);
  bool is_due() const { return progress_.is_due(states_); }
  void save(const Iterate& x, Stage stage);

  /// Noted in the file, so that a later run need not find it out again.
  void give_up_single_precision() { needs_doubles_ = true; }
  bool earlier_run_needed_doubles() const;

 private:
  std::optional<IterateShape> usable() const;

  ChainProgress progress_;
  std::size_t states_;
  OwnRows rows_;
  std::optional<IterateShape> earlier_ = usable();
  bool needs_doubles_ = earlier_run_needed_doubles();
};

}  // namespace sojourn
