// 1. Each flow in turn takes the route that is cheapest at the margin, for some rounds. A flow that
//    misses its delay target weighs more in the next round, as in a Lagrangian relaxation.
// 2. While targets are missed, the flows that delay the others most are taken out.
// 3. A few flows at a time are taken out and put in again, judged by the whole analysis (the ruin
//    and recreate of Schrimpf et al.). A large network gets only as much as a fixed cost allows.
#include "approximations/packet_network/routing/search.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "approximations/packet_network/routing/placement.hpp"

namespace sojourn::packet_network {
namespace {

using Flows = std::vector<std::size_t>;

/// Each stage may spend this much of `Placement::work`, which is about a second.
constexpr double stage_work = 2e7;

class RouteSearch {
 public:
  RouteSearch(const Network& network, const Topology& topology, const SolveOptions& options)
      : topology_(topology), options_(options), placement_(network, topology) {
    routing_.flows.resize(network.flows.size());
  }

  Routing run() {
    list_open_flows();
    if (!open_.empty()) {
      start_by_prices();
      admit_more();
      refine();
      admit_more();
    }
    describe_flows();
    return std::move(routing_);
  }

 private:
  struct Snapshot {
    Score score;
    /// These are the routes of the open flows.
    std::vector<Route> routes;
  };

  bool is_late() {
    routing_.was_cut_short = routing_.was_cut_short || options_.out_of_time();
    return routing_.was_cut_short;
  }

  bool is_placed(std::size_t f) const { return !placement_.route_of(f).empty(); }

  Snapshot snapshot(const Score& score) const {
    Snapshot taken{score};
    for (const std::size_t f : open_) taken.routes.push_back(placement_.route_of(f));
    return taken;
  }

  void restore(const Snapshot& taken) {
    for (std::size_t k = 0; k < open_.size(); ++k) {
      if (placement_.route_of(open_[k]) == taken.routes[k]) continue;
      placement_.take_out(open_[k]);
      placement_.put_back(open_[k], taken.routes[k]);
    }
  }

  /// Leaves out those that even an empty network could not carry.
  void list_open_flows() {
    for (std::size_t f = 0; f < routing_.flows.size(); ++f) {
      if (is_placed(f)) continue;
      std::string& fault = routing_.flows[f].fault;
      if (topology_.demands[f].delay_target && !is_late()) {
        const double services = placement_.moments_of(f).length[0] *
                                time_of_a_bit(placement_.network(), placement_.fastest_route(f));
        const double target = topology_.demands[f].delay_target.value();
        if (services > target) {
          fault = fmt::format(
              "its services alone take {:.6g} on the fastest route, and its delay "
              "target is {:.6g}",
              services, target);
        }
      }
      if (fault.empty()) open_.push_back(f);
    }
  }

  /// Large flows first pack best. If some must stay out, small ones first may admit more.
  void start_by_prices() {
    Flows order = open_;
    std::ranges::stable_sort(order, std::greater<>{},
                             [&](std::size_t f) { return placement_.moments_of(f).bit_rate(); });
    const Snapshot large_first = settle(order);
    const std::size_t left_out = std::ranges::count_if(large_first.routes, &Route::empty);
    const std::size_t bearable = placement_.work() > stage_work ? open_.size() / 20 : 0;
    if (left_out <= bearable || is_late()) return;
    for (const std::size_t f : open_) placement_.take_out(f);
    std::ranges::reverse(order);
    if (large_first.score < settle(order).score) restore(large_first);
  }

  Snapshot settle(const Flows& order) {
    constexpr int most_rounds = 12;
    const double limit = placement_.work() + 2 * stage_work;
    std::optional<Snapshot> best;
    Flows stressed;
    for (int round = 1; round <= most_rounds; ++round) {
      options_.report(fmt::format("routing {} flows, round {}", order.size(), round));
      reroute(order);
      const Review review = placement_.review();
      placement_.prices().calibrate(review.stations);
      Score wanted = review.score;
      wanted.mean_delay *= 1.001;
      const bool has_gained = !best || wanted < best->score;
      if (!best || cost_of(review.score) < cost_of(best->score)) best = snapshot(review.score);
      if ((!has_gained && review.late_flows.empty()) || placement_.work() > limit || is_late())
        break;
      for (const std::size_t f : review.late_flows) {
        placement_.prices().stress(f, placement_.route_of(f), 4);
        stressed.push_back(f);
      }
    }
    for (const std::size_t f : stressed)
      placement_.prices().stress(f, placement_.route_of(f), 0.25);
    restore(best.value());
    return snapshot(shed_until_on_time());
  }

