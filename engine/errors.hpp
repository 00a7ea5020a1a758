#pragma once

#include <stdexcept>

namespace sojourn {

/// The input or the usage is wrong, an unstable model included. The command exits with 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A limit on memory or time leaves nothing to report. The command exits with 3.
/// A solver that meets a limit says so in its summary instead, and keeps what it reached.
class LimitError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Unwinds a solver that has passed its deadline with nothing worth keeping.
class OutOfTime : public LimitError {
 public:
  OutOfTime() : LimitError("the time limit was reached") {}
  using LimitError::LimitError;
};

}  // namespace sojourn
