#include "approximations/packet_network/routing/placement.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace sojourn::packet_network {

Placement::Placement(Network network, const Topology& topology)
    : network_(std::move(network)),
      topology_(&topology),
      moments_(moments_of_flows(network_)),
      prices_(network_, moments_),
      losses_(network_, topology),
      paths_(network_, topology) {
  for (std::size_t f = 0; f < moments_.size(); ++f) {
    delay_targets_.push_back(topology.demands[f].delay_target);
    put_back(f, route_of(f));
  }
  for (const std::size_t f : review().late_flows) delay_targets_[f].reset();
}

bool Placement::place(std::size_t flow, const Route& route) {
  put_back(flow, route);
  if (std::ranges::all_of(route, [&](std::size_t j) { return has_room_at(j); })) {
    return !route.empty();
  }
  take_out(flow);
  return false;
}

void Placement::put_back(std::size_t flow, Route route) {
  prices_.add(flow, route);
  losses_.add(flow, route);
  network_.flows[flow].route = std::move(route);
}

Route Placement::take_out(std::size_t flow) {
  prices_.remove(flow, route_of(flow));
  losses_.remove(flow, route_of(flow));
  return std::exchange(network_.flows[flow].route, {});
}

Route Placement::cheapest_route(std::size_t flow) {
  return search(flow, [] { return 1.0; });
}

Route Placement::another_route(std::size_t flow, std::mt19937_64& random) {
  // The heavy tail now and then bars a station that every cheap route takes.
  return search(flow,
                [&] { return std::pow(1024.0 / static_cast<double>(1 + random() % 1024), 2); });
}

Route Placement::fastest_route(std::size_t flow) {
  return paths_.cheapest(topology_->demands[flow].ends.value(),
                         [&](std::size_t j) { return 1 / network_.stations[j].bit_rate; });
}

Route Placement::search(std::size_t flow, const std::function<double()>& next_factor) {
  // A buffer's share of the loss target depends on the route, so a longer one may need a new
  // search.
  std::size_t limited_buffers = 1;
  while (true) {
    Route route = paths_.cheapest(topology_->demands[flow].ends.value(), [&](std::size_t j) {
      const double price = prices_.price_of(flow, j);
      return price < barred && losses_.has_room(flow, j, limited_buffers) ? price * next_factor()
                                                                          : barred;
    });
    const std::size_t found = losses_.limited_buffers_on(route);
    const auto fits = [&](std::size_t j) { return losses_.has_room(flow, j, found); };
    if (found <= limited_buffers || std::ranges::all_of(route, fits)) return route;
    limited_buffers = found;
  }
}

bool Placement::has_room_at(std::size_t station) const {
  return !prices_.is_unstable(station) &&
         losses_.needed_at(station) <= network_.stations[station].bit_rate;
}

std::string Placement::shortfall_at(std::size_t link, double needed) const {
  const Station& queue = network_.stations[link];
  if (std::isinf(needed)) {
    return fmt::format("the buffer of queue '{}' is too small at any bit rate", queue.name);
  }
  return fmt::format("queue '{}' needs an equivalent capacity of {:.6g}, and has {:.6g}",
                     queue.name, needed, queue.bit_rate);
}

std::string Placement::lack_of_room(std::size_t flow, const Route& route) {
  put_back(flow, route);
  std::string lack;
  for (const std::size_t j : route) {
    if (has_room_at(j)) continue;
    const Station& station = network_.stations[j];
    if (!prices_.is_unstable(j)) {
      lack = "a loss target would be missed: " + shortfall_at(j, losses_.needed_at(j));
    } else if (station.polled_by) {
      lack =
          fmt::format("switch '{}' would be unstable", network_.switches[*station.polled_by].name);
    } else {
      lack = fmt::format("queue '{}' would be unstable", station.name);
    }
    break;
  }
  take_out(flow);
  return lack;
}

std::string Placement::missed_loss_target(std::size_t flow) const {
  for (const std::size_t j : route_of(flow)) {
    const double bit_rate = network_.stations[j].bit_rate;
    if (losses_.needed_at(j) <= bit_rate) continue;
    const double needed = losses_.needed_for(flow, route_of(flow), j);
    if (needed > bit_rate) return shortfall_at(j, needed);
  }
  return "";
}

Review Placement::review() {
  Review review{.stations = analyse(network_, moments_),
                .delays = std::vector<double>(moments_.size())};
  double rate = 0;
  for (std::size_t f = 0; f < moments_.size(); ++f) {
    const Route& route = route_of(f);
    work_ += static_cast<double>(1 + route.size());
    if (route.empty()) {
      ++review.score.flows_left_out;
      continue;
    }
    double& delay = review.delays[f];
    delay = moments_[f].length[0] * time_of_a_bit(network_, route);
    for (const std::size_t j : route) delay += review.stations[j].wait;
    if (delay > delay_targets_[f].value_or(barred)) review.late_flows.push_back(f);
    review.score.mean_delay += moments_[f].rate * delay;
    rate += moments_[f].rate;
  }
  if (rate > 0) review.score.mean_delay /= rate;
  review.score.late_flows = review.late_flows.size();
  work_ += 3 * static_cast<double>(review.stations.size());
  for (const Switch& bus : network_.switches) {
    work_ += static_cast<double>(bus.buffers.size() * bus.buffers.size()) / 4;
  }
  return review;
}

}  // namespace sojourn::packet_network
