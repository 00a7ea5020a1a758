#include <fmt/format.h>

#include <cmath>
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

Json json_of(const Node& value) {
  if (value.kind == Node::Kind::number) {
    const bool is_whole = value.number == std::floor(value.number) && std::abs(value.number) < 1e15;
    return is_whole ? Json(static_cast<std::int64_t>(value.number)) : Json(value.number);
  }
  if (value.kind != Node::Kind::list && value.kind != Node::Kind::table) return value.text;
  Json json = value.kind == Node::Kind::list ? Json::array() : Json::object();
  for (const Node& item : value.children) {
    (json.is_array() ? json.emplace_back() : json[item.key]) = json_of(item);
  }
  return json;
}

Json json_of(const Point& point) {
  Json json = Json::object();
  for (const Setting& setting : point) json[setting.key] = json_of(setting.value);
  return json;
}

Json json_of(const Attained& attained) {
  Json json;
  json["measure"] = attained.measure;
  json["of"] = attained.of;
  json["value"] = attained.value;
  json["limit"] = attained.limit;
  return json;
}

void add_fields(Json& json, const Sized& sized) {
  json["side"] = sized.is_least ? "least" : "greatest";
  json["binding"] = json_of(sized.binding);
  json["verdict"] = sized.verdict ? Json(name_of(*sized.verdict)) : Json();
  json["target_miss"] = sized.by_baseline ? Json(sized.by_baseline->miss) : Json();
  json["by_baseline"] = sized.by_baseline ? json_of(*sized.by_baseline) : Json();
}

void add_fields(Json& json, const Change& change) {
  json["old_value"] = or_null(change.old_value);
  json["change"] = or_null(change.difference);
  json["change_bound"] = or_null(change.bound);
  json["relative_change"] = or_null(change.relative);
  json["change_kind"] = name_of(change.kind);
}

std::string dump_row(const Json& point, const MethodRun& run, const Row& row) {
  Json json;
  json["point"] = point;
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
  if (row.sized) add_fields(json, *row.sized);
  if (row.change) add_fields(json, *row.change);
  return dump(json);
}

