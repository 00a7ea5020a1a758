#include "approximations/qos_be/link_by_link.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <thread>

#include "approximations/qos_be/fixed_point.hpp"
#include "engine/core/parallel.hpp"
#include "engine/core/processors.hpp"

namespace sojourn::qos_be {
namespace {

void append(MethodResult& result, const Link& link, const PacketMeans& means) {
  const auto estimate = [&](const char* measure, std::optional<double> value) {
    return Estimate{measure, link.name, value, std::nullopt, means.note, means.missed_limit};
  };
  Estimate delay = estimate("be_delay", std::nullopt);
  if (link.be_rate == 0) {
    delay.note = "no packets arrive";
  } else if (means.number) {
    delay.value = *means.number / link.be_rate;
  }
  result.estimates.push_back(estimate("be_number", means.number));
  result.estimates.push_back(estimate("be_waiting", means.waiting));
  result.estimates.push_back(delay);
  if (means.solve) result.solves.push_back({link.name, *means.solve});
}

/// Solves a few links side by side, each in its share of the memory. The shares follow the
/// processors, not the threads in use, so that the number of threads cannot change a solver's
/// choice.
template <class SolveLink>
std::vector<PacketMeans> solve_links(std::size_t count, const SolveOptions& options,
                                     const SolveLink& solve_link) {
  const auto side_by_side = std::clamp<std::size_t>(usable_processors(), 1, count);
  SolveOptions share = options;
  share.limit_memory(share.memory_left() / static_cast<double>(side_by_side));
  share.on_progress = nullptr;

  std::vector<PacketMeans> means(count);
  const std::thread::id caller = std::this_thread::get_id();
  std::atomic<std::size_t> next = 0;
  for_each_task(side_by_side, [&](std::size_t) {
    for (std::size_t j = next++; j < count; j = next++) {
      if (std::this_thread::get_id() == caller) {
        options.report(fmt::format("link {} of {}", j + 1, count));
      }
      means[j] = solve_link(j, share);
    }
  });
  for (std::size_t j = 0; j < count && side_by_side > 1; ++j) {
    const std::optional<SolveSummary>& solve = means[j].solve;
    if (solve && solve->outcome == Outcome::out_of_memory) means[j] = solve_link(j, options);
  }
  return means;
}

}  // namespace

MethodResult link_by_link(const Network& network, const SolveOptions& options,
                          const LinkFormula& formula) {
  const FixedPoint point = solve_fixed_point(network, options);
  const auto solve_link = [&](std::size_t j, const SolveOptions& limits) -> PacketMeans {
    if (network.links[j].be_rate == 0) return {.number = 0, .waiting = 0};
    if (!point.converged()) return {.note = point.failure, .missed_limit = true};
    if (limits.out_of_time()) return {.note = limits.stop_reason(), .missed_limit = true};
    return formula(network.links[j], point.links[j], limits);
  };
  const std::vector<PacketMeans> means = solve_links(network.links.size(), options, solve_link);
  MethodResult result;
  for (std::size_t j = 0; j < means.size(); ++j) append(result, network.links[j], means[j]);
  return result;
}

}  // namespace sojourn::qos_be
