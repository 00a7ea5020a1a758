#include "engine/core/context.hpp"

#include <fmt/core.h>

#include <array>
#include <utility>

#include "engine/core/communicator.hpp"

namespace sojourn {
namespace {

thread_local const Context* innermost = nullptr;

}  // namespace

const Communicator& Context::communicator() const {
  return is_distributed() ? *ranks : Communicator::alone();
}

LimitError Context::lack_of_memory(std::string_view subject, double bytes) const {
  return {Outcome::out_of_memory,
          fmt::format("{} needs at least {} of memory, and the limit is {}; raise --max-memory",
                      subject, format_bytes(reserved_memory + bytes), format_bytes(max_memory))};
}

std::string Context::stop_reason() const {
  return std::string(is_interrupted() ? interrupted : "the time limit was reached");
}

LimitError Context::lack_of_time(std::string_view occasion) const {
  return {Outcome::out_of_time, stop_reason().append(occasion)};
}

Context::Scope::Scope(const Context& context) : outer_(std::exchange(innermost, &context)) {}

Context::Scope::~Scope() { innermost = outer_; }

const Context& Context::current(std::size_t rows) {
  constexpr std::size_t few_rows = 128;
  static const Context unlimited{};
  return innermost == nullptr || rows <= few_rows ? unlimited : *innermost;
}

std::string format_bytes(double bytes) {
  constexpr std::array units{"bytes", "KiB", "MiB", "GiB", "TiB", "PiB"};
  std::size_t unit = 0;
  // From here on, three digits would be printed as 1e+03.
  constexpr double thousand = 999.5;
  for (; bytes >= thousand && unit + 1 < units.size(); ++unit) bytes /= 1024;
  if (!(bytes < thousand)) return "1000 PiB or more";
  return fmt::format("{:.3g} {}", bytes, units.at(unit));
}

}  // namespace sojourn
