// A model as the pipeline sees it, and the source that gives it at any values of its parameters.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/chain/event_model.hpp"
#include "simulation/statistics/options.hpp"
#include "study/core/results.hpp"

namespace sojourn {

inline constexpr std::string_view exact_name = "exact";
inline constexpr std::string_view simulation_name = "simulation";

/// A method, bound to one model's parameters.
struct Method {
  std::string name;
  Role role;
  std::function<MethodResult(const SolveOptions& options)> run;
  /// A method with side effects, such as writing a file, is never run again to time it.
  bool has_side_effects = false;
};

/// Builds the chain of the whole model, or of the named part, for export.
using ChainBuilder =
    std::function<EventModel(const std::optional<std::string>& of, const SolveOptions& options)>;

struct Model {
  /// The name of the model's kind, such as "polling".
  std::string name;
  /// Baselines come first, the most trusted one at the front.
  std::vector<Method> methods;
  /// The method `simulation`, if there is one. It stands in where `exact` exceeds the limits.
  std::function<MethodResult(const SimulationOptions& simulation, const SolveOptions& options)>
      simulate;
  /// These describe what is doubtful about the input, but is no reason to refuse it.
  std::vector<std::string> warnings;
  /// This is empty if the model is no CTMC, and `why_no_chain` then gives the reason.
  ChainBuilder describe_chain;
  std::string why_no_chain = "its baseline is not a continuous-time Markov chain";
  /// The measures for which `exact` may have no row, so that the simulation is their baseline.
  std::vector<std::string> simulated_measures;
  /// The routes that were found while the model was loaded.
  Routes routes;
  ModelViews views;
  /// If this is false, each rank of a back end solves the whole model by itself.
  bool can_be_distributed = true;
  /// This optional step amends the results with what the model has learnt from its solves.
  std::function<void(Results& results)> conclude;
};

enum class ParameterType { real, integer };

/// The size of a model's description, which counts against the memory limit.
struct ModelSize {
  double bytes = 0;
  /// The number of parts, such as links and flows, each of which has rows in the results.
  std::size_t parts = 0;
};

/// An input of a study: typed parameters, and the model at given values of them. Sweeps, sizing,
/// comparisons and export know nothing else of the input. The functions may be called from several
/// threads at once.
class ModelSource {
 public:
  virtual ~ModelSource() = default;

  /// The name of the model's kind, which the results give as `model`.
  virtual std::string name() const = 0;
  virtual ModelSize size() const = 0;
  /// The type of a numeric parameter. The key is written as for `--set`.
  virtual ParameterType type_of(std::string_view key) const = 0;
  /// The values of all parameters at a point. Throws InputError for a key that leads nowhere.
  virtual Node parameters_at(const Point& point) const = 0;
  /// Builds the model and checks its stability, which may take a solve. Throws InputError with the
  /// place and the cause, which for an unstable model is an UnstableError.
  virtual Model model_at(const Point& point, const SolveOptions& options) const = 0;
  /// Tells a checkpoint which model it is for. Throws InputError if its file is another model's.
  virtual void identify(Checkpoint& checkpoint) const = 0;

  /// These warnings say what had to be guessed in order to read the input.
  std::vector<std::string> warnings;
  /// The sweep that the input itself asks for, not yet checked.
  std::optional<Node> sweep_table;
};

}  // namespace sojourn