  /// Each late flow will cost about one that is left out.
  static Score cost_of(const Score& score) {
    return {0, score.late_flows + score.flows_left_out, score.mean_delay};
  }

  void reroute(const Flows& order) {
    for (const std::size_t f : order) {
      if (is_late()) return;
      Route before = placement_.take_out(f);
      if (!placement_.place(f, placement_.cheapest_route(f))) {
        placement_.put_back(f, std::move(before));
      }
    }
  }

  /// Estimates for each flow the number of late flows that would be on time without it.
  std::vector<double> blame_of_flows(const Review& review) {
    const Prices& prices = placement_.prices();
    std::vector<double> blame(review.delays.size());
    std::vector<double> loads(review.stations.size());
    std::vector<double> pressures(review.stations.size());
    for (std::size_t j = 0; j < loads.size(); ++j) {
      loads[prices.server_of(j)] += review.stations[j].moments.load();
    }
    for (const std::size_t f : review.late_flows) {
      blame[f] = 2 - topology_.demands[f].delay_target.value() / review.delays[f];
      for (const std::size_t j : placement_.route_of(f)) {
        pressures[prices.server_of(j)] += review.stations[j].wait / review.delays[f];
      }
    }
    for (const std::size_t f : open_) {
      for (const std::size_t j : placement_.route_of(f)) {
        const double load =
            placement_.moments_of(f).bit_rate() / placement_.network().stations[j].bit_rate;
        blame[f] += pressures[prices.server_of(j)] * load / loads[prices.server_of(j)];
      }
    }
    return blame;
  }

  Score shed_until_on_time() {
    for (std::size_t round = 0;; ++round) {
      const Review review = placement_.review();
      if (review.late_flows.empty()) return review.score;
      const std::vector<double> blame = blame_of_flows(review);
      Flows placed = open_;
      std::erase_if(placed, [&](std::size_t f) { return !is_placed(f); });
      std::ranges::stable_sort(placed, std::greater<>{}, [&](std::size_t f) { return blame[f]; });
      const std::size_t count = is_late() ? 1 + placed.size() / 3
                                          : 1 + std::max(review.late_flows.size() / 32, round / 32);
      placed.resize(std::min(count, placed.size()));
      for (const std::size_t f : placed) placement_.take_out(f);
    }
  }

  /// Puts a flow on the best of a few routes that keep every target, if there is one.
  bool insert(std::size_t f, bool tries_cheapest, int others) {
    std::vector<Route> routes;
    if (tries_cheapest) routes.push_back(placement_.cheapest_route(f));
    if (tries_cheapest && topology_.demands[f].delay_target) {
      routes.push_back(placement_.fastest_route(f));
    }
    for (; others > 0; --others) routes.push_back(placement_.another_route(f, random_));
    std::ranges::sort(routes);
    routes.erase(std::unique(routes.begin(), routes.end()), routes.end());
    Score least{.late_flows = 1};
    Route best;
    for (const Route& route : routes) {
      if (!placement_.place(f, route)) continue;
      const Score score = placement_.review().score;
      placement_.take_out(f);
      if (score.late_flows > 0 || least <= score) continue;
      least = score;
      best = route;
    }
    return placement_.place(f, best);
  }

  void admit_more() {
    const double limit = placement_.work() + stage_work;
    Flows left_out = open_;
    std::erase_if(left_out, [&](std::size_t f) { return is_placed(f); });
    std::ranges::stable_sort(left_out, {},
                             [&](std::size_t f) { return placement_.moments_of(f).bit_rate(); });
    for (const std::size_t f : left_out) {
      if (placement_.work() > limit || is_late()) return;
      insert(f, true, 2);
    }
  }

  /// A few flows in random order, mostly such as compete for a server.
  Flows pick_flows() {
    const auto any = [&] { return open_[random_() % open_.size()]; };
    const auto same_server = [&](std::size_t i, std::size_t j) {
      return placement_.prices().server_of(i) == placement_.prices().server_of(j);
    };
    Flows picked{any()};
    const Route near = placement_.another_route(picked.front(), random_);
    const auto is_near = [&](std::size_t f) {
      const Route& route = placement_.route_of(f);
      return route.empty() || std::ranges::find_first_of(route, near, same_server) != route.end();
    };
    for (std::size_t more = random_() % 6; more > 0; --more) {
      std::size_t f = any();
      for (std::size_t tries = open_.size() / 8; tries > 0 && !is_near(f); --tries) f = any();
      if (std::ranges::find(picked, f) == picked.end()) picked.push_back(f);
    }
    return picked;
  }

