#include "generators/rt_nrt/call_phases.hpp"

namespace sojourn::rt_nrt {

CallPhases::Size CallPhases::size_of(const Cell& cell) {
  Size size{1, 0, 0};
  // Entry c counts the vectors of calls, of the classes so far, that fit c channels.
  std::vector<double> fitting(cell.rt_channels + 1, 1);
  for (const CallClass& calls : cell.rt) {
    for (std::size_t c = calls.channels; c < fitting.size(); ++c)
      fitting[c] += fitting[c - calls.channels];
    const auto [phases, moves] = CallSource::count_phases(calls, cell.rt_channels);
    size.phases *= phases;
    size.transitions += moves + 1;
    size.dimensions += 1 + (calls.overflow() != nullptr ? calls.room_in_a_small_cell() : 1);
  }
  size.phases *= fitting.back();
  return size;
}

CallPhases::CallPhases(const Cell& cell)
    : channels_(cell.rt_channels),
      classes_(std::make_shared<const Classes>(classes_of(cell))),
      space_(model_of(cell), {}) {}

CallPhases::Classes CallPhases::classes_of(const Cell& cell) {
  Classes classes;
  for (const CallClass& calls : cell.rt)
    classes.push_back({calls.channels, calls.mean_holding, CallSource(calls, cell.rt_channels)});
  return classes;
}

EventModel CallPhases::model_of(const Cell& cell) const {
  using State = EventModel::State;
  const Classes& classes = *classes_;
  EventModel model{.constraints = {{.limit = channels_}}, .fills_domain = true};
  std::vector<std::size_t> all_calls;
  for (std::size_t k = 0; k < classes.size(); ++k) {
    all_calls.push_back(
        model.add_variable("calls_" + cell.rt[k].name, channels_ / classes[k].channels));
    model.constraints.front().terms.push_back({k, classes[k].channels});
  }
  for (std::size_t k = classes.size(); k-- > 0;)
    model.add_variable("phase_" + cell.rt[k].name, classes[k].source.phases() - 1);
  for (std::size_t k = 0; k < classes.size(); ++k) {
    // The values are the class's calls, the phase of its source, and the calls of all classes.
    const auto update = [all = classes_, k, channels = channels_](State& values,
                                                                  const EventModel::Move& move) {
      const Class& own = (*all)[k];
      std::uint32_t free = channels;
      for (std::size_t j = 0; j < all->size(); ++j) free -= values[2 + j] * (*all)[j].channels;
      const std::uint32_t held = values[0]--;
      move(values, held / own.mean_holding);
      for (const CallSource::Move& step : own.source.moves(values[1])) {
        values[0] = held;
        values[1] = step.target;
        const std::uint32_t room = step.brings_calls ? free / own.channels : 0;
        if (room == 0) move(values, step.rate);
        for (std::uint32_t size = 1; size <= own.source.largest_batch(room); ++size) {
          ++values[0];
          move(values, step.rate * own.source.probability_of_admitting(size, room));
        }
      }
    };
    model.events.push_back(
        {"calls_" + cell.rt[k].name, {}, {k, phase_variable(k)}, all_calls, update});
    for (const std::size_t v : {k, phase_variable(k)}) {
      model.columns.push_back(
          {model.variables[v].name, [v](const State& state) { return state[v]; }});
    }
  }
  return model;
}

Lattice CallPhases::lattice(std::size_t begin, std::size_t end) const {
  Lattice lattice;
  for (const Class& own : *classes_) lattice.dimensions += 1 + own.source.lattice().dimensions;
  lattice.coordinates.reserve((end - begin) * lattice.dimensions);
  for (std::size_t phase = begin; phase < end; ++phase) {
    const EventModel::State values = state(phase);
    for (std::size_t k = 0; k < classes_->size(); ++k) {
      lattice.coordinates.push_back(values[k]);
      const auto point = (*classes_)[k].source.lattice().point(values[phase_variable(k)]);
      lattice.coordinates.insert(lattice.coordinates.end(), point.begin(), point.end());
    }
  }
  return lattice;
}

std::uint32_t CallPhases::used_channels(const EventModel::State& state) const {
  std::uint32_t used = 0;
  for (std::size_t k = 0; k < classes_->size(); ++k) used += state[k] * (*classes_)[k].channels;
  return used;
}

double CallPhases::offered_batches(const EventModel::State& state, std::size_t k) const {
  return (*classes_)[k].source.batch_rate(state[phase_variable(k)]);
}

double CallPhases::lost_batches(const EventModel::State& state, std::size_t k) const {
  const Class& own = (*classes_)[k];
  return offered_batches(state, k) *
         own.source.share_lost((channels_ - used_channels(state)) / own.channels);
}

}  // namespace sojourn::rt_nrt
