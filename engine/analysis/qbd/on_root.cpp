#include "engine/analysis/qbd/methods.hpp"
#include "engine/analysis/qbd/solve.hpp"
#include "engine/core/root.hpp"

namespace sojourn::qbd {
namespace {

template <class T>
std::vector<T> collect_first(const Communicator& communicator, const std::vector<T>& values,
                             std::size_t count) {
  return collect(communicator, std::vector(values.data(), values.data() + count));
}

PhaseProcess collect_phases(const PhaseProcess& own) {
  const Communicator& communicator = own.communicator();
  const std::size_t dimensions = own.lattice.dimensions;
  return {.generator = own.numbered_rows().collected(),
          .log_distribution = collect_first(communicator, own.log_distribution, own.size()),
          .lattice = {dimensions, collect_first(communicator, own.lattice.coordinates,
                                                own.size() * dimensions)}};
}

}  // namespace

Solution solve_on_root(const ExcessProblem& problem,
                       const std::function<Solution(const ExcessProblem&)>& solve) {
  const Communicator& communicator = problem.communicator();
  const PhaseProcess phases = collect_phases(problem.phases());
  const Qbd chain{&phases, collect(communicator, problem.chain.level_rates),
                  problem.chain.max_level};
  const std::vector<std::uint32_t> thresholds =
      collect(communicator, std::vector(problem.thresholds.begin(), problem.thresholds.end()));
  Solution result = unsolved_mean();
  on_the_root(communicator, [&] { result = solve({chain, thresholds}); });
  share_summary(result.summary, communicator);
  result.rewards.front() = communicator.gather(result.rewards.front()).front();
  return result;
}

}  // namespace sojourn::qbd
