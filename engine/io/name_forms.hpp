// The forms by which two spellings of a name are compared. Every name is UTF-8.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace sojourn::io {

/// This form is equal for names that no reader can tell apart. It is Unicode's normal form C, with
/// plain spaces and without invisible characters.
std::string canonical_name(std::string_view name);

/// This form is also equal for names that differ in letter case or in compatibility forms, such as
/// µ and μ.
std::string folded_name(std::string_view name);

/// The shortest plain spelling of a name that is a decimal number: "1" for "1.0", "01" and "1e0".
/// It is found from the digits, because a double would confuse long identifiers.
std::optional<std::string> numeric_name(std::string_view name);

/// The place of the name with the same canonical form, or else of the only one with the same value.
std::optional<std::size_t> find_name(std::span<const std::string> names, std::string_view name);

}  // namespace sojourn::io
