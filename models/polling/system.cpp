#include "models/polling/system.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "models/parameter_error.hpp"

namespace sojourn::polling {
namespace {

void check_stability(const System& system) {
  const double load = system.load();
  const auto place_of = [&](auto queue) {
    return path_to("queue", static_cast<std::size_t>(queue - system.queues.begin()), "arrivals");
  };
  if (!(load < full_load)) {
    const auto heaviest = std::ranges::max_element(system.queues, {}, &Queue::load);
    throw UnstableError(
        place_of(heaviest),
        fmt::format("the system is unstable: the total load must be below 1, but is {:.6g}, of "
                    "which queue '{}' brings {:.6g}",
                    load, heaviest->name, heaviest->load()));
  }
  if (system.discipline != Discipline::one_limited) return;
  const auto fastest = std::ranges::max_element(system.queues, {}, &Queue::rate);
  const double switching = system.switchover_mean();
  const double need = load + fastest->rate() * switching;
  if (need < full_load) return;
  throw UnstableError(
      place_of(fastest),
      fmt::format("queue '{}' is unstable under 1-limited service: the total load plus its arrival "
                  "rate times the switch-overs of a cycle must be below 1, but {:.6g} + {:.6g} * "
                  "{:.6g} = {:.6g}",
                  fastest->name, load, fastest->rate(), switching, need));
}

}  // namespace

double System::load() const {
  long double sum = 0;
  for (const Queue& queue : queues) sum += queue.load();
  return static_cast<double>(sum);
}

double System::switchover_mean() const {
  long double sum = 0;
  for (const Queue& queue : queues) sum += traffic::mean_of(queue.switchover);
  return static_cast<double>(sum);
}

bool System::has_poisson_input() const {
  return std::ranges::all_of(
      queues, [](const Queue& queue) { return traffic::is_poisson(queue.arrivals); });
}

void check_parameters(const System& system) {
  if (system.queues.empty()) throw ParameterError({"queue"}, "there must be at least one queue");
  for (std::size_t i = 0; i < system.queues.size(); ++i) {
    const Queue& queue = system.queues[i];
    traffic::check_arrivals(queue.arrivals, path_to("queue", i, "arrivals"));
    traffic::check_duration(queue.service, path_to("queue", i, "service"));
    traffic::check_duration(queue.switchover, path_to("queue", i, "switchover"));
    if (traffic::mean_of(queue.service) == 0) {
      throw ParameterError(path_to("queue", i, "service"), "must have a mean above 0");
    }
  }
  if (system.switchover_mean() == 0) {
    throw ParameterError(path_to("queue", 0, "switchover"),
                         "at least one queue must have a switch-over time above 0");
  }
  check_stability(system);
}

}  // namespace sojourn::polling
