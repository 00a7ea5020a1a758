#include "generators/tandem/path_model.hpp"

#include <memory>

#include "generators/arrival_moves.hpp"
#include "models/tandem/path.hpp"

namespace sojourn::tandem {

PathModel::PathModel(const Input& input, std::size_t queues, double service_rate)
    : queues_(queues),
      arrival_rate_(input.rate),
      service_rate_(service_rate),
      singles_(input.map),
      phases_(phases_for(input)) {
  const traffic::BatchMap& map = input.map;
  const std::size_t size = map.phases();
  const double feeding_rate = static_cast<double>(queues) * service_rate;
  const double clock_weight = map.has_batches() ? 1 + input.rate / feeding_rate : 1;
  if (map.has_batches())
    singles_ = {traffic::zero_matrix(2 * size), traffic::zero_matrix(2 * size)};
  for (std::size_t i = 0; i < size; ++i) {
    phases_[i] = {.clock_weight = clock_weight, .wait = static_cast<double>(input.waits[i])};
    if (!map.has_batches()) continue;
    std::ranges::copy(map.d1[i], std::ranges::copy(map.d0[i], singles_.d0[i].begin()).out);
    singles_.d1[size + i][i] = feeding_rate * map.last;
    singles_.d1[size + i][size + i] = feeding_rate * map.more;
  }
  for (std::size_t i = 0; i < phases(); ++i) {
    const long double rate = std::accumulate(singles_.d1[i].begin(), singles_.d1[i].end(), 0.0L);
    phases_[i].arrival_weight = static_cast<double>(rate * clock_weight / input.rate);
  }
}

double PathModel::states(const Input& input, std::size_t queues, double truncation) {
  double count = 1;
  for (std::size_t j = 1; j <= queues && count < countless; ++j)
    count = count * (truncation + static_cast<double>(j)) / static_cast<double>(j);
  return std::min(count, countless) * static_cast<double>(phases_for(input));
}

EventModel PathModel::draining_from(std::size_t packets) const {
  EventModel model{.fills_domain = true};
  const auto serve = [rate = service_rate_](State& values, const EventModel::Move& move) {
    if (values[0]-- > (values.size() > 1 ? values[1] : 0)) move(values, rate);
  };
  for (std::size_t v = 0; v < queues_; ++v) {
    const std::string name = queue_name(queues_ - 1 - v);
    model.add_variable("packets_up_to_" + name, packets);
    model.events.push_back({"service_" + name, {}, {v}, {}, serve});
    if (v + 1 == queues_) continue;
    model.events.back().reads = {v + 1};
    model.constraints.push_back({{{v + 1, 1}, {v, -1}}, 0});
  }
  return model;
}

EventModel PathModel::at(std::size_t truncation) const {
  const auto self = std::make_shared<const PathModel>(*this);
  EventModel model = draining_from(truncation);
  const std::size_t phase = model.add_variable("phase", phases() - 1);
  if (phases_.back().clock_weight == 0) {
    const auto takes_time = [self](std::uint32_t value) {
      return self->phases_[value].clock_weight > 0;
    };
    for (EventModel::Event& service : model.events) service.guard = {{phase, takes_time}};
  }
  model.add_general_event("arrival", [truncation, arrivals = ArrivalMoves(singles_)](
                                         State& values, const EventModel::Move& move) {
    arrivals.for_each_move(values.back(), [&](double rate, bool brings_packet) {
      const std::uint32_t joining = brings_packet && values.front() < truncation ? 1 : 0;
      for (std::size_t v = 0; v + 1 < values.size(); ++v) values[v] += joining;
      move(values, rate);
      for (std::size_t v = 0; v + 1 < values.size(); ++v) values[v] -= joining;
    });
  });

  // The delay follows from the total by Little's law.
  model.rewards.push_back({"delay_mean_path", [self](const State& state) {
                             return self->phases_[state.back()].clock_weight * state.front() /
                                    self->arrival_rate_;
                           }});
  model.columns.push_back({"phase", [](const State& state) { return state.back(); }});
  for (std::size_t queue = 0; queue < queues_; ++queue) {
    model.rewards.push_back({"departure_scv_" + queue_name(queue),
                             std::bind_front(&PathModel::scv_reward, self, queue)});
    model.columns.push_back({"packets_" + queue_name(queue), [self, queue](const State& state) {
                               return self->packets_in(state, queue);
                             }});
  }
  return model;
}

std::uint32_t PathModel::packets_in(const State& state, std::size_t queue) const {
  return state[queues_ - 1 - queue] - (queue == 0 ? 0 : state[queues_ - queue]);
}

double PathModel::scv_reward(std::size_t queue, const State& state) const {
  // From a random instant the next departure takes E[X²] / (2 E[X]) on average. It is that of the
  // nearest packet upstream, which has a clear way, or else of the next to arrive.
  std::size_t services = 1;
  while (services <= queue && packets_in(state, queue + 1 - services) == 0) ++services;
  const Phase& phase = phases_[state.back()];
  const double wait = state[queues_ - 1 - queue] == 0 ? phase.wait : 0;
  const double until_departure = wait + static_cast<double>(services) / service_rate_;
  return phase.clock_weight * (2 * arrival_rate_ * until_departure - 1);
}

}  // namespace sojourn::tandem
