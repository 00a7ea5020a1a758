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

/// An error factor, such as 1.250x or 3.2e+48x.
std::string format_factor(double factor);

/// The error of a value with this ratio to its baseline: a signed percentage, or from a factor of
/// 10 on, where all that is too low would read as nearly -100%, such as "25.0x low".
std::string format_error(double ratio);

std::string format_seconds(double seconds);

}  // namespace sojourn
