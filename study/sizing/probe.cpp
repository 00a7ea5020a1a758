#include "study/sizing/probe.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "study/input/spelling.hpp"

namespace sojourn {
namespace {

double miss_of(const Requirement& requirement, double value) {
  const double limit = requirement.limit;
  return (requirement.is_upper ? value - limit : limit - value) /
         (limit == 0 ? 1 : std::abs(limit));
}

/// Delays and losses are nearer to straight lines in logarithms.
double violation_of(const Requirement& requirement, double value) {
  if (value <= 0 || requirement.limit <= 0) return miss_of(requirement, value);
  return std::copysign(std::log(value / requirement.limit), miss_of(requirement, value));
}

void take_value(Probe& probe, const Row& row, const Requirement& requirement,
                std::size_t position) {
  const double value = row.value.value();
  const double violation = violation_of(requirement, value);
  if (violation > 0) probe.failing.insert(position);
  if (violation > probe.violation) {
    probe.violation = violation;
    probe.tightest = {row.measure, row.of, value, requirement.limit, miss_of(requirement, value)};
    probe.caveat = row.bound || row.missed_limit ? "" : row.note;
  }
  const double bound = row.bound ? row.bound->size : 0;
  const double worse = requirement.is_upper ? bound : -bound;
  probe.least_violation = std::max(probe.least_violation, violation_of(requirement, value - worse));
  probe.most_violation = std::max(probe.most_violation, violation_of(requirement, value + worse));
  if (row.bound) probe.kind = std::max(probe.kind, row.bound->kind);
}

}  // namespace

bool is_about(const Requirement& requirement, const std::string& measure, const std::string& of) {
  return same_keyword(requirement.measure, measure) &&
         (requirement.of == "*" || requirement.of == of);
}

Probe read_probe(double x, const std::vector<Row>& rows,
                 const std::vector<Requirement>& requirements) {
  Probe probe{x};
  const Row* empty = nullptr;
  for (std::size_t r = 0; r < requirements.size(); ++r) {
    const Requirement& requirement = requirements[r];
    bool is_given = false;
    for (const Row& row : rows) {
      if (!is_about(requirement, row.measure, row.of)) continue;
      is_given = true;
      if (row.value) {
        take_value(probe, row, requirement, r);
      } else {
        empty = &row;
      }
    }
    if (is_given) continue;
    return {x, Finding::not_given,
            fmt::format("this method does not give {}{}", requirement.measure,
                        requirement.of == "*" ? "" : " of " + requirement.of)};
  }
  // One requirement that surely fails settles the matter.
  if (empty == nullptr || probe.least_violation > 0) return probe;
  return {x, Finding::no_value, empty->note, empty->missed_limit};
}

}  // namespace sojourn
