#include "simulation/statistics/search.hpp"

#include <algorithm>
#include <cmath>

#include "simulation/statistics/curve.hpp"

namespace sojourn::simulation {
namespace {

constexpr int last_point = Curve::points - 1;

/// Points that are evenly spaced in the logarithm of their distance from a floor.
struct Scale {
  double floor;
  double first;
  double last;

  double log_at(double place) const { return first + (last - first) * place / last_point; }
  double at(double place) const { return floor + std::exp(log_at(place)); }

  Scale between(double from, double to) const {
    constexpr double widest = 300;  // keeps squares within the range of a double
    return {floor, std::clamp(log_at(from), -widest, widest),
            std::clamp(log_at(to), -widest, widest)};
  }

  Grid grid() const {
    Grid grid{};
    for (int point = 0; point <= last_point; ++point) grid[point] = at(point);
    return grid;
  }
};

Scale first_scale(const Search& search) {
  const Scale upward{search.floor, std::log(search.near), std::log(search.far)};
  return search.rising ? upward.between(last_point, 0) : upward;
}

Statistic at_point(const GridStatistic& statistic, std::size_t point) {
  return [&statistic, point](const Totals& totals) { return statistic(totals, point); };
}

class RootSearch : public Experiment {
 public:
  RootSearch(Search search, StreamKey key)
      : search_(std::move(search)),
        key_(key),
        scale_(first_scale(search_)),
        data_(search_.system(scale_.grid()), key_.child(0)) {
    for (const Measure& other : search_.others) readings.push_back({other.measure, other.of});
    readings.push_back({search_.measure, search_.of});
    for (const MeasureAtRoot& at : search_.at_root) readings.push_back({at.measure, at.of});
    sources_.resize(readings.size());
  }

  Replications& data() override { return data_; }

  void review(double precision) override {
    Curve::Intervals probabilities;
    for (std::size_t point = 0; point < grid_points; ++point) {
      probabilities[point] =
          interval_of(data_, at_point(search_.probability, point), at_point(search_.anchor, point));
    }
    const Curve curve(probabilities, search_.target);
    const std::optional<Crossing> crossing = curve.crossing([&](int point) {
      const Grid x = scale_.grid();
      return search_.may_jump &&
             search_.may_jump(std::min(x[point], x[point + 1]), std::max(x[point], x[point + 1]));
    });

    std::size_t row = 0;
    for (const Measure& other : search_.others) {
      update(row++, interval_of(data_, other.value, other.anchor), precision);
    }
    const Interval root = crossing ? root_from(*crossing) : lack_of_root(curve, probabilities);
    update(row++, root, precision);
    bool is_coarse = !crossing || distance(crossing->best, crossing->best + crossing->slack) >
                                      slack_allowed * precision * root.value;
    for (const MeasureAtRoot& measure : search_.at_root) {
      Interval interval{.verdict = root.verdict, .growth_to_settle = root.growth_to_settle};
      if (crossing) {
        interval = interval_of(data_, at_root(measure.value));
        const double slack = slack_of(measure.value, *crossing);
        interval.half_width += slack;
        is_coarse |= slack > slack_allowed * precision * std::abs(interval.value);
      }
      update(row++, interval, precision);
    }
    move_grid(curve, probabilities.front(), is_coarse);
  }

 private:
  /// The share of the precision that interpolation may use up.
  static constexpr double slack_allowed = 0.05;

  double distance(double from, double to) const {
    return std::abs(scale_.at(to) - scale_.at(from));
  }

  Interval root_from(const Crossing& crossing) const {
    const double value = scale_.at(crossing.best);
    return {Verdict::settled, value,
            std::max({distance(crossing.best, crossing.first),
                      distance(crossing.best, crossing.last), 1e-12 * value})};
  }

