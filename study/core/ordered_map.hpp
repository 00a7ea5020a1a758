#pragma once

#include <boost/container_hash/hash.hpp>
#include <unordered_map>
#include <vector>

namespace sojourn {

/// A map that keeps its values in the order in which their keys first came, as the output does.
template <class Key, class Value>
class OrderedMap {
 public:
  /// Returns the position of the key's value, which is built from `initial` if the key is new.
  template <class... Initial>
  std::size_t position_of(const Key& key, const Initial&... initial) {
    const auto [found, is_new] = positions_.try_emplace(key, values.size());
    if (is_new) values.push_back(Value{initial...});
    return found->second;
  }

  template <class... Initial>
  Value& at(const Key& key, const Initial&... initial) {
    return values[position_of(key, initial...)];
  }

  std::vector<Value> values;

 private:
  std::unordered_map<Key, std::size_t, boost::hash<Key>> positions_;
};

}  // namespace sojourn
