#include "generators/polling/embedded/solver_error.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace sojourn::polling {
namespace {

/// The cycles that it takes to be rid of one more packet and of those that its service lets in.
double cycles_for_a_packet(const System& system, const Cycle& cycle) {
  const double idle = 1 - system.load();
  double slowest = 1 / idle;
  double total_rate = 0;
  double longest_service = 0;
  for (std::size_t q = 0; q < system.queues.size(); ++q) {
    const Queue& queue = system.queues[q];
    total_rate += queue.rate();
    longest_service = std::max(longest_service, traffic::moment_of(queue.service, 2) /
                                                    traffic::mean_of(queue.service) / 2);
    if (system.discipline != Discipline::one_limited) continue;
    const double by_drift =
        (idle + queue.load()) / (idle - queue.rate() * system.switchover_mean());
    // Below a cap, chance alone empties a queue in about the square of its length.
    slowest = std::max(slowest, std::min(by_drift, 4 * static_cast<double>(cycle.axis_of(q).cap)));
  }
  return slowest * (1 + total_rate * longest_service);
}

/// The cycles within which every arrival process forgets its phase.
double cycles_of_memory(const System& system, const Cycle& cycle) {
  double longest = 0;
  for (std::size_t q = 0; q < system.queues.size(); ++q) {
    if (cycle.axis_of(q).phases() == 1) continue;
    const Queue& queue = system.queues[q];
    // The slowest cycle leaves out very rare phases, but chance misplaced there counts in full.
    longest = std::max({longest, traffic::slowest_cycle_of(queue.arrivals),
                        Tallier(queue.arrivals).largest_offset() / queue.rate()});
  }
  return longest / system.cycle_mean();
}

/// A cycle rounds the chance of each arrival phase, and no residual shows that. It adds up until
/// the phase is left, which may take countless cycles if they are mostly empty and short.
double rounding_of_the_phases(const System& system, const Cycle& cycle) {
  double time = 0;
  for (std::size_t q = 0; q < system.queues.size(); ++q) {
    if (cycle.axis_of(q).phases() > 1)
      time += Tallier(system.queues[q].arrivals).longest_way_home();
  }
  return rounding_error(8 * static_cast<double>(system.queues.size() + 1)) * time /
         system.cycle_mean();
}

/// Each entry's size, times its packets and a usual backlog. States without packets count as 0.
Vector weighted_by_backlog(const Lattice& lattice, const Vector& residual, double backlog) {
  Vector weighted(lattice.size());
  const std::size_t length = lattice.row_length();
  for_each_block(lattice.size() / length, 256, [&](std::size_t begin, std::size_t end) {
    for (std::size_t row = begin * length; row < end * length; row += length) {
      std::size_t packets = 0;
      for (const Axis& axis : lattice.axes()) packets += axis.count_in(row);
      for (std::size_t state = row; state < row + length; ++state, ++packets) {
        const double weight = packets == 0 ? 0 : static_cast<double>(packets) + backlog;
        weighted[state] = std::abs(residual[state]) * weight;
      }
    }
  });
  return weighted;
}

}  // namespace

void estimate_errors(const System& system, const Cycle& cycle, const Vector& residual,
                     std::vector<Tallies>& tallies) {
  const auto waiting_at = [&](std::size_t q) {
    return cycle.axis_of(q).cap == 0 ? 0 : std::abs(tallies[q].waiting / tallies[q].services);
  };
  double backlog = 0;
  double busy_cycle = system.switchover_mean();
  for (std::size_t q = 0; q < tallies.size(); ++q) {
    backlog += waiting_at(q);
    busy_cycle += traffic::mean_of(system.queues[q].service);
  }
  const Vector weighted = weighted_by_backlog(cycle.lattice(), residual, backlog);
  const double cycles = cycles_for_a_packet(system, cycle);
  const double misplaced = stationary::sum_entries(
      residual.size(), [&](std::size_t i) { return std::abs(residual[i]); });
  const double relative = misplaced * (1 + cycles_of_memory(system, cycle)) +
                          rounding_of_the_phases(system, cycle) + rounding_error(1000);

  for (std::size_t q = 0; q < tallies.size(); ++q) {
    const Queue& queue = system.queues[q];
    Tallies& own = tallies[q];
    // About the chance that one more packet joins the queue while the server is busy.
    const double joining = std::min(1.0, queue.rate() * busy_cycle + waiting_at(q));
    const Marginal by_count = cycle.lattice().marginal(cycle.axis_of(q), weighted);
    own.services_error = relative * std::abs(own.services);
    own.waiting_error = relative * std::abs(own.waiting);
    for (std::size_t count = 0; count < by_count.size(); ++count) {
      const double lasting = cycles * std::reduce(by_count[count].begin(), by_count[count].end());
      const double served = count == 0 ? joining : 1;
      const double left = count <= 1 ? joining : static_cast<double>(count - 1);
      own.services_error += lasting * served;
      own.waiting_error += lasting * served * (left + waiting_at(q));
    }
    own.waiting_error += own.services_error * Tallier(queue.arrivals).largest_offset();
  }
}

}  // namespace sojourn::polling
