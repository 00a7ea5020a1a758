// The one place where the bytes of a model file, or of saved results, become text.
#pragma once

#include <string>

#include "engine/core/context.hpp"

namespace sojourn {

/// So much of a model and its rows is not held against the memory limit.
inline constexpr double uncounted_memory = 16 << 20;

/// Gives plain line feeds and no byte-order mark, and UTF-8 for UTF-16 and UTF-32. A legacy code
/// page is left to `convert_legacy_text`, whose guess needs a warning. Throws InputError, naming
/// `origin` and the line, for what is not text.
std::string decode_text(std::string bytes, const std::string& origin);

/// Reads, unpacks and decodes a file, or standard input for "-". Throws InputError if it cannot,
/// and LimitError at the limits on memory and time.
std::string read_text_file(const std::string& path, const Context& limits = {});

/// Throws LimitError if taking in the file needs so many bytes, and the limit is lower. What a
/// usual file needs is not counted, so that a tight limit leaves the methods to say what they lack.
void check_reading_memory(const std::string& origin, double bytes, const Context& limits);

}  // namespace sojourn
