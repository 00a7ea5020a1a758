#include "generators/rt_nrt/exact.hpp"
#include "generators/rt_nrt/real_time_side.hpp"
#include "generators/tails/tails.hpp"

namespace sojourn::rt_nrt {
namespace {

void check_levels(const Cell& cell, double levels, double time_budget) {
  const CallPhases::Size size = CallPhases::size_of(cell);
  check_time_budget(seconds_for_count_tails(size.phases * levels, size.transitions + 2),
                    time_budget);
}

std::vector<Tail> channels_held(const Cell& cell, double time_budget, const SolveOptions& options) {
  check_levels(cell, 1, time_budget);
  check_cost_of_calls(cell, options);
  const CallPhases calls(cell);
  EventModel model = calls.model();
  model.tail_counts = {std::bind_front(&CallPhases::used_channels, &calls)};
  return count_tails({std::move(model), options}, options);
}

std::vector<Tail> transfers_in_progress(const Cell& cell, double time_budget,
                                        const SolveOptions& options) {
  check_levels(cell, cell.nrt.max_calls + 1.0, time_budget);
  return count_tails({describe_cell(cell, options), options}, options);
}

}  // namespace

Distributions exact_distributions(const Cell& cell, double time_budget,
                                  const SolveOptions& options) {
  return {with_tails({{"rt_channels_tail", "rt", "channels held by calls"}},
                     [&] { return channels_held(cell, time_budget, options); })
              .front(),
          with_tails({{"nrt_number_tail", "nrt", "transfers in progress"}}, [&] {
            return transfers_in_progress(cell, time_budget, options);
          }).front()};
}

}  // namespace sojourn::rt_nrt
