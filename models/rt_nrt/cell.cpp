#include "models/rt_nrt/cell.hpp"

#include <fmt/core.h>

#include <cmath>

#include "engine/core/rounding.hpp"

namespace sojourn::rt_nrt {
namespace {

/// 0 if that is within rounding, for 3 channels of 0.1 must fill a capacity of 0.3.
double capacity_left(const Cell& cell, double used) {
  const double left = std::fma(-used, cell.channel_rate, cell.capacity);
  return std::abs(left) <= rounding_error(roundings_in_a_rate) * cell.capacity ? 0 : left;
}

void check_count(std::uint32_t count, std::uint32_t least, const ParameterPath& path) {
  if (count >= least && count <= max_count) return;
  throw ParameterError(
      path, fmt::format("must lie between {} and {}, but is {}", least, max_count, count));
}

void check_class(const Cell& cell, std::size_t k) {
  const CallClass& calls = cell.rt[k];
  if (calls.channels == 0 || calls.channels > cell.rt_channels) {
    throw ParameterError(path_to("rt", k, "channels"),
                         fmt::format("must lie between 1 and rt_channels = {}, but is {}",
                                     cell.rt_channels, calls.channels));
  }
  check_positive_rate(calls.mean_holding, path_to("rt", k, "mean_holding"));
  if (const Overflow* overflow = calls.overflow()) {
    const ParameterPath path = path_to("rt", k, "arrivals");
    check_count(overflow->cells, 1, traffic::below(path, "cells"));
    check_count(overflow->cell_channels, 0, traffic::below(path, "cell_channels"));
    check_positive_rate(overflow->rate, traffic::below(path, "rate"));
  }
}

}  // namespace

double Cell::transfer_rate(double used) const { return capacity_left(*this, used) / nrt.mean_size; }

void check_parameters(const Cell& cell) {
  check_positive_rate(cell.capacity, {"capacity"});
  check_positive_rate(cell.channel_rate, {"channel_rate"});
  check_count(cell.rt_channels, 1, {"rt_channels"});
  if (capacity_left(cell, cell.rt_channels) < 0) {
    throw ParameterError(
        {"rt_channels"},
        fmt::format("the calls must fit the capacity, but {} channels of {} take {}, and the "
                    "capacity is {}",
                    cell.rt_channels, cell.channel_rate, cell.rt_channels * cell.channel_rate,
                    cell.capacity));
  }
  check_positive_rate(cell.nrt.rate, {"nrt", "rate"});
  check_positive_rate(cell.nrt.mean_size, {"nrt", "mean_size"});
  check_count(cell.nrt.max_calls, 1, {"nrt", "max_calls"});
  if (cell.rt.empty()) throw ParameterError({"rt"}, "the cell needs at least one [[rt]] class");
  for (std::size_t k = 0; k < cell.rt.size(); ++k) check_class(cell, k);
}

}  // namespace sojourn::rt_nrt
