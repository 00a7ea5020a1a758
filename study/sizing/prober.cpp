#include "study/sizing/prober.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "models/parameter_error.hpp"

namespace sojourn {

Prober::Prober(const ModelSource& source, const Point& point, const SizingQuestion& question,
               SimulationOptions simulation, const MethodRunner& runner)
    : source_(source),
      point_(point),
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
  Point point = point_;
  point.push_back({question_.key, number_node(x, question_.origin)});
  return source_.model_at(point, options);
}

std::optional<Model> Prober::any_model(const SolveOptions& options) const {
  std::string fault;
  bool any_valid = false;
  for (const double share :
       {0.5, 1.0, 0.0, 0.25, 0.75, 0.1, 0.9, 1e-2, 1e-3, 1e-4, 1e-6, 1e-9, 1e-12, 1e-15, 1e-18}) {
    const double x = std::lerp(question_.low, question_.high, share);
    try {
      return model_at(question_.is_integer ? std::ceil(x) : x, options);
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
  if (!model.routes.stop_reason.empty()) throw options.lack_of_time();
  for (const FlowRoute& route : model.routes.flows) {
    if (route.is_admitted()) continue;
    return {x, Finding::unstable,
            fmt::format("flow '{}' is not admitted: {}", route.flow, route.fault)};
  }
  SolveOptions silent = options;
  silent.on_progress = nullptr;
  MethodRun here = runner_(select_methods(model, {{run.method}, {}, simulation_}).front(), silent);
  run.seconds += here.seconds;
  run.solves = std::move(here.solves);
  seen_.add(here);
  Probe probe = read_probe(x, here.rows, question_.requirements);
  if (!probe.is_measured() || !probe.is_sure()) options.check_time();
  return probe;
}

void Prober::check_names() const {
  if (seen_.empty()) return;
  for (const auto& [text, measure, of, is_upper, limit] : question_.requirements) {
    try {
      seen_.check(measure, of == "*" ? std::nullopt : std::optional(of));
    } catch (const InputError& error) {
      throw InputError(fmt::format("--require {}: {}", text, error.what()));
    }
  }
}

}  // namespace sojourn
