#include "study/sweep/packing.hpp"

#include <cstring>
#include <stdexcept>
#include <type_traits>

#include "study/core/fields.hpp"

namespace sojourn {
namespace {

// These records only hold those of fields.hpp, and have no printed fields of their own.

void fields(auto& field, Is<MethodRun> auto& run) {
  auto& [method, role, rows, solves, seconds, stopped_by] = run;
  field.hidden(method, role, rows, solves, seconds, stopped_by);
}

void fields(auto& field, Is<Results> auto& results) {
  auto& [model, tolerance, runs, warnings, routes, views] = results;
  auto& [flows, stop_reason, seconds] = routes;
  field.hidden(model, tolerance, runs, warnings, flows, stop_reason, seconds);
}

void fields(auto& field, Is<PointResults> auto& at) {
  auto& [point, status, note, results, has_run, has_lost_views] = at;
  field.hidden(status, note, results, has_run, has_lost_views);
}

/// A visitor of fields that packs constant values into its bytes, and unpacks mutable ones.
class Archive {
 public:
  explicit Archive(std::string_view packed = {}) : unread_(packed) {}

  void operator()(FieldKey /*key*/, auto& member) { transfer(member); }
  void derived(FieldKey /*key*/, const auto& /*value*/) {}
  void hidden(auto&... members) { (transfer(members), ...); }
  void inlined(auto& pointer) { transfer(pointer); }

  std::string bytes;

 private:
  template <class Value>
  void transfer(const Value& value) {
    if constexpr (std::is_trivially_copyable_v<Value>) {
      bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
    } else if constexpr (std::ranges::range<Value>) {
      transfer(value.size());
      for (const auto& item : value) transfer(item);
    } else if constexpr (requires { *value; }) {
      transfer(static_cast<bool>(value));
      if (value) transfer(*value);
    } else {
      fields(*this, value);
    }
  }

  template <class Value>
  void transfer(Value& value) {
    if constexpr (std::is_trivially_copyable_v<Value>) {
      if (unread_.size() < sizeof value) throw std::logic_error("a rank's results are truncated");
      std::memcpy(static_cast<void*>(&value), unread_.data(), sizeof value);
      unread_.remove_prefix(sizeof value);
    } else if constexpr (std::ranges::range<Value>) {
      value.resize(next<std::size_t>());
      for (auto& item : value) transfer(item);
    } else if constexpr (requires { value.emplace(); }) {
      if (next<bool>()) transfer(value.emplace());
    } else if constexpr (requires { *value; }) {
      using Pointee = std::remove_cvref_t<decltype(*value)>;
      if (next<bool>()) value = std::make_shared<Pointee>(next<Pointee>());
    } else {
      fields(*this, value);
    }
  }

  template <class Value>
  Value next() {
    Value value{};
    transfer(value);
    return value;
  }

  std::string_view unread_;
};

}  // namespace

std::string pack(const std::vector<PointResults>& points) {
  Archive archive;
  archive.hidden(points);
  return std::move(archive.bytes);
}

std::vector<PointResults> unpack(std::string_view bytes) {
  std::vector<PointResults> points;
  Archive(bytes).hidden(points);
  return points;
}

}  // namespace sojourn
