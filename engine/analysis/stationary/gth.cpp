#include "engine/analysis/stationary/gth.hpp"

#include <fmt/core.h>

#include <atomic>
#include <cmath>

#include "engine/core/parallel.hpp"
#include "engine/dense/front_block.hpp"
#include "engine/dense/wide_real.hpp"

namespace sojourn {
namespace {

double work_of(const Front& front) {
  const auto size = static_cast<double>(front.size());
  constexpr double overhead = 1e4;
  return overhead + size * size * (front.pivots + 10);
}

/// Runs of fronts that need nothing from outside, and the fronts above them.
struct Schedule {
  std::vector<std::pair<std::size_t, std::size_t>> runs;
  std::vector<std::size_t> top;
};

Schedule schedule(const std::vector<Front>& fronts) {
  std::vector<double> work_below(fronts.size());
  std::vector<std::size_t> first_below(fronts.size());
  for (std::size_t f = 0; f < fronts.size(); ++f) {
    work_below[f] = work_of(fronts[f]);
    first_below[f] = f;
    for (const StateIndex child : fronts[f].children) {
      work_below[f] += work_below[child];
      first_below[f] = std::min(first_below[f], first_below[child]);
    }
  }
  constexpr double tasks = 32;
  const double most = work_below.back() / tasks;
  Schedule plan;
  for (std::size_t f = 0; f < fronts.size(); ++f) {
    if (work_below[f] <= most) continue;
    plan.top.push_back(f);
    for (const StateIndex child : fronts[f].children) {
      if (work_below[child] <= most) plan.runs.emplace_back(first_below[child], child + 1);
    }
  }
  return plan;
}

/// How far the roundings of the elimination can move the logarithm of a probability.
template <class Real>
double log_error_of_elimination(const FrontTree& tree) {
  constexpr double narrow = unit_roundoff<Real>;
  constexpr double wide = unit_roundoff<long double>;
  double error = wide * static_cast<double>(tree.state_at.size());
  for (const Front& front : tree.fronts) {
    const auto size = static_cast<double>(front.size());
    const auto boundary = static_cast<double>(front.boundary.size());
    const double exit_error = narrow + size * wide;
    const double rows_changed = front.pivots * (size + boundary - 1) / 2;
    error += rows_changed * (exit_error + 3 * narrow) + boundary * narrow +
             front.pivots * (exit_error + (size + 1) * wide);
  }
  return 2 * rounded_up(error);
}

WideLongDouble sum_of(const std::vector<WideLongDouble>& weights) {
  WideLongDouble total;
  for (const WideLongDouble& weight : weights) total += weight;
  return total;
}

template <class Real>
class Elimination {
 public:
  Elimination(const SparseGenerator& generator, const SparseGenerator& inflows,
              const FrontTree& tree, const SolveOptions& options)
      : generator_(generator),
        inflows_(inflows),
        tree_(tree),
        options_(options),
        leftovers_(tree.fronts.size()),
        columns_(tree.fronts.size()) {}

  Enclosure solve(std::size_t first_wanted) {
    const Schedule plan = schedule(tree_.fronts);
    for_each_task(plan.runs.size(), [&](std::size_t run) {
      for (std::size_t f = plan.runs[run].first; f < plan.runs[run].second; ++f) factor(f);
    });
    for (const std::size_t f : plan.top) {
      if (tree_.fronts[f].size() > 1000) {
        options_.report(
            fmt::format("eliminating, {} states left", states() - tree_.fronts[f].first));
      }
      factor(f);
    }
    std::vector<WideLongDouble> weights = substitute();
    const double from_underflow = may_have_underflowed_ ? log_error_of_underflow(weights) : 0;
    for (std::size_t state = 0; state < first_wanted; ++state)
      weights[tree_.position_of[state]] = {};
    return enclose(weights, from_underflow);
  }

 private:
  std::size_t states() const { return tree_.state_at.size(); }

  /// Each rate of the chain joins the front that eliminates the first of its two states.
  void add_own_rates(const Front& front, FrontBlock<Real>& block) {
    for (StateIndex pivot = 0; pivot < front.pivots; ++pivot) {
      const StateIndex position = front.first + pivot;
      const StateIndex state = tree_.state_at[position];
      for (const SparseGenerator* side : {&generator_, &inflows_}) {
        for (std::size_t k = 0; k < side->targets(state).size(); ++k) {
          const StateIndex other = tree_.position_of[side->targets(state)[k]];
          if (other < position) continue;
          const std::size_t row = front.row_of(other);
          const double rate = side->rates(state)[k];
          // In doubles a sum of such rates could leave the range unseen.
          if (std::is_same_v<Real, double> && (rate < 1e-300 || rate > 1e290))
            has_wild_rates_ = true;
          (side == &inflows_ ? block[row][pivot] : block[pivot][row]) = Real(rate);
        }
      }
    }
  }

  void add_leftover(StateIndex child, const Front& front, FrontBlock<Real>& block) {
    const std::vector<Real> leftover = std::move(leftovers_[child]);
    std::vector<std::size_t> rows;
    rows.reserve(tree_.fronts[child].boundary.size());
    for (const StateIndex position : tree_.fronts[child].boundary) {
      rows.push_back(front.row_of(position));
    }
    const Real* rate = leftover.data();
    for (const std::size_t i : rows) {
      for (const std::size_t j : rows) block[i][j] += *rate++;
    }
  }

