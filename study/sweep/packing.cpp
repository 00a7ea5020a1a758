#include "study/sweep/packing.hpp"

#include <concepts>
#include <cstring>
#include <stdexcept>
#include <type_traits>

namespace sojourn {
namespace {

template <class Value, class Plain>
concept Is = std::same_as<std::remove_const_t<Value>, Plain>;

// Each names all the fields of a type, so that a new one does not compile until it is listed.

void visit(Is<Attained> auto& value, auto& archive) {
  auto& [measure, of, attained, limit, miss] = value;
  archive(measure, of, attained, limit, miss);
}

void visit(Is<Sized> auto& value, auto& archive) {
  auto& [is_least, binding, verdict, by_baseline] = value;
  archive(is_least, binding, verdict, by_baseline);
}

void visit(Is<Estimate> auto& value, auto& archive) {
  auto& [measure, of, estimated, bound, note, missed_limit] = value;
  archive(measure, of, estimated, bound, note, missed_limit);
}

/// A type with a base cannot be taken apart like the others.
template <Is<Row> AnyRow>
void visit(AnyRow& row, auto& archive) {
  std::conditional_t<std::is_const_v<AnyRow>, const Estimate, Estimate>& estimate = row;
  archive(estimate, row.relative_error, row.baseline, row.resolved, row.sized, row.change,
          row.ratio);
}

void visit(Is<SolveSummary> auto& value, auto& archive) {
  auto& [outcome, method, choice, message, states, iterations, seconds] = value;
  archive(outcome, method, choice, message, states, iterations, seconds);
}

void visit(Is<PartSolve> auto& value, auto& archive) {
  auto& [of, summary] = value;
  archive(of, summary);
}

void visit(Is<MethodRun> auto& value, auto& archive) {
  auto& [method, role, rows, solves, seconds] = value;
  archive(method, role, rows, solves, seconds);
}

void visit(Is<FlowRoute> auto& value, auto& archive) {
  auto& [flow, hops, fault] = value;
  archive(flow, hops, fault);
}

void visit(Is<Routes> auto& value, auto& archive) {
  auto& [flows, was_cut_short, seconds, was_interrupted] = value;
  archive(flows, was_cut_short, seconds, was_interrupted);
}

void visit(Is<Results> auto& value, auto& archive) {
  auto& [model, tolerance, runs, warnings, routes, views] = value;
  archive(model, tolerance, runs, warnings, routes);
}

void visit(Is<PointResults> auto& value, auto& archive) {
  auto& [point, status, note, results, has_run, has_lost_views] = value;
  archive(status, note, results, has_run, has_lost_views);
}

template <class Value>
concept Flat = std::is_trivially_copyable_v<Value>;

template <class Value>
concept List = requires(Value list) {
  list.resize(0);
};

template <class Value>
concept Optional = requires(Value optional) {
  optional.value();
};

class Packer {
 public:
  void operator()(const auto&... values) { (add(values), ...); }

  std::string bytes() && { return std::move(bytes_); }

 private:
  template <class Value>
  void add(const Value& value) {
    if constexpr (Flat<Value>) {
      bytes_.append(reinterpret_cast<const char*>(&value), sizeof value);
    } else if constexpr (List<Value>) {
      add(value.size());
      for (const auto& item : value) add(item);
    } else if constexpr (Optional<Value>) {
      add(static_cast<bool>(value));
      if (value) add(*value);
    } else {
      visit(value, *this);
    }
  }

  std::string bytes_;
};

class Unpacker {
 public:
  explicit Unpacker(std::string_view bytes) : bytes_(bytes) {}

  void operator()(auto&... values) { (fill(values), ...); }

  template <class Value>
  Value next() {
    Value value{};
    fill(value);
    return value;
  }

 private:
  template <class Value>
  void fill(Value& value) {
    if constexpr (Flat<Value>) {
      if (bytes_.size() < sizeof value) throw std::logic_error("a rank's results are cut short");
      std::memcpy(static_cast<void*>(&value), bytes_.data(), sizeof value);
      bytes_.remove_prefix(sizeof value);
    } else if constexpr (List<Value>) {
      value.resize(next<std::size_t>());
      for (auto& item : value) fill(item);
    } else if constexpr (Optional<Value>) {
      if (next<bool>()) value = next<std::remove_cvref_t<decltype(*value)>>();
    } else {
      visit(value, *this);
    }
  }

  std::string_view bytes_;
};

std::string packed(const auto& value) {
  Packer packer;
  packer(value);
  return std::move(packer).bytes();
}

}  // namespace

std::string pack(const Results& results) { return packed(results); }

Results unpack_results(std::string_view bytes) { return Unpacker(bytes).next<Results>(); }

std::string pack(const std::vector<PointResults>& points) { return packed(points); }

std::vector<PointResults> unpack_points(std::string_view bytes) {
  return Unpacker(bytes).next<std::vector<PointResults>>();
}

}  // namespace sojourn
