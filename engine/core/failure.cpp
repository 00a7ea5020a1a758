#include "engine/core/failure.hpp"

#include <algorithm>
#include <array>
#include <new>

#include "engine/core/errors.hpp"

namespace sojourn {
namespace {

using Limit = std::pair<Failure::Kind, Outcome>;
constexpr std::array limits{Limit{Failure::Kind::time, Outcome::out_of_time},
                            Limit{Failure::Kind::memory, Outcome::out_of_memory},
                            Limit{Failure::Kind::tolerance, Outcome::tolerance_missed}};

}  // namespace

Failure Failure::of(const std::exception_ptr& exception) {
  try {
    if (exception) std::rethrow_exception(exception);
  } catch (const InputError& error) {
    return {Kind::input, error.what()};
  } catch (const LimitError& limit) {
    const auto* same = std::ranges::find(limits, limit.outcome(), &Limit::second);
    return {same == limits.end() ? Kind::other : same->first, limit.what()};
  } catch (const std::bad_alloc&) {
    return {Kind::allocation, "the system has no more memory; set --max-memory to what it has"};
  } catch (const std::exception& error) {
    return {Kind::other, error.what()};
  }
  return {};
}

void Failure::raise() const {
  if (kind == Kind::input) throw InputError(message);
  if (kind == Kind::allocation) throw std::bad_alloc();
  const auto* same = std::ranges::find(limits, kind, &Limit::first);
  throw LimitError(same == limits.end() ? Outcome::breakdown : same->second, message);
}

}  // namespace sojourn
