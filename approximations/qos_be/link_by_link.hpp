// What the approximations of the packets' measures share: each takes the calls from the
// reduced-load fixed point, and then looks at one link at a time.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "approximations/qos_be/link_traffic.hpp"
#include "engine/core/solve_options.hpp"
#include "models/method_result.hpp"
#include "models/qos_be/network.hpp"

namespace sojourn::qos_be {

struct PacketMeans {
  /// These are the paper's y and w. Both are empty, with a note, where the method gives none.
  std::optional<double> number;
  std::optional<double> waiting;
  std::string note;
  bool missed_limit = false;
  /// The solve that was made, if any.
  std::optional<SolveSummary> solve;
};

/// It is called from several threads, and only for links that have packets.
using LinkFormula = std::function<PacketMeans(const Link& link, const LinkTraffic& calls,
                                              const SolveOptions& limits)>;

/// `be_number`, `be_waiting` and `be_delay` of every link.
MethodResult link_by_link(const Network& network, const SolveOptions& options,
                          const LinkFormula& formula);

}  // namespace sojourn::qos_be
