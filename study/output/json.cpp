#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "study/output/formats.hpp"
#include "study/output/names.hpp"
#include "study/output/route_text.hpp"

namespace sojourn {
namespace {

using Json = nlohmann::ordered_json;

Json or_null(const std::optional<double>& number) { return number ? Json(*number) : Json(); }
Json or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

std::string dump(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::string dump_row(const MethodRun& run, const Row& row) {
  Json json;
  json["point"] = Json::object();
  json["measure"] = row.measure;
  json["of"] = row.of;
  json["method"] = run.method;
  json["value"] = or_null(row.value);
  json["error_bound"] = row.bound ? Json(row.bound->size) : Json();
  json["bound_kind"] = row.bound ? Json(name_of(row.bound->kind)) : Json();
  json["relative_error"] = or_null(row.relative_error);
  json["baseline"] = or_null(row.baseline);
  json["resolved"] = row.resolved ? Json(*row.resolved) : Json();
  json["seconds"] = run.seconds;
  json["note"] = or_null(row.note);
  json["missed_limit"] = row.missed_limit;
  return dump(json);
}

std::string dump_solve(const MethodRun& run, const PartSolve& solve) {
  const SolveSummary& summary = solve.summary;
  Json json;
  json["method"] = run.method;
  json["of"] = solve.of;
  json["outcome"] = name_of(summary.outcome);
  json["solver"] = or_null(summary.method);
  json["choice"] = or_null(summary.choice);
  json["message"] = summary.solved() ? Json() : Json(summary.message);
  json["states"] = summary.states;
  json["iterations"] = summary.iterations;
  json["seconds"] = summary.seconds;
  return dump(json);
}

std::string dump_route(const FlowRoute& route) {
  Json json;
  json["flow"] = route.flow;
  json["route"] = route.is_admitted() ? Json(route.hops) : Json();
  json["toml"] = route.is_admitted() ? Json(route_line(route)) : Json();
  json["note"] = or_null(route.fault);
  return dump(json);
}

/// One item a line, which suits both people and line-based tools.
std::string as_list(const std::vector<std::string>& items) {
  return items.empty() ? "[]" : fmt::format("[\n    {}\n  ]", fmt::join(items, ",\n    "));
}

}  // namespace

std::string as_json(const Results& results) {
  std::vector<std::string> rows;
  std::vector<std::string> solves;
  for (const MethodRun& run : results.runs) {
    for (const Row& row : run.rows) rows.push_back(dump_row(run, row));
    for (const PartSolve& solve : run.solves) solves.push_back(dump_solve(run, solve));
  }
  std::vector<std::string> routes;
  routes.reserve(results.routes.flows.size());
  for (const FlowRoute& route : results.routes.flows) routes.push_back(dump_route(route));
  return fmt::format(R"({{
  "schema": 1,
  "model": {},
  "tolerance": {},
  "warnings": {},
  "results": {},
  "solves": {}{}
}}
)",
                     dump(results.model), dump(results.tolerance), dump(results.warnings),
                     as_list(rows), as_list(solves),
                     routes.empty() ? "" : ",\n  \"routes\": " + as_list(routes));
}

}  // namespace sojourn
