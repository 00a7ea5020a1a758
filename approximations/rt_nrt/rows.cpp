#include <fmt/core.h>

#include "approximations/rt_nrt/methods.hpp"
#include "models/rt_nrt/offered_traffic.hpp"

namespace sojourn::rt_nrt {

MethodResult without_bounds(MethodResult solved) {
  for (Estimate& row : solved.estimates) {
    const bool is_close = row.value && row.bound &&
                          BoundedValue{*row.value, row.bound->size}.meets(SolveOptions().tolerance);
    if (row.missed_limit && !is_close) row.value.reset();
    row.bound.reset();
  }
  return solved;
}

MethodResult not_applicable(std::span<const CallClass> classes, const std::string& reason) {
  MethodResult result;
  for (const CallClass& calls : classes) {
    result.estimates.push_back({.measure = "rt_blocking", .of = calls.name, .note = reason});
  }
  for (const char* measure : {"nrt_blocking", "nrt_number", "nrt_delay"}) {
    result.estimates.push_back({.measure = measure, .of = "nrt", .note = reason});
  }
  return result;
}

std::string why_without_moments(std::span<const CallClass> classes) {
  for (const CallClass& calls : classes) {
    if (calls.overflow() != nullptr && !(offered_traffic(calls).load() > 1e-100)) {
      return fmt::format("less than 1e-100 erlangs of class '{}' overflow", calls.name);
    }
  }
  return {};
}

}  // namespace sojourn::rt_nrt
