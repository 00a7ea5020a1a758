// Kuczura, "The interrupted Poisson process as an overflow process". From the factorial moments f,
// take δ0 = f1, δ1 = f2 / f1 and δ2 = f3 / f2. In units of the holding time, the IPP then has
//
//     the rate            a = (δ1 (δ0 + δ2) - 2 δ0 δ2) / (2 δ1 - δ0 - δ2)
//     turns on at         ω = δ0 (a - δ1) / (a (δ1 - δ0))
//     and turns off at    γ = ω (a - δ0) / δ0.
#include "approximations/rt_nrt/three_moments.hpp"

#include <fmt/core.h>

#include <cmath>

#include "approximations/rt_nrt/methods.hpp"
#include "models/rt_nrt/offered_traffic.hpp"

namespace sojourn::rt_nrt {
namespace {

/// An IPP is its own fit, and would only lose digits by it.
bool stays_as_it_is(const CallClass& calls) {
  using namespace traffic;
  const auto* arrivals = std::get_if<Arrivals>(&calls.arrivals);
  return arrivals != nullptr &&
         (std::holds_alternative<Poisson>(*arrivals) || std::holds_alternative<Ipp>(*arrivals) ||
          std::holds_alternative<ErlangArrivals>(*arrivals) ||
          std::holds_alternative<GeArrivals>(*arrivals));
}

}  // namespace

std::string fit_ipp(CallClass& calls) {
  if (stays_as_it_is(calls)) return {};
  if (std::string reason = why_without_moments({&calls, 1}); !reason.empty()) return reason;
  const OfferedTraffic offered = offered_traffic(calls);
  const auto [f1, f2, f3] = offered.factorial_moments;
  const double holding = calls.mean_holding;
  if (std::abs(offered.peakedness() - 1) <= 1e-9) {
    calls.arrivals = traffic::Poisson{static_cast<double>(f1 / holding)};
    return {};
  }
  const long double d1 = f2 / f1;
  const long double d2 = f3 / f2;
  const long double rate = (d1 * (f1 + d2) - 2 * f1 * d2) / (2 * d1 - f1 - d2);
  const long double turns_on = f1 * (rate - d1) / (rate * (d1 - f1));
  const long double turns_off = turns_on * (rate - f1) / f1;
  const traffic::Ipp fit{.on_rate = static_cast<double>(rate / holding),
                         .mean_on = static_cast<double>(holding / turns_off),
                         .mean_off = static_cast<double>(holding / turns_on)};
  for (const double parameter : {fit.on_rate, fit.mean_on, fit.mean_off}) {
    if (parameter > 0 && std::isnormal(parameter)) continue;
    return fmt::format("no IPP has the three moments of class '{}', whose peakedness is {:.4g}",
                       calls.name, static_cast<double>(offered.peakedness()));
  }
  calls.arrivals = fit;
  return {};
}

}  // namespace sojourn::rt_nrt
