#include "engine/analysis/qbd/aggregate_numbers.hpp"

#include <algorithm>
#include <cmath>

namespace sojourn::qbd {
namespace {

bool precedes(std::span<const std::uint32_t> a, std::span<const std::uint32_t> b) {
  return std::ranges::lexicographical_compare(a, b);
}

/// A rank owns the points from its own first one on, so each has one range of them.
std::vector<std::size_t> owners_near(const Communicator& communicator, const Aggregates& parts) {
  std::vector<std::uint32_t> first;
  if (parts.size() > 0) first.assign(parts.points.point(0).begin(), parts.points.point(0).end());
  const auto firsts = communicator.exchange(std::vector(communicator.size(), first));
  std::vector<std::size_t> owners(parts.size());
  std::size_t owner = 0;
  std::size_t next = 0;
  for (std::size_t part = 0; part < owners.size(); ++part) {
    for (; next < firsts.size() && !precedes(parts.points.point(part), firsts[next]); ++next) {
      if (!firsts[next].empty()) owner = next;
    }
    owners[part] = owner;
  }
  return owners;
}

/// The owners must not fall from one part to the next.
NumberedAggregates give_to(const Communicator& communicator, const Aggregates& parts,
                           std::span<const std::size_t> owners) {
  const std::size_t dimensions = parts.points.dimensions;
  std::vector<std::vector<std::uint32_t>> points(communicator.size());
  std::vector<std::vector<double>> log_masses(communicator.size());
  for (std::size_t part = 0; part < parts.size(); ++part) {
    std::ranges::copy(parts.points.point(part), std::back_inserter(points[owners[part]]));
    log_masses[owners[part]].push_back(parts.log_masses[part]);
  }
  points = communicator.exchange(std::move(points));
  log_masses = communicator.exchange(std::move(log_masses));

  struct Arrival {
    std::uint32_t sender;
    StateIndex part;
  };
  const auto point_of = [&](Arrival arrival) {
    return std::span(points[arrival.sender]).subspan(arrival.part * dimensions, dimensions);
  };
  std::vector<Arrival> arrivals;
  std::vector<std::vector<StateIndex>> replies(communicator.size());
  for (std::uint32_t sender = 0; sender < communicator.size(); ++sender) {
    const auto sorted = std::ssize(arrivals);
    replies[sender].resize(log_masses[sender].size());
    for (StateIndex part = 0; part < replies[sender].size(); ++part) {
      arrivals.push_back({sender, part});
    }
    std::ranges::inplace_merge(arrivals, arrivals.begin() + sorted, precedes, point_of);
  }

  NumberedAggregates aggregates{.own = {.points = {.dimensions = dimensions}}};
  Aggregates& own = aggregates.own;
  for (const Arrival arrival : arrivals) {
    const double log_mass = log_masses[arrival.sender][arrival.part];
    if (own.size() == 0 || precedes(own.points.point(own.size() - 1), point_of(arrival))) {
      std::ranges::copy(point_of(arrival), std::back_inserter(own.points.coordinates));
      own.log_masses.push_back(log_mass);
    } else {
      const auto [less, more] = std::minmax({own.log_masses.back(), log_mass});
      own.log_masses.back() = more + std::log1p(std::exp(less - more));
    }
    replies[arrival.sender][arrival.part] = static_cast<StateIndex>(own.size() - 1);
  }
  aggregates.partition = communicator.partition_of(own.size());
  replies = communicator.exchange(std::move(replies));
  for (std::size_t owner = 0; owner < replies.size(); ++owner) {
    for (const StateIndex place : replies[owner]) {
      aggregates.numbers.push_back(
          static_cast<StateIndex>(aggregates.partition.begin(owner) + place));
    }
  }
  return aggregates;
}

}  // namespace

NumberedAggregates number_aggregates(const Communicator& communicator, const Aggregates& parts,
                                     std::size_t few) {
  NumberedAggregates aggregates = give_to(communicator, parts, owners_near(communicator, parts));
  if (aggregates.partition.total() > few) return aggregates;
  return give_to(communicator, parts, std::vector<std::size_t>(parts.size()));
}

}  // namespace sojourn::qbd
