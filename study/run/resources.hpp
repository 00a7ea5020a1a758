// The memory and the threads that a run may use.
#pragma once

#include <chrono>
#include <cstddef>
#include <functional>

namespace sojourn {

inline constexpr std::size_t most_threads = 1024;

/// The duration is capped at thirty years, for far more would overflow the clock.
std::chrono::steady_clock::duration duration_of(double seconds);

/// Most of what the machine, its container and `ulimit` allow each of some processes, in bytes.
double default_max_memory(std::size_t processes = 1);

/// Gives freed memory back to the system. Other threads have heaps of their own, and could not use
/// it.
void release_freed_memory();

/// The threads that a parallel loop started here could use.
std::size_t available_threads();

/// Calls `work` with its own parallel loops on this many threads, whatever other threads do.
void on_share_of_threads(std::size_t threads, const std::function<void()>& work);

/// Calls `work` with its parallel loops on at most this many threads, or on all usable processors
/// for 0. Other calls and the host program's own loops keep their threads.
void with_threads(std::size_t threads, const std::function<void()>& work);

}  // namespace sojourn
