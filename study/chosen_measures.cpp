#include "study/chosen_measures.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "study/input/spelling.hpp"

namespace sojourn {

Results run_for_measures(const Model& model, const std::vector<std::string>& methods,
                         const std::vector<std::string>& measures, const SolveOptions& options,
                         SimulationOptions simulation, const MethodRunner& runner) {
  if (measures.empty()) return run_methods(model, methods, options, simulation, runner);
  std::set<std::string> offered;
  simulation.wanted = [&](const std::string& measure, const std::string& /*of*/) {
    offered.insert(measure);
    return std::ranges::any_of(measures, std::bind_front(same_keyword, measure));
  };
  bool has_stopped = false;
  const auto run_and_select = [&](const Method& method, const SolveOptions& own) {
    const bool had_stopped = std::exchange(has_stopped, true);
    MethodRun run = runner(method, own);
    has_stopped = had_stopped;
    std::erase_if(run.rows,
                  [&](const Row& row) { return !simulation.wanted(row.measure, row.of); });
    run.rows.shrink_to_fit();
    return run;
  };
  Results results = run_methods(model, methods, options, simulation, run_and_select);
  if (has_stopped) return results;  // that method may have had the measures
  for (const std::string& measure : measures)
    choose("measure", measure, {offered.begin(), offered.end()});
  return results;
}

}  // namespace sojourn
