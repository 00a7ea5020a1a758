#include "engine/linear/multifrontal.hpp"

#include <fmt/core.h>

#include <atomic>
#include <cmath>
#include <ranges>
#include <utility>

#include "engine/core/flush_to_zero.hpp"
#include "engine/core/parallel.hpp"
#include "engine/dense/wide_real.hpp"

namespace sojourn {
namespace {

/// The work of a front in multiplications. The constants stand for allocating and assembling it,
/// and only balance the threads.
double work_of(const Front& front) {
  const auto size = static_cast<double>(front.size());
  return 1e4 + size * size * (front.pivots + 10);
}

/// The subtrees are ranges of fronts that run side by side. The fronts above them run one by one,
/// each on all threads.
struct Schedule {
  std::vector<std::pair<std::size_t, std::size_t>> subtrees;
  std::vector<std::size_t> top;
};

Schedule schedule_of(const std::vector<Front>& fronts) {
  std::vector<double> work_below(fronts.size());
  std::vector<std::size_t> first_below(fronts.size());
  double total = 0;
  for (std::size_t f = 0; f < fronts.size(); ++f) {
    total += work_below[f] = work_of(fronts[f]);
    first_below[f] = f;
    for (const StateIndex child : fronts[f].children) {
      work_below[f] += work_below[child];
      first_below[f] = std::min(first_below[f], first_below[child]);
    }
  }
  // This gives each thread of a usual machine several tasks.
  constexpr double tasks = 32;
  Schedule schedule;
  for (std::size_t end = fronts.size(); end > 0;) {
    if (work_below[end - 1] > total / tasks) {
      schedule.top.push_back(--end);
    } else {
      schedule.subtrees.emplace_back(first_below[end - 1], end);
      end = first_below[end - 1];
    }
  }
  std::ranges::reverse(schedule.top);
  return schedule;
}

/// Each rate of the chain joins the front that eliminates the first of its two states.
template <class Real>
void add_own_rates(const MMatrix& matrix, const FrontTree& tree, const Front& front,
                   FrontBlock<Real>& block) {
  for (StateIndex pivot = 0; pivot < front.pivots; ++pivot) {
    const StateIndex position = front.first + pivot;
    const StateIndex state = tree.state_at[position];
    if (!matrix.exits.empty()) block[pivot][front.size()] = Real(matrix.exits[state]);
    for (const bool is_inflow : {false, true}) {
      const SparseGenerator& rows = is_inflow ? matrix.inflows : matrix.generator;
      for (std::size_t k = 0; k < rows.targets(state).size(); ++k) {
        const StateIndex other = tree.position_of[rows.targets(state)[k]];
        if (other < position) continue;
        const std::size_t row = front.row_of(other);
        (is_inflow ? block[row][pivot] : block[pivot][row]) =
            Real(matrix.scale * rows.rates(state)[k]);
      }
    }
  }
}

/// Adds a child's update matrix, which has the rates that it has left among its boundary.
template <class Real>
void add_update(const std::vector<Real>& update, const Front& child, const Front& front,
                FrontBlock<Real>& block) {
  const std::size_t rows = child.boundary.size();
  // The last column is that of the exits, if there are any.
  std::vector<std::size_t> columns(rows + block.columns() - block.size(), block.size());
  for (std::size_t k = 0; k < rows; ++k) columns[k] = front.row_of(child.boundary[k]);
  const Real* rate = update.data();
  for (const std::size_t i : std::span(columns).first(rows)) {
    for (const std::size_t j : columns) block[i][j] += *rate++;
  }
}

}  // namespace

template <class Real>
bool eliminate_fronts(const MMatrix& matrix, const FrontTree& tree, const Context& context,
                      const std::function<void(std::size_t, const FrontBlock<Real>&)>& keep) {
  std::vector<std::vector<Real>> updates(tree.fronts.size());
  std::atomic<bool> in_range = true;
  const auto eliminate = [&](std::size_t f) {
    // Reading the clock would take a good part of the time of a small front.
    constexpr std::size_t fronts_between_checks = 256;
    if (f % fronts_between_checks == 0) context.check_time();
    const Front& front = tree.fronts[f];
    FrontBlock<Real> block(front.size(), !matrix.exits.empty());
    add_own_rates(matrix, tree, front, block);
    for (const StateIndex child : front.children) {
      add_update(std::exchange(updates[child], {}), tree.fronts[child], front, block);
    }
    if (!block.eliminate(std::min<std::size_t>(front.pivots, block.columns() - 1), context))
      in_range = false;
    keep(f, block);
    updates[f].reserve(front.boundary.size() * (block.columns() - front.pivots));
    for (std::size_t i = front.pivots; i < block.size(); ++i) {
      updates[f].insert(updates[f].end(), block[i] + front.pivots, block[i] + block.columns());
    }
  };
  const Schedule schedule = schedule_of(tree.fronts);
  for_each_task(schedule.subtrees.size(), [&](std::size_t task) {
    const auto [begin, end] = schedule.subtrees[task];
    for (std::size_t f = begin; f < end; ++f) eliminate(f);
  });
  for (const std::size_t f : schedule.top) {
    if (tree.fronts[f].size() > 1000) {
      context.report(
          fmt::format("eliminating, {} states left", tree.state_at.size() - tree.fronts[f].first));
    }
    eliminate(f);
  }
  return in_range;
}

template bool eliminate_fronts(const MMatrix&, const FrontTree&, const Context&,
                               const std::function<void(std::size_t, const FrontBlock<double>&)>&);
template bool eliminate_fronts(
    const MMatrix&, const FrontTree&, const Context&,
    const std::function<void(std::size_t, const FrontBlock<WideLongDouble>&)>&);

GthFactorization::GthFactorization(const MMatrix& matrix, const FrontTree& tree,
                                   const Context& context) {
  steps_.reserve(tree.state_at.size());
  std::size_t room = 0;
  for (const Front& front : tree.fronts) {
    for (std::size_t k = 0; k < front.pivots; room += front.size() - ++k) {
      steps_.push_back({.state = tree.state_at[front.first + k], .begin = room, .end = room});
    }
  }
  others_.resize(room);
  outward_.resize(room);
  inward_.resize(room);
  eliminate_fronts<double>(
      matrix, tree, context,
      [&](std::size_t f, const FrontBlock<double>& block) { keep(tree, tree.fronts[f], block); });
}

void GthFactorization::keep(const FrontTree& tree, const Front& front,
                            const FrontBlock<double>& block) {
  const FlushToZero flush;
  for (std::size_t k = 0; k < front.pivots; ++k) {
    Step& step = steps_[front.first + k];
    step.pivot = block[k][k];
    // The kernel raises a pivot of 0 to the least normal double.
    if (block.columns() == block.size() || !std::isfinite(step.pivot) ||
        step.pivot <= std::numeric_limits<double>::min()) {
      throw LimitError(Outcome::breakdown,
                       "some state leads to no exit within the range of a double");
    }
    // The next state comes last, so that a solve has done the rest of a sum before it needs that.
    for (std::size_t j = front.size(); --j > k;) {
      if (block[k][j] == 0 && block[j][k] == 0) continue;
      others_[step.end] =
          tree.state_at[j < front.pivots ? front.first + j : front.boundary[j - front.pivots]];
      outward_[step.end] = block[k][j];
      inward_[step.end++] = block[j][k] / step.pivot;
    }
  }
}

void GthFactorization::solve(Side side, std::span<double> b) const {
  // The two sides differ only in which triangle comes first.
  const double* first = (side == Side::left ? outward_ : inward_).data();
  const double* second = (side == Side::left ? inward_ : outward_).data();
  const FlushToZero flush;
  for (const auto [state, pivot, begin, end] : steps_) {
    const double value = b[state];
    if (value == 0) continue;
    for (std::size_t k = begin; k < end; ++k) b[others_[k]] += value * first[k];
    b[state] = value / pivot;
  }
  for (const Step& step : steps_ | std::views::reverse) {
    double sum = b[step.state];
    for (std::size_t k = step.begin; k < step.end; ++k) sum += b[others_[k]] * second[k];
    b[step.state] = sum;
  }
}

}  // namespace sojourn