  void refine() {
    const double limit = placement_.work() + stage_work;
    const std::size_t most_idle = 120 + 15 * open_.size();
    Snapshot best = snapshot(placement_.review().score);
    Snapshot current = best;
    options_.report("routing: refining");
    for (std::size_t idle = 0; idle < most_idle && placement_.work() < limit && !is_late();
         ++idle) {
      const Flows picked = pick_flows();
      for (const std::size_t f : picked) placement_.take_out(f);
      // After a long time without gain, all take random routes, and the search goes on from there.
      const bool starts_afresh = idle % (most_idle / 8) == most_idle / 8 - 1;
      for (const std::size_t f : picked) {
        // Half the time the first takes one, which the others must then make the best of.
        const bool is_forced = starts_afresh || (f == picked.front() && random_() % 2 == 0);
        if (!is_forced || !insert(f, false, 1)) insert(f, true, 2);
      }

      const Review review = placement_.review();
      // A little worse than the best is accepted too, to get out of a hollow.
      Score tolerated = best.score;
      tolerated.mean_delay *= 1 + 0.1 / static_cast<double>(open_.size());
      const bool is_accepted = starts_afresh ? review.late_flows.empty()
                                             : review.score <= std::max(tolerated, current.score);
      if (!is_accepted) {
        restore(current);
        continue;
      }
      current = snapshot(review.score);
      placement_.prices().calibrate(review.stations);
      if (!(current.score < best.score)) continue;
      best = current;
      idle = 0;
    }
    restore(best);
  }

  std::string late_flow_in(const Review& review) const {
    const std::size_t f = review.late_flows.front();
    return fmt::format("flow '{}' would have a mean delay of {:.6g}, above its target of {:.6g}",
                       placement_.network().flows[f].name, review.delays[f],
                       topology_.demands[f].delay_target.value());
  }

  /// It may turn out that nothing speaks against the flow, which is then placed.
  std::string why_left_out(std::size_t f, bool may_review) {
    if (is_late()) return options_.stop_reason() + " before a route was found";
    const Route fastest = placement_.fastest_route(f);
    if (fastest.empty()) {
      const Ends ends = topology_.demands[f].ends.value();
      return fmt::format("no links lead from '{}' to '{}'", topology_.nodes[ends.from],
                         topology_.nodes[ends.to]);
    }
    if (!placement_.place(f, placement_.cheapest_route(f)) && !placement_.place(f, fastest)) {
      return "no route with room was found; on the fastest, " + placement_.lack_of_room(f, fastest);
    }
    std::string why = "no route was found that keeps every delay target";
    if (may_review) {
      const Review review = placement_.review();
      if (review.late_flows.empty()) return "";
      why += "; on the most promising, " + late_flow_in(review);
    }
    placement_.take_out(f);
    return why;
  }

  void describe_flows() {
    const double limit = placement_.work() + stage_work / 4;
    for (const std::size_t f : open_) {
      if (!is_placed(f)) routing_.flows[f].fault = why_left_out(f, placement_.work() < limit);
    }
    const Review review = placement_.review();
    for (std::size_t f = 0; f < routing_.flows.size(); ++f) {
      auto& [route, fault] = routing_.flows[f];
      route = placement_.route_of(f);
      if (route.empty()) continue;
      const double target = topology_.demands[f].delay_target.value_or(barred);
      if (review.delays[f] > target) {
        fault =
            fmt::format("it misses its delay target of {:.6g}, with a mean delay of {:.6g} by qna",
                        target, review.delays[f]);
      }
      if (const std::string shortfall = placement_.missed_loss_target(f); !shortfall.empty()) {
        fault +=
            fmt::format("{}it misses its loss target: {}", fault.empty() ? "" : "; ", shortfall);
      }
    }
  }

  const Topology& topology_;
  const SolveOptions& options_;
  Placement placement_;
  /// The flows whose routes are sought.
  Flows open_;
  // NOLINTNEXTLINE(bugprone-random-generator-seed): every run must give the same routes
  std::mt19937_64 random_{1};
  Routing routing_;
};

}  // namespace

Routing route_flows(const Network& network, const Topology& topology, const SolveOptions& options) {
  return RouteSearch(network, topology, options).run();
}

}  // namespace sojourn::packet_network
