#include "approximations/qos_be/link_by_link.hpp"

#include "approximations/qos_be/fixed_point.hpp"
#include "engine/parallel.hpp"

namespace sojourn::qos_be {
namespace {

void append(MethodResult& result, const Link& link, const PacketMeans& means) {
  const auto estimate = [&](const char* measure, std::optional<double> value) {
    return Estimate{measure, link.name, value, std::nullopt, means.note, means.missed_limit};
  };
  Estimate delay = estimate("be_delay", std::nullopt);
  if (link.be_rate == 0) {
    delay.note = "the link has no packets";
  } else if (means.number) {
    delay.value = *means.number / link.be_rate;
  }
  result.estimates.push_back(estimate("be_number", means.number));
  result.estimates.push_back(estimate("be_waiting", means.waiting));
  result.estimates.push_back(delay);
  if (means.solve) result.solves.push_back({link.name, *means.solve});
}

}  // namespace

MethodResult link_by_link(const Network& network, const SolveOptions& options,
                          const LinkFormula& formula) {
  const FixedPoint point = solve_fixed_point(network, options);
  std::vector<PacketMeans> means(network.links.size());
  for_each_task(means.size(), [&](std::size_t j) {
    if (network.links[j].be_rate == 0) {
      means[j] = {.number = 0, .waiting = 0};
    } else if (point.converged()) {
      means[j] = formula(network.links[j], point.links[j]);
    } else {
      means[j] = {.note = point.failure, .missed_limit = true};
    }
  });
  MethodResult result;
  for (std::size_t j = 0; j < means.size(); ++j) append(result, network.links[j], means[j]);
  return result;
}

}  // namespace sojourn::qos_be
