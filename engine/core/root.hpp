// Work that the first rank does for all. All ranks call these together.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "engine/core/communicator.hpp"
#include "engine/core/solve_summary.hpp"

namespace sojourn {

/// The first rank does the work, and what that throws is thrown on all.
inline void on_the_root(const Communicator& communicator, const std::function<void()>& work) {
  communicator.locally([&] {
    if (communicator.is_root()) work();
  });
}

/// The first rank is shown the values of all in their order, a small piece at a time, with the
/// number of the piece's first value. What `take` throws is thrown on all.
void show_in_turn(const Communicator& communicator, std::span<const double> own,
                  const std::function<void(std::size_t first, std::span<const double>)>& take);

/// The values of all ranks on the first, and nothing on the others.
template <class T>
std::vector<T> collect(const Communicator& communicator, std::vector<T> own) {
  std::vector<std::vector<T>> parcels(communicator.size());
  parcels.front() = std::move(own);
  std::vector<T> all;
  for (const std::vector<T>& part : communicator.exchange(std::move(parcels))) {
    all.insert(all.end(), part.begin(), part.end());
  }
  return all;
}

/// Gives every rank the summary that `rank` has, but for its time.
inline void share_summary(SolveSummary& summary, const Communicator& communicator,
                          std::size_t rank = 0) {
  summary.outcome = communicator.gather(summary.outcome)[rank];
  summary.states = communicator.gather(summary.states)[rank];
  summary.iterations = communicator.gather(summary.iterations)[rank];
  for (std::string* text : {&summary.method, &summary.choice, &summary.message}) {
    *text = communicator.text_of(rank, *text);
  }
}

}  // namespace sojourn
