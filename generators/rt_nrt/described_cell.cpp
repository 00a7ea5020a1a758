#include "generators/rt_nrt/described_cell.hpp"

#include <memory>

#include "generators/rt_nrt/transfers.hpp"
#include "models/rt_nrt/offered_traffic.hpp"

namespace sojourn::rt_nrt {
namespace {

struct StateSpace {
  explicit StateSpace(const Cell& cell) : calls(cell), chain(transfer_chain(cell, side)) {}

  CallPhases calls;
  RealTimeSide side{calls};
  Qbd chain;
};

double mean_batch_rate(const CallClass& calls) {
  const auto rate = static_cast<double>(offered_traffic(calls).load() / calls.mean_holding);
  const auto* arrivals = std::get_if<traffic::Arrivals>(&calls.arrivals);
  return arrivals != nullptr ? rate * traffic::batch_map_of(*arrivals).last : rate;
}

}  // namespace

DescribedChain describe_cell(const Cell& cell, const SolveOptions& options) {
  check_cost_of_calls(cell, options);
  const std::size_t top = cell.nrt.max_calls;
  check_state_count(std::llround(CallPhases::size_of(cell).phases) * (top + 1));
  const auto space = std::make_shared<const StateSpace>(cell);
  const auto phase_of = [top](StateIndex state) { return state / (top + 1); };
  const auto transfers_in = [top](StateIndex state) { return state % (top + 1); };

  DescribedChain described{
      .states = space->calls.size() * (top + 1),
      .transitions = [=](StateIndex state, auto& out) { space->chain.list_row(top, state, out); }};
  for (std::size_t k = 0; k < cell.rt.size(); ++k) {
    const std::string& name = cell.rt[k].name;
    const double offered = mean_batch_rate(cell.rt[k]);
    if (offered > negligible) {
      described.rewards.push_back({"rt_blocking_" + name, [=](StateIndex state) {
                                     return space->calls.lost_batches(phase_of(state), k) / offered;
                                   }});
    }
    described.variables.push_back({"calls_" + name, [=](StateIndex state) {
                                     return space->calls.calls(phase_of(state), k);
                                   }});
    described.variables.push_back({"phase_" + name, [=](StateIndex state) {
                                     return space->calls.source_phase(phase_of(state), k);
                                   }});
  }
  described.rewards.push_back(
      {"nrt_blocking", [=](StateIndex state) { return transfers_in(state) == top ? 1.0 : 0.0; }});
  described.rewards.push_back(
      {"nrt_number", [=](StateIndex state) { return static_cast<double>(transfers_in(state)); }});
  described.variables.push_back({"transfers", transfers_in});
  return described;
}

}  // namespace sojourn::rt_nrt
