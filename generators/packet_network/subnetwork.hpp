// Some stations with all that is upstream of them, reduced to what a Markov chain must tell apart.
#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "generators/packet_network/visits.hpp"

namespace sojourn::packet_network {

/// Whether flows that are not Poisson stay apart where they have one length distribution and one
/// route. Their own waits need that, and it makes the order of their packets a part of the state.
enum class Flows { apart, merged };

struct Subnetwork {
  struct Branch {
    std::size_t leg;
    double rate = 0;
  };

  /// Packets of one length distribution that have come the same way to a station. Those of Poisson
  /// flows belong to each flow by independent probabilities, so they need not be told apart until
  /// they part.
  struct Leg {
    std::size_t line = 0;
    /// Which of the line's kinds it is.
    std::size_t kind = 0;
    /// In bits.
    traffic::PhaseType length;
    double rate = 0;
    std::vector<Branch> branches;
    double leaving_rate = 0;
    std::vector<Visit> visits;
    bool is_poisson = false;

    bool has_equal_waits() const { return is_poisson || visits.size() == 1; }
  };

  /// Legs that end at a line with the same length distribution are one kind.
  struct Kind {
    /// One of its legs.
    std::size_t leg;
    double rate = 0;
    double mean_service = 0;
  };

  /// The packets that wait at a station.
  struct Line {
    std::size_t station = 0;
    std::vector<Kind> kinds;
    /// Whether only fresh Poisson streams come, so that a kind can be drawn when service starts.
    bool draws_kinds = false;

    /// Among how many kinds the state tells for each packet.
    std::size_t kinds_in_state() const { return draws_kinds ? 1 : kinds.size(); }

    double rate() const {
      double sum = 0;
      for (const Kind& kind : kinds) sum += kind.rate;
      return sum;
    }
  };

  struct Source {
    traffic::BatchMap arrivals;
    std::size_t leg;
    /// The first, if it stands for several Poisson flows.
    std::size_t flow;
  };

  struct Server {
    std::string name;
    /// In the order of the visits; empty for a buffer that no flow uses.
    std::vector<std::optional<std::size_t>> lines;
    /// Empty for a queue.
    std::optional<traffic::PhaseType> switchover;
  };

  /// The lines of the stations that were asked for come first.
  std::vector<Line> lines;
  std::size_t lines_asked_for = 0;
  std::vector<Leg> legs;
  std::vector<Source> sources;
  /// The queues come first.
  std::vector<Server> servers;
};

/// Why there is no chain.
struct Obstacle {
  std::string reason;
};

/// For stations that flows pass and that are no Jackson queues. With a buffer must come the others
/// of its switch.
std::variant<Subnetwork, Obstacle> subnetwork_of(const Visits& visits,
                                                 const std::vector<std::size_t>& stations,
                                                 Flows flows);

}  // namespace sojourn::packet_network
