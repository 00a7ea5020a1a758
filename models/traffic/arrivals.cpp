#include "models/traffic/arrivals.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <ranges>

#include "models/traffic/overloaded.hpp"

namespace sojourn::traffic {
namespace {

double total_rate(const Matrix& d0, const Matrix& d1, std::size_t phase) {
  return std::accumulate(d1[phase].begin(), d1[phase].end(), sum_beside_diagonal(d0, phase));
}

BatchMap with_diagonal(Matrix d0, Matrix d1) {
  for (std::size_t i = 0; i < d0.size(); ++i) d0[i][i] = -total_rate(d0, d1, i);
  return {std::move(d0), std::move(d1)};
}

BatchMap modulated(const Mmpp2& p) {
  return with_diagonal({{0, p.leave_rates[0]}, {p.leave_rates[1], 0}},
                       {{p.rates[0], 0}, {0, p.rates[1]}});
}

/// Gaps of no time join arrivals into batches.
BatchMap renewal(const PhaseType& gap) {
  const double last = gap.probability_of_zero > 0 ? gap.alpha.front() : 1;
  Matrix d1 = zero_matrix(gap.phases());
  for (std::size_t i = 0; i < gap.phases(); ++i) {
    for (std::size_t j = 0; j < gap.phases(); ++j) d1[i][j] = gap.exits[i] * (gap.alpha[j] / last);
  }
  BatchMap map = with_diagonal(gap.s, std::move(d1));
  map.last = last;
  map.more = gap.probability_of_zero;
  return map;
}

void check_mmpp2(const Mmpp2& p, const ParameterPath& path) {
  for (std::size_t i = 0; i < 2; ++i) {
    check_rate_or_zero(p.rates.at(i), below(below(path, "rates"), i));
    check_positive_rate(p.leave_rates.at(i), below(below(path, "leave_rates"), i));
  }
  if (p.rates[0] + p.rates[1] == 0) {
    throw ParameterError(below(path, "rates"), "must not both be 0");
  }
}

void check_irreducible(const Map& map, const ParameterPath& path) {
  const std::size_t size = map.d0.size();
  Matrix moves = BatchMap{map.d0, map.d1}.phase_rates();
  for (const bool backwards : {false, true}) {
    for (std::size_t i = 0; backwards && i < size; ++i) {
      for (std::size_t j = 0; j < i; ++j) std::swap(moves[i][j], moves[j][i]);
    }
    std::vector<bool> joined(size);
    joined[0] = true;
    mark_ancestors(moves, joined);
    const auto apart = std::find(joined.begin(), joined.end(), false);
    if (apart == joined.end()) continue;
    const auto phase = apart - joined.begin();
    throw ParameterError(path, fmt::format("d0 + d1 must be irreducible, but phase {} never leads "
                                           "to phase {} (counted from 0)",
                                           backwards ? 0 : phase, backwards ? phase : 0));
  }
}

void check_map(const Map& map, const ParameterPath& path) {
  const std::size_t size = map.d0.size();
  check_rate_matrix(map.d0, size, Diagonal::minus_total_rate, below(path, "d0"));
  check_rate_matrix(map.d1, size, Diagonal::rate, below(path, "d1"));
  for (std::size_t i = 0; i < size; ++i) {
    const double sum = total_rate(map.d0, map.d1, i) + map.d0[i][i];
    if (std::abs(sum) > -sum_tolerance * map.d0[i][i]) {
      throw ParameterError(
          below(below(path, "d0"), i),
          fmt::format("must add up to 0 with the same row of d1, but adds up to {:.6g}", sum));
    }
  }
  if (map.d1 == zero_matrix(size)) {
    throw ParameterError(below(path, "d1"), "must have a positive entry, or nothing ever arrives");
  }
  check_irreducible(map, path);
}

}  // namespace

Matrix BatchMap::phase_rates() const {
  Matrix rates = d0;
  for (std::size_t i = 0; i < phases(); ++i) {
    for (std::size_t j = 0; j < phases(); ++j) rates[i][j] = i == j ? 0 : d0[i][j] + d1[i][j];
  }
  return rates;
}

void check_arrivals(const Arrivals& arrivals, const ParameterPath& path) {
  const ParameterPath rate = below(path, "rate");
  std::visit(Overloaded{[&](const Poisson& p) { check_positive_rate(p.rate, rate); },
                        [&](const Mmpp2& p) { check_mmpp2(p, path); },
                        [&](const Ipp& p) {
                          check_positive_rate(p.on_rate, below(path, "on_rate"));
                          check_positive_rate(p.mean_on, below(path, "mean_on"));
                          check_positive_rate(p.mean_off, below(path, "mean_off"));
                        },
                        [&](const ErlangArrivals& p) {
                          check_positive_rate(p.rate, rate);
                          check_stages(p.stages, below(path, "stages"));
                        },
                        [&](const Map& p) { check_map(p, path); },
                        [&](const auto& h2_or_ge) {
                          check_positive_rate(h2_or_ge.rate, rate);
                          check_scv(h2_or_ge.scv, below(path, "scv"));
                        }},
             arrivals);
}

Arrivals sped_up(Arrivals arrivals, double factor) {
  const auto scale = [factor](auto& rates) {
    for (double& rate : rates) rate *= factor;
  };
  std::visit(Overloaded{[&](Mmpp2& p) {
                          scale(p.rates);
                          scale(p.leave_rates);
                        },
                        [&](Ipp& p) {
                          p = {p.on_rate * factor, p.mean_on / factor, p.mean_off / factor};
                        },
                        [&](Map& p) {
                          std::ranges::for_each(p.d0, scale);
                          std::ranges::for_each(p.d1, scale);
                        },
                        [&](auto& p) { p.rate *= factor; }},
             arrivals);
  return arrivals;
}

std::optional<Duration> renewal_gap_of(const Arrivals& arrivals) {
  if (const auto* p = std::get_if<Poisson>(&arrivals)) return Exponential{1 / p->rate};
  if (const auto* p = std::get_if<H2Arrivals>(&arrivals)) return H2{1 / p->rate, p->scv};
  if (const auto* p = std::get_if<ErlangArrivals>(&arrivals)) return Erlang{1 / p->rate, p->stages};
  if (const auto* p = std::get_if<GeArrivals>(&arrivals)) return Ge{1 / p->rate, p->scv};
  return std::nullopt;
}

BatchMap batch_map_of(const Arrivals& arrivals) {
  return std::visit(
      Overloaded{[](const Poisson& p) { return with_diagonal({{0}}, {{p.rate}}); },
                 [](const Mmpp2& p) { return modulated(p); },
                 [](const Ipp& p) {
                   return modulated({{p.on_rate, 0}, {1 / p.mean_on, 1 / p.mean_off}});
                 },
                 [](const Map& p) { return with_diagonal(p.d0, p.d1); },
                 [&](const auto&) {
                   return renewal(phase_type_of(renewal_gap_of(arrivals).value()).value());
                 }},
      arrivals);
}

bool has_poisson_batches(const Arrivals& arrivals) {
  const Matrix d1 = batch_map_of(arrivals).d1;
  const auto rate_in = [](const std::vector<double>& row) {
    return std::accumulate(row.begin(), row.end(), 0.0);
  };
  const auto [least, most] = std::ranges::minmax(d1 | std::views::transform(rate_in));
  return most - least <= 4 * std::numeric_limits<double>::epsilon() * most;
}

bool is_poisson(const Arrivals& arrivals) {
  return has_poisson_batches(arrivals) && !batch_map_of(arrivals).has_batches();
}

}  // namespace sojourn::traffic
