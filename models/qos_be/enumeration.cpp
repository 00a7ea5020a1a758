// Sums the product form class by class, depth first, storing no state. The innermost class is
// summed from a table, so the work is that of a system with one class fewer. It suits few flows,
// however many links they cross.

#include <algorithm>
#include <limits>
#include <numeric>

#include "engine/core/parallel.hpp"
#include "models/qos_be/product_form.hpp"

namespace sojourn::qos_be {
namespace {

/// The units left on each link by the calls placed so far.
class FreeUnits {
 public:
  explicit FreeUnits(const LossSystem& system) : free_(system.capacities) {}

  std::uint32_t on(std::size_t link) const { return free_[link]; }

  /// Returns how many more calls of this class there can be.
  std::uint32_t room_for(const LossClass& calls) const {
    if (calls.load == 0) return 0;
    std::uint32_t least = std::numeric_limits<std::uint32_t>::max();
    for (const std::size_t link : calls.route) least = std::min(least, free_[link]);
    return least / calls.units;
  }

  /// Calls `visit` while `count` more calls of the class are in place.
  template <class Visit>
  void with_calls(const LossClass& calls, std::uint32_t count, const Visit& visit) {
    for (const std::size_t link : calls.route) free_[link] -= count * calls.units;
    visit();
    for (const std::size_t link : calls.route) free_[link] += count * calls.units;
  }

 private:
  std::vector<std::uint32_t> free_;
};

using Nesting = std::vector<const LossClass*>;

/// The classes from the outermost loop inwards. The longest loop is the one to take from a table,
/// and the next longest is the one to share among threads.
Nesting nest(const LossSystem& system) {
  const FreeUnits empty(system);
  Nesting nesting;
  for (const LossClass& calls : system.classes) nesting.push_back(&calls);
  std::ranges::stable_sort(nesting, {}, [&](const LossClass* c) { return empty.room_for(*c); });
  if (nesting.size() > 2) std::swap(nesting.front(), nesting[nesting.size() - 2]);
  return nesting;
}

/// Takes one from `budget` for each pass through a loop, and gives up when none is left.
void spend_on_loops(const Nesting& nesting, std::size_t depth, FreeUnits& free, double& budget) {
  const std::uint32_t room = free.room_for(*nesting[depth]);
  budget -= room + 1.0;
  if (depth + 2 >= nesting.size()) return;
  for (std::uint32_t count = 0; count <= room && budget >= 0; ++count) {
    free.with_calls(*nesting[depth], count,
                    [&] { spend_on_loops(nesting, depth + 1, free, budget); });
  }
}

struct Tables {
  explicit Tables(const LossSystem& system)
      : nesting(nest(system)), innermost_crosses(system.capacities.size()) {
    const FreeUnits empty(system);
    for (const LossClass* calls : nesting) {
      std::vector<WideDouble>& row = weights.emplace_back(1, WideDouble(1));
      for (std::uint32_t count = 1; count <= empty.room_for(*calls); ++count) {
        row.push_back(row.back() * WideDouble(calls->load) / WideDouble(count));
      }
      // Each call costs a load, a product, a quotient and a term of a sum; each loop, two more.
      roundings += static_cast<double>(row.size()) * (system.roundings_in_a_load() + 3) + 2;
    }
    for (const WideDouble weight : weights.back())
      weight_below.push_back(weight_below.back() + weight);
    for (const std::size_t link : nesting.back()->route) innermost_crosses[link] = true;
  }

  Nesting nesting;
  /// a^n / n! for each depth.
  std::vector<std::vector<WideDouble>> weights;
  /// The innermost class's weights, summed over the counts below each count.
  std::vector<WideDouble> weight_below{WideDouble()};
  std::vector<bool> innermost_crosses;
  double roundings = 0;
};

void add_scaled(std::vector<Admission>& sums, WideDouble factor,
                const std::vector<Admission>& part) {
  for (std::size_t k = 0; k < sums.size(); ++k) {
    sums[k].blocked += factor * part[k].blocked;
    sums[k].admitted += factor * part[k].admitted;
  }
}

/// One thread's walk through the states.
class Walk {
 public:
  Walk(const LossSystem& system, const Tables& tables, const SolveOptions& options)
      : system_(system),
        tables_(tables),
        options_(options),
        free_(system),
        sums_(system.classes.size(), std::vector<Admission>(system.classes.size())) {}

