#include "models/packet_network/length.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numeric>

namespace sojourn::packet_network {
namespace {

void check_table(const SizeTable& table, const ParameterPath& path) {
  const ParameterPath sizes = traffic::below(path, "sizes");
  const ParameterPath shares = traffic::below(path, "shares");
  if (table.sizes.empty()) throw ParameterError(sizes, "must have at least one entry");
  if (table.shares.size() != table.sizes.size()) {
    throw ParameterError(shares, fmt::format("must have one entry for each of the {} sizes, but "
                                             "has {}",
                                             table.sizes.size(), table.shares.size()));
  }
  for (std::size_t k = 0; k < table.sizes.size(); ++k) {
    check_positive_rate(table.sizes[k], traffic::below(sizes, k));
    check_rate_or_zero(table.shares[k], traffic::below(shares, k));
  }
  const double sum = std::accumulate(table.shares.begin(), table.shares.end(), 0.0);
  if (std::abs(sum - 1) <= traffic::sum_tolerance) return;
  throw ParameterError(shares, fmt::format("must add up to 1, but add up to {:.12g}{}", sum,
                                           std::abs(sum - 100) < 1 ? "; write 0.8 for 80%" : ""));
}

}  // namespace

void check_length(const Length& length, const ParameterPath& path) {
  if (const auto* table = std::get_if<SizeTable>(&length)) return check_table(*table, path);
  const auto& distribution = std::get<traffic::Duration>(length);
  traffic::check_duration(distribution, path);
  check_positive_rate(traffic::mean_of(distribution), traffic::below(path, "mean"));
}

double moment_of(const Length& length, unsigned order) {
  if (const auto* distribution = std::get_if<traffic::Duration>(&length)) {
    return order == 1 ? traffic::mean_of(*distribution) : traffic::moment_of(*distribution, order);
  }
  const auto& table = std::get<SizeTable>(length);
  long double sum = 0;
  long double mass = 0;
  for (std::size_t k = 0; k < table.sizes.size(); ++k) {
    sum += table.shares[k] * std::pow(static_cast<long double>(table.sizes[k]), order);
    mass += table.shares[k];
  }
  return static_cast<double>(sum / mass);
}

}  // namespace sojourn::packet_network
