// The bounds on the truncation error of queues that share one server.
#pragma once

#include <functional>
#include <optional>

#include "engine/analysis/truncation/truncated_model.hpp"
#include "generators/lyapunov/packet_effect.hpp"

namespace sojourn {

/// A server's chains, whose states are laid out as ServerLyapunov has them.
struct ServerChains {
  SingleServer server;
  /// The truncated chain, but that a move which fills a queue goes no further in that instant.
  std::function<EventModel(const TruncationLevels& levels)> stopping_at;
  /// Empty for a tuple that is no state.
  std::function<std::optional<ServerTask>(const EventModel::State& state)> task_in;
};

class ServerBound {
 public:
  explicit ServerBound(ServerChains chains) : chains_(std::move(chains)) {}

  /// As TruncatedModel has them, for the mean waits at the queues. There is no proved one if the
  /// core is too large to be searched. The first call does that search, and may throw LimitError.
  /// This must outlive the result.
  std::vector<RefusalBound> at(const TruncationLevels& levels, const SolveOptions& options);

 private:
  std::optional<double> search_core(const SolveOptions& options) const;
  double proved_refusals(std::size_t queue, std::size_t level,
                         const EventModel::State& state) const;
  double estimated_refusals(std::size_t queue, std::size_t level,
                            const EventModel::State& state) const;

  ServerChains chains_;
  /// Both are empty until the first call.
  std::optional<PacketEffect> effect_;
  std::optional<ServerLyapunov> functions_;
  double time_in_core_ = 0;
  std::vector<traffic::BatchMap> arrivals_;
};

}  // namespace sojourn