std::string dump_solve(const Json& point, const MethodRun& run, const PartSolve& solve) {
  const SolveSummary& summary = solve.summary;
  Json json;
  json["point"] = point;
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

std::string dump_route(const Json& point, const FlowRoute& route) {
  Json json;
  json["point"] = point;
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

struct Lists {
  std::vector<std::string> rows;
  std::vector<std::string> solves;
  std::vector<std::string> routes;

  void add(const Point& place, const Results& results) {
    const Json point = json_of(place);
    for (const MethodRun& run : results.runs) {
      for (const Row& row : run.rows) rows.push_back(dump_row(point, run, row));
      for (const PartSolve& solve : run.solves) solves.push_back(dump_solve(point, run, solve));
    }
    for (const FlowRoute& route : results.routes.flows) routes.push_back(dump_route(point, route));
  }
};

std::string dump_run(const Study& study) {
  Json json;
  json["version"] = or_null(study.version);
  json["command"] = study.command;
  json["model_file"] = or_null(study.file.name);
  json["model_text"] = or_null(study.file.text);
  return dump(json);
}

std::string dump_sweep(const Study& study) {
  std::vector<std::string> points;
  for (const PointResults& point : study.points) {
    Json json;
    json["point"] = json_of(point.point);
    json["status"] = name_of(point.status);
    json["note"] = or_null(point.note);
    points.push_back(dump(json));
  }
  return fmt::format(R"({{"keys":{},"sampled":{},"points":{}}})", dump(study.swept_keys),
                     study.is_sampled, as_list(points));
}

std::string dump_summary(const Study& study) {
  std::vector<std::string> lines;
  for (const SweepSummary& line : study.summary) {
    Json json;
    json["method"] = line.method;
    json["measure"] = line.measure;
    json["scored"] = line.scored;
    json["unanswered"] = line.unanswered;
    json["mean_error"] = line.mean_error;
    json["p95_error"] = line.p95_error;
    json["worst_error"] = line.worst_error;
    json["worst_point"] = json_of(line.worst_point);
    json["worst_of"] = line.worst_of;
    json["tendency"] = tendency_of(line);
    json["high"] = line.high;
    json["low"] = line.low;
    json["speedup"] = line.speedup;
    lines.push_back(dump(json));
  }
  return as_list(lines);
}

std::string dump_sizing(const SizingQuestion& question) {
  Json json;
  json["key"] = question.key;
  json["low"] = question.low;
  json["high"] = question.high;
  json["whole"] = question.is_whole;
  for (const Requirement& requirement : question.requirements) {
    Json& item = json["requirements"].emplace_back();
    item["measure"] = requirement.measure;
    item["of"] = requirement.of;
    item["relation"] = requirement.is_upper ? "<=" : ">=";
    item["limit"] = requirement.limit;
  }
  return dump(json);
}

std::string dump_distribution(const Point& point, const Distribution& distribution) {
  const std::vector<TailPoint>& points = distribution.tail.points;
  Json json;
  json["point"] = json_of(point);
  json["measure"] = distribution.measure;
  json["of"] = distribution.of;
  json["variable"] = distribution.variable;
  json["bound_kind"] = points.empty() ? Json() : Json(name_of(distribution.tail.kind));
  json["note"] = or_null(distribution.note);
  json["missed_limit"] = distribution.missed_limit;
  for (const auto& [name, field] : {std::pair{"at", &TailPoint::at},
                                    {"probability", &TailPoint::probability},
                                    {"error_bound", &TailPoint::error_bound}}) {
    Json& list = json[name] = Json::array();
    for (const TailPoint& entry : points) list.push_back(entry.*field);
  }
  return dump(json);
}

std::string dump_distributions(const Study& study, const Details& details) {
  std::vector<std::string> lines;
  lines.reserve(details.distributions.size());
  for (const auto& [point, distribution] : details.distributions) {
    lines.push_back(dump_distribution(study.points[point].point, distribution));
  }
  return as_list(lines);
}

std::string dump_network(const Point& point, const NetworkState& network) {
  std::vector<std::string> links;
  for (const LinkState& link : network.links) {
    Json json;
    json["name"] = link.name;
    json["from"] = or_null(link.from);
    json["to"] = or_null(link.to);
    json["switch"] = or_null(link.polled_by);
    json["load"] = or_null(link.load);
    json["delay"] = link.delay ? Json(link.delay->value) : Json();
    json["method"] = link.delay ? Json(link.delay->method) : Json();
    links.push_back(dump(json));
  }
  std::vector<std::string> flows;
  flows.reserve(network.flows.size());
  for (const FlowPath& flow : network.flows) {
    flows.push_back(fmt::format(R"({{"name":{},"route":{}}})", dump(flow.name), dump(flow.route)));
  }
  return fmt::format(R"({{"point":{},"links":{},"flows":{}}})", dump(json_of(point)),
                     as_list(links), as_list(flows));
}

std::string dump_old_model(const OldModel& old) {
  Lists lists;
  lists.add({}, old.results);
  return fmt::format(R"({{"model_file":{},"model_text":{},"results":{},"solves":{},"routes":{}}})",
                     dump(old.file.name), dump(old.file.text), as_list(lists.rows),
                     as_list(lists.solves), as_list(lists.routes));
}

}  // namespace

std::string point_as_json(const Point& point) { return dump(json_of(point)); }

std::string value_as_json(const Node& value) { return dump(json_of(value)); }

std::string as_json(const Study& study) { return as_json(study, study.details); }

std::string as_json(const Study& study, const Details& details) {
  Lists lists;
  for (const PointResults& point : study.points) lists.add(point.point, point.results);
  std::string json = "{\n  \"schema\": 1";
  const auto add = [&](std::string_view name, const std::string& value) {
    json += fmt::format(",\n  \"{}\": {}", name, value);
  };
  add("model", dump(study.model));
  add("tolerance", dump(study.tolerance));
  add("warnings", dump(study.warnings()));
  add("results", as_list(lists.rows));
  add("solves", as_list(lists.solves));
  if (!lists.routes.empty()) add("routes", as_list(lists.routes));
  if (study.is_sweep()) {
    add("sweep", dump_sweep(study));
    add("summary", dump_summary(study));
  }
  if (study.sizing) add("sizing", dump_sizing(*study.sizing));
  if (study.against) add("against", dump_old_model(*study.against));
  if (!details.distributions.empty()) add("distributions", dump_distributions(study, details));
  if (details.network) {
    add("network", dump_network(study.points[details.network_point].point, *details.network));
  }
  add("run", dump_run(study));
  return json + "\n}\n";
}

}  // namespace sojourn
