#include "engine/analysis/qbd/on_root.hpp"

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

MeanExcess solve_on_root(const ExcessProblem& problem,
                         const std::function<MeanExcess(const ExcessProblem&)>& solve) {
  const Communicator& communicator = problem.communicator();
  const PhaseProcess phases = collect_phases(problem.phases());
  const Qbd chain{&phases, collect(communicator, problem.chain.level_rates),
                  problem.chain.max_level};
  const std::vector<std::uint32_t> thresholds =
      collect(communicator, std::vector(problem.thresholds.begin(), problem.thresholds.end()));
  MeanExcess result;
  on_the_root(communicator, [&] { result = solve({chain, thresholds}); });
  share_summary(result.summary, communicator);
  result.mean = communicator.gather(result.mean).front();
  return result;
}

}  // namespace sojourn::qbd
