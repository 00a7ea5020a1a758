#include "generators/polling/embedded/tally_errors.hpp"

#include <algorithm>
#include <cmath>

namespace sojourn::polling {
namespace {

/// The cycles within which every arrival process forgets its phase.
double cycles_of_memory(const System& system) {
  double longest = 0;
  for (const Queue& queue : system.queues) {
    longest = std::max(longest, Tallier(queue.arrivals).longest_way_home());
  }
  return longest / system.cycle_mean();
}

/// A cycle rounds the probability of each arrival phase, and no residual shows that. It adds up
/// until the phase is left, which may take countless cycles if they are mostly empty and short.
double rounding_of_the_phases(const System& system) {
  double time = 0;
  for (const Queue& queue : system.queues) time += Tallier(queue.arrivals).longest_way_home();
  return rounding_error(8 * static_cast<double>(system.queues.size() + 1)) * time /
         system.cycle_mean();
}

/// The effect of one more packet on a queue's `waiting`, less its mean for each added service.
class TallyEffect {
 public:
  TallyEffect(const System& system, const PacketEffect& effect, const std::vector<Tallies>& tallies)
      : effect_(&effect) {
    for (std::size_t q = 0; q < tallies.size(); ++q) {
      means_.push_back(std::abs(tallies[q].waiting / tallies[q].services));
      offsets_.push_back(Tallier(system.queues[q].arrivals).largest_offset());
    }
  }

  /// By Little's law the tally grows by the arrival rate times the added waits. A packet of the
  /// queue itself is also left behind by each service that is ahead of it.
  double operator()(std::size_t queue, std::size_t joined, const Backlog& backlog) const {
    const double rate = effect_->rate(queue);
    const double services = rate * effect_->delay_by(joined) + (queue == joined ? 1 : 0);
    const double own =
        queue == joined ? backlog.packets[queue] + backlog.weight * offsets_[queue] : 0;
    return rate * effect_->added_wait(queue, joined, backlog) + own +
           backlog.weight * services * means_[queue];
  }

 private:
  const PacketEffect* effect_;
  std::vector<double> means_;
  std::vector<double> offsets_;
};

/// For each queue, the sum over the states of |residual| times its packets there, times the backlog
/// that one of them meets. The packets are added one by one, and so meet half of the others.
std::vector<Backlog> misplaced_packets(const PacketEffect& effect, const Cycle& cycle,
                                       const Vector& residual) {
  const std::size_t queues = effect.queues();
  const std::size_t last = cycle.order().back();
  const std::size_t length = cycle.lattice().row_length();
  constexpr std::size_t rows_in_a_block = 512;
  const std::size_t rows = residual.size() / length;
  std::vector<std::vector<Backlog>> blocks(block_count(rows, rows_in_a_block),
                                           std::vector(queues, Backlog(queues)));
  for_each_block(rows, rows_in_a_block, [&](std::size_t begin, std::size_t end) {
    std::vector<Backlog>& sums = blocks[begin / rows_in_a_block];
    Backlog first(queues);
    for (std::size_t row = begin * length; row < end * length; row += length) {
      // The moments of the count along the row.
      double mass = 0;
      double counts = 0;
      double squares = 0;
      for (std::size_t count = 0; count < length; ++count) {
        const double entry = std::abs(residual[row + count]);
        mass += entry;
        counts += entry * static_cast<double>(count);
        squares += entry * static_cast<double>(count * count);
      }
      describe_row(cycle.lattice(), cycle.order(), effect, row, first);
      for (std::size_t q = 0; q < queues; ++q) {
        const double packets = first.packets[q] * mass + (q == last ? counts : 0);
        sums[q].add(first, packets / 2);
        sums[q].weight += packets;
        sums[q].packets[last] += (first.packets[q] * counts + (q == last ? squares : 0)) / 2;
      }
    }
  });
  std::vector<Backlog> sums(queues, Backlog(queues));
  for (const std::vector<Backlog>& block : blocks) {
    for (std::size_t q = 0; q < queues; ++q) sums[q].add(block[q], 1);
  }
  return sums;
}

}  // namespace

void add_solver_errors(const System& system, const PacketEffect& effect, const Cycle& cycle,
                       const Vector& residual, std::vector<Tallies>& tallies) {
  const TallyEffect effect_on(system, effect, tallies);
  const std::vector<Backlog> misplaced = misplaced_packets(effect, cycle, residual);
  const double misplaced_probability = stationary::sum_entries(
      residual.size(), [&](std::size_t i) { return std::abs(residual[i]); });
  // Probability in the wrong arrival phase stays there, whatever the queues hold.
  const double relative = misplaced_probability * (1 + cycles_of_memory(system)) +
                          rounding_of_the_phases(system) + rounding_error(1000);
  for (std::size_t q = 0; q < tallies.size(); ++q) {
    if (effect.is_saturated(q)) continue;
    Tallies& own = tallies[q];
    const double offsets = Tallier(system.queues[q].arrivals).largest_offset() * own.services;
    own.solver_error = relative * (2 * std::abs(own.waiting) + std::abs(offsets));
    for (std::size_t joined = 0; joined < tallies.size(); ++joined) {
      own.solver_error += effect_on(q, joined, misplaced[joined]);
    }
  }
}

void add_cap_errors(const System& system, const PacketEffect& effect, const Refusals& refusals,
                    std::vector<Tallies>& tallies) {
  const TallyEffect effect_on(system, effect, tallies);
  for (std::size_t q = 0; q < tallies.size(); ++q) {
    tallies[q].cap_errors.assign(tallies.size(), 0);
    for (std::size_t joined = 0; joined < tallies.size() && !effect.is_saturated(q); ++joined) {
      tallies[q].cap_errors[joined] = effect_on(q, joined, refusals.at(joined));
    }
  }
}

}  // namespace sojourn::polling
