#include "engine/analysis/stationary/saved_distribution.hpp"

#include <cmath>

#include "engine/chain/sparse_generator.hpp"

namespace sojourn {
namespace {

/// The places of the numbers that go with the iterate.
enum Number : std::uint8_t { least_flow, had_supersolution, needs_doubles, count_of_numbers };

}  // namespace

Fingerprint fingerprint_of(const SparseGenerator& chain) {
  return Fingerprint::of_rows(chain.own_states(), [&](std::size_t own) {
    return Fingerprint::of_row(chain.first() + own, chain.targets(own), chain.rates(own));
  });
}

SavedDistribution::SavedDistribution(const SparseGenerator& chain, const SolveOptions& options)
    : progress_(options, chain.communicator(), [&] { return fingerprint_of(chain); }),
      states_(chain.states()),
      rows_(OwnRows::from(chain.first(), chain.own_states())) {}

std::optional<IterateShape> SavedDistribution::usable() const {
  std::optional<IterateShape> shape = progress_.saved();
  if (shape && shape->rows == states_ && shape->width == 1 &&
      shape->numbers.size() >= count_of_numbers && std::isnormal(shape->numbers[least_flow])) {
    return shape;
  }
  return std::nullopt;
}

bool SavedDistribution::earlier_run_needed_doubles() const {
  return earlier_ && earlier_->numbers[needs_doubles] != 0;
}

std::optional<SavedDistribution::Stage> SavedDistribution::restore(Iterate& x) {
  const std::optional<IterateShape> shape = std::exchange(earlier_, std::nullopt);
  if (!shape) return std::nullopt;
  progress_.restore(rows_, [&](std::size_t own, std::span<const double> row) { x[own] = row[0]; });
  return Stage{shape->numbers[least_flow], shape->numbers[had_supersolution] != 0};
}

void SavedDistribution::save(const Iterate& x, Stage stage) {
  // The digits beyond a double cost only one more correction to find again.
  progress_.save(
      {states_,
       1,
       {stage.least_flow, stage.had_supersolution ? 1.0 : 0.0, needs_doubles_ ? 1.0 : 0.0}},
      rows_, [&](std::size_t own, std::span<double> row) { row[0] = static_cast<double>(x[own]); });
}

}  // namespace sojourn