  /// The target is too rare if the runs have settled as far down as they see anything.
  static Interval lack_of_root(const Curve& curve, const Curve::Intervals& probabilities) {
    const bool is_rare =
        curve.first_below() == Curve::points && probabilities.back().verdict == Verdict::rare &&
        std::none_of(probabilities.begin() + std::max(curve.last_above(), 0), probabilities.end(),
                     [](const Interval& at) { return at.verdict == Verdict::unsettled; });
    return {.verdict = is_rare ? Verdict::rare : Verdict::unsettled,
            .growth_to_settle =
                std::ranges::max(probabilities, {}, &Interval::growth_to_settle).growth_to_settle};
  }

  /// The root is found anew from each part of the totals, so its error enters the interval.
  Statistic at_root(const GridStatistic& statistic) const {
    return [this, &statistic](const Totals& totals) {
      Grid probabilities{};
      for (std::size_t k = 0; k < grid_points; ++k)
        probabilities[k] = search_.probability(totals, k);
      const double place = place_of(probabilities, search_.target);
      const int before = std::min(static_cast<int>(place), last_point - 1);
      return std::lerp(statistic(totals, before), statistic(totals, before + 1), place - before);
    };
  }

  double slack_of(const GridStatistic& statistic, const Crossing& crossing) const {
    const Totals totals(data_.candidates().front().of_all.data());
    const int middle = std::clamp(static_cast<int>(std::lround(crossing.best)), 1, last_point - 1);
    const double rise = statistic(totals, middle) - statistic(totals, middle - 1);
    const double next_rise = statistic(totals, middle + 1) - statistic(totals, middle);
    return std::abs(next_rise - rise) / 4 +
           crossing.slack * std::max(std::abs(rise), std::abs(next_rise));
  }

  /// What earlier grids gave stands until the present runs are as long, or precise enough. Taking
  /// whichever interval is narrower would favour the ones that are too narrow.
  void update(std::size_t row, const Interval& interval, double precision) {
    Interval& shown = readings[row].interval;
    const bool is_older = sources_[row].grid != grids_;
    const bool is_due = interval.meets(precision) ||
                        (interval.is_settled() && data_.events() >= sources_[row].events);
    if (is_older && shown.is_settled() && !is_due) return;
    shown = interval;
    sources_[row] = {grids_, data_.events()};
  }

  void move_grid(const Curve& curve, const Interval& at_first, bool is_coarse) {
    const int above = curve.last_above();
    const int below = curve.first_below();
    if (above == -1 && below <= 2) {
      restart(below == 0 ? -2 * last_point : -4, std::max(below, 1));
    } else if (below == Curve::points && above >= last_point - 2) {
      restart(std::min(above, last_point - 1),
              above == last_point ? 3 * last_point : last_point + 4);
    } else if (above >= 0 && below <= last_point && below - above <= 4 && is_coarse) {
      restart(above, below);
    } else if (const std::optional<double> cells = curve.cells_to_target();
               below == Curve::points && cells && *cells < 3) {
      // The target is still too rare to be seen. Closing in now wastes only short runs.
      restart(above - 0.5, above + 0.5 + *cells);
    } else if (above == -1 && at_first.verdict == Verdict::rare &&
               data_.events() >= 2 * longest_runs_) {
      // Nothing is seen anywhere. It may be that the runs are too short, so they must have doubled.
      restart(-last_point, last_point);
    }
  }

  void restart(double from, double to) {
    const Scale next = scale_.between(from, to);
    if (std::abs(next.at(0) - next.at(1)) <= 1e-12 * next.at(0) && to - from < last_point) return;
    longest_runs_ = std::max(longest_runs_, data_.events());
    scale_ = next;
    data_ = Replications(search_.system(scale_.grid()), key_.child(++grids_));
  }

  struct Source {
    std::uint64_t grid = 0;
    double events = 0;
  };

  Search search_;
  StreamKey key_;
  Scale scale_;
  Replications data_;
  std::uint64_t grids_ = 0;
  double longest_runs_ = 0;
  /// This records for each reading the runs that it rests on.
  std::vector<Source> sources_;
};

}  // namespace

std::unique_ptr<Experiment> search_root(Search search, StreamKey key) {
  return std::make_unique<RootSearch>(std::move(search), key);
}

}  // namespace sojourn::simulation
