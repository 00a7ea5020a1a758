#pragma once

#include <atomic>

namespace sojourn::cli {

/// The flag says whether the run has been asked to stop.
std::atomic<bool>& interrupt_flag();

/// From now on Ctrl-C, or a request to terminate, sets the flag. Another one, a second or more
/// later, ends the program at once. A signal that the parent process set to be ignored stays so.
void catch_interrupts();

}  // namespace sojourn::cli
