#include "study/sizing/prober.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "models/parameter_error.hpp"
#include "study/input/spelling.hpp"
#include "study/point.hpp"

namespace sojourn {

Prober::Prober(const Node& document, const SizingQuestion& question, SimulationOptions simulation,
               const MethodRunner& runner)
    : document_(document),
      question_(question),
      simulation_(std::move(simulation)),
      runner_(runner) {
  simulation_.wanted = [&question](const std::string& measure, const std::string& of) {
    return std::ranges::any_of(question.requirements, [&](const Requirement& requirement) {
      return is_about(requirement, measure, of);
    });
  };
}

Model Prober::model_at(double x, const SolveOptions& options) const {
  return load_model(with_point(document_, {{question_.key, number_node(x, question_.origin)}}),
                    options);
}

std::optional<Model> Prober::any_model(const SolveOptions& options) const {
  std::string fault;
  bool any_valid = false;
  for (const double share :
       {0.5, 1.0, 0.0, 0.25, 0.75, 0.1, 0.9, 1e-2, 1e-3, 1e-4, 1e-6, 1e-9, 1e-12, 1e-15, 1e-18}) {
    const double x = std::lerp(question_.low, question_.high, share);
    try {
      return model_at(question_.is_whole ? std::ceil(x) : x, options);
    } catch (const UnstableError&) {
      any_valid = true;
    } catch (const InputError& error) {
      if (fault.empty()) fault = error.what();
    }
  }
  if (!any_valid) throw InputError(fault);
  return std::nullopt;
}

Probe Prober::probe(double x, const SolveOptions& options, MethodRun& run) {
  options.check_time();
  options.report(fmt::format("{} at {} = {:.8g}", run.method, question_.key, x));
  Model model;
  try {
    model = model_at(x, options);
  } catch (const UnstableError& error) {
    return {x, Finding::unstable, error.what()};
  } catch (const InputError& error) {
    return {x, Finding::invalid, error.what()};
  }
  if (model.routes.was_cut_short) throw options.lack_of_time();
  for (const FlowRoute& route : model.routes.flows) {
    if (route.is_admitted()) continue;
    return {x, Finding::unstable,
            fmt::format("flow '{}' is not admitted: {}", route.flow, route.fault)};
  }
  SolveOptions silent = options;
  silent.on_progress = nullptr;
  MethodRun here = runner_(select_methods(model, {run.method}, simulation_).front(), silent);
  run.seconds += here.seconds;
  run.solves = std::move(here.solves);
  for (const Row& row : here.rows) parts_by_measure_[row.measure].insert(row.of);
  Probe probe = read_probe(x, here.rows, question_.requirements);
  if (!probe.is_measured() || !probe.is_sure()) options.check_time();
  return probe;
}

void Prober::check_names() const {
  if (parts_by_measure_.empty()) return;
  Words measures;
  for (const auto& [measure, parts] : parts_by_measure_) measures.emplace_back(measure);
  for (const Requirement& requirement : question_.requirements) {
    const auto found = std::ranges::find_if(parts_by_measure_, [&](const auto& entry) {
      return same_keyword(entry.first, requirement.measure);
    });
    std::string fault;
    if (found == parts_by_measure_.end()) {
      fault = unknown_word("measure", requirement.measure, measures);
    } else if (requirement.of != "*" && !found->second.contains(requirement.of)) {
      fault = unknown_word("part", requirement.of, {found->second.begin(), found->second.end()});
    }
    if (!fault.empty()) throw InputError(fmt::format("--require {}: {}", requirement.text, fault));
  }
}

}  // namespace sojourn
