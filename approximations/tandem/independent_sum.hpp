// What the methods share that add up independent delays of single queues.
#pragma once

#include <functional>
#include <vector>

#include "generators/tandem/one_queue.hpp"
#include "models/method_result.hpp"
#include "models/tandem/path.hpp"

namespace sojourn::tandem {

/// The queues whose delays a method adds up, at a service rate.
using QueuesAt = std::function<std::vector<OneQueue>(const Input& input, double service_rate,
                                                     const SolveOptions& options)>;

enum class Departures { left_out, given };

/// The rows that the path asks for.
MethodResult sum_delays(const Path& path, const QueuesAt& queues_at, Departures departures,
                        const SolveOptions& options);

/// The queues are that many copies of the first queue.
QueuesAt copies_of_first(std::size_t copies);

}  // namespace sojourn::tandem
