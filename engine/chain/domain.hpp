#pragma once

#include <cstdint>
#include <vector>

#include "engine/chain/event_model.hpp"

namespace sojourn {

/// Numbers the points that meet a model's ranges and constraints, in lexicographic order and
/// without gaps. It is a decision diagram with offsets on its edges (Miner and Ciardo, "Efficient
/// reachability set generation and storage using decision diagrams", 1999), whose nodes are what
/// the earlier variables leave of the constraints' limits.
class Domain {
 public:
  using Key = std::uint64_t;

  /// Throws LimitError if there are more points than keys.
  explicit Domain(const EventModel& model);

  Key size() const { return size_; }
  /// Whether there is no constraint. A key is then the sum of the variables times their strides.
  bool is_box() const { return is_box_; }
  Key stride_in_a_box(std::size_t variable) const { return nodes_[root_ - variable].stride; }

  static constexpr Key outside = ~Key{0};
  /// A point that is not in the domain has the key `outside`.
  Key key_of(const EventModel::State& point) const;
  /// `point` must have an entry for each variable.
  void find_point(Key key, EventModel::State& point) const;

 private:
  /// It stands for the values from `low` on that one variable can take.
  struct Node {
    std::uint32_t low = 0;
    Key values = 0;
    /// If all values lead to the node `next`, this is the number of points below that. If not, it
    /// is 0, and `next` is the first of their edges.
    Key stride = 0;
    std::size_t next = 0;
    Key points = 0;
  };
  struct Edge {
    Key offset;
    std::size_t node;
  };
  class Builder;

  std::vector<Node> nodes_;
  std::vector<Edge> edges_;
  std::size_t root_ = 0;
  Key size_ = 0;
  bool is_box_;
};

}  // namespace sojourn
