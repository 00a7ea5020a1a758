// The proved bound on the truncation error of queues that share one server.
#pragma once

#include <functional>
#include <optional>

#include "generators/capped_solver.hpp"
#include "generators/lyapunov/single_server.hpp"

namespace sojourn {

/// About how far the proved bound lies above the true error, as measured on the examples. It serves
/// only to forecast the caps.
inline constexpr double looseness_of_the_proof = 300;

/// A server's chains, whose states are laid out as ServerLyapunov has them.
struct ServerChains {
  SingleServer server;
  /// The capped chain, but that a move which fills a queue goes no further in that instant.
  std::function<CountedChain(const Caps& caps)> stopping_at;
  /// Empty for a tuple that is no state.
  std::function<std::optional<ServerTask>(const CountedChain::State& state)> task_in;
};

class ServerBound {
 public:
  explicit ServerBound(ServerChains chains) : chains_(std::move(chains)) {}

  /// Its measures are the mean waits at the queues. It is empty if the core is too
  /// large to be searched. The first call does that search, and may throw OutOfReach or OutOfTime.
  /// This must outlive the result.
  std::optional<RefusalBound> at(const Caps& caps, const SolveOptions& options);

 private:
  std::optional<double> search_core(const SolveOptions& options) const;
  double refusals_in(std::size_t queue, std::size_t cap, const CountedChain::State& state) const;

  ServerChains chains_;
  bool has_searched_ = false;
  std::optional<ServerLyapunov> functions_;
  double time_in_core_ = 0;
};

}  // namespace sojourn
