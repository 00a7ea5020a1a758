#include "simulation/statistics/replications.hpp"

#include <algorithm>
#include <atomic>
#include <functional>

#include "engine/core/parallel.hpp"

namespace sojourn::simulation {
namespace {

constexpr std::size_t most_batches = 2 * Replications::least_batches;

void add_to(double* sums, const double* terms, std::size_t size) {
  std::transform(sums, sums + size, terms, sums, std::plus<>{});
}

/// Returns at least `events`, and enough to outweigh the handling of the tallies.
std::uint64_t least_events(const System& system, double events) {
  const double for_tallies = 200 * static_cast<double>(system.tallies) / system.event_cost;
  return static_cast<std::uint64_t>(std::max({1.0, events, for_tallies}));
}

}  // namespace

Replications::Replications(System system, StreamKey key)
    : system_(std::move(system)), key_(key), batch_events_(least_events(system_, 256)) {}

bool Replications::grow(const SolveOptions& options) {
  runs_.resize(runs);
  tallies_.resize(runs * most_batches * system_.tallies);
  const std::size_t end = batches_ + batches_to_add();
  std::atomic<bool> late = false;
  for_each_task(runs, [&](std::size_t run) {
    // The run is made here, so that runs on different threads do not share cache lines.
    if (!runs_[run]) runs_[run] = system_.start(key_.child(run));
    for (std::size_t number = batches_; number < end && !late; ++number) {
      if (!fill(run, number, options)) late = true;
    }
  });
  if (late) return false;
  batches_ = end;
  if (batches_ == most_batches) join_neighbours();
  candidates_ = {sum_from(batches_ / 8), sum_from(batches_ / 4), sum_from(batches_ / 2)};
  return true;
}

const double* Replications::batch(std::size_t run, std::size_t number) const {
  return &tallies_[offset(run, number)];
}

double Replications::events() const { return static_cast<double>(runs * batches_ * batch_events_); }

double Replications::next_events() const {
  return static_cast<double>(runs * batches_to_add() * batch_events_);
}

double Replications::bytes() const {
  constexpr std::size_t sums = 8;
  constexpr double stream = 4500;
  return runs * (system_.bytes + stream +
                 static_cast<double>((most_batches + sums) * system_.tallies * sizeof(double)));
}

std::size_t Replications::offset(std::size_t run, std::size_t number) const {
  return (run * most_batches + number) * system_.tallies;
}

bool Replications::fill(std::size_t run, std::size_t number, const SolveOptions& options) {
  // Pieces of a few milliseconds keep the deadline, and keep tiny terms out of large sums.
  const std::uint64_t piece = least_events(system_, 4e6 / system_.event_cost);
  double* const sums = &tallies_[offset(run, number)];
  std::fill_n(sums, system_.tallies, 0);
  std::vector<double> seen;
  for (std::uint64_t done = 0; done < batch_events_; done += piece) {
    if (options.out_of_time()) return false;
    seen.assign(system_.tallies, 0);
    runs_[run](std::min(piece, batch_events_ - done), seen);
    add_to(sums, seen.data(), system_.tallies);
  }
  return true;
}

void Replications::join_neighbours() {
  for (std::size_t run = 0; run < runs; ++run) {
    for (std::size_t number = 0; number < least_batches; ++number) {
      const double* const first = batch(run, 2 * number);
      std::transform(first, first + system_.tallies, batch(run, 2 * number + 1),
                     &tallies_[offset(run, number)], std::plus<>{});
    }
  }
  batches_ = least_batches;
  batch_events_ *= 2;
}

Replications::Kept Replications::sum_from(std::size_t first) const {
  const std::size_t size = system_.tallies;
  Kept kept{first, std::vector<double>(runs * size), std::vector<double>(size)};
  for (std::size_t run = 0; run < runs; ++run) {
    double* const sums = &kept.of_runs[run * size];
    for (std::size_t number = first; number < batches_; ++number) {
      add_to(sums, batch(run, number), size);
    }
    add_to(kept.of_all.data(), sums, size);
  }
  return kept;
}

}  // namespace sojourn::simulation
