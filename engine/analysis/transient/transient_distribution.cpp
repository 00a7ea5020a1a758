#include "engine/analysis/transient/transient_distribution.hpp"

#include "engine/analysis/transient/methods.hpp"
#include "engine/analysis/transient/problem.hpp"
#include "engine/chain/graph_search.hpp"

namespace sojourn {
namespace {

Solution solve_whole(const SparseGenerator& generator, const DistributionRequest& request,
                     double time, const SolveOptions& options, TransientMethod method) {
  Solution solution = transient::solve_by_best_method(
      {generator, request, options, time, transient::fastest_rate(generator)}, method);
  solution.evaluate(request.rewards);
  return solution;
}

/// States that are not reached must neither set the pace nor take a share of the error bound.
Solution solve_part(const SparseGenerator& generator, const DistributionRequest& request,
                    double time, SolveOptions options, TransientMethod method,
                    const std::vector<bool>& reached) {
  std::vector<StateIndex> kept;
  std::vector<StateIndex> new_index(generator.states());
  double bytes = 2 * sizeof(double) * static_cast<double>(generator.states());
  for (StateIndex state = 0; state < generator.states(); ++state) {
    if (!reached[state]) continue;
    new_index[state] = static_cast<StateIndex>(kept.size());
    kept.push_back(state);
    bytes += SparseGenerator::bytes_needed(static_cast<double>(1 + 2 * request.rewards.size()),
                                           static_cast<double>(generator.targets(state).size()));
  }
  options.check_memory("the part that the start leads to", bytes);
  options.reserve(bytes);

  DistributionRequest part{request.start, restricted(request.rewards, kept), request.every_state};
  for (StateWeight& entry : part.start) entry.state = new_index[entry.state];
  Solution result =
      solve_whole(generator.renumbered(kept, new_index, kept.size()), part, time, options, method);
  if (result.empty()) return result;
  // Each state gets its own bound, so that one which is not reached has none.
  Enclosure whole{std::vector<double>(generator.states()),
                  std::vector<double>(generator.states()),
                  nullptr,
                  0,
                  result.absolute,
                  result.kind};
  for (std::size_t k = 0; k < kept.size(); ++k) {
    whole.distribution[kept[k]] = result.distribution[k];
    whole.errors[kept[k]] = result.error_of(k);
  }
  static_cast<Enclosure&>(result) = std::move(whole);
  return result;
}

}  // namespace

Solution solve_at_time(const SparseGenerator& generator, const DistributionRequest& request,
                       double time, const SolveOptions& options, TransientMethod method) {
  transient::check_time(time);
  check_request(request, generator);
  Solution result{.rewards = std::vector<BoundedValue>(request.rewards.size())};
  within_limits(result.summary, [&] {
    transient::check_tolerance(options.tolerance);
    const std::vector<bool> stops(time == 0 ? generator.states() : 0, true);
    const Layers layers = search_from(generator, states_of(request.start), stops);
    result = layers.count == generator.states()
                 ? solve_whole(generator, request, time, options, method)
                 : solve_part(generator, request, time, options, method, layers.reached);
  });
  return result;
}

}  // namespace sojourn