  void factor(std::size_t f) {
    constexpr std::size_t fronts_between_looks = 256;
    if (f % fronts_between_looks == 0) options_.check_time();
    const Front& front = tree_.fronts[f];
    const std::size_t size = front.size();
    FrontBlock<Real> block(size);
    add_own_rates(front, block);
    for (const StateIndex child : front.children) add_leftover(child, front, block);
    // The last state of all stays.
    if (!block.eliminate(std::min<std::size_t>(front.pivots, size - 1), options_)) {
      may_have_underflowed_ = true;
    }

    const std::size_t pivots = front.pivots;
    columns_[f].reserve(pivots * (pivots + 1) / 2 + pivots * front.boundary.size());
    leftovers_[f].reserve(front.boundary.size() * front.boundary.size());
    for (std::size_t i = 0; i < size; ++i) {
      columns_[f].insert(columns_[f].end(), block[i], block[i] + std::min(i + 1, pivots));
      if (i >= pivots)
        leftovers_[f].insert(leftovers_[f].end(), block[i] + pivots, block[i] + size);
    }
  }

  /// A multiple of the distribution, by position: what flows into an eliminated state also leaves
  /// it.
  std::vector<WideLongDouble> substitute() const {
    std::vector<WideLongDouble> weights(states());
    for (std::size_t f = tree_.fronts.size(); f-- > 0;) {
      const Front& front = tree_.fronts[f];
      WideLongDouble* own = weights.data() + front.first;
      const Real* rates = columns_[f].data() + columns_[f].size();
      for (std::size_t i = front.size(); i-- > 0;) {
        const bool is_pivot = i < front.pivots;
        if (is_pivot) {
          const WideLongDouble exit(*--rates);
          own[i] = i + 1 == front.size() ? WideLongDouble(1) : own[i] / exit;
        }
        const WideLongDouble weight = is_pivot ? own[i] : weights[front.boundary[i - front.pivots]];
        for (std::size_t k = is_pivot ? i : front.pivots; k-- > 0;) {
          own[k] += weight * WideLongDouble(*--rates);
        }
      }
    }
    return weights;
  }

  /// An underflow changes a rate by a tiny amount, which matters only in proportion to the chain's
  /// commute times. The sum of the reciprocals of the flows out of the pivots bounds those.
  double log_error_of_underflow(const std::vector<WideLongDouble>& weights) const {
    const WideLongDouble total = sum_of(weights);
    long double commute_time = 0;
    long double products = 0;
    for (std::size_t f = 0; f < tree_.fronts.size(); ++f) {
      const Front& front = tree_.fronts[f];
      products += static_cast<long double>(front.pivots) * static_cast<long double>(front.size());
      for (std::size_t i = 0; i < front.pivots && i + 1 < front.size(); ++i) {
        const WideLongDouble exit(columns_[f][(i + 1) * (i + 2) / 2 - 1]);
        commute_time += 1 / (weights[front.first + i] / total * exit).narrowed();
      }
    }
    double fastest = 0;
    for (std::size_t i = 0; i < states(); ++i) fastest = std::max(fastest, generator_.exit_rate(i));
    const long double lost_rate = products * (1 + fastest) * std::numeric_limits<double>::min();
    return static_cast<double>(16 * lost_rate * commute_time);
  }

  Enclosure enclose(const std::vector<WideLongDouble>& weights, double from_underflow) const {
    const WideLongDouble total = sum_of(weights);
    const double relative_error =
        std::expm1(log_error_of_elimination<Real>(tree_) + from_underflow +
                   log_error_from_rates(states()) + rounding_error(2));
    Enclosure enclosure{.distribution = std::vector<double>(states())};
    for (std::size_t position = 0; position < states(); ++position) {
      const auto probability = static_cast<double>((weights[position] / total).narrowed());
      // Rates that overflowed must not spoil the result as a guess.
      enclosure.distribution[tree_.state_at[position]] =
          std::isfinite(probability) ? probability : 0;
    }
    if (has_wild_rates_ || !(from_underflow < 1e-3)) return enclosure;
    enclosure.errors.reserve(states());
    for (const double probability : enclosure.distribution) {
      enclosure.errors.push_back(rounded_up(probability * relative_error) +
                                 std::numeric_limits<double>::min());
    }
    return enclosure;
  }

  const SparseGenerator& generator_;
  const SparseGenerator& inflows_;
  const FrontTree& tree_;
  const SolveOptions& options_;
  /// For each front, the rates that it leaves among its boundary, until its parent takes them.
  std::vector<std::vector<Real>> leftovers_;
  /// For each front, its pivots' columns from the diagonal down, row by row.
  std::vector<std::vector<Real>> columns_;
  std::atomic<bool> has_wild_rates_ = false;
  std::atomic<bool> may_have_underflowed_ = false;
};

}  // namespace

std::size_t bytes_for_a_rate(Arithmetic arithmetic) {
  return arithmetic == Arithmetic::fast ? sizeof(double) : sizeof(WideLongDouble);
}

Enclosure eliminate(const SparseGenerator& generator, const SparseGenerator& inflows,
                    const FrontTree& tree, Arithmetic arithmetic, std::size_t first_wanted,
                    const SolveOptions& options) {
  return arithmetic == Arithmetic::fast
             ? Elimination<double>(generator, inflows, tree, options).solve(first_wanted)
             : Elimination<WideLongDouble>(generator, inflows, tree, options).solve(first_wanted);
}

}  // namespace sojourn
