#include "engine/spread/failure.hpp"

#include <new>

#include "engine/errors.hpp"

namespace sojourn {

Failure Failure::of(const std::exception_ptr& exception) {
  try {
    if (exception) std::rethrow_exception(exception);
  } catch (const InputError& error) {
    return {Kind::input, error.what()};
  } catch (const OutOfTime& error) {
    return {Kind::time, error.what()};
  } catch (const std::bad_alloc&) {
    return {Kind::memory, "the system has no more memory; set --max-memory to what it has"};
  } catch (const std::exception& error) {
    return {Kind::other, error.what()};
  }
  return {};
}

void Failure::raise() const {
  if (kind == Kind::input) throw InputError(message);
  if (kind == Kind::time) throw OutOfTime(message);
  if (kind == Kind::memory) throw std::bad_alloc();
  throw LimitError(message);
}

}  // namespace sojourn
