#include "study/models/traffic.hpp"

#include <fmt/format.h>

#include <array>

namespace sojourn {
namespace {

using traffic::Arrivals;
using traffic::Duration;

std::array<double, 2> read_pair(const Field& list) {
  const std::vector<double> numbers = read_numbers(list);
  if (numbers.size() != 2) {
    list.fail(fmt::format("must have 2 numbers, one for each phase, but has {}{}", numbers.size(),
                          numbers.size() > 2 ? "; write decimals with a point, not a comma" : ""));
  }
  return {numbers[0], numbers[1]};
}

traffic::Matrix read_matrix(const Field& rows) {
  traffic::Matrix matrix;
  for (const Field& row : rows.items()) matrix.push_back(read_numbers(row));
  return matrix;
}

template <class Value>
struct Kind {
  std::string_view name;
  Words keys;
  Value (*read)(const Field& table);
};

std::vector<Kind<Arrivals>> arrival_kinds() {
  using namespace traffic;
  return {
      {"poisson", {"rate"}, [](const Field& t) -> Arrivals { return Poisson{t["rate"].number()}; }},
      {"mmpp2",
       {"rates", "leave_rates"},
       [](const Field& t) -> Arrivals {
         return Mmpp2{read_pair(t["rates"]), read_pair(t["leave_rates"])};
       }},
      {"ipp",
       {"on_rate", "mean_on", "mean_off"},
       [](const Field& t) -> Arrivals {
         return Ipp{t["on_rate"].number(), t["mean_on"].number(), t["mean_off"].number()};
       }},
      {"h2",
       {"rate", "scv"},
       [](const Field& t) -> Arrivals {
         return H2Arrivals{t["rate"].number(), t["scv"].number()};
       }},
      {"erlang",
       {"rate", "stages"},
       [](const Field& t) -> Arrivals {
         return ErlangArrivals{t["rate"].number(), t["stages"].count()};
       }},
      {"ge",
       {"rate", "scv"},
       [](const Field& t) -> Arrivals {
         return GeArrivals{t["rate"].number(), t["scv"].number()};
       }},
      {"map",
       {"d0", "d1"},
       [](const Field& t) -> Arrivals {
         return Map{read_matrix(t["d0"]), read_matrix(t["d1"])};
       }},
  };
}

std::vector<Kind<Duration>> duration_kinds() {
  using namespace traffic;
  return {
      {"exponential",
       {"mean"},
       [](const Field& t) -> Duration { return Exponential{t["mean"].number()}; }},
      {"deterministic",
       {"mean"},
       [](const Field& t) -> Duration { return Deterministic{t["mean"].number()}; }},
      {"erlang",
       {"mean", "stages"},
       [](const Field& t) -> Duration {
         return Erlang{t["mean"].number(), t["stages"].count()};
       }},
      {"h2",
       {"mean", "scv"},
       [](const Field& t) -> Duration {
         return H2{t["mean"].number(), t["scv"].number()};
       }},
      {"ge",
       {"mean", "scv"},
       [](const Field& t) -> Duration {
         return Ge{t["mean"].number(), t["scv"].number()};
       }},
      {"ph",
       {"alpha", "s"},
       [](const Field& t) -> Duration {
         return Ph{read_numbers(t["alpha"]), read_matrix(t["s"])};
       }},
  };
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
  Words keys = kind.keys;
  keys.emplace_back("kind");
  table.allow_keys(keys);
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
