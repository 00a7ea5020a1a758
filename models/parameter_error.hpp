#pragma once

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "engine/core/errors.hpp"

namespace sojourn {

/// The way to a parameter through a model's keys and positions, such as {"link", "0", "capacity"}.
using ParameterPath = std::vector<std::string>;

inline ParameterPath path_to(std::string list, std::size_t position, std::string key) {
  return {std::move(list), std::to_string(position), std::move(key)};
}

/// A parameter breaks a rule of its model. Models know no files: the reader turns the path into a
/// file, a line and a key.
class ParameterError : public InputError {
 public:
  ParameterError(ParameterPath path, const std::string& cause)
      : InputError(cause), path_(std::move(path)) {}

  const ParameterPath& path() const { return path_; }

 private:
  ParameterPath path_;
};

/// The parameters are valid, but a queue would grow without end.
class UnstableError : public ParameterError {
 public:
  using ParameterError::ParameterError;
};

/// A queue is stable below this load. A load that is 1 in decimals may come out just below 1.
inline constexpr double full_load = 1 - 1e-13;

/// Throws unless the rate lies in a range where quotients of rates neither overflow nor underflow.
void check_positive_rate(double rate, const ParameterPath& path);
void check_rate_or_zero(double rate, const ParameterPath& path);

/// Throws unless the share lies strictly between 0 and 1.
void check_share(double share, const ParameterPath& path);

}  // namespace sojourn
