#include "engine/chain/domain.hpp"

#include <map>
#include <span>

#include "engine/core/errors.hpp"

namespace sojourn {

class Domain::Builder {
 public:
  Builder(const EventModel& model, Domain& domain)
      : model_(model),
        domain_(domain),
        uses_(model.variables.size()),
        known_(model.variables.size()) {
    for (std::size_t c = 0; c < model.constraints.size(); ++c) {
      std::map<std::size_t, std::int64_t, std::greater<>> terms;
      for (const auto& [variable, weight] : model.constraints[c].terms) terms[variable] += weight;
      // Even a constraint without terms must be met.
      if (terms.empty() && !uses_.empty()) terms[0] = 0;
      std::int64_t least_rest = 0;
      for (const auto& [variable, weight] : terms) {
        uses_[variable].push_back({c, weight, least_rest, variable == terms.begin()->first});
        least_rest += std::min<std::int64_t>(0, weight * model.variables[variable].most);
      }
    }
    domain_.nodes_.push_back({.points = 1});
  }

  /// `room` has what the variables before this one leave of each limit.
  std::size_t node_for(std::size_t variable, const std::vector<std::int64_t>& room) {
    if (variable == uses_.size()) return 0;
    if (const auto found = known_[variable].find(room); found != known_[variable].end())
      return found->second;
    const auto [low, high] = range_of(variable, room);
    Node node{static_cast<std::uint32_t>(low),
              static_cast<Key>(std::max<std::int64_t>(0, high - low + 1))};
    const bool is_uniform = std::ranges::all_of(uses_[variable], &Use::is_last);
    long double points = 0;
    std::vector<Edge> edges;
    for (std::int64_t value = low; value <= (is_uniform ? std::min(low, high) : high); ++value) {
      std::vector<std::int64_t> rest = room;
      // A constraint that is settled must not tell the nodes apart.
      for (const Use& use : uses_[variable])
        rest[use.constraint] = use.is_last ? 0 : rest[use.constraint] - use.weight * value;
      edges.push_back({static_cast<Key>(points), node_for(variable + 1, rest)});
      points += static_cast<long double>(domain_.nodes_[edges.back().node].points) *
                (is_uniform ? node.values : 1);
      if (points >= outside)
        throw LimitError(Outcome::out_of_memory, "the chain's variables take too many values");
    }
    node.points = static_cast<Key>(points);
    if (node.points == 0) {
      node.values = 0;
    } else if (is_uniform) {
      node.next = edges.front().node;
      node.stride = domain_.nodes_[node.next].points;
    } else {
      node.next = domain_.edges_.size();
      domain_.edges_.insert(domain_.edges_.end(), edges.begin(), edges.end());
    }
    domain_.nodes_.push_back(node);
    return known_[variable][room] = domain_.nodes_.size() - 1;
  }

 private:
  /// One variable's part in a constraint.
  struct Use {
    std::size_t constraint;
    std::int64_t weight;
    /// The least that the later variables can add.
    std::int64_t least_rest;
    bool is_last;
  };

  std::pair<std::int64_t, std::int64_t> range_of(std::size_t variable,
                                                 const std::vector<std::int64_t>& room) const {
    std::int64_t low = 0;
    std::int64_t high = model_.variables[variable].most;
    for (const auto& [constraint, weight, least_rest, is_last] : uses_[variable]) {
      const std::int64_t allowed = room[constraint] - least_rest;
      if (weight >= 0 && allowed < 0) high = -1;
      if (weight > 0) high = std::min(high, allowed / weight);
      if (weight < 0 && allowed < 0) low = std::max(low, (allowed + weight + 1) / weight);
    }
    return {low, high};
  }

  const EventModel& model_;
  Domain& domain_;
  std::vector<std::vector<Use>> uses_;
  std::vector<std::map<std::vector<std::int64_t>, std::size_t>> known_;
};

Domain::Domain(const EventModel& model) : is_box_(model.constraints.empty()) {
  std::vector<std::int64_t> limits(model.constraints.size());
  std::ranges::transform(model.constraints, limits.begin(), &EventModel::Constraint::limit);
  root_ = Builder(model, *this).node_for(0, limits);
  size_ = nodes_[root_].points;
}

Domain::Key Domain::key_of(const EventModel::State& point) const {
  Key key = 0;
  const Node* node = &nodes_[root_];
  for (const std::uint32_t value : point) {
    const Key step = Key{value} - node->low;
    if (step >= node->values) return outside;
    const Edge edge =
        node->stride > 0 ? Edge{step * node->stride, node->next} : edges_[node->next + step];
    key += edge.offset;
    node = &nodes_[edge.node];
  }
  return key;
}

void Domain::find_point(Key key, EventModel::State& point) const {
  const Node* node = &nodes_[root_];
  for (std::uint32_t& value : point) {
    Key step = 0;
    Edge edge{};
    if (node->stride > 0) {
      // Some processors divide in 32 bits three times as fast.
      const bool is_short = (key | node->stride) >> 32U == 0;
      step = is_short ? static_cast<std::uint32_t>(key) / static_cast<std::uint32_t>(node->stride)
                      : key / node->stride;
      edge = {step * node->stride, node->next};
    } else {
      const auto edges = std::span(edges_).subspan(node->next, node->values);
      step = std::ranges::upper_bound(edges, key, {}, &Edge::offset) - edges.begin() - 1;
      edge = edges[step];
    }
    value = node->low + static_cast<std::uint32_t>(step);
    key -= edge.offset;
    node = &nodes_[edge.node];
  }
}

}  // namespace sojourn
