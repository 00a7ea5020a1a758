#include "study/input/sizing_question.hpp"

#include <fmt/core.h>

#include <cmath>

#include "engine/core/errors.hpp"
#include "study/input/assignment.hpp"
#include "study/input/ranges.hpp"
#include "study/input/typing_slips.hpp"

namespace sojourn {
namespace {

Requirement parse_requirement(std::string_view text) {
  const auto fault = [&](std::string_view cause) {
    return InputError(fmt::format("--require {}: {}", text, cause));
  };
  // The last, for a name may hold any character.
  const std::size_t sign = text.find_last_of("<>");
  const std::string_view subject = text.substr(0, sign);
  const std::size_t colon = subject.find(':');
  Requirement requirement{.text = std::string(text),
                          .measure = std::string(trimmed(subject.substr(0, colon))),
                          .of = colon == std::string_view::npos
                                    ? "*"
                                    : std::string(trimmed(subject.substr(colon + 1)))};
  if (sign == std::string_view::npos || !text.substr(sign + 1).starts_with('=') ||
      requirement.measure.empty() || requirement.of.empty()) {
    throw fault("expected 'MEASURE:OF<=X' or 'MEASURE:OF>=X', in quotes for the shell");
  }
  requirement.is_upper = text[sign] == '<';
  const std::string_view limit = trimmed(text.substr(sign + 2));
  if (has_decimal_comma(limit)) throw fault("this looks like a decimal comma; write a point");
  const std::optional<double> number = parse_number(limit);
  if (!number) throw fault(fmt::format("'{}' is not a finite number", limit));
  requirement.limit = *number;
  return requirement;
}

}  // namespace

void SizingQuestion::restrict_to_integers() {
  is_integer = true;
  low = std::ceil(low);
  high = std::floor(high);
  if (low < high) return;
  throw InputError(
      fmt::format("{}: this key is whole, so the range must hold two whole numbers", origin));
}

SizingQuestion parse_sizing(std::string_view vary, const std::vector<std::string>& requirements) {
  const KeyAndText parts = split_option("--vary", vary, "KEY=LOW:HIGH");
  const Range range = parse_range(parts.text, parts.origin);
  if (range.count || range.is_logarithmic || range.low >= range.high) {
    throw InputError(fmt::format("{}: expected KEY=LOW:HIGH, with LOW below HIGH", parts.origin));
  }
  if (requirements.empty()) throw InputError("sizing needs at least one --require");
  SizingQuestion question{std::string(parts.key), parts.origin, range.low, range.high};
  for (const std::string& text : requirements)
    question.requirements.push_back(parse_requirement(text));
  return question;
}

}  // namespace sojourn
