#include "generators/polling/embedded/refusals.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace sojourn::polling {

void describe_row(const Lattice& lattice, const std::vector<std::size_t>& order,
                  const PacketEffect& effect, std::size_t row, Backlog& backlog) {
  for (std::size_t a = 0; a < order.size(); ++a) {
    const Axis& axis = lattice.axes()[a];
    backlog.packets[order[a]] = static_cast<double>(axis.count_in(row)) +
                                effect.arrivals(order[a]).offsets[axis.phase_in(row)];
  }
}

Refusals::Refusals(const Lattice& lattice, const System& system, const PacketEffect& effect,
                   std::vector<std::size_t> order)
    : lattice_(&lattice),
      effect_(&effect),
      order_(std::move(order)),
      sums_(order_.size(), Backlog(order_.size())) {
  for (std::size_t a = 0; a < order_.size(); ++a) {
    const Axis& axis = lattice.axes()[a];
    const PhaseEquation phases(system.queues[order_[a]].arrivals);
    AxisRates& rates = rates_.emplace_back(
        AxisRates{phases.packet_rates(), phases.after_arrival(effect.arrivals(order_[a]).offsets)});
    for (std::size_t count = 0; count <= axis.cap; ++count) {
      rates.refused_share.push_back(std::pow(axis.arrivals.more, axis.cap - count));
    }
  }
}

void Refusals::add_phase(const Vector& leaving, double rate, double residual, GatedPackets gated) {
  for (std::size_t a = 0; a < order_.size(); ++a) {
    std::vector<double> refused = rates_[a].packets;
    for (double& packets : refused) packets /= rate;
    add(leaving, a, refused, false, residual, gated);
  }
}

/// Counts only rise within the time, so whatever was refused has left its state at the cap. It is
/// at most the rest of the batch that filled the queue, and all the arrivals of a whole time.
void Refusals::add_fixed_time(const Vector& after, const Axis& axis, double time,
                              GatedPackets gated) {
  const std::size_t a = lattice_->number_of(axis);
  const double arrivals = std::min(std::ranges::max(rates_[a].packets) * time,
                                   effect_->arrivals(order_[a]).rate * time +
                                       std::ranges::max(effect_->arrivals(order_[a]).offsets));
  const double rest_of_a_batch = time > 0 ? axis.arrivals.more / axis.arrivals.last : 0;
  add(after, a, std::vector(axis.phases(), arrivals + rest_of_a_batch), true, time, gated);
}

void Refusals::add(const Vector& values, std::size_t a, const std::vector<double>& refused,
                   bool has_reached_the_cap, double residual, GatedPackets gated) {
  const std::size_t queue = order_[a];
  if (effect_->is_saturated(queue)) return;
  const Axis& axis = lattice_->axes()[a];
  const std::vector<double>& shares = rates_[a].refused_share;
  const std::size_t least_count =
      axis.arrivals.has_batches() && !has_reached_the_cap ? 0 : axis.cap;
  const bool is_along_rows = a + 1 == order_.size();
  const std::size_t length = lattice_->row_length();
  // A refused packet also meets the others of its batch.
  const double own_packets =
      static_cast<double>(axis.cap) + 2 * axis.arrivals.more / axis.arrivals.last;
  Backlog met(order_.size());
  met.weight = 1;
  met.residual_time = residual;
  for (std::size_t row = 0; row < values.size(); row += length) {
    if (!is_along_rows && axis.count_in(row) < least_count) continue;
    double mass = 0;
    double counts = 0;
    for (std::size_t count = is_along_rows ? least_count : 0; count < length; ++count) {
      const double entry = std::abs(values[row + count]) * (is_along_rows ? shares[count] : 1);
      mass += entry;
      counts += entry * static_cast<double>(count);
    }
    if (mass == 0) continue;
    const std::size_t phase = axis.phase_in(row);
    describe_row(*lattice_, order_, *effect_, row, met);
    met.packets[order_.back()] += counts / mass;
    met.packets[queue] = own_packets + std::max(effect_->arrivals(queue).offsets[phase],
                                                rates_[a].promised_after[phase]);
    met.packets[gated.queue] += static_cast<double>(gated.packets);
    sums_[queue].add(met, mass * refused[phase] * (is_along_rows ? 1 : shares[axis.count_in(row)]));
  }
}

}  // namespace sojourn::polling
