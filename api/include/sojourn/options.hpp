// What every call takes, and what it may throw.
#pragma once

#include <atomic>
#include <cstddef>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

#define SOJOURN_API __attribute__((visibility("default")))

namespace sojourn::v1 {

/// Returns the library's version, such as "0.1.0".
SOJOURN_API std::string version();

// NOLINTBEGIN(readability-redundant-member-init): or -Wextra warns of members that are not set
/// Later releases may add members at the end, so name those that you set.
struct Options {
  /// The error bound wanted of each exact value, relative to it.
  double tolerance = 1e-6;
  /// The names of the solvers are those of `--solver`.
  std::string solver = "auto";
  /// The most that this call uses; 0 stands for all processors that the process may use. It changes
  /// no digit of any result.
  std::size_t threads = 0;
  /// The memory limit is in bytes. The default is 80% of what there is.
  std::optional<double> max_memory{};
  /// The time limit is in seconds, and starts anew with each call.
  std::optional<double> time_limit{};
  /// Receives a one-line status now and then, on any thread.
  std::function<void(std::string_view status)> on_progress{};
  /// Once it is set, the call ends as it would at the time limit.
  const std::atomic<bool>* interrupt = nullptr;
};
// NOLINTEND(readability-redundant-member-init)

namespace detail {
/// These read a text as `--max-memory` and `--time-limit` do, or throw InputError.
SOJOURN_API double bytes_from_text(std::string_view text);
SOJOURN_API double seconds_from_text(std::string_view text);
}  // namespace detail

/// Bad input, an unstable model included. The command would exit with 2, and the same message.
class SOJOURN_API InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A limit on memory, time or tolerance was missed. The command would exit with 3.
class SOJOURN_API LimitError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace sojourn::v1
