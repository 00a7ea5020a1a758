#include "generators/tails/distribution.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <new>

#include "engine/core/forecast_text.hpp"

namespace sojourn {
namespace {

Distributions stopped_by_limit(Distributions wanted, const std::string& reason) {
  for (Distribution& distribution : wanted) distribution.missed_limit = true;
  return without_tails(std::move(wanted), reason);
}

}  // namespace

Tail supported_part(Tail tail) {
  constexpr std::size_t most_points = 2000;
  const auto end = std::ranges::find_if_not(tail.points, [](const TailPoint& point) {
    return point.probability >= deepest_tail &&
           point.error_bound <= loosest_tail_bound * point.probability;
  });
  const auto supported = static_cast<std::size_t>(end - tail.points.begin());
  const std::size_t stride = 1 + supported / most_points;
  std::size_t kept = 0;
  for (std::size_t k = 0; k < supported; k += stride) tail.points[kept++] = tail.points[k];
  tail.points.resize(kept);
  return tail;
}

Distributions with_tails(Distributions wanted, const std::function<std::vector<Tail>()>& find) {
  std::vector<Tail> tails;
  try {
    tails = find();
  } catch (const LimitError& limit) {
    return stopped_by_limit(std::move(wanted), limit.what());
  } catch (const InputError& fault) {
    return without_tails(std::move(wanted), fault.what());
  } catch (const std::bad_alloc&) {
    return stopped_by_limit(std::move(wanted), "the memory ran out");
  }
  for (std::size_t k = 0; k < wanted.size(); ++k) {
    wanted[k].tail = supported_part(std::move(tails.at(k)));
    if (wanted[k].tail.points.empty())
      wanted[k].note = "all of its tail is too small to be bounded";
  }
  return wanted;
}

Distributions without_tails(Distributions wanted, const std::string& reason) {
  for (Distribution& distribution : wanted) distribution.note = reason;
  return wanted;
}

void check_time_budget(double seconds, double time_budget) {
  if (seconds <= time_budget) return;
  throw LimitError(Outcome::out_of_time,
                   fmt::format("its chain would take {}, but may take only {}",
                               format_duration(seconds), format_duration(time_budget)));
}

double affordable_setting(std::initializer_list<double> settings,
                          const std::function<double(double setting)>& seconds_for,
                          double time_budget) {
  const double moment = std::min(3.0, time_budget / 5);
  double seconds = 0;
  for (const double setting : settings) {
    seconds = seconds_for(setting);
    if (seconds <= moment) return setting;
  }
  check_time_budget(seconds, time_budget);
  return *std::prev(settings.end());
}

}  // namespace sojourn
