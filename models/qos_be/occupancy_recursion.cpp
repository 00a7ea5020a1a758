// Sums the product form by the units u in use on every link. Their weights obey
//
//     g(0) = 1,    u_j g(u) = sum of a_k b_k g(u - b_k on the route of k) over the k that cross j,
//
// for any link j (Dziong and Roberts' recursion; on one link, Kaufman and Roberts'). It suits few
// links, however many flows they carry.

#include <algorithm>
#include <numeric>

#include "models/qos_be/product_form.hpp"

namespace sojourn::qos_be {
namespace {

/// Sums are made in blocks of this many cells, which keeps the count of roundings low.
constexpr std::size_t cells_in_a_block = 1024;

double cell_count(const LossSystem& system) {
  double cells = 1;
  for (const std::uint32_t capacity : system.capacities) cells *= capacity + 1.0;
  return cells;
}

/// Walks through all occupancies, the first link's fastest, so that smaller ones come first.
class Recursion {
 public:
  explicit Recursion(const LossSystem& system)
      : system_(system), used_(system.capacities.size()), terms_(system.capacities.size()) {
    std::vector<std::size_t> strides{1};
    for (const std::size_t capacity : system.capacities) {
      strides.push_back(strides.back() * (capacity + 1));
    }
    weights_.reserve(strides.back());
    for (const LossClass& calls : system.classes) {
      Term term{.calls = &calls, .offered_units = WideDouble(calls.load * calls.units)};
      for (const std::size_t link : calls.route) term.cells_back += calls.units * strides[link];
      for (const std::size_t link : calls.route) terms_[link].push_back(term);
    }
  }

  /// Weighs the next occupancy, and adds it to each class's sums.
  void step(std::vector<Admission>& sums) {
    const WideDouble weight = weights_.emplace_back(next_weight());
    for (std::size_t k = 0; k < sums.size() && !weight.is_zero(); ++k) {
      (has_room_for(system_.classes[k]) ? sums[k].admitted : sums[k].blocked) += weight;
    }
    for (std::size_t link = 0; link < used_.size(); ++link) {
      if (++used_[link] <= system_.capacities[link]) break;
      used_[link] = 0;
    }
  }

 private:
  struct Term {
    const LossClass* calls;
    WideDouble offered_units;
    std::size_t cells_back = 0;
  };

  bool has_room_for(const LossClass& calls) const {
    return std::ranges::all_of(calls.route, [&](std::size_t link) {
      return used_[link] + calls.units <= system_.capacities[link];
    });
  }

  bool could_hold(const LossClass& calls) const {
    return std::ranges::all_of(calls.route,
                               [&](std::size_t link) { return used_[link] >= calls.units; });
  }

  WideDouble next_weight() const {
    const auto busy = std::ranges::find_if(used_, [](std::uint32_t units) { return units > 0; });
    if (busy == used_.end()) return WideDouble(1);
    WideDouble sum;
    for (const Term& term : terms_[busy - used_.begin()]) {
      if (!could_hold(*term.calls)) continue;
      sum += term.offered_units * weights_[weights_.size() - term.cells_back];
    }
    return sum / WideDouble(*busy);
  }

  const LossSystem& system_;
  std::vector<std::uint32_t> used_;
  /// For each link, the classes that cross it.
  std::vector<std::vector<Term>> terms_;
  std::vector<WideDouble> weights_;
};

/// Each call of a state costs one level of the recursion: a load, two products, a sum, a quotient.
double count_roundings(const LossSystem& system) {
  const double most_calls =
      std::accumulate(system.capacities.begin(), system.capacities.end(), 0.0);
  const double in_a_level =
      system.roundings_in_a_load() + 3 + static_cast<double>(system.classes.size());
  const double cells = cell_count(system);
  return most_calls * in_a_level + std::min<double>(cells, cells_in_a_block) +
         cells / cells_in_a_block + 1;
}

}  // namespace

double recursion_steps(const LossSystem& system) {
  return cell_count(system) * system.steps_in_a_state();
}

double recursion_bytes(const LossSystem& system) { return cell_count(system) * sizeof(WideDouble); }

std::optional<AdmissionWeights> sum_by_recursion(const LossSystem& system,
                                                 const SolveOptions& options) {
  const auto cells = static_cast<std::size_t>(cell_count(system));
  AdmissionWeights total{std::vector<Admission>(system.classes.size()), count_roundings(system)};
  Recursion recursion(system);
  for (std::size_t done = 0; done < cells;) {
    if (options.out_of_time()) return std::nullopt;
    std::vector<Admission> block(system.classes.size());
    const std::size_t end = std::min(cells, done + cells_in_a_block);
    for (; done < end; ++done) recursion.step(block);
    for (std::size_t k = 0; k < block.size(); ++k) {
      total.classes[k].blocked += block[k].blocked;
      total.classes[k].admitted += block[k].admitted;
    }
  }
  return total;
}

}  // namespace sojourn::qos_be
