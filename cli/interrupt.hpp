#pragma once

#include <atomic>

namespace sojourn::cli {

/// From now on Ctrl-C, or a request to terminate, sets the flag. Another one, a second or more
/// later, ends the program at once.
const std::atomic<bool>& catch_interrupts();

}  // namespace sojourn::cli
