#include <algorithm>

#include "engine/core/rounding.hpp"
#include "generators/qos_be/call_states.hpp"
#include "generators/qos_be/exact.hpp"
#include "generators/qos_be/joint_chain.hpp"
#include "generators/tails/tails.hpp"

namespace sojourn::qos_be {
namespace {

/// The truncated queue is never longer than the whole one, if both see the same events. So the
/// truncation lowers every point of the tail, and by the change of the mean in all, which
/// `chain_of_link` bounds.
void add_truncation_error(Tail& tail, double tolerance) {
  double mean = 0;
  for (const TailPoint& point : tail.points) mean += point.probability + point.error_bound;
  const double missing = rounded_up(mean * tolerance / (2 - tolerance));
  for (TailPoint& point : tail.points) point.error_bound += missing;
}

Tail packets_on(const Network& network, const Component& part, std::size_t j, double time_budget,
                SolveOptions options) {
  const std::vector<CallClass> classes = call_classes(network, part.flows);
  const double transitions = 2 * static_cast<double>(classes.size()) + 2;
  // The search for the truncation takes about as long again as the tail.
  const auto seconds_for = [&](double states) {
    return 2 * seconds_for_count_tails(states, transitions);
  };
  const double least_levels = network.links[j].capacity + 20.0;
  const double enough = 10 * time_budget / seconds_for(least_levels);
  check_time_budget(seconds_for(count_call_states(network, classes, enough).states * least_levels),
                    time_budget);

  options.tolerance = 1e-8;
  const StateSpace space(chain_of_link(network, j, options), options);
  check_time_budget(seconds_for(static_cast<double>(space.states())) / 2, time_budget);
  Tail tail = count_tails(space, options).front();
  add_truncation_error(tail, options.tolerance);
  return tail;
}

}  // namespace

Distributions exact_distributions(const Network& network, double time_budget,
                                  const SolveOptions& options) {
  const auto has_packets = [](const Link& link) { return link.be_rate > 0; };
  const auto links = static_cast<double>(std::ranges::count_if(network.links, has_packets));
  Distributions all;
  for (const Component& part : components(network)) {
    for (const std::size_t j : part.links) {
      if (!has_packets(network.links[j])) continue;
      const Distribution wanted{"be_number_tail", network.links[j].name,
                                "best-effort packets on the link"};
      const auto find = [&] {
        return std::vector{packets_on(network, part, j, time_budget / links, options)};
      };
      all.push_back(with_tails({wanted}, find).front());
    }
  }
  return all;
}

}  // namespace sojourn::qos_be
