// What the rest of a study knows of a model, whichever it is.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/chain/event_model.hpp"
#include "engine/core/solve_options.hpp"
#include "models/method_result.hpp"
#include "simulation/options.hpp"
#include "study/input/document.hpp"
#include "study/report/views.hpp"
#include "study/routes.hpp"

namespace sojourn {

inline constexpr std::string_view simulation_name = "simulation";

enum class Role {
  baseline,       ///< gives values with bounds, against which the others are scored
  approximation,  ///< gives bare values
};

/// A method, bound to one model's parameters.
struct Method {
  std::string name;
  Role role;
  std::function<MethodResult(const SolveOptions& options)> run;
};

struct Model {
  /// The value of the key `model`.
  std::string name;
  /// Baselines come first, the most trusted one at the front.
  std::vector<Method> methods;
  /// The method `simulation`, which stands in where `exact` is out of reach. It may be empty.
  std::function<MethodResult(const SimulationOptions& simulation, const SolveOptions& options)>
      simulate;
  /// What is doubtful about the input, but no reason to refuse it.
  std::vector<std::string> warnings;
  /// Gives the chain of the whole model, or of the named part. Empty if the baseline is no CTMC.
  std::function<EventModel(const std::optional<std::string>& of, const SolveOptions& options)>
      describe_chain;
  /// What the baseline is in that case.
  std::string why_no_chain = "its baseline is not a continuous-time Markov chain";
  /// The measures for which `exact` may have no row, so that the simulation is their baseline.
  std::vector<std::string> simulated_measures;
  /// Those that were found while the model was loaded.
  Routes routes;
  /// Its distributions and the state of its network.
  ModelViews views;
};

/// The value of the key `model`, in its own spelling. Throws InputError if it names no model.
std::string model_name(const Node& document);

/// Reads a model and checks its parameters and its stability, which may take a solve. Throws
/// InputError with the file, the line, the key and the cause; UnstableError is one kind.
Model load_model(const Node& document, const SolveOptions& options);

}  // namespace sojourn
