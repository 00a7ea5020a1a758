// The method of Huang, Ko and Zukerman. With each class's load A_k, peakedness Z_k, channels d_k
// and holding time h_k, all classes become one Poisson class:
//
//     S = Σ A_k d_k,   width d = Σ A_k Z_k d_k² / S,   load A = S / d,
//     service rate ν = Σ A_k d_k / (h_k S).
//
// It has x = N / d servers, of which t = ceil(x) - 1 are whole. Above state t is one that holds all
// N channels. It is left at the rate N' ν that gives it the probability E(x, A), by the continuous
// Erlang formula. That process and the transfers are then solved exactly.
#include <boost/math/special_functions/gamma.hpp>

#include <cmath>

#include "approximations/rt_nrt/methods.hpp"
#include "engine/dense/wide_real.hpp"
#include "generators/rt_nrt/transfers.hpp"
#include "models/rt_nrt/offered_traffic.hpp"

namespace sojourn::rt_nrt {
namespace {

struct MergedClass {
  double width;
  double load;
  double service_rate;
  double servers;

  StateIndex whole_servers() const { return static_cast<StateIndex>(std::ceil(servers)) - 1; }
};

MergedClass merge(const Cell& cell) {
  long double channels = 0;
  long double variance = 0;
  long double turnover = 0;
  for (const CallClass& calls : cell.rt) {
    const OfferedTraffic offered = offered_traffic(calls);
    const long double held = offered.load() * calls.channels;
    channels += held;
    variance += held * offered.peakedness() * calls.channels;
    turnover += held / calls.mean_holding;
  }
  const auto width = static_cast<double>(variance / channels);
  // The method jumps at every whole number of servers, so rounding must not carry it past one.
  const double servers = cell.rt_channels / width;
  const bool is_whole = std::abs(servers - std::round(servers)) <= 1e-9 * servers;
  return {width, static_cast<double>(channels / width), static_cast<double>(turnover / channels),
          is_whole ? std::round(servers) : servers};
}

/// 1 / E(x, A) = Γ(x + 1, A) e^A / A^x, for -1 < x <= 0.
double inverse_erlang_below_one(double x, double load) {
  if (x == 0) return 1;
  if (load < 100) return boost::math::tgamma(x + 1, load) * std::exp(load) * std::pow(load, -x);
  // The asymptotic series reaches full precision here, where e^A would soon overflow.
  double sum = 0;
  for (int k = 30; k >= 0; --k) sum = 1 + (x - k) / load * sum;
  return sum;
}

/// 1 / E(x + steps, A), by the usual recursion.
WideDouble inverse_erlang(double x, StateIndex steps, double load) {
  WideDouble inverse(inverse_erlang_below_one(x, load));
  for (StateIndex step = 1; step <= steps; ++step) {
    inverse = WideDouble(1) + WideDouble((x + step) / load) * inverse;
  }
  return inverse;
}

RealTimeSide merged_process(const Cell& cell, const MergedClass& merged, double top_servers) {
  const StateIndex top = merged.whole_servers() + 1;
  const auto moves = [&](StateIndex state, std::vector<Transition>& out) {
    if (state < top) out.push_back({state + 1, merged.load * merged.service_rate});
    if (state > 0)
      out.push_back({state - 1, (state < top ? state : top_servers) * merged.service_rate});
  };
  Lattice lattice{.dimensions = 1};
  std::vector<double> used;
  for (StateIndex state = 0; state <= top; ++state) {
    lattice.coordinates.push_back(state);
    used.push_back(state < top ? state * merged.width : cell.rt_channels);
  }
  return {SparseGenerator::assemble(top + 1, moves), std::move(lattice), std::move(used)};
}

}  // namespace

MethodResult merm(const Cell& cell, const SolveOptions& options) {
  if (const std::string reason = why_without_moments(cell.rt); !reason.empty()) {
    return not_applicable(cell.rt, reason);
  }
  const MergedClass merged = merge(cell);
  const double x = merged.servers;
  const StateIndex t = merged.whole_servers();
  // N' = A E(t, A) (1 - B) / B, written so that nothing cancels or underflows.
  const WideDouble one_below = inverse_erlang(x - t - 1, t, merged.load);
  const double top_servers = x * (one_below / inverse_erlang(0, t, merged.load)).narrowed();
  const double blocking =
      (WideDouble(1) / (WideDouble(1) + WideDouble(x / merged.load) * one_below)).narrowed();

  TransferMeasures transfers;
  within_limits(transfers.summary, [&] {
    RealTimeSide side = merged_process(cell, merged, top_servers);
    side.solve({}, 1, options).summary.check_finished();
    transfers = solve_transfers(cell, side, options);
  });
  MethodResult result;
  for (const CallClass& calls : cell.rt) {
    result.estimates.push_back({"rt_blocking", calls.name, blocking});
  }
  add_rows(transfers, options.tolerance, result);
  return without_bounds(std::move(result));
}

}  // namespace sojourn::rt_nrt
