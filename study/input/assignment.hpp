#pragma once

#include <string_view>

#include "study/input/document.hpp"

namespace sojourn {

/// Puts `value` at a dotted key such as link.l1.capacity. An item of a list goes by its name, by
/// its position counted from 0, or by * for all. The last key may be new; whether it is allowed is
/// for the model's reader to say. Throws InputError if the way to it does not exist.
void assign(Node& document, std::string_view key, const Node& value);

/// Returns the text without the spaces and tabs around it.
std::string_view trimmed(std::string_view text);

struct KeyAndText {
  std::string_view key;
  std::string_view text;
  /// The whole option, for messages.
  std::string origin;
};

/// Splits an option's KEY=TEXT. Throws InputError, saying that `form` was expected.
KeyAndText split_option(std::string_view option, std::string_view text, std::string_view form);

/// Carries out the option `--set KEY=VALUE`.
void apply_setting(Node& document, std::string_view setting);

}  // namespace sojourn
