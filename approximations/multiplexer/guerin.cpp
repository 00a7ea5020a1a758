// `guerin`: the sum of the sources' equivalent capacities, equation 14 of Sarachik, Panwar et al.
// (see docs/multiplexer.md). With α = ln(1 / ε) and y = α b (1 - ρ) R, one source needs
//
//     R (y - B + sqrt((y - B)² + 4 B ρ y)) / (2 y).
//
// It takes the overflow for exp(-z B), with the true decay rate z but a factor of 1 in front. So it
// sees the buffer, and misses that many sources are seldom on together.

#include "approximations/multiplexer/capacity_rule.hpp"
#include "approximations/multiplexer/methods.hpp"
#include "models/multiplexer/equivalent_capacity.hpp"

namespace sojourn::multiplexer {
namespace {

double guerin_overflow(const Link& link, double capacity) {
  return static_cast<double>(std::exp(-decay_rate_at(link, capacity) * link.buffer));
}

std::optional<double> guerin_capacity(const Link& link, double loss_target) {
  return equivalent_capacity(link, -std::log(loss_target) / link.buffer);
}

}  // namespace

MethodResult guerin(const Link& link, const SolveOptions& /*options*/) {
  return apply({guerin_overflow, guerin_capacity}, link);
}

}  // namespace sojourn::multiplexer
