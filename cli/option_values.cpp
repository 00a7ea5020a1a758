#include "cli/option_values.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cmath>
#include <vector>

#include "engine/core/errors.hpp"
#include "study/input/quantities.hpp"
#include "study/input/ranges.hpp"
#include "study/input/spelling.hpp"
#include "study/run/resources.hpp"

namespace sojourn::cli {
namespace {

/// A whole text as a number that is not negative.
template <class Number>
Number parse_bare(std::string_view text, std::string_view expected) {
  refuse_decimal_comma(text);
  Number number = 0;
  const auto [end, fault] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (fault != std::errc{} || end != text.data() + text.size() || text.starts_with('-') ||
      !std::isfinite(number)) {
    throw InputError(fmt::format("expected {}", expected));
  }
  return number;
}

std::size_t parse_count(std::string_view text, std::size_t most) {
  const std::string expected = fmt::format("a whole number from 1 to {}", most);
  const double count = parse_quantity(text, {{"", 1}}, expected);
  if (count != std::floor(count) || count > static_cast<double>(most)) {
    throw InputError(fmt::format("expected {}", expected));
  }
  return static_cast<std::size_t>(count);
}

}  // namespace

double parse_tolerance(const std::string& text) {
  const double tolerance = parse_quantity(text, {{"", 1}}, "a positive number, such as 1e-6");
  if (tolerance >= 1) throw InputError("a relative tolerance must be below 1");
  return tolerance;
}

double parse_precision(const std::string& text) {
  const double precision =
      parse_quantity(text, {{"", 1}, {"%", 0.01}}, "a positive number, such as 0.01");
  if (precision >= 1) throw InputError("a relative precision must be below 1; 1% is 0.01");
  return precision;
}

std::uint64_t parse_seed(const std::string& text) {
  return parse_bare<std::uint64_t>(text, "a whole number from 0 to 2^64 - 1");
}

std::size_t parse_threads(const std::string& text) { return parse_count(text, most_threads); }

std::size_t parse_sample(const std::string& text) { return parse_count(text, most_points); }

Clock::duration parse_time(const std::string& text) { return duration_of(parse_seconds(text)); }

Solver parse_solver(const std::string& name) {
  const std::vector<std::string> names = solver_names();
  return solver_named(names[choose("solver", name, {names.begin(), names.end()})]);
}

void check_backend(const std::string& name) { choose("back end", name, {"local", "petsc"}); }

double parse_chain_time(const std::string& text) {
  return parse_bare<double>(text, "a number of 0 or more, in the unit of the chain's rates");
}

StateIndex parse_state(const std::string& text) {
  return parse_bare<StateIndex>(text, "the number of a state, counted from 0");
}

std::filesystem::path parse_output(const std::string& name) {
  if (name.empty()) throw InputError("expected the name of a file");
  return name == "-" ? "/dev/stdout" : name;
}

}  // namespace sojourn::cli
