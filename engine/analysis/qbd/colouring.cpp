#include "engine/analysis/qbd/colouring.hpp"

#include <algorithm>
#include <limits>

namespace sojourn::qbd {
namespace {

constexpr std::uint32_t no_colour = std::numeric_limits<std::uint32_t>::max();

void colour_own_phases(const PhaseProcess& phases, const SparseGenerator& inflows,
                       std::vector<std::uint32_t>& colour_of) {
  std::vector<bool> taken;
  for (StateIndex phase = 0; phase < phases.size(); ++phase) {
    const auto targets = phases.generator.targets(phase);
    taken.assign(targets.size() + inflows.targets(phase).size() + 1, false);
    for (const auto& neighbours : {targets, inflows.targets(phase)}) {
      for (const StateIndex other : neighbours) {
        if (colour_of[other] < taken.size()) taken[colour_of[other]] = true;
      }
    }
    colour_of[phase] =
        static_cast<std::uint32_t>(std::find(taken.begin(), taken.end(), false) - taken.begin());
  }
}

}  // namespace

Colouring colour_phases(const PhaseProcess& phases) {
  const Communicator& communicator = phases.communicator();
  const SparseGenerator inflows = phases.generator.transposed();
  std::vector<std::uint32_t> colour_of(phases.held(), no_colour);
  // A rank does not see a one-way transition from an earlier rank. If both its ends get one colour,
  // the source only reads a line that is one sweep older.
  const std::unique_ptr<Halo> halo = phases.halo();
  for (std::size_t turn = 0; turn < communicator.size(); ++turn) {
    if (turn == communicator.rank()) colour_own_phases(phases, inflows, colour_of);
    halo->fetch(colour_of.data(), colour_of.data() + phases.size());
  }

  Colouring colouring;
  for (StateIndex phase = 0; phase < phases.size(); ++phase) {
    if (colour_of[phase] >= colouring.colours.size()) {
      colouring.colours.resize(colour_of[phase] + 1);
    }
    colouring.colours[colour_of[phase]].push_back(phase);
  }
  colouring.colours.resize(communicator.max(colouring.colours.size()));
  colouring.colour_of_ghost.assign(colour_of.begin() + static_cast<std::ptrdiff_t>(phases.size()),
                                   colour_of.end());
  return colouring;
}

GhostLines::GhostLines(const PhaseProcess& phases, const Colouring& colouring)
    : own_(phases.size()) {
  if (phases.communicator().size() == 1) return;
  std::vector<std::vector<StateIndex>> numbers(colouring.colours.size());
  std::vector<std::vector<StateIndex>> slots(numbers.size());
  for (StateIndex ghost = 0; ghost < phases.ownership.ghosts.size(); ++ghost) {
    numbers[colouring.colour_of_ghost[ghost]].push_back(phases.ownership.ghosts[ghost]);
    slots[colouring.colour_of_ghost[ghost]].push_back(ghost);
  }
  for (std::size_t colour = 0; colour < numbers.size(); ++colour) {
    halos_.push_back(
        phases.communicator().halo(phases.ownership.partition, numbers[colour], slots[colour]));
  }
}

void GhostLines::fetch(Lines<>& lines, std::size_t colour) const {
  if (!halos_.empty()) halos_[colour]->fetch(lines[0], lines[own_], lines.stride());
}

void GhostLines::fetch(Lines<>& lines) const {
  for (std::size_t colour = 0; colour < halos_.size(); ++colour) fetch(lines, colour);
}

void GhostLines::add_back(Lines<>& lines) const {
  for (const auto& halo : halos_) halo->add_back(lines[0], lines[own_], lines.stride());
}

}  // namespace sojourn::qbd
