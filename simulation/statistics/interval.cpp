#include "simulation/statistics/interval.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace sojourn::simulation {
namespace {

using Kept = Replications::Kept;
constexpr std::size_t runs = Replications::runs;

/// The 97.5% point of Student's t with 31 degrees of freedom.
constexpr double student = 2.0395134464;
static_assert(runs == 32);

const double* sums_of_run(const Kept& kept, std::size_t run) {
  return &kept.of_runs[run * kept.of_all.size()];
}

/// Changes are taken relative to the value, so that their powers stay within range.
double scale_of(double value) { return value == 0 ? 1 : std::abs(value); }

/// The jackknife over the runs. Queues give skewed values, with which Student's interval is too
/// short on one side; both sides get the first term of the Cornish-Fisher expansion for that
/// (Johnson, "Modified t Tests and Confidence Intervals for Asymmetrical Populations").
Interval jackknife(const Kept& kept, const Statistic& statistic) {
  const double value = statistic(Totals(kept.of_all.data()));
  std::array<double, runs> changes{};
  for (std::size_t run = 0; run < runs; ++run) {
    const double without = statistic(Totals(kept.of_all.data(), -1, sums_of_run(kept, run)));
    changes[run] = (value - without) / scale_of(value);
  }
  const double mean = std::accumulate(changes.begin(), changes.end(), 0.0) / runs;
  double variance = 0;
  double third = 0;
  for (const double change : changes) {
    variance += (change - mean) * (change - mean) / runs;
    third += (change - mean) * (change - mean) * (change - mean) / runs;
  }
  const double skewness = variance > 0 ? third / (variance * std::sqrt(variance)) : 0;
  const double factor =
      student + std::abs(skewness) * (2 * student * student + 1) / (6 * std::sqrt(runs));
  constexpr double rounding = 1e-12;
  return {.value = value,
          .half_width = (factor * std::sqrt((runs - 1) * variance) + rounding) * scale_of(value)};
}

/// Runs that never saw an event all give the same value, or none. With more than a quarter of them
/// alike, fewer than some 45 episodes were seen, which is too few for a normal distribution.
bool is_rare(const Kept& kept, const Statistic& statistic) {
  std::array<double, runs> values{};
  for (std::size_t run = 0; run < runs; ++run) {
    const double value = statistic(Totals(sums_of_run(kept, run)));
    values[run] = std::isfinite(value) ? value : 0;
  }
  std::ranges::sort(values);
  for (std::size_t run = runs / 4; run < runs; ++run) {
    if (values[run] == values[run - runs / 4]) return true;
  }
  return false;
}

struct StartTest {
  static constexpr double most_correlation = 0.4;

  /// This is the correlation of neighbouring batches.
  double correlation;
  /// This is the distance of the warm-up's last batch from the kept ones, in standard errors.
  double drift;

  bool is_passed() const { return correlation < most_correlation && std::abs(drift) < 4; }

  /// If the system's memory decays exponentially, the logarithm of the correlation is nearly
  /// proportional to the length of a batch. Above 0.99 the correlation is too noisy to tell more.
  double growth_to_pass() const {
    if (!(correlation > most_correlation)) return 1;
    return std::log(most_correlation) / std::log(std::min(correlation, 0.99));
  }
};

/// Two tests on each batch's influence. Neighbours must be nearly uncorrelated, which makes a batch
/// longer than the system's memory and the warm-up several times as long. And the warm-up's last
/// batch must look like the kept ones: what is left of the start shows best there.
StartTest test_start(const Replications& data, const Kept& kept, const Statistic& statistic) {
  const double* const all = kept.of_all.data();
  const double value = statistic(Totals(all));
  double squares = 0;
  double products = 0;
  double last_of_warm_up = 0;
  for (std::size_t run = 0; run < runs; ++run) {
    last_of_warm_up +=
        (statistic(Totals(all, 1, data.batch(run, kept.first - 1))) - value) / scale_of(value);
    double previous = 0;
    for (std::size_t number = kept.first; number < data.batches(); ++number) {
      const double influence =
          (value - statistic(Totals(all, -1, data.batch(run, number)))) / scale_of(value);
      squares += influence * influence;
      products += influence * previous;
      previous = influence;
    }
  }
  const auto batches = static_cast<double>(data.batches() - kept.first);
  const double correlation = products / squares * batches / (batches - 1);
  const double drift = last_of_warm_up / std::sqrt(squares / batches * (1 + 1 / batches));
  return {correlation, drift};
}

/// The result is at most 1 if the runs are long enough for the slowest part of the system.
double growth_to_span_slowest_time(const Replications& data) {
  constexpr double cycles_in_a_run = 20;
  const double needed = runs * cycles_in_a_run * data.system().slowest_time;
  return needed > 0 ? needed / data.candidates().front().of_all[elapsed] : 0;
}

}  // namespace

Interval interval_of(const Replications& data, const Statistic& statistic,
                     const Statistic& anchor) {
  if (data.batches() == 0) return {};
  const Kept& most = data.candidates().front();
  Interval rough = jackknife(most, statistic);
  const auto require_growth = [&](double growth) {
    rough.growth_to_settle = std::max(rough.growth_to_settle, growth);
  };
  if (const double growth = growth_to_span_slowest_time(data); growth > 1) {
    require_growth(growth);
    return rough;
  }
  const auto has_forgotten_start = [&](const Kept& kept, const Statistic& tested) {
    const StartTest test = test_start(data, kept, tested);
    require_growth(test.growth_to_pass());
    return test.is_passed();
  };
  const bool is_anchored = anchor && !is_rare(most, anchor);
  for (const Kept& kept : data.candidates()) {
    if (is_anchored && !has_forgotten_start(kept, anchor)) continue;
    if (is_rare(kept, statistic)) {
      rough.verdict = Verdict::rare;
      break;
    }
    if (!has_forgotten_start(kept, statistic)) continue;
    Interval interval = jackknife(kept, statistic);
    if (std::isfinite(interval.half_width)) interval.verdict = Verdict::settled;
    return interval;
  }
  return rough;
}

}  // namespace sojourn::simulation
