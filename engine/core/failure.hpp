#pragma once

#include <exception>
#include <string>

namespace sojourn {

/// An exception in a form that can pass from one rank to another.
struct Failure {
  enum class Kind { none, input, allocation, time, memory, tolerance, other };

  Kind kind = Kind::none;
  std::string message;

  /// The failure is of no kind if there is no exception.
  static Failure of(const std::exception_ptr& exception);

  explicit operator bool() const { return kind != Kind::none; }
  bool operator==(const Failure&) const = default;

  [[noreturn]] void raise() const;
};

}  // namespace sojourn
