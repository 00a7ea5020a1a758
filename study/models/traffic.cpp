#include "study/models/traffic.hpp"

#include <fmt/format.h>

#include <array>
#include <functional>

namespace sojourn {
namespace {

using namespace traffic;

/// A value of the file, which is read as the type of the member that it initialises.
struct Member {
  operator double() const { return field.number(); }
  operator std::uint32_t() const { return field.count(); }
  operator std::vector<double>() const { return read_numbers(field); }

  operator std::array<double, 2>() const {
    const std::vector<double> numbers = read_numbers(field);
    if (numbers.size() != 2) {
      field.fail(
          fmt::format("must have 2 numbers, one for each phase, but has {}{}", numbers.size(),
                      numbers.size() > 2 ? "; write decimals with a point, not a comma" : ""));
    }
    return {numbers[0], numbers[1]};
  }

  operator traffic::Matrix() const {
    traffic::Matrix matrix;
    for (const Field& row : field.items()) matrix.push_back(read_numbers(row));
    return matrix;
  }

  Field field;
};

template <class Value>
struct Kind {
  /// The keys are those of the alternative's members, in their order.
  template <class Alternative>
  static Kind of(std::string_view kind, auto... members) {
    return {kind, {members..., "kind"}, [=](const Field& table) {
              return Alternative{Member{table[members]}...};
            }};
  }

  std::string_view name;
  Words keys;
  std::function<Value(const Field& table)> read;
};

const std::vector<Kind<Arrivals>>& arrival_kinds() {
  static const std::vector kinds{Kind<Arrivals>::of<Poisson>("poisson", "rate"),
                                 Kind<Arrivals>::of<Mmpp2>("mmpp2", "rates", "leave_rates"),
                                 Kind<Arrivals>::of<Ipp>("ipp", "on_rate", "mean_on", "mean_off"),
                                 Kind<Arrivals>::of<H2Arrivals>("h2", "rate", "scv"),
                                 Kind<Arrivals>::of<ErlangArrivals>("erlang", "rate", "stages"),
                                 Kind<Arrivals>::of<GeArrivals>("ge", "rate", "scv"),
                                 Kind<Arrivals>::of<Map>("map", "d0", "d1")};
  return kinds;
}

const std::vector<Kind<Duration>>& duration_kinds() {
  static const std::vector kinds{Kind<Duration>::of<Exponential>("exponential", "mean"),
                                 Kind<Duration>::of<Deterministic>("deterministic", "mean"),
                                 Kind<Duration>::of<Erlang>("erlang", "mean", "stages"),
                                 Kind<Duration>::of<H2>("h2", "mean", "scv"),
                                 Kind<Duration>::of<Ge>("ge", "mean", "scv"),
                                 Kind<Duration>::of<Ph>("ph", "alpha", "s")};
  return kinds;
}

template <class Value>
Value read_kind(const Field& table, const std::vector<Kind<Value>>& kinds, const Words& other_kinds,
                void (*check)(const Value&, const ParameterPath&)) {
  Words names = names_of(kinds);
  names.insert(names.end(), other_kinds.begin(), other_kinds.end());
  if (!table.find("kind")) {
    table.fail(fmt::format("the key 'kind' is missing; it is one of {}", fmt::join(names, ", ")));
  }
  const Kind<Value>& kind = kinds.at(table["kind"].keyword("kind", names));
  table.allow_keys(kind.keys);
  Value value = kind.read(table);
  try {
    check(value, {});
  } catch (const ParameterError& error) {
    table.nearest_to(error.path()).fail(error.what());
  }
  return value;
}

}  // namespace

std::vector<double> read_numbers(const Field& list) {
  std::vector<double> numbers;
  for (const Field& item : list.items()) numbers.push_back(item.number());
  return numbers;
}

Arrivals read_arrivals(const Field& table, double load_scale, const Words& other_kinds) {
  const Arrivals typed = read_kind(table, arrival_kinds(), other_kinds, traffic::check_arrivals);
  check_positive_rate(load_scale, {"load_scale"});
  Arrivals scaled = traffic::sped_up(typed, load_scale);
  try {
    traffic::check_arrivals(scaled);
  } catch (const ParameterError& error) {
    table.nearest_to(error.path()).fail(fmt::format("with load_scale, {}", error.what()));
  }
  return scaled;
}

bool is_of_kind(const Field& table, std::string_view kind) {
  const std::optional<Field> typed = table.find("kind");
  return typed && same_keyword(typed->text(), kind);
}

Duration read_duration(const Field& table, const Words& other_kinds) {
  return read_kind(table, duration_kinds(), other_kinds, traffic::check_duration);
}

}  // namespace sojourn
