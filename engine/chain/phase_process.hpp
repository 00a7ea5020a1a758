#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "engine/chain/sparse_generator.hpp"
#include "engine/core/communicator.hpp"

namespace sojourn {

/// A point with whole coordinates for every phase. It tells the solver how to lump: phases whose
/// points lie side by side are alike.
struct Lattice {
  std::size_t dimensions = 0;
  /// The coordinates of phase p start at p * dimensions.
  std::vector<std::uint32_t> coordinates;

  std::uint32_t at(std::size_t phase, std::size_t dimension) const {
    return coordinates[phase * dimensions + dimension];
  }
  std::span<const std::uint32_t> point(std::size_t phase) const {
    return std::span(coordinates).subspan(phase * dimensions, dimensions);
  }
};

/// How the phases of a process are dealt out to ranks.
struct PhaseOwnership {
  /// Null if one process has all phases, and the rest is then empty.
  const Communicator* communicator = nullptr;
  Partition partition;
  /// The numbers, ascending, of the other ranks' phases of which this rank keeps copies.
  std::vector<StateIndex> ghosts;
};

/// A process that runs by itself and sets the rates of a level.
///
/// If it is distributed, a rank holds its own phases and then its ghosts, whose rows are empty. A
/// phase is then known by its place among these, and by its number only in the whole process.
struct PhaseProcess {
  /// Must be irreducible.
  SparseGenerator generator;
  /// The logarithm of the stationary distribution, which would underflow in a large system. The
  /// error bounds need it to be right within 1%; the solvers need nearly all its digits to reach a
  /// tolerance.
  std::vector<double> log_distribution;
  Lattice lattice;
  PhaseOwnership ownership;

  bool is_distributed() const { return ownership.communicator != nullptr; }
  const Communicator& communicator() const {
    return is_distributed() ? *ownership.communicator : Communicator::alone();
  }

  /// This rank's own phases.
  std::size_t size() const { return held() - ownership.ghosts.size(); }
  /// With the ghosts.
  std::size_t held() const { return generator.states(); }
  /// The number of phases, summed over all ranks.
  std::size_t total() const { return is_distributed() ? ownership.partition.total() : size(); }

  std::size_t first_number() const {
    return is_distributed() ? ownership.partition.begin(communicator().rank()) : 0;
  }
  StateIndex number_of(std::size_t place) const {
    return place < size() ? static_cast<StateIndex>(first_number() + place)
                          : ownership.ghosts[place - size()];
  }
  /// The phase must be an own one or a ghost.
  StateIndex place_of(StateIndex number) const;

  /// Appends the transitions of an own phase, with their targets by number.
  void list_row(std::size_t place, std::vector<Transition>& out) const;

  /// Which phases each rank owns, if each has `levels` rows.
  RowLayout layout(std::size_t levels = 1) const;
  /// Collective: the own rows, with their targets by number.
  SparseGenerator numbered_rows() const;

  /// The probabilities of the own phases.
  std::vector<double> distribution() const;
  std::size_t likeliest() const;

  // All ranks call the functions below together.

  /// Makes the generator from the rows of the own phases, which `rows` lists by numbers. Ghosts are
  /// their targets, and any that `with.ghosts` names.
  void assemble(PhaseOwnership with, const TransitionFunction& rows);

  /// Makes a process of so many phases, distributed evenly over the context's ranks. `points` gives
  /// the lattice of the phases in [begin, end), which are this rank's, before `rows` lists them.
  void generate(std::size_t phases, const Context& context,
                const std::function<Lattice(std::size_t begin, std::size_t end)>& points,
                const TransitionFunction& rows);
  /// Sets the distribution from the logarithms of a multiple of it, for the own phases.
  void set_log_weights(const std::vector<long double>& logs);
  /// The number of transitions, summed over all ranks.
  std::size_t total_transitions() const;

  /// The place of the likeliest of all phases, on the rank that owns it.
  std::optional<std::size_t> likeliest_if_own() const;
  double at_likeliest(const std::function<double(std::size_t place)>& value_of) const;

  /// The links from all ghosts, in their order, to their originals.
  std::unique_ptr<Halo> halo() const {
    return communicator().halo(ownership.partition, ownership.ghosts, {});
  }

  /// Brings the ghosts up to date in an array with `width` values for each phase that is held.
  template <class T>
  void fetch_ghosts(T* values, std::size_t width = 1) const {
    if (is_distributed()) halo()->fetch(values, values + size() * width, width);
  }

  /// Appends the ghosts' values to those of the own phases.
  template <class T>
  void add_ghosts(std::vector<T>& values, std::size_t width = 1) const {
    values.resize(held() * width);
    fetch_ghosts(values.data(), width);
  }
};

}  // namespace sojourn
