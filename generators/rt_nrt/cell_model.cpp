#include <memory>

#include "generators/rt_nrt/exact.hpp"
#include "generators/rt_nrt/real_time_side.hpp"
#include "models/rt_nrt/offered_traffic.hpp"

namespace sojourn::rt_nrt {
namespace {

using State = EventModel::State;

double mean_batch_rate(const CallClass& calls) {
  const auto rate = static_cast<double>(offered_traffic(calls).load() / calls.mean_holding);
  const auto* arrivals = std::get_if<traffic::Arrivals>(&calls.arrivals);
  return arrivals != nullptr ? rate * traffic::batch_map_of(*arrivals).last : rate;
}

}  // namespace

EventModel describe_cell(const Cell& cell, const SolveOptions& options) {
  check_cost_of_calls(cell, options);
  const std::size_t top = cell.nrt.max_calls;
  check_state_count(std::llround(CallPhases::size_of(cell).phases) * (top + 1));
  const auto calls = std::make_shared<const CallPhases>(cell);
  EventModel model = calls->model();
  for (std::size_t k = 0; k < cell.rt.size(); ++k) {
    const double offered = mean_batch_rate(cell.rt[k]);
    if (offered <= negligible) continue;
    model.rewards.push_back({"rt_blocking_" + cell.rt[k].name, [=](const State& state) {
                               return calls->lost_batches(state, k) / offered;
                             }});
  }
  std::vector<std::size_t> all_calls(cell.rt.size());
  std::iota(all_calls.begin(), all_calls.end(), 0);
  const std::size_t v = model.add_variable("transfers", top);
  const auto update = [cell, top](State& values, const EventModel::Move& move) {
    std::uint32_t used = 0;
    for (std::size_t k = 0; k < cell.rt.size(); ++k) used += values[1 + k] * cell.rt[k].channels;
    const std::uint32_t held = values[0]++;
    if (held < top) move(values, cell.nrt.rate);
    values[0] = held - 1;
    if (held > 0) move(values, cell.transfer_rate(used));
  };
  model.events.push_back({"transfers", {}, {v}, all_calls, update});
  const auto transfers = [v](const State& state) { return state[v]; };
  model.rewards.push_back({"nrt_blocking", [=](const State& state) { return state[v] == top; }});
  model.rewards.push_back({"nrt_number", transfers});
  model.columns.push_back({"transfers", transfers});
  model.tail_counts = {transfers};
  return model;
}

}  // namespace sojourn::rt_nrt
