#include "generators/rt_nrt/call_phases.hpp"

namespace sojourn::rt_nrt {
namespace {

/// Turns the numbers of vectors that fit 0, 1, ... channels into those with one more class.
std::vector<double> with_class(std::vector<double> fitting, std::uint32_t channels) {
  for (std::size_t c = channels; c < fitting.size(); ++c) fitting[c] += fitting[c - channels];
  return fitting;
}

}  // namespace

CallPhases::Size CallPhases::size_of(const Cell& cell) {
  Size size{1, 0, 0};
  std::vector<double> fitting(cell.rt_channels + 1, 1);
  for (const CallClass& calls : cell.rt) {
    fitting = with_class(std::move(fitting), calls.channels);
    const auto [phases, moves] = CallSource::count_phases(calls, cell.rt_channels);
    size.phases *= phases;
    size.transitions += moves + 1;
    size.dimensions += 1 + (calls.overflow() != nullptr ? calls.room_in_a_small_cell() : 1);
  }
  size.phases *= fitting.back();
  return size;
}

CallPhases::CallPhases(const Cell& cell) : channels_(cell.rt_channels) {
  for (const CallClass& calls : cell.rt) {
    classes_.push_back(
        {calls.channels, calls.mean_holding, CallSource(calls, channels_), source_phases_});
    source_phases_ *= classes_.back().source.phases();
  }
  fitting_.assign(classes_.size() + 1, std::vector<double>(channels_ + 1, 1));
  for (std::size_t k = classes_.size(); k-- > 0;) {
    fitting_[k] = with_class(fitting_[k + 1], classes_[k].channels);
  }
  list_vectors();
}

void CallPhases::list_vectors() {
  std::vector<std::uint32_t> vector(classes_.size());
  std::uint32_t used = 0;
  for (bool has_more = true; has_more;) {
    calls_.insert(calls_.end(), vector.begin(), vector.end());
    used_.push_back(used);
    has_more = false;
    for (std::size_t k = vector.size(); k-- > 0 && !has_more;) {
      has_more = used + classes_[k].channels <= channels_;
      used -= vector[k] * classes_[k].channels;
      vector[k] = has_more ? vector[k] + 1 : 0;
      used += vector[k] * classes_[k].channels;
    }
  }
}

std::size_t CallPhases::with_calls(std::size_t phase, std::size_t k, std::uint32_t count) const {
  double vectors_before = 0;
  std::uint32_t free = channels_;
  for (std::size_t j = 0; j < classes_.size(); ++j) {
    vectors_before += fitting_[j][free];
    free -= (j == k ? count : calls(phase, j)) * classes_[j].channels;
    vectors_before -= fitting_[j][free];
  }
  return static_cast<std::size_t>(vectors_before) * source_phases_ + phase % source_phases_;
}

void CallPhases::list_row(StateIndex phase, std::vector<Transition>& out) const {
  const auto add = [&](std::size_t target, double rate) {
    out.push_back({static_cast<StateIndex>(target), rate});
  };
  for (std::size_t k = 0; k < classes_.size(); ++k) {
    const Class& own = classes_[k];
    const std::uint32_t held = calls(phase, k);
    if (held > 0) add(with_calls(phase, k, held - 1), held / own.mean_holding);

    const std::size_t from = source_phase(phase, k);
    for (const CallSource::Move& move : own.source.moves(from)) {
      const std::size_t moved = phase - from * own.stride + move.target * own.stride;
      const std::uint32_t fitting = move.brings_calls ? room(phase, k) : 0;
      if (fitting == 0) add(moved, move.rate);
      for (std::uint32_t size = 1; size <= own.source.largest_batch(fitting); ++size) {
        add(with_calls(moved, k, held + size),
            move.rate * own.source.probability_of_admitting(size, fitting));
      }
    }
  }
}

Lattice CallPhases::lattice(std::size_t begin, std::size_t end) const {
  Lattice lattice;
  for (const Class& own : classes_) lattice.dimensions += 1 + own.source.lattice().dimensions;
  lattice.coordinates.reserve((end - begin) * lattice.dimensions);
  for (std::size_t phase = begin; phase < end; ++phase) {
    for (std::size_t k = 0; k < classes_.size(); ++k) {
      lattice.coordinates.push_back(calls(phase, k));
      const Lattice& source = classes_[k].source.lattice();
      for (std::size_t d = 0; d < source.dimensions; ++d) {
        lattice.coordinates.push_back(source.at(source_phase(phase, k), d));
      }
    }
  }
  return lattice;
}

double CallPhases::offered_batches(std::size_t phase, std::size_t k) const {
  return classes_[k].source.batch_rate(source_phase(phase, k));
}

double CallPhases::lost_batches(std::size_t phase, std::size_t k) const {
  return offered_batches(phase, k) * classes_[k].source.share_lost(room(phase, k));
}

}  // namespace sojourn::rt_nrt
