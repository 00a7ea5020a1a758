// What one method finds of the requirements at one value of the key.
#pragma once

#include <cstddef>
#include <limits>
#include <set>
#include <string>
#include <vector>

#include "study/core/results.hpp"
#include "study/input/sizing_question.hpp"

namespace sojourn {

enum class Finding {
  measured,
  unstable,   ///< or a flow was not admitted
  invalid,    ///< the model refuses this value
  no_value,   ///< the method does not apply here, or missed a limit
  not_given,  ///< the method has no such row
};

struct Probe {
  double x = 0;
  Finding finding = Finding::measured;
  /// The note says why nothing was measured.
  std::string note;
  bool missed_limit = false;
  /// The largest logarithm of a measure over its limit, or the inverse for a lower limit: above 0
  /// if a requirement fails. With the least and the most that the bounds allow.
  double violation = -std::numeric_limits<double>::infinity();
  double least_violation = violation;
  double most_violation = violation;
  Attained tightest;
  BoundKind kind = BoundKind::proved;
  /// The positions of the requirements that fail.
  std::set<std::size_t> failing;
  /// The caveat is what an approximation notes about its value of the tightest requirement.
  std::string caveat;

  bool is_measured() const { return finding == Finding::measured; }
  bool holds() const { return is_measured() && violation <= 0; }
  /// Says whether the bounds leave no doubt about `holds`.
  bool is_sure() const { return !is_measured() || most_violation <= 0 || least_violation > 0; }
  /// Says whether the probe tells nothing about the model, only about the method.
  bool is_inconclusive() const {
    return finding == Finding::no_value || finding == Finding::not_given;
  }
};

bool is_about(const Requirement& requirement, const std::string& measure, const std::string& of);

Probe read_probe(double x, const std::vector<Row>& rows,
                 const std::vector<Requirement>& requirements);

}  // namespace sojourn
