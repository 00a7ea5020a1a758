#include "api/src/boundary.hpp"

#include <fmt/core.h>

#include "study/input/quantities.hpp"

namespace sojourn::v1 {

std::string version() { return SOJOURN_VERSION; }

namespace detail {
namespace {

void require(bool holds, std::string_view option, double value, std::string_view rule) {
  if (!holds)
    throw sojourn::InputError(fmt::format("{} is {}, but must be {}", option, value, rule));
}

}  // namespace

double bytes_from_text(std::string_view text) {
  return translating_errors([&] { return parse_bytes(text); });
}

double seconds_from_text(std::string_view text) {
  return translating_errors([&] { return parse_seconds(text); });
}

SolveOptions solve_options_from(const Options& options) {
  require(options.tolerance > 0 && options.tolerance < 1, "tolerance", options.tolerance,
          "between 0 and 1");
  require(options.threads <= most_threads, "threads", static_cast<double>(options.threads),
          fmt::format("at most {}", most_threads));
  SolveOptions own{{.max_memory = options.max_memory.value_or(default_max_memory()),
                    .on_progress = options.on_progress,
                    .interrupt = options.interrupt},
                   options.tolerance,
                   solver_named(options.solver)};
  require(own.max_memory > 0, "max_memory", own.max_memory, "positive");
  if (options.time_limit) {
    require(*options.time_limit > 0, "time_limit", *options.time_limit, "positive");
    own.deadline = Clock::now() + duration_of(*options.time_limit);
  }
  return own;
}

}  // namespace detail
}  // namespace sojourn::v1
