// The one place where the bytes of a model file, or of saved results, become text.
#pragma once

#include <string>

namespace sojourn {

/// Returns UTF-8 with plain line feeds and no byte-order mark. UTF-16 and UTF-32 are recognised by
/// their marks. Throws InputError, naming `origin` and the line, for anything else but UTF-8.
std::string decode_text(std::string bytes, const std::string& origin);

/// Reads and decodes a file, or standard input for "-". Throws InputError if it cannot.
std::string read_text_file(const std::string& path);

}  // namespace sojourn
