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

/// 1 for each direction to halve, else 0.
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

/// Fills in the members, and returns the points of the lumps that the own phases fall into.
Lattice group_phases(const PhaseProcess& fine, std::span<const unsigned> shifts, Lumping& lumping) {
  const std::size_t dimensions = shifts.size();
  const auto precedes = [&](StateIndex a, StateIndex b) {
    for (std::size_t d = 0; d < dimensions; ++d) {
      const std::uint32_t of_a = fine.lattice.at(a, d) >> shifts[d];
      const std::uint32_t of_b = fine.lattice.at(b, d) >> shifts[d];
      if (of_a != of_b) return of_a < of_b;
    }
    return false;
  };
  lumping.members.resize(fine.size());
  std::iota(lumping.members.begin(), lumping.members.end(), 0);
  std::ranges::stable_sort(lumping.members, precedes);

  Lattice points{.dimensions = dimensions};
  for (std::size_t i = 0; i < fine.size(); ++i) {
    const StateIndex phase = lumping.members[i];
    if (i > 0 && !precedes(lumping.members[i - 1], phase)) continue;
    lumping.member_starts.push_back(i);
    for (std::size_t d = 0; d < dimensions; ++d) {
      points.coordinates.push_back(fine.lattice.at(phase, d) >> shifts[d]);
    }
  }
  lumping.member_starts.push_back(fine.size());
  return points;
}

/// No share is 0, so that the lumped phases stay irreducible.
double share_from(double log_share) { return std::max(std::exp(log_share), 1e-100); }

/// Fills in the shares, and returns the logarithms of the masses that they are shares of.
std::vector<double> weigh_members(const PhaseProcess& fine, Lumping& lumping) {
  std::vector<double> log_masses;
  lumping.shares.resize(fine.size());
  for (std::size_t lump = 0; lump + 1 < lumping.member_starts.size(); ++lump) {
    double largest = -std::numeric_limits<double>::infinity();
    for (const StateIndex p : lumping.members_of(lump))
      largest = std::max(largest, fine.log_distribution[p]);
    double total = 0;
    for (const StateIndex p : lumping.members_of(lump)) {
      total += lumping.shares[p] = share_from(fine.log_distribution[p] - largest);
    }
    for (const StateIndex p : lumping.members_of(lump)) lumping.shares[p] /= total;
    log_masses.push_back(largest + std::log(total));
  }
  return log_masses;
}

void add_rate(std::vector<Transition>& row, StateIndex target, double rate) {
  auto known = std::ranges::find(row, target, &Transition::target);
  if (known == row.end()) known = row.insert(known, {target, 0});
  known->rate += rate;
}

/// Lists the mean rates from a group of members to the lumps that `lump_of` names.
void list_mean_rates(const PhaseProcess& fine, const Lumping& lumping,
                     std::span<const StateIndex> lump_of, std::size_t group,
                     std::vector<Transition>& out) {
  for (const StateIndex phase : lumping.members_of(group)) {
    const auto targets = fine.generator.targets(phase);
    for (std::size_t k = 0; k < targets.size(); ++k) {
      if (lump_of[targets[k]] == lump_of[phase]) continue;
      add_rate(out, lump_of[targets[k]], lumping.shares[phase] * fine.generator.rates(phase)[k]);
    }
  }
}

/// For each fine phase that is held, the number of the lump of its group.
template <class NumberOf>
std::vector<StateIndex> lumps_of_phases(const PhaseProcess& fine, const Lumping& lumping,
                                        const NumberOf& number_of) {
  std::vector<StateIndex> lump_of(fine.size());
  for (StateIndex group = 0; group + 1 < lumping.member_starts.size(); ++group) {
    for (const StateIndex phase : lumping.members_of(group)) lump_of[phase] = number_of(group);
  }
  fine.add_ghosts(lump_of);
  return lump_of;
}

void make_lumps_here(const PhaseProcess& fine, Lumps lumps, Lumping& lumping) {
  const std::vector<StateIndex> lump_of = lumps_of_phases(fine, lumping, std::identity());
  lumping.coarse.generator = SparseGenerator::assemble(lumps.size(), [&](auto lump, auto& out) {
    list_mean_rates(fine, lumping, lump_of, lump, out);
  });
  lumping.coarse.log_distribution = std::move(lumps.log_masses);
  lumping.coarse.lattice = std::move(lumps.points);
}

struct LumpRate {
  StateIndex source;
  StateIndex target;
  double rate;
};

/// The groups ascend by the numbers of their lumps. This puts them in the order of their places.
void regroup(std::span<const StateIndex> numbers, Lumping& lumping) {
  std::vector<std::span<const StateIndex>> groups(lumping.coarse.held());
  for (std::size_t group = 0; group < numbers.size(); ++group) {
    groups[lumping.coarse.place_of(numbers[group])] = lumping.members_of(group);
  }
  std::vector<StateIndex> members;
  std::vector<std::size_t> starts{0};
  members.reserve(lumping.members.size());
  for (const std::span<const StateIndex> group : groups) {
    members.insert(members.end(), group.begin(), group.end());
    starts.push_back(members.size());
  }
  lumping.members = std::move(members);
  lumping.member_starts = std::move(starts);
}