  /// Adds the states with `count` calls of the class at `depth` to that depth's sums.
  void add_count(std::size_t depth, std::uint32_t count) {
    free_.with_calls(*tables_.nesting[depth], count, [&] { sum_from(depth + 1); });
    add_scaled(sums_[depth], tables_.weights[depth][count], sums_[depth + 1]);
  }

  /// Sums over the counts of the classes from `depth` inwards. Stops short at the deadline.
  void sum_from(std::size_t depth) {
    if (depth + 1 == tables_.nesting.size()) return sum_innermost();
    std::ranges::fill(sums_[depth], Admission{});
    if (++loops_ % 256 == 0) out_of_time_ = options_.out_of_time();
    const std::uint32_t room = free_.room_for(*tables_.nesting[depth]);
    for (std::uint32_t count = 0; count <= room && !out_of_time_; ++count) add_count(depth, count);
  }

  const std::vector<Admission>& outermost_sums() const { return sums_.front(); }

 private:
  /// A call is admitted while the innermost class has fewer calls than this, up to `end`.
  std::uint32_t first_blocking_count(const LossClass& calls, std::uint32_t end) const {
    for (const std::size_t link : calls.route) {
      if (free_.on(link) < calls.units) return 0;
      if (!tables_.innermost_crosses[link]) continue;
      end = std::min(end, (free_.on(link) - calls.units) / tables_.nesting.back()->units + 1);
    }
    return end;
  }

  void sum_innermost() {
    const std::uint32_t end = free_.room_for(*tables_.nesting.back()) + 1;
    const auto weights = tables_.weights.back().begin();
    for (std::size_t k = 0; k < system_.classes.size(); ++k) {
      const std::uint32_t first = first_blocking_count(system_.classes[k], end);
      // A difference of the table's sums would cancel; the blocking counts are all, or few.
      sums_.back()[k] = {
          .blocked = first == 0 ? tables_.weight_below[end]
                                : std::accumulate(weights + first, weights + end, WideDouble()),
          .admitted = tables_.weight_below[first]};
    }
  }

  const LossSystem& system_;
  const Tables& tables_;
  const SolveOptions& options_;
  FreeUnits free_;
  /// Each depth has one sum for each class.
  std::vector<std::vector<Admission>> sums_;
  std::size_t loops_ = 0;
  bool out_of_time_ = false;
};

std::vector<Admission> sum_all(const LossSystem& system, const Tables& tables,
                               const SolveOptions& options) {
  if (system.classes.size() == 1) {
    Walk walk(system, tables, options);
    walk.sum_from(0);
    return walk.outermost_sums();
  }
  const std::size_t counts = tables.weights.front().size();
  return reduce_blocks(
      counts, block_count(counts, 256), std::vector<Admission>(system.classes.size()),
      [&](std::size_t begin, std::size_t end) {
        Walk walk(system, tables, options);
        for (std::size_t count = begin; count < end && !options.out_of_time(); ++count) {
          walk.add_count(0, static_cast<std::uint32_t>(count));
        }
        return walk.outermost_sums();
      },
      [](std::vector<Admission> total, const std::vector<Admission>& part) {
        add_scaled(total, WideDouble(1), part);
        return total;
      });
}

}  // namespace

double enumeration_steps(const LossSystem& system, double limit) {
  const double passes = limit / system.steps_in_a_state();
  double budget = passes;
  FreeUnits free(system);
  spend_on_loops(nest(system), 0, free, budget);
  return budget < 0 ? std::numeric_limits<double>::infinity()
                    : (passes - budget) * system.steps_in_a_state();
}

std::optional<AdmissionWeights> sum_by_enumeration(const LossSystem& system,
                                                   const SolveOptions& options) {
  const Tables tables(system);
  AdmissionWeights result{sum_all(system, tables, options), tables.roundings};
  if (options.out_of_time()) return std::nullopt;
  return result;
}

}  // namespace sojourn::qos_be
