#include "engine/time_scope.hpp"

#include <utility>

namespace sojourn {
namespace {

thread_local const SolveOptions* innermost_limits = nullptr;

}  // namespace

TimeScope::TimeScope(const SolveOptions& options)
    : outer_(std::exchange(innermost_limits, &options)) {}

TimeScope::~TimeScope() { innermost_limits = outer_; }

const SolveOptions& TimeScope::limits_for(std::size_t rows) {
  constexpr std::size_t few_rows = 128;
  static const SolveOptions no_limits{};
  return innermost_limits == nullptr || rows <= few_rows ? no_limits : *innermost_limits;
}

}  // namespace sojourn
