#include "engine/analysis/qbd/aggregation.hpp"

#include <cmath>
#include <limits>
#include <numeric>

#include "engine/analysis/qbd/aggregate_numbers.hpp"
#include "engine/analysis/qbd/motion.hpp"

namespace sojourn::qbd {
namespace {

double effective_directions(std::span<const Motion> motions) {
  double total = 0;
  for (const Motion& motion : motions) total += motion.diffusion;
  double concentration = 0;
  for (const Motion& motion : motions) concentration += std::pow(motion.diffusion / total, 2);
  return concentration > 0 ? 1 / concentration : 1;
}

/// Returns 1 for each direction to halve, and else 0. As with the usual strength threshold of
/// algebraic multigrid, a direction counts if it has a quarter of the strongest diffusion.
std::vector<unsigned> directions_to_halve(const PhaseProcess& phases,
                                          std::span<const Motion> motions) {
  std::vector<double> strengths(motions.size(), -1);
  for (std::size_t phase = 0; phase < phases.size(); ++phase) {
    for (std::size_t d = 0; d < motions.size(); ++d) {
      if (phases.lattice.at(phase, d) > 0) strengths[d] = motions[d].diffusion;
    }
  }
  for (double& strength : strengths) strength = phases.communicator().max(strength);
  const double strongest = std::ranges::max(strengths);
  std::vector<unsigned> shifts;
  shifts.reserve(strengths.size());
  for (const double strength : strengths) shifts.push_back(strength >= strongest / 4 ? 1 : 0);
  return shifts;
}

/// Fills in the members, and returns the points of the aggregates that the own phases fall into.
Lattice group_phases(const PhaseProcess& fine, std::span<const unsigned> shifts,
                     Aggregation& aggregation) {
  const std::size_t dimensions = shifts.size();
  const auto precedes = [&](StateIndex a, StateIndex b) {
    for (std::size_t d = 0; d < dimensions; ++d) {
      const std::uint32_t of_a = fine.lattice.at(a, d) >> shifts[d];
      const std::uint32_t of_b = fine.lattice.at(b, d) >> shifts[d];
      if (of_a != of_b) return of_a < of_b;
    }
    return false;
  };
  aggregation.members.resize(fine.size());
  std::iota(aggregation.members.begin(), aggregation.members.end(), 0);
  std::ranges::stable_sort(aggregation.members, precedes);

  Lattice points{.dimensions = dimensions};
  for (std::size_t i = 0; i < fine.size(); ++i) {
    const StateIndex phase = aggregation.members[i];
    if (i > 0 && !precedes(aggregation.members[i - 1], phase)) continue;
    aggregation.member_starts.push_back(i);
    for (std::size_t d = 0; d < dimensions; ++d) {
      points.coordinates.push_back(fine.lattice.at(phase, d) >> shifts[d]);
    }
  }
  aggregation.member_starts.push_back(fine.size());
  return points;
}

/// No share is 0, so that the aggregated phases stay irreducible.
double share_from(double log_share) { return std::max(std::exp(log_share), 1e-100); }

/// Fills in the shares, and returns the logarithms of the masses that they are shares of.
std::vector<double> weigh_members(const PhaseProcess& fine, Aggregation& aggregation) {
  std::vector<double> log_masses;
  aggregation.shares.resize(fine.size());
  for (std::size_t aggregate = 0; aggregate + 1 < aggregation.member_starts.size(); ++aggregate) {
    double largest = -std::numeric_limits<double>::infinity();
    for (const StateIndex p : aggregation.members_of(aggregate))
      largest = std::max(largest, fine.log_distribution[p]);
    double total = 0;
    for (const StateIndex p : aggregation.members_of(aggregate)) {
      total += aggregation.shares[p] = share_from(fine.log_distribution[p] - largest);
    }
    for (const StateIndex p : aggregation.members_of(aggregate)) aggregation.shares[p] /= total;
    log_masses.push_back(largest + std::log(total));
  }
  return log_masses;
}

void add_rate(std::vector<Transition>& row, StateIndex target, double rate) {
  auto known = std::ranges::find(row, target, &Transition::target);
  if (known == row.end()) known = row.insert(known, {target, 0});
  known->rate += rate;
}

/// Lists the mean rates from a group of members to the aggregates that `aggregate_of` names.
void list_mean_rates(const PhaseProcess& fine, const Aggregation& aggregation,
                     std::span<const StateIndex> aggregate_of, std::size_t group,
                     std::vector<Transition>& out) {
  for (const StateIndex phase : aggregation.members_of(group)) {
    const auto targets = fine.generator.targets(phase);
    for (std::size_t k = 0; k < targets.size(); ++k) {
      if (aggregate_of[targets[k]] == aggregate_of[phase]) continue;
      add_rate(out, aggregate_of[targets[k]],
               aggregation.shares[phase] * fine.generator.rates(phase)[k]);
    }
  }
}

/// For each fine phase that is held, the number of the aggregate of its group.
template <class NumberOf>
std::vector<StateIndex> aggregates_of_phases(const PhaseProcess& fine,
                                             const Aggregation& aggregation,
                                             const NumberOf& number_of) {
  std::vector<StateIndex> aggregate_of(fine.size());
  for (StateIndex group = 0; group + 1 < aggregation.member_starts.size(); ++group) {
    for (const StateIndex phase : aggregation.members_of(group))
      aggregate_of[phase] = number_of(group);
  }
  fine.add_ghosts(aggregate_of);
  return aggregate_of;
}

void make_local_aggregates(const PhaseProcess& fine, Aggregates aggregates,
                           Aggregation& aggregation) {
  const std::vector<StateIndex> aggregate_of =
      aggregates_of_phases(fine, aggregation, std::identity());
  aggregation.coarse.generator =
      SparseGenerator::assemble(aggregates.size(), [&](auto aggregate, auto& out) {
        list_mean_rates(fine, aggregation, aggregate_of, aggregate, out);
      });
  aggregation.coarse.log_distribution = std::move(aggregates.log_masses);
  aggregation.coarse.lattice = std::move(aggregates.points);
}

struct AggregateRate {
  StateIndex source;
  StateIndex target;
  double rate;
};

/// The groups ascend by the numbers of their aggregates. This puts them in the order of their
/// places.
void regroup(std::span<const StateIndex> numbers, Aggregation& aggregation) {
  std::vector<std::span<const StateIndex>> groups(aggregation.coarse.held());
  for (std::size_t group = 0; group < numbers.size(); ++group) {
    groups[aggregation.coarse.place_of(numbers[group])] = aggregation.members_of(group);
  }
  std::vector<StateIndex> members;
  std::vector<std::size_t> starts{0};
  members.reserve(aggregation.members.size());
  for (const std::span<const StateIndex> group : groups) {
    members.insert(members.end(), group.begin(), group.end());
    starts.push_back(members.size());
  }
  aggregation.members = std::move(members);
  aggregation.member_starts = std::move(starts);
}

void make_distributed_aggregates(const PhaseProcess& fine, const Aggregates& parts, std::size_t few,
                                 Aggregation& aggregation) {
  const Communicator& communicator = fine.communicator();
  NumberedAggregates aggregates = number_aggregates(communicator, parts, few);
  const std::vector<StateIndex>& numbers = aggregates.numbers;
  const std::vector<StateIndex> aggregate_of =
      aggregates_of_phases(fine, aggregation, [&](std::size_t group) { return numbers[group]; });

  std::vector<double> log_masses(parts.size());
  communicator.halo(aggregates.partition, numbers, {})
      ->fetch(aggregates.own.log_masses.data(), log_masses.data());
  PhaseOwnership ownership{&communicator, aggregates.partition};
  std::vector<std::vector<AggregateRate>> rates(communicator.size());
  std::vector<Transition> row;
  for (std::size_t group = 0; group < parts.size(); ++group) {
    const double share = share_from(parts.log_masses[group] - log_masses[group]);
    for (const StateIndex phase : aggregation.members_of(group)) aggregation.shares[phase] *= share;
    const std::size_t owner = aggregates.partition.owner_of(numbers[group]);
    if (owner == communicator.rank()) continue;
    ownership.ghosts.push_back(numbers[group]);
    row.clear();
    list_mean_rates(fine, aggregation, aggregate_of, group, row);
    for (const auto& [target, rate] : row) rates[owner].push_back({numbers[group], target, rate});
  }
  std::vector<AggregateRate> foreign;
  for (const auto& sent : communicator.exchange(std::move(rates))) {
    foreign.insert(foreign.end(), sent.begin(), sent.end());
  }
  std::ranges::stable_sort(foreign, {}, &AggregateRate::source);

  PhaseProcess& coarse = aggregation.coarse;
  coarse.assemble(std::move(ownership), [&](StateIndex aggregate, std::vector<Transition>& out) {
    if (const auto own = std::ranges::equal_range(numbers, aggregate); !own.empty()) {
      list_mean_rates(fine, aggregation, aggregate_of, own.begin() - numbers.begin(), out);
    }
    for (const AggregateRate& sent :
         std::ranges::equal_range(foreign, aggregate, {}, &AggregateRate::source)) {
      add_rate(out, sent.target, sent.rate);
    }
  });
  coarse.log_distribution = std::move(aggregates.own.log_masses);
  coarse.lattice = std::move(aggregates.own.points);
  coarse.add_ghosts(coarse.log_distribution);
  coarse.add_ghosts(coarse.lattice.coordinates, coarse.lattice.dimensions);
  regroup(numbers, aggregation);
}

/// Each rate times the least `slowing` of the directions that it moves in.
SparseGenerator slowed(const PhaseProcess& phases, std::span<const double> slowing) {
  return SparseGenerator::assemble(phases.held(), [&](StateIndex phase, auto& out) {
    const auto targets = phases.generator.targets(phase);
    for (std::size_t k = 0; k < targets.size(); ++k) {
      double factor = 1;
      for (std::size_t d = 0; d < slowing.size(); ++d) {
        if (phases.lattice.at(phase, d) != phases.lattice.at(targets[k], d)) {
          factor = std::min(factor, slowing[d]);
        }
      }
      out.push_back({targets[k], phases.generator.rates(phase)[k] * factor});
    }
  });
}

Aggregation coarsen(const PhaseProcess& fine, std::size_t few) {
  const std::vector<Motion> motions = motions_of(fine);
  const std::vector<unsigned> shifts = directions_to_halve(fine, motions);
  Aggregation aggregation{.directions = effective_directions(motions)};
  Aggregates parts{.points = group_phases(fine, shifts, aggregation)};
  parts.log_masses = weigh_members(fine, aggregation);
  if (fine.is_distributed()) {
    make_distributed_aggregates(fine, parts, few, aggregation);
  } else {
    make_local_aggregates(fine, std::move(parts), aggregation);
  }

  // Aggregation forgets the time that it takes to cross an aggregate, so the coarse phases mix up
  // to twice as fast and would correct smooth errors by only half. They are slowed to the speed of
  // the fine ones.
  const std::vector<double> distribution = aggregation.coarse.distribution();
  std::vector<double> slowing(shifts.size(), 1);
  for (std::size_t d = 0; d < shifts.size(); ++d) {
    if (shifts[d] == 0) continue;
    auto centres = aggregation.average([&](std::size_t p) { return fine.lattice.at(p, d); });
    aggregation.coarse.add_ghosts(centres);
    const Motion aggregated =
        motion_of(aggregation.coarse, distribution, [&](std::size_t p) { return centres[p]; });
    const double ratio = motions[d].relaxation_rate() / aggregated.relaxation_rate();
    if (ratio < 1) slowing[d] = std::max(ratio, 0.5);
  }
  aggregation.coarse.generator = slowed(aggregation.coarse, slowing);
  aggregation.colouring = colour_phases(aggregation.coarse);
  return aggregation;
}

}  // namespace

Hierarchy aggregate_repeatedly(const PhaseProcess& phases, std::size_t few) {
  Hierarchy hierarchy{.colouring = colour_phases(phases)};
  std::vector<Aggregation>& aggregations = hierarchy.aggregations;
  const auto coarsest = [&]() -> const PhaseProcess& {
    return aggregations.empty() ? phases : aggregations.back().coarse;
  };
  while (coarsest().total() > few) aggregations.push_back(coarsen(coarsest(), few));
  return hierarchy;
}

}  // namespace sojourn::qbd