void make_lumps_together(const PhaseProcess& fine, const Lumps& parts, std::size_t few,
                         Lumping& lumping) {
  const Communicator& communicator = fine.communicator();
  NumberedLumps lumps = number_lumps(communicator, parts, few);
  const std::vector<StateIndex>& numbers = lumps.numbers;
  const std::vector<StateIndex> lump_of =
      lumps_of_phases(fine, lumping, [&](std::size_t group) { return numbers[group]; });

  std::vector<double> log_masses(parts.size());
  communicator.halo(lumps.partition, numbers, {})
      ->fetch(lumps.own.log_masses.data(), log_masses.data());
  PhaseSpread spread{&communicator, lumps.partition};
  std::vector<std::vector<LumpRate>> rates(communicator.size());
  std::vector<Transition> row;
  for (std::size_t group = 0; group < parts.size(); ++group) {
    const double share = share_from(parts.log_masses[group] - log_masses[group]);
    for (const StateIndex phase : lumping.members_of(group)) lumping.shares[phase] *= share;
    const std::size_t owner = lumps.partition.owner_of(numbers[group]);
    if (owner == communicator.rank()) continue;
    spread.ghosts.push_back(numbers[group]);
    row.clear();
    list_mean_rates(fine, lumping, lump_of, group, row);
    for (const auto& [target, rate] : row) rates[owner].push_back({numbers[group], target, rate});
  }
  std::vector<LumpRate> foreign;
  for (const auto& sent : communicator.exchange(std::move(rates))) {
    foreign.insert(foreign.end(), sent.begin(), sent.end());
  }
  std::ranges::stable_sort(foreign, {}, &LumpRate::source);

  PhaseProcess& coarse = lumping.coarse;
  coarse.assemble(std::move(spread), [&](StateIndex lump, std::vector<Transition>& out) {
    if (const auto own = std::ranges::equal_range(numbers, lump); !own.empty()) {
      list_mean_rates(fine, lumping, lump_of, own.begin() - numbers.begin(), out);
    }
    for (const LumpRate& sent : std::ranges::equal_range(foreign, lump, {}, &LumpRate::source)) {
      add_rate(out, sent.target, sent.rate);
    }
  });
  coarse.log_distribution = std::move(lumps.own.log_masses);
  coarse.lattice = std::move(lumps.own.points);
  coarse.add_ghosts(coarse.log_distribution);
  coarse.add_ghosts(coarse.lattice.coordinates, coarse.lattice.dimensions);
  regroup(numbers, lumping);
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

Lumping lump(const PhaseProcess& fine, std::size_t few) {
  const std::vector<Motion> motions = motions_of(fine);
  const std::vector<unsigned> shifts = directions_to_halve(fine, motions);
  Lumping lumping{.directions = effective_directions(motions)};
  Lumps parts{.points = group_phases(fine, shifts, lumping)};
  parts.log_masses = weigh_members(fine, lumping);
  if (fine.is_spread()) {
    make_lumps_together(fine, parts, few, lumping);
  } else {
    make_lumps_here(fine, std::move(parts), lumping);
  }

  // Lumping forgets the time that it takes to cross a lump, so the lumped phases mix up to twice as
  // fast and would correct smooth errors by only half. Slow them to the pace of the fine ones.
  const std::vector<double> distribution = lumping.coarse.distribution();
  std::vector<double> slowing(shifts.size(), 1);
  for (std::size_t d = 0; d < shifts.size(); ++d) {
    if (shifts[d] == 0) continue;
    auto centres = lumping.average([&](std::size_t p) { return fine.lattice.at(p, d); });
    lumping.coarse.add_ghosts(centres);
    const Motion lumped =
        motion_of(lumping.coarse, distribution, [&](std::size_t p) { return centres[p]; });
    const double ratio = motions[d].relaxation_rate() / lumped.relaxation_rate();
    if (ratio < 1) slowing[d] = std::max(ratio, 0.5);
  }
  lumping.coarse.generator = slowed(lumping.coarse, slowing);
  lumping.colouring = colour_phases(lumping.coarse);
  return lumping;
}

}  // namespace

Hierarchy lump_repeatedly(const PhaseProcess& phases, std::size_t few) {
  Hierarchy hierarchy{.colouring = colour_phases(phases)};
  std::vector<Lumping>& lumpings = hierarchy.lumpings;
  const auto coarsest = [&]() -> const PhaseProcess& {
    return lumpings.empty() ? phases : lumpings.back().coarse;
  };
  while (coarsest().total() > few) lumpings.push_back(lump(coarsest(), few));
  return hierarchy;
}

}  // namespace sojourn::qbd
