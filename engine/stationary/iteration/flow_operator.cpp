#include "engine/stationary/iteration/flow_operator.hpp"

#include <array>
#include <bit>

namespace sojourn::stationary {
namespace {

constexpr std::size_t most_halvings = 6;
constexpr std::size_t least_part_size = 8192;

/// A sweep cannot follow the jumps between parts, so only the first cut may sever more than this
/// share.
constexpr double most_severed = 0.02;

/// The expected jumps from all states that cross the cuts of each halving, the finest first.
struct Severed {
  std::array<double, most_halvings> jumps{};

  Severed operator+(Severed other) const {
    for (std::size_t h = 0; h < most_halvings; ++h) other.jumps.at(h) += jumps.at(h);
    return other;
  }
};

}  // namespace

FlowOperator::FlowOperator(const ChainRows& chain)
    : chain_(chain),
      exit_rates_(chain.states()),
      part_size_(measure_and_choose_part_size()),
      crossings_(block_count(states(), part_size_)) {
  if (crossings_.size() == 1) return;
  std::vector<std::vector<Crossing>> leaving(crossings_.size());
  for_each_task(leaving.size(), [&](std::size_t p) {
    const Part own = part(p);
    ChainRows::Reader rows(chain_);
    for (auto state = static_cast<StateIndex>(own.begin); state < own.end; ++state) {
      const ChainRow row = rows[state];
      for (std::size_t k = 0; k < row.size(); ++k) {
        if (!own.holds(row.targets[k])) leaving[p].push_back({state, row.targets[k], row.rates[k]});
      }
    }
  });
  for (std::vector<Crossing>& from_one : leaving) {
    for (const Crossing& crossing : std::exchange(from_one, {})) {
      crossings_[crossing.target / part_size_].push_back(crossing);
    }
  }
}

std::size_t FlowOperator::measure_and_choose_part_size() {
  const std::size_t finest = block_count(states(), std::size_t{1} << most_halvings);
  const auto measure = [&](std::size_t begin, std::size_t end) {
    Severed severed;
    ChainRows::Reader rows(chain_);
    for (std::size_t state = begin; state < end; ++state) {
      const ChainRow row = rows[state];
      double exit_rate = 0;
      for (const double rate : row.rates) exit_rate += rate;
      exit_rates_[state] = exit_rate;
      const std::size_t home = static_cast<StateIndex>(state) / static_cast<StateIndex>(finest);
      for (std::size_t k = 0; k < row.size(); ++k) {
        if (row.targets[k] - home * finest < finest) continue;
        const std::size_t apart = (row.targets[k] / static_cast<StateIndex>(finest)) ^ home;
        severed.jumps.at(std::bit_width(apart) - 1) += row.rates[k] / exit_rate;
      }
    }
    return severed;
  };
  const Severed severed = reduce_blocks(states(), light_block, Severed{}, measure);

  std::size_t size = finest << most_halvings;
  double share = 0;
  for (std::size_t h = most_halvings; h-- > 0; size /= 2) {
    share += severed.jumps.at(h) / static_cast<double>(states());
    if (size / 2 < least_part_size || (share > most_severed && h + 1 < most_halvings)) break;
  }
  return size;
}

double FlowOperator::bytes() const {
  std::size_t bytes = states() * sizeof(double);
  for (const auto& into_one : crossings_) bytes += into_one.size() * sizeof(Crossing);
  return static_cast<double>(bytes);
}

void FlowOperator::relax(Direction direction, double relaxation, Vector& residual, Vector& step,
                         Vector& solution) const {
  push_within(direction, residual.data(), [&, relaxation](std::size_t state, const ChainRow&) {
    const double pace =
        relaxation / exit_rates_[state];  // keeps the division off the critical path
    const double amount = step[state] = residual[state] * pace;
    solution[state] += amount;
    residual[state] *= 1 - relaxation;
    return amount;
  });
  push_across(residual.data(), [&](std::size_t state) { return step[state]; });
}

void FlowOperator::smooth(Vector& law, int sweeps) const {
  // Damped, so that no chain makes it cycle, and no entry falls to 0 by cancellation.
  constexpr double relaxation = 0.9;
  Vector residual = filled(states(), 0.0);
  Vector step(states());
  add_product(residual, [&](std::size_t state) { return law[state]; });
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    relax(sweep % 2 == 0 ? Direction::forward : Direction::backward, relaxation, residual, step,
          law);
    for_each_entry(states(), [&](std::size_t i) {
      law[i] = std::max(law[i], (1 - relaxation) * (law[i] - step[i]));
    });
  }
}

}  // namespace sojourn::stationary
