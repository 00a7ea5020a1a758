#include "study/chosen_measures.hpp"

#include <algorithm>
#include <set>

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
  const auto run_and_select = [&](const Method& method, const SolveOptions& own) {
    MethodRun run = runner(method, own);
    std::erase_if(run.rows,
                  [&](const Row& row) { return !simulation.wanted(row.measure, row.of); });
    return run;
  };
  Results results = run_methods(model, methods, options, simulation, run_and_select);
  for (const std::string& measure : measures)
    choose("measure", measure, {offered.begin(), offered.end()});
  return results;
}

}  // namespace sojourn
