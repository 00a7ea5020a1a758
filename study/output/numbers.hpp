// Numbers as a person should see them.
#pragma once

#include <string>

namespace sojourn {

struct BoundedText {
  std::string value;
  std::string bound;
};

/// The value down to the first digit that its bound can change, and to `most_digits` at the most.
/// The bound is widened by what that rounding lost, and rounded up, so it holds as printed.
BoundedText format_bounded(double value, double bound, int most_digits);

/// The same with one digit more, so that rounding does not blur a confidence interval.
BoundedText format_interval(double value, double half_width);

/// The size of a relative error, in percent.
std::string format_percent(double relative_error);

/// The same with its sign, or a space if it rounds to 0.
std::string signed_percent(double relative_error);

std::string format_seconds(double seconds);

}  // namespace sojourn
