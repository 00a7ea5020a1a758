#include "engine/phase_level/on_leader.hpp"

#include <numeric>

#include "engine/spread/leader.hpp"

namespace sojourn::phase_level {
namespace {

template <class T>
std::vector<T> collect_first(const Team& team, const std::vector<T>& values, std::size_t count) {
  return collect(team, std::vector(values.data(), values.data() + count));
}

PhaseProcess collect_phases(const PhaseProcess& own) {
  const Team& team = own.team();
  std::vector<std::size_t> ends;
  std::vector<Transition> transitions;
  for (std::size_t phase = 0; phase < own.size(); ++phase) {
    ends.push_back(own.generator.targets(phase).size());
    own.list_row(phase, transitions);
  }
  ends = collect(team, std::move(ends));
  transitions = collect(team, std::move(transitions));
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  const auto list_row = [&](StateIndex phase, std::vector<Transition>& out) {
    out.assign(transitions.data() + (phase == 0 ? 0 : ends[phase - 1]),
               transitions.data() + ends[phase]);
  };
  const std::size_t dimensions = own.lattice.dimensions;
  return {.generator = SparseGenerator::assemble(ends.size(), list_row),
          .log_law = collect_first(team, own.log_law, own.size()),
          .lattice = {dimensions,
                      collect_first(team, own.lattice.coordinates, own.size() * dimensions)}};
}

}  // namespace

MeanExcess solve_on_leader(const ExcessProblem& problem,
                           const std::function<MeanExcess(const ExcessProblem&)>& solve) {
  const Team& team = problem.team();
  const PhaseProcess phases = collect_phases(problem.phases());
  const PhaseLevelChain chain{&phases, collect(team, problem.chain.level_rates),
                              problem.chain.max_level};
  const std::vector<std::uint32_t> thresholds =
      collect(team, std::vector(problem.thresholds.begin(), problem.thresholds.end()));
  MeanExcess result;
  on_the_leader(team, [&] { result = solve({chain, thresholds}); });
  share_summary(result.summary, team);
  result.mean = team.gather(result.mean).front();
  return result;
}

}  // namespace sojourn::phase_level
