#include "engine/linear/sparse_operator.hpp"

#include <array>
#include <bit>
#include <numeric>

namespace sojourn {
namespace {

constexpr std::size_t most_halvings = 6;
/// Each cut costs steps, so a small chain gets only one.
constexpr std::size_t least_half = 8192;
constexpr std::size_t least_part_size = 65536;

/// A sweep cannot follow the jumps between parts, so only the first cut may sever more than this
/// share.
constexpr double most_severed = 0.02;
/// Two states that mostly jump to each other across a cut swap their errors in every sweep, and
/// cannot be aggregated. Random graphs whose cut severed 0.29 of the jumps stalled every solver.
constexpr double most_severed_at_first = 0.15;

/// The expected jumps from all states that cross the cuts of each halving, the finest first.
struct Severed {
  std::array<double, most_halvings> jumps{};

  Severed operator+(Severed other) const {
    for (std::size_t h = 0; h < most_halvings; ++h) other.jumps.at(h) += jumps.at(h);
    return other;
  }
};

std::size_t choose_part_size(const SparseGenerator& chain) {
  if (chain.layout().is_distributed()) return std::max<std::size_t>(1, chain.own_states());
  const std::size_t finest = block_count(chain.states(), std::size_t{1} << most_halvings);
  // A prime, so that the sample is not in step with the chain's layout.
  constexpr std::size_t stride = 61;
  const std::size_t samples = block_count(chain.states(), stride);
  const auto measure = [&](std::size_t begin, std::size_t end) {
    Severed severed;
    for (std::size_t state = begin * stride; state < end * stride; state += stride) {
      const ChainRow row = chain.row(state);
      const double exit_rate = std::accumulate(row.rates.begin(), row.rates.end(), 0.0);
      for (std::size_t k = 0; k < row.size(); ++k) {
        const std::size_t apart = (row.targets[k] / finest) ^ (state / finest);
        if (apart != 0) severed.jumps.at(std::bit_width(apart) - 1) += row.rates[k] / exit_rate;
      }
    }
    return severed;
  };
  const Severed severed = reduce_blocks(samples, light_block / 16, Severed{}, measure);

  std::size_t size = finest << most_halvings;
  double share = 0;
  for (std::size_t h = most_halvings; h-- > 0; size /= 2) {
    share += severed.jumps.at(h) / static_cast<double>(samples);
    const bool is_first = h + 1 == most_halvings;
    if (size / 2 < (is_first ? least_half : least_part_size)) break;
    if (share > (is_first ? most_severed_at_first : most_severed)) break;
  }
  return size;
}

/// Calls `use(k)` for the transitions that leave the part. A row's targets ascend.
template <class Use>
void for_each_leaving(ChainRow row, SparseOperator::Part part, const Use& use) {
  for (std::size_t k = 0; k < row.size() && row.targets[k] < part.begin; ++k) use(k);
  for (std::size_t k = row.size(); k > 0 && row.targets[k - 1] >= part.end; --k) use(k - 1);
}

}  // namespace

SparseOperator::SparseOperator(const SparseGenerator& chain)
    : ExplicitOperator(chain.own_states()),
      chain_(chain),
      part_size_(choose_part_size(chain)),
      crossings_(block_count(chain.own_states(), part_size_)) {
  const auto part_of = [size = static_cast<StateIndex>(std::min(part_size_, states()))](
                           StateIndex state) { return state / size; };
  // For each part, how many transitions go to each other part, and then where they are put.
  std::vector<std::vector<std::size_t>> places(parts());
  for_each_task(parts(), [&](std::size_t p) {
    std::vector<std::size_t> counts(parts());
    const Part own = part(p);
    for (std::size_t state = own.begin; state < own.end; ++state) {
      const ChainRow row = chain_.row(state);
      set_exit_rate(state, std::accumulate(row.rates.begin(), row.rates.end(), 0.0));
      if (parts() == 1) continue;
      for_each_leaving(row, own, [&](std::size_t k) { ++counts[part_of(row.targets[k])]; });
    }
    places[p] = std::move(counts);
  });
  if (parts() <= 1) return;
  for (std::size_t into = 0; into < parts(); ++into) {
    std::size_t count = 0;
    for (std::vector<std::size_t>& from : places) {
      const std::size_t own = std::exchange(from[into], count);
      count += own;
    }
    crossings_[into].resize(count);
  }
  for_each_task(parts(), [&](std::size_t p) {
    std::vector<std::size_t> next = places[p];
    const Part own = part(p);
    for (auto state = static_cast<StateIndex>(own.begin); state < own.end; ++state) {
      const ChainRow row = chain_.row(state);
      for_each_leaving(row, own, [&](std::size_t k) {
        const std::size_t into = part_of(row.targets[k]);
        crossings_[into][next[into]++] = {state, row.targets[k], row.rates[k]};
      });
    }
  });
}

double SparseOperator::bytes() const {
  std::size_t bytes = exit_rates().size() * sizeof(double);
  for (const auto& into_one : crossings_) bytes += into_one.size() * sizeof(Crossing);
  return static_cast<double>(bytes);
}

void SparseOperator::multiply_left(const Vector& x, double shift, Vector& y) const {
  const std::size_t size = x.size();
  for_each_entry(size, [&](std::size_t i) { y[i] = shift * x[i]; });
  if (!layout().is_distributed()) return add_product(y, [&](std::size_t i) { return x[i]; });
  y.resize(size + chain_.ghosts().size(), 0);
  for (std::size_t own = 0; own < size; ++own) {
    const ChainRow row = chain_.row(own);
    y[own] -= x[own] * exit_rates()[own];
    for (std::size_t k = 0; k < row.size(); ++k)
      y[chain_.place_of(row.targets[k])] += x[own] * row.rates[k];
  }
  chain_.halo()->add_back(y.data(), y.data() + size, 1);
  y.resize(size);
}

void SparseOperator::multiply_right(const Vector& x, double shift, Vector& y) const {
  const Vector with_ghosts = layout().is_distributed() ? chain_.with_ghosts(x) : Vector();
  const Vector& all = layout().is_distributed() ? with_ghosts : x;
  for_each_entry(x.size(), [&](std::size_t own) {
    const ChainRow row = chain_.row(own);
    // Differences keep the product of a constant vector exactly 0.
    double sum = 0;
    for (std::size_t k = 0; k < row.size(); ++k)
      sum += row.rates[k] * (all[chain_.place_of(row.targets[k])] - x[own]);
    y[own] = sum + shift * x[own];
  });
}

void SparseOperator::relax(Direction direction, double relaxation, Vector& residual, Vector& step,
                           Vector& solution) const {
  push_within(direction, residual.data(), [&, relaxation](std::size_t state, const ChainRow&) {
    const double pace =
        relaxation / exit_rates()[state];  // keeps the division off the critical path
    const double amount = step[state] = residual[state] * pace;
    solution[state] += amount;
    residual[state] *= 1 - relaxation;
    return amount;
  });
  push_across(residual.data(), [&](std::size_t state) { return step[state]; });
}

void SparseOperator::smooth(Vector& distribution, int sweeps) const {
  // Damped, so that no chain makes it cycle, and no entry falls to 0 by cancellation.
  constexpr double relaxation = 0.9;
  Vector residual = filled(states(), 0.0);
  Vector step(states());
  add_product(residual, [&](std::size_t state) { return distribution[state]; });
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    relax(sweep % 2 == 0 ? Direction::forward : Direction::backward, relaxation, residual, step,
          distribution);
    for_each_entry(states(), [&](std::size_t i) {
      distribution[i] = std::max(distribution[i], (1 - relaxation) * (distribution[i] - step[i]));
    });
  }
}

}  // namespace sojourn
