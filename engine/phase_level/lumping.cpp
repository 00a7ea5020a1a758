#include "engine/phase_level/lumping.hpp"

#include <cmath>
#include <limits>
#include <numeric>

namespace sojourn::phase_level {
namespace {

/// How one coordinate varies in the long run.
struct Motion {
  /// The mean of rate * (change of the coordinate)^2 / 2.
  double diffusion = 0;
  double variance = 0;

  double relaxation_rate() const { return diffusion / variance; }
};

template <class Position>
Motion motion_of(const SparseGenerator& generator, std::span<const double> law,
                 const Position& position) {
  double mean = 0;
  for (std::size_t phase = 0; phase < law.size(); ++phase) mean += law[phase] * position(phase);
  Motion motion;
  for (std::size_t phase = 0; phase < law.size(); ++phase) {
    const double here = position(phase);
    motion.variance += law[phase] * (here - mean) * (here - mean);
    const auto targets = generator.targets(phase);
    for (std::size_t k = 0; k < targets.size(); ++k) {
      const double step = position(targets[k]) - here;
      motion.diffusion += law[phase] * generator.rates(phase)[k] * step * step / 2;
    }
  }
  return motion;
}

std::vector<Motion> motions_of(const PhaseProcess& phases) {
  const std::vector<double> law = phases.law();
  std::vector<Motion> motions;
  motions.reserve(phases.lattice.dimensions);
  for (std::size_t d = 0; d < phases.lattice.dimensions; ++d) {
    motions.push_back(motion_of(phases.generator, law, [&](std::size_t phase) -> double {
      return phases.lattice.at(phase, d);
    }));
  }
  return motions;
}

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
  const double strongest = std::ranges::max(strengths);
  std::vector<unsigned> shifts;
  shifts.reserve(strengths.size());
  for (const double strength : strengths) shifts.push_back(strength >= strongest / 4 ? 1 : 0);
  return shifts;
}

/// Fills in the members and the coarse lattice, and returns each fine phase's lump.
std::vector<StateIndex> group_phases(const PhaseProcess& fine, std::span<const unsigned> shifts,
                                     Lumping& lumping) {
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

  std::vector<StateIndex> lump_of(fine.size());
  lumping.coarse.lattice.dimensions = dimensions;
  for (std::size_t i = 0; i < fine.size(); ++i) {
    const StateIndex phase = lumping.members[i];
    if (i == 0 || precedes(lumping.members[i - 1], phase)) {
      lumping.member_starts.push_back(i);
      for (std::size_t d = 0; d < dimensions; ++d) {
        lumping.coarse.lattice.coordinates.push_back(fine.lattice.at(phase, d) >> shifts[d]);
      }
    }
    lump_of[phase] = static_cast<StateIndex>(lumping.member_starts.size() - 1);
  }
  lumping.member_starts.push_back(fine.size());
  return lump_of;
}

void weigh_members(const PhaseProcess& fine, Lumping& lumping) {
  lumping.shares.resize(fine.size());
  for (std::size_t lump = 0; lump + 1 < lumping.member_starts.size(); ++lump) {
    double largest = -std::numeric_limits<double>::infinity();
    for (const StateIndex p : lumping.members_of(lump))
      largest = std::max(largest, fine.log_law[p]);
    double total = 0;
    for (const StateIndex p : lumping.members_of(lump)) {
      // No share is 0, so that the lumped phases stay irreducible.
      total += lumping.shares[p] = std::max(std::exp(fine.log_law[p] - largest), 1e-100);
    }
    for (const StateIndex p : lumping.members_of(lump)) lumping.shares[p] /= total;
    lumping.coarse.log_law.push_back(largest + std::log(total));
  }
}

/// The mean rates between lumps, each times the least `slowing` of the directions that it moves in.
SparseGenerator lumped_generator(const PhaseProcess& fine, const Lumping& lumping,
                                 std::span<const StateIndex> lump_of,
                                 std::span<const double> slowing) {
  const Lattice& lattice = lumping.coarse.lattice;
  return SparseGenerator::assemble(
      lumping.coarse.log_law.size(), [&](StateIndex lump, std::vector<Transition>& out) {
        for (const StateIndex phase : lumping.members_of(lump)) {
          const auto targets = fine.generator.targets(phase);
          for (std::size_t k = 0; k < targets.size(); ++k) {
            const StateIndex target = lump_of[targets[k]];
            if (target == lump) continue;
            auto known = std::ranges::find(out, target, &Transition::target);
            if (known == out.end()) known = out.insert(known, {target, 0});
            known->rate += lumping.shares[phase] * fine.generator.rates(phase)[k];
          }
        }
        for (Transition& transition : out) {
          double factor = 1;
          for (std::size_t d = 0; d < slowing.size(); ++d) {
            if (lattice.at(lump, d) != lattice.at(transition.target, d)) {
              factor = std::min(factor, slowing[d]);
            }
          }
          transition.rate *= factor;
        }
      });
}

Lumping lump(const PhaseProcess& fine) {
  const std::vector<Motion> motions = motions_of(fine);
  const std::vector<unsigned> shifts = directions_to_halve(fine, motions);
  Lumping lumping;
  const std::vector<StateIndex> lump_of = group_phases(fine, shifts, lumping);
  weigh_members(fine, lumping);
  lumping.directions = effective_directions(motions);
  lumping.coarse.generator = lumped_generator(fine, lumping, lump_of, {});

  // Lumping forgets the time that it takes to cross a lump, so the lumped phases mix up to twice as
  // fast and would correct smooth errors by only half. Slow them to the pace of the fine ones.
  const std::vector<double> law = lumping.coarse.law();
  std::vector<double> slowing(shifts.size(), 1);
  for (std::size_t d = 0; d < shifts.size(); ++d) {
    if (shifts[d] == 0) continue;
    const auto centres = lumping.average([&](std::size_t p) { return fine.lattice.at(p, d); });
    const Motion lumped =
        motion_of(lumping.coarse.generator, law, [&](std::size_t p) { return centres[p]; });
    const double ratio = motions[d].relaxation_rate() / lumped.relaxation_rate();
    if (ratio < 1) slowing[d] = std::max(ratio, 0.5);
  }
  lumping.coarse.generator = lumped_generator(fine, lumping, lump_of, slowing);
  return lumping;
}

}  // namespace

std::vector<Lumping> lump_repeatedly(const PhaseProcess& phases, std::size_t few) {
  std::vector<Lumping> lumpings;
  const auto coarsest = [&]() -> const PhaseProcess& {
    return lumpings.empty() ? phases : lumpings.back().coarse;
  };
  while (coarsest().size() > few) lumpings.push_back(lump(coarsest()));
  return lumpings;
}

double slowest_relaxation_rate(const PhaseProcess& phases) {
  double slowest = std::numeric_limits<double>::infinity();
  for (const Motion& motion : motions_of(phases)) {
    if (motion.variance > 0) slowest = std::min(slowest, motion.relaxation_rate());
  }
  return slowest;
}

}  // namespace sojourn::phase_level
