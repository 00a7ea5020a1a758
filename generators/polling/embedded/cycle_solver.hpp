// Finds the distribution that a cycle leaves unchanged, with the engine's Krylov solvers.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "generators/polling/embedded/tallies.hpp"

namespace sojourn::polling {

struct CycleSolution {
  /// For each queue.
  std::vector<Tallies> tallies;
  std::size_t states = 0;
  std::size_t cycles = 0;
};

/// Solves one system at growing truncation levels, each time from the distribution that it found
/// before.
class CycleSolver {
 public:
  /// The error of what is wanted, as a multiple of the one allowed.
  using ErrorRatio = std::function<double(const std::vector<Tallies>& tallies)>;

  /// `decays` has a guess for each queue's tail. The other arguments must outlive this.
  CycleSolver(const System& system, const PacketEffect& effect, std::vector<double> decays,
              const SolveOptions& options);

  /// Goes on until the ratio is at most 1, or stops falling. Throws LimitError.
  CycleSolution solve(const TruncationLevels& levels, const ErrorRatio& error_ratio);

 private:
  Vector first_guess(const QueueLattice& lattice) const;
  Vector stretched_guess(const QueueLattice& lattice) const;

  const System* system_;
  const PacketEffect* effect_;
  std::vector<double> decays_;
  const SolveOptions* options_;
  /// The queues as the axes have them.
  std::vector<std::size_t> order_;
  std::optional<QueueLattice> last_lattice_;
  Vector last_distribution_;
};

}  // namespace sojourn::polling
