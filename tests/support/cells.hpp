// Small cells of the RT/NRT model.
#pragma once

#include "models/rt_nrt/cell.hpp"
#include "tests/support/draws.hpp"
#include "tests/support/rows.hpp"

namespace sojourn::test {

/// 8 of its 10 channels are open to calls, and 6 transfers fit.
inline rt_nrt::Cell cell_with(std::vector<rt_nrt::CallClass> classes) {
  return {10, 1, 8, {.rate = 2, .mean_size = 2, .max_calls = 6}, std::move(classes)};
}

/// The seeds take every kind of input in turn. Some cells' calls can leave the transfers nothing.
inline rt_nrt::Cell random_cell(std::uint64_t seed) {
  using namespace traffic;
  Draws draws(seed);
  const auto draw_class = [&](const char* name, std::uint64_t kind) {
    rt_nrt::CallClass calls{name, 1 + draws.below(3), draws.decades(-1, 1)};
    const double rate = draws.decades(-0.5, 0.5) / calls.mean_holding;
    const double scv = 1 + draws.decades(-1, 1);
    const std::vector<Arrivals> kinds{Poisson{rate}, Ipp{2 * rate, scv, scv}, GeArrivals{rate, scv},
                                      ErlangArrivals{rate, 3}, H2Arrivals{rate, scv}};
    if (kind < kinds.size()) {
      calls.arrivals = kinds[kind];
    } else {
      calls.arrivals = rt_nrt::Overflow{1 + draws.below(3), calls.channels + draws.below(3), rate};
    }
    return calls;
  };
  rt_nrt::Cell cell = cell_with({draw_class("a", seed % 6), draw_class("b", draws.below(6))});
  cell.capacity = cell.rt_channels + 2.0 * draws.below(2);
  cell.nrt.rate = draws.decades(-0.3, 0.7);
  return cell;
}

inline long double erlang_loss(std::uint32_t servers, long double load) {
  long double loss = 1;
  for (std::uint32_t n = 1; n <= servers; ++n) loss = load * loss / (n + load * loss);
  return loss;
}

}  // namespace sojourn::test
