#include "approximations/multiplexer/capacity_rule.hpp"

#include <fmt/core.h>

namespace sojourn::multiplexer {

MethodResult apply(const CapacityRule& rule, const Link& link) {
  MethodResult result;
  if (link.capacity) {
    Estimate& row = result.estimates.emplace_back(Estimate{"overflow_probability", "link"});
    const double capacity = *link.capacity;
    const double mean = mean_rate(link);
    if (capacity > mean && !fills_exactly(mean, capacity) && can_overflow(link, capacity)) {
      row.value = rule.overflow_at(link, capacity);
    } else {
      row.note = fmt::format(
          "the capacity {:.6g} is not between the mean rate {:.6g} and the peak rate {:.6g}",
          capacity, mean, peak_rate(link));
    }
  }
  if (link.loss_target) {
    Estimate& row = result.estimates.emplace_back(
        Estimate{"capacity", "link", rule.capacity_for(link, *link.loss_target)});
    if (!row.value) {
      row.note = fmt::format("the formula never gives a loss as high as {:g}", *link.loss_target);
    }
  }
  return result;
}

}  // namespace sojourn::multiplexer
