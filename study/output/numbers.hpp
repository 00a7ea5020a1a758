// Numbers as a person should see them.
#pragma once

#include <string>

#include "models/method_result.hpp"

namespace sojourn {

struct BoundedText {
  std::string value;
  std::string bound;
};

/// Prints the value down to the first digit that its bound can change, with at most `most_digits`.
/// A confidence interval gets one digit more, so that rounding does not blur it. The bound is
/// widened by what the rounding lost, and rounded up, so that it holds as printed.
BoundedText format_bounded(double value, ErrorBound error, int most_digits);

/// The size of a relative error, in percent.
std::string format_percent(double relative_error);

/// Returns the relative error in percent with its sign, or with a space if it rounds to 0.
std::string signed_percent(double relative_error);

/// An error factor, such as 1.250x or 3.2e+48x.
std::string format_factor(double factor);

/// The error of a value with this ratio to its baseline: a signed percentage, or from a factor of
/// 10 on, where all that is too low would read as nearly -100%, such as "25.0x low".
std::string format_error(double ratio);

std::string format_seconds(double seconds);

}  // namespace sojourn
