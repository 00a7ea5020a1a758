#include "study/sweep/points.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>
#include <utility>

#include "engine/core/errors.hpp"

namespace sojourn {
namespace {

Node first_value(const Axis& axis) {
  return axis.range ? number_node(axis.range->low, axis.origin) : axis.values.front();
}

/// Throws if the key is whole and a number that was typed for it is not.
bool takes_integers(const Axis& axis, const ModelSource& source) {
  if (first_value(axis).kind != Node::Kind::number ||
      source.type_of(axis.key) != ParameterType::integer)
    return false;
  std::vector<double> typed;
  if (axis.range) typed = {axis.range->low, axis.range->high};
  for (const Node& value : axis.values) typed.push_back(value.number);
  for (const double number : typed) {
    if (number == std::floor(number)) continue;
    throw InputError(fmt::format("{}: must be a whole number, but is {}", axis.origin, number));
  }
  return true;
}

double along(const Range& range, double share) {
  if (!range.is_logarithmic) return std::lerp(range.low, range.high, share);
  return std::exp(std::lerp(std::log(range.low), std::log(range.high), share));
}

/// Rounds in decimals, so that a grid has 0.3 and not 0.30000000000000004.
double tidied(double value, const Range& range, int digits) {
  const auto [least, most] = std::minmax(range.low, range.high);
  // A narrow range needs more digits to tell its points apart.
  const double lost = std::log10(std::abs(value) / (most - least));
  if (lost > 0) digits += static_cast<int>(std::min(std::ceil(lost), 17.0));
  const std::string text = fmt::format("{:.{}g}", value, std::min(digits, 17));
  return std::clamp(parse_number(text).value_or(value), least, most);
}

std::vector<Node> grid_values(const Axis& axis, bool is_integer) {
  if (!axis.range) return axis.values;
  const Range& range = *axis.range;
  if (!range.count) {
    throw InputError(
        fmt::format("{}: a range needs a count, as in LOW:HIGH:COUNT, or --sample", axis.origin));
  }
  const std::size_t count = *range.count;
  if (count == 1 && range.low != range.high) {
    throw InputError(fmt::format("{}: a range needs at least 2 points, for its ends", axis.origin));
  }
  std::vector<Node> values{number_node(range.low, axis.origin)};
  for (std::size_t k = 1; k < count; ++k) {
    const double share = static_cast<double>(k) / static_cast<double>(count - 1);
    double value = k + 1 == count ? range.high : tidied(along(range, share), range, 12);
    if (is_integer) value = std::round(value);
    if (value != values.back().number) values.push_back(number_node(value, axis.origin));
  }
  return values;
}

Node sampled_value(const Axis& axis, bool is_integer, double share) {
  if (!axis.range) {
    const auto place = static_cast<std::size_t>(share * static_cast<double>(axis.values.size()));
    return axis.values[std::min(place, axis.values.size() - 1)];
  }
  Range range = *axis.range;
  if (!is_integer) return number_node(tidied(along(range, share), range, 6), axis.origin);
  if (range.low > range.high) std::swap(range.low, range.high);
  const double most = range.high;
  range.high += 1;  // gives the last number a share as the others have
  return number_node(std::clamp(std::floor(along(range, share)), range.low, most), axis.origin);
}

/// Returns one number in each of `count` equal parts of [0, 1), in a random order. The library's
/// shuffle and distributions would differ from one compiler to the next.
std::vector<double> stratified_shares(std::size_t count, std::mt19937_64& random) {
  std::vector<double> shares(count);
  std::iota(shares.begin(), shares.end(), 0.0);
  for (std::size_t left = count; left > 1; --left)
    std::swap(shares[left - 1], shares[random() % left]);
  for (double& share : shares) {
    share = (share + std::ldexp(static_cast<double>(random() >> 11U), -53)) /
            static_cast<double>(count);
  }
  return shares;
}

void multiply_grid(std::vector<Point>& points, const Axis& axis, const std::vector<Node>& values) {
  if (points.size() * values.size() > most_points) {
    throw InputError(fmt::format("{}: the grid would have more than {} points; try --sample",
                                 axis.origin, most_points));
  }
  std::vector<Point> grid;
  for (const Point& point : points) {
    for (const Node& value : values) grid.emplace_back(point).push_back({axis.key, value});
  }
  points = std::move(grid);
}

}  // namespace

std::vector<Point> points_of(const SweepPlan& plan, const ModelSource& source, std::uint64_t seed) {
  if (plan.sample && plan.axes.empty()) {
    throw InputError("a sample needs ranges, from --sweep KEY=LOW:HIGH or a [sweep] table");
  }
  Point first;
  for (const Axis& axis : plan.axes) first.push_back({axis.key, first_value(axis)});
  source.parameters_at(first);  // This refuses a mistyped key before any point runs.

  std::vector<Point> points(plan.sample.value_or(1));
  std::mt19937_64 random(seed);
  for (const Axis& axis : plan.axes) {
    const bool is_integer = takes_integers(axis, source);
    if (!plan.sample) {
      multiply_grid(points, axis, grid_values(axis, is_integer));
      continue;
    }
    const std::vector<double> shares = stratified_shares(points.size(), random);
    for (std::size_t p = 0; p < points.size(); ++p) {
      points[p].push_back({axis.key, sampled_value(axis, is_integer, shares[p])});
    }
  }
  return points;
}

}  // namespace sojourn
