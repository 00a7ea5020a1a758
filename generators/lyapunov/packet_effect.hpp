// The effect of one more packet on all later waits at a server with several queues, from the time
// that they take to drain. docs/truncation.md derives it, and says which step is unproved.
#pragma once

#include <optional>
#include <vector>

#include "generators/lyapunov/single_server.hpp"

namespace sojourn {

/// What the server has before it. Every function of it is linear, so it may as well be a weighted
/// sum over states.
struct Backlog {
  explicit Backlog(std::size_t queues) : packets(queues) {}

  /// The sum of the weights.
  double weight = 0;
  /// For each queue, the packets that wait and those that its arrival phase promises.
  std::vector<double> packets;
  /// The mean time that the service or switch-over under way has left.
  double residual_time = 0;

  void add(const Backlog& other, double factor);
};

class PacketEffect {
 public:
  /// Under 1-limited service a `saturated` queue counts as never empty. Its service is then a part
  /// of every cycle, however many packets it holds.
  explicit PacketEffect(const SingleServer& server, std::optional<std::size_t> saturated = {});

  bool is_saturated(std::size_t queue) const { return queue == saturated_; }
  /// The queue's packets are taken to come at this rate, and to promise these offsets. That is
  /// their peak rate, with no offsets, if the server keeps up with it well enough.
  const GainBound& arrivals(std::size_t queue) const { return queues_[queue].arrivals; }
  /// For each phase, the packets that it promises beyond their mean rate.
  const std::vector<double>& beyond_the_mean(std::size_t queue) const {
    return queues_[queue].beyond_the_mean;
  }

  /// By how much all the waits at `queue` grow in sum if one more packet joins the queue `joined`.
  double added_wait(std::size_t queue, std::size_t joined, const Backlog& backlog) const;
  /// By how many the services at `queue` grow then, within a given number of cycles.
  double added_services(std::size_t queue, std::size_t joined) const;

 private:
  struct Queue {
    TimeMoments service;
    GainBound arrivals;
    std::vector<double> beyond_the_mean;
  };

  double load() const;
  /// The time for which one more packet holds the server up, with all that arrive meanwhile.
  double delay_by(std::size_t joined) const { return queues_[joined].service.mean / idle_; }
  /// Until the server next leaves the queue empty.
  double drain_time(std::size_t queue, const Backlog& backlog) const;

  std::vector<Queue> queues_;
  std::optional<std::size_t> saturated_;
  bool is_one_limited_;
  double idle_ = 0;
  /// The mean switch-overs of a cycle, and 1 less the load. A saturated queue counts in the first.
  double switching_;
  double slack_ = 0;
  /// What later packets find of services, switch-overs and bursts that begin after the backlog.
  double usual_work_;
};

}  // namespace sojourn
