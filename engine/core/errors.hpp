#pragma once

#include <stdexcept>
#include <string>

namespace sojourn {

/// The input or the usage is wrong, an unstable model included. The command exits with 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// How a piece of work ended.
enum class Outcome {
  not_run,
  solved,            ///< Every value meets the tolerance.
  tolerance_missed,  ///< The bounds hold, but they stopped shrinking above the tolerance.
  out_of_time,       ///< The deadline has passed or would pass, or the run was interrupted.
  out_of_memory,     ///< The work would pass the limit on memory, or on the number of states.
  breakdown,         ///< The method does not work on this input.
};

/// Work that misses a limit throws this. Whoever has values to keep catches it with
/// `within_limits`, which records the outcome in a summary. Either way the command exits with 3.
class LimitError : public std::runtime_error {
 public:
  LimitError(Outcome outcome, const std::string& message)
      : std::runtime_error(message), outcome_(outcome) {}
  Outcome outcome() const { return outcome_; }

 private:
  Outcome outcome_;
};

}  // namespace sojourn
