#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "engine/analysis/solution.hpp"
#include "engine/analysis/transient/absorbing_chain.hpp"
#include "engine/analysis/transient/jump_chain.hpp"
#include "engine/core/solve_options.hpp"

namespace sojourn::transient {

/// The distribution of a passage time. It records the probability of having arrived after each
/// jump, so that one run of the jump chain serves all times; only stiff times are solved for one by
/// one.
class PassageDistribution {
 public:
  /// Both must outlive this, and the chain must have states on the way.
  PassageDistribution(const AbsorbingChain& chain, const SolveOptions& options);

  /// The probability of having arrived by `time`. Unknown if a limit was met; see `summary`.
  BoundedValue at(double time) { return split_at(time, options_->tolerance).arrived; }

  /// The first time by which that probability is `level`. The chain must arrive with a larger
  /// probability. The bound holds for every level within `uncertainty` of that.
  BoundedValue percentile(double level, double uncertainty);

  /// The methods used, and the limit that was met, if any.
  const SolveSummary& summary() const { return summary_; }

 private:
  struct Split {
    BoundedValue arrived;
    BoundedValue not_yet;
  };

  bool is_recorded(double time, double tolerance) const;
  Split split_at(double time, double tolerance);
  Split split_from_record(double time, double tolerance);
  bool record_up_to(std::size_t jumps);
  BoundedValue above_level(double time, double level);
  std::optional<double> find_crossing(double level);

  const AbsorbingChain* chain_;
  const SolveOptions* options_;
  double fastest_;
  JumpChain jumps_;
  Enclosure distribution_;
  std::vector<double> next_;
  std::vector<double> arrived_;
  std::vector<double> not_yet_;
  SolveSummary summary_;
};

}  // namespace sojourn::transient
