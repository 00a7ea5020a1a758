// Runs a model's methods at chosen values of the key that is being sized.
#pragma once

#include <optional>

#include "study/run/methods.hpp"
#include "study/sizing/probe.hpp"

namespace sojourn {

class Prober {
 public:
  /// The references must outlive it.
  Prober(const ModelSource& source, const Point& point, const SizingQuestion& question,
         SimulationOptions simulation, const MethodRunner& runner);

  /// The model at a value at which it is valid and stable. If there is none, it is empty or throws
  /// InputError, as the values were unstable or all invalid.
  std::optional<Model> any_model(const SolveOptions& options) const;

  /// Adds its time to `run`, and leaves its solves there. Throws LimitError.
  Probe probe(double x, const SolveOptions& options, MethodRun& run);

  /// Throws InputError if methods have run, and none had a row that some requirement is about.
  void check_names() const;

 private:
  Model model_at(double x, const SolveOptions& options) const;

  const ModelSource& source_;
  const Point& point_;
  const SizingQuestion& question_;
  SimulationOptions simulation_;
  const MethodRunner& runner_;
  RowNames seen_;
};

}  // namespace sojourn
