#include "approximations/qos_be/fixed_point.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "engine/core/parallel.hpp"
#include "engine/core/solve_summary.hpp"

namespace sojourn::qos_be {
namespace {

constexpr double wanted_change = 1e-12;

std::size_t position_of(const LinkTraffic& link, std::uint32_t units) {
  return std::ranges::lower_bound(link.streams, units, {}, &CallStream::units) -
         link.streams.begin();
}

std::vector<LinkTraffic> idle_links(const Network& network) {
  std::vector<std::set<std::uint32_t>> sizes(network.links.size());
  for (const Flow& flow : network.flows) {
    for (const std::size_t link : flow.route) sizes[link].insert(flow.units);
  }
  std::vector<LinkTraffic> links(network.links.size());
  for (std::size_t j = 0; j < links.size(); ++j) {
    links[j].capacity = network.links[j].capacity;
    for (const std::uint32_t units : sizes[j]) links[j].streams.push_back({.units = units});
  }
  return links;
}

/// Small networks can afford the many rounds that nearly equal links in overload need.
std::size_t most_rounds(const Network& network, const std::vector<LinkTraffic>& links) {
  std::size_t steps_in_a_round = 1;
  for (const LinkTraffic& link : links) steps_in_a_round += link.capacity * link.streams.size();
  for (const Flow& flow : network.flows) steps_in_a_round += 8 * flow.route.size();
  return std::clamp<std::size_t>(5'000'000'000 / steps_in_a_round, 1000, 200'000);
}

/// Works on 1 - L, which is all that the loads depend on. L itself is always taken afresh from the
/// loads, so it is right in relative terms however small it is.
class Iteration {
 public:
  Iteration(const Network& network, std::vector<LinkTraffic>& links)
      : network_(network), links_(links) {
    for (const LinkTraffic& link : links) guesses_.emplace_back(link.streams.size());
  }

  /// Returns the largest relative change that the equations asked for.
  double round() {
    for (LinkTraffic& link : links_) {
      for (CallStream& stream : link.streams) stream.load = stream.arrival_rate = 0;
    }
    for (const Flow& flow : network_.flows) offer(flow);
    for_each_block(links_.size(), 16, [&](std::size_t begin, std::size_t end) {
      for (std::size_t j = begin; j < end; ++j) links_[j].update_blocking();
    });
    return move_guesses();
  }

 private:
  struct Guess {
    double admitted = 1;
    double last_change = 0;
  };

  /// Multiplies from both ends of the route, for a link's own factor may be 0.
  void offer(const Flow& flow) {
    thinned_.assign(1, flow.offered_load());
    for (const std::size_t link : flow.route) {
      const Guess& guess = guesses_[link][position_of(links_[link], flow.units)];
      thinned_.push_back(thinned_.back() * guess.admitted);
    }
    double admitted_later = 1;
    for (std::size_t hop = flow.route.size(); hop-- > 0;) {
      const std::size_t link = flow.route[hop];
      const std::size_t position = position_of(links_[link], flow.units);
      const double load = thinned_[hop] * admitted_later;
      links_[link].streams[position].load += load;
      links_[link].streams[position].arrival_rate += load * flow.service_rate;
      admitted_later *= guesses_[link][position].admitted;
    }
  }

  double move_guesses() {
    double largest_change = 0;
    double agreement = 0;
    for (std::size_t j = 0; j < links_.size(); ++j) {
      for (std::size_t s = 0; s < guesses_[j].size(); ++s) {
        const CallStream& stream = links_[j].streams[s];
        Guess& guess = guesses_[j][s];
        // A call that cannot fit is refused whatever the loads, so there is nothing to damp.
        const double step = stream.units > links_[j].capacity ? 1 : step_;
        const double difference = stream.admitted - guess.admitted;
        const double change = difference / std::max({stream.admitted, guess.admitted, negligible});
        largest_change = std::max(largest_change, std::abs(change));
        agreement += change * guess.last_change;
        guess = {guess.admitted + step * difference, change};
      }
    }
    damp_if_swinging(largest_change, agreement < 0);
    return largest_change;
  }

  /// On long overloaded routes a step of 1/2 overshoots for ever. A shorter one has the same
  /// fixed points.
  void damp_if_swinging(double change, bool turned_back) {
    constexpr int rounds_between_checks = 40;
    turns_ += turned_back ? 1 : 0;
    least_change_ = std::min(least_change_, change);
    if (++rounds_ % rounds_between_checks != 0) return;
    if (turns_ > rounds_between_checks / 8 && least_change_ > earlier_least_change_ / 2) step_ /= 2;
    earlier_least_change_ = std::exchange(least_change_, 1);
    turns_ = 0;
  }

  const Network& network_;
  std::vector<LinkTraffic>& links_;
  std::vector<std::vector<Guess>> guesses_;
  /// A flow's load after each hop of its route.
  std::vector<double> thinned_;
  double step_ = 0.5;
  int rounds_ = 0;
  int turns_ = 0;
  double least_change_ = 1;
  double earlier_least_change_ = 2;
};

std::string iterate(const Network& network, std::vector<LinkTraffic>& links,
                    const SolveOptions& options) {
  const std::size_t rounds = most_rounds(network, links);
  Iteration iteration(network, links);
  double change = 1;
  for (std::size_t round = 1; round <= rounds; ++round) {
    if (options.out_of_time()) return "the time limit passed in the reduced-load iteration";
    change = iteration.round();
    if (change <= wanted_change) return "";
    if (round % 16 == 0) options.report(fmt::format("round {}, change {:.1e}", round, change));
  }
  return fmt::format("the reduced-load iteration still changed by {:.1e} after {} rounds", change,
                     rounds);
}

}  // namespace

const CallStream& FixedPoint::stream_of(const Flow& flow, std::size_t link) const {
  return links[link].streams[position_of(links[link], flow.units)];
}

FixedPoint solve_fixed_point(const Network& network, const SolveOptions& options) {
  FixedPoint point{.links = idle_links(network)};
  point.failure = iterate(network, point.links, options);
  return point;
}

}  // namespace sojourn::qos_be
