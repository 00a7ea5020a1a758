#include "engine/analysis/truncation/saved_levels.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>

#include "engine/analysis/stationary/saved_distribution.hpp"
#include "engine/chain/sparse_generator.hpp"
#include "engine/chain/state_space.hpp"
#include "engine/checkpoint/checkpoint.hpp"
#include "engine/linear/backend.hpp"

namespace sojourn {
namespace {

/// The number of states is a polynomial in the values of each queue's variable, of degree 2 with a
/// gate and else 1. So these three truncation levels fix it.
constexpr std::array<std::size_t, 3> nodes{2, 3, 4};
/// Two searches for the same number of states choose truncation levels within this factor of each
/// other.
constexpr std::size_t widest_ratio = 4;
/// Each costs the generation of a chain, or about a tenth of a solve.
constexpr std::size_t most_candidates = 24;

using Counts = std::vector<long double>;

/// Lists the truncation levels near some others at which the chain has a given number of states.
class LevelsByStates {
 public:
  LevelsByStates(const ModelAt& model_at,
                 const std::function<double(const TruncationLevels&)>& forecast,
                 const TruncationLevels& near, std::size_t states, const SolveOptions& options)
      : model_at_(&model_at),
        options_(&options),
        near_(near),
        states_(states),
        values_(near.size()) {
    for (std::size_t q = 0; q < near.size(); ++q) {
      TruncationLevels levels(near.size(), nodes.front());
      for (levels[q] = 0; levels[q] <= widest_ratio * near[q]; ++levels[q]) {
        if (levels[q] > nodes.back() && forecast(levels) > max_states) break;
        values_[q].push_back(levels[q] == 0 ? 1 : model_at(levels).variables[q].most + 1.0L);
      }
    }
  }

  /// The nearest come first.
  std::vector<TruncationLevels> list() {
    TruncationLevels levels;
    extend(levels, counts_at_the_nodes(levels));
    std::ranges::stable_sort(found_, {}, [&](const TruncationLevels& candidate) {
      double distance = 0;
      for (std::size_t q = 0; q < near_.size(); ++q) {
        distance += std::pow(
            std::log(static_cast<double>(candidate[q]) / static_cast<double>(near_[q])), 2);
      }
      return distance;
    });
    found_.resize(std::min(found_.size(), most_candidates));
    return found_;
  }

 private:
  /// For all the nodes of the queues after those in `levels`, the first of them changing slowest.
  Counts counts_at_the_nodes(TruncationLevels& levels) const {
    if (levels.size() == near_.size()) {
      return {static_cast<long double>(
          StateSpace((*model_at_)(levels), options_->for_a_side_task()).states())};
    }
    Counts counts;
    for (const std::size_t node : nodes) {
      levels.push_back(node);
      std::ranges::copy(counts_at_the_nodes(levels), std::back_inserter(counts));
      levels.pop_back();
    }
    return counts;
  }

  /// Fixes the truncation level of the first queue in `counts`, by Newton's interpolation.
  Counts at_level(const Counts& counts, std::size_t queue, std::size_t level) const {
    const Counts& x = values_[queue];
    const auto [a, b, c] = nodes;
    Counts rest(counts.size() / nodes.size());
    for (std::size_t k = 0; k < rest.size(); ++k) {
      const long double first = (counts[rest.size() + k] - counts[k]) / (x[b] - x[a]);
      const long double second =
          (counts[2 * rest.size() + k] - counts[rest.size() + k]) / (x[c] - x[b]);
      rest[k] = counts[k] +
                (x[level] - x[a]) * (first + (x[level] - x[b]) * (second - first) / (x[c] - x[a]));
    }
    return rest;
  }

  void extend(TruncationLevels& levels, const Counts& counts) {
    const std::size_t queue = levels.size();
    const auto states = static_cast<long double>(states_);
    if (queue == near_.size()) {
      if (std::abs(counts.front() - states) < 0.5L) found_.push_back(levels);
      return;
    }
    options_->check_time();
    for (std::size_t level = std::max(nodes.front(), near_[queue] / widest_ratio);
         level < values_[queue].size(); ++level) {
      const Counts rest = at_level(counts, queue, level);
      if (rest.front() > states + 1) return;
      levels.push_back(level);
      extend(levels, rest);
      levels.pop_back();
    }
  }

  const ModelAt* model_at_;
  const SolveOptions* options_;
  TruncationLevels near_;
  std::size_t states_;
  /// For each queue and truncation level, the number of values that its variable takes.
  std::vector<Counts> values_;
  std::vector<TruncationLevels> found_;
};

}  // namespace

Candidates candidates_in_a_box(ModelAt model_at,
                               std::function<double(const TruncationLevels&)> states,
                               const SolveOptions& options) {
  return [model_at = std::move(model_at), forecast = std::move(states), &options](
             const TruncationLevels& near, std::size_t wanted) {
    return LevelsByStates(model_at, forecast, near, wanted, options).list();
  };
}

std::optional<SavedChain> saved_chain_of(ModelAt model_at, Candidates candidates,
                                         const SolveOptions& options) {
  const auto iterate =
      options.checkpoint == nullptr ? std::nullopt : options.checkpoint->unused_iterate();
  if (!iterate) return std::nullopt;
  auto find = [model_at = std::move(model_at), candidates = std::move(candidates), saved = *iterate,
               &options](const TruncationLevels& near) {
    const Communicator& communicator = options.communicator();
    std::optional<TruncationLevels> found;
    communicator.together("finding the chain of a checkpoint", [&] {
      std::vector<TruncationLevels> listed;
      communicator.locally([&] { listed = candidates(near, saved.rows); });
      const auto match = std::ranges::find_if(listed, [&](const TruncationLevels& levels) {
        return !model_at || communicator.sum(fingerprint_of(
                                StateSpace(model_at(levels), options).generator())) == saved.chain;
      });
      if (match != listed.end()) found = *match;
    });
    return found;
  };
  return SavedChain{static_cast<double>(iterate->rows), std::move(find)};
}

}  // namespace sojourn
