// What a solver sees of the checkpoint while it works on one chain:
//
//   ChainProgress progress(options, communicator, [&] { return Fingerprint::of_rows(...); });
//   if (const auto numbers = progress.result(); numbers && ...) return ...;
//   if (const auto shape = progress.saved()) progress.restore(rows, take_row);
//   while (...) {
//     if (progress.is_due(shape.values())) progress.save(shape, rows, give_row);
//   }
//   progress.finish(numbers);
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "engine/checkpoint/rows.hpp"
#include "engine/core/communicator.hpp"

namespace sojourn {

/// All ranks of the communicator make every call together, and get the same answer. Without
/// `options.checkpoint` nothing is ever saved, due or found, and nothing communicates.
class ChainProgress {
 public:
  /// `own_part` gives the fingerprint of this rank's rows of the chain. It should cover all that
  /// the solution depends on, but not the tolerance or the back end. The options and the
  /// communicator must outlive this.
  ChainProgress(const SolveOptions& options, const Communicator& communicator,
                const std::function<Fingerprint()>& own_part);
  ChainProgress(const ChainProgress&) = delete;
  ChainProgress& operator=(const ChainProgress&) = delete;
  ~ChainProgress();

  /// What `finish` was given for this chain. The caller must hold it against the tolerance.
  std::optional<std::vector<double>> result() const;
  /// Keeps the chain's result. It is written now if a save is due or the file holds this chain's
  /// iterate, and else with the next save.
  void finish(std::vector<double> result);

  /// The shape of the iterate that an earlier run has left for this chain.
  std::optional<IterateShape> saved() const;
  /// Only if there is one. Throws InputError if the file has changed since it was checked.
  void restore(const OwnRows& rows, const TakeRow& take) const;

  /// Whether an iterate of so many values, over all ranks, should be saved now: the interval has
  /// passed, or the time has run out since the last save.
  bool is_due(std::size_t values) const;
  /// A failure to write is noted in the checkpoint, and not thrown.
  void save(const IterateShape& shape, const OwnRows& rows, const GiveRow& give);

 private:
  bool agree(bool own) const;

  Checkpoint* checkpoint_;
  const SolveOptions& options_;
  const Communicator& communicator_;
  Fingerprint chain_;
  bool has_saved_at_the_end_ = false;
};

/// Tells a checkpoint that knows no model yet that this chain is what the run is about.
void identify_by_chain(const SolveOptions& options, const Communicator& communicator,
                       const std::function<Fingerprint()>& own_part);

}  // namespace sojourn
