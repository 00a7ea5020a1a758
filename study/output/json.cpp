#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <utility>

#include "engine/core/characters.hpp"
#include "study/output/formats.hpp"
#include "study/output/json_line.hpp"
#include "study/output/names.hpp"
#include "study/output/route_text.hpp"

namespace sojourn {
namespace {

using Json = nlohmann::ordered_json;

Json or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

std::string dump(const Json& json) {
  // The library escapes only the controls of ASCII.
  return with_controls_escaped(json.dump(-1, ' ', false, Json::error_handler_t::replace));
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

/// One item a line, which suits both people and line-based tools.
class ListWriter {
 public:
  explicit ListWriter(TextStream& out) : out_(&out) {}

  void add(std::string_view item) {
    *out_ << (std::exchange(is_empty_, false) ? "[\n    " : ",\n    ") << item;
  }
  void finish() { *out_ << (is_empty_ ? "[]" : "\n  ]"); }

 private:
  TextStream* out_;
  bool is_empty_ = true;
};

void add_fields(JsonLine& line, const Sized& sized) {
  line.text("side", sized.is_least ? "least" : "greatest")
      .raw("binding", dump(json_of(sized.binding)))
      .text_or_null("verdict", sized.verdict ? name_of(*sized.verdict) : "")
      .raw("target_miss", dump(sized.by_baseline ? Json(sized.by_baseline->miss) : Json()))
      .raw("by_baseline", dump(sized.by_baseline ? json_of(*sized.by_baseline) : Json()));
}

void add_fields(JsonLine& line, const Change& change) {
  line.number("old_value", change.old_value)
      .number("change", change.difference)
      .number("change_bound", change.bound)
      .number("relative_change", change.relative)
      .text("change_kind", name_of(change.kind));
}

void add_rows(std::string_view point, const Results& results, ListWriter& list) {
  JsonLine line;
  for (const MethodRun& run : results.runs) {
    for (const Row& row : run.rows) {
      line.raw("point", point)
          .text("measure", row.measure)
          .text("of", row.of)
          .text("method", run.method)
          .number("value", row.value)
          .number("error_bound", row.bound ? std::optional(row.bound->size) : std::nullopt)
          .text_or_null("bound_kind", row.bound ? name_of(row.bound->kind) : "")
          .number("relative_error", row.relative_error)
          .number("ratio", row.ratio)
          .text_or_null("baseline", row.baseline)
          .flag("resolved", row.resolved)
          .number("seconds", run.seconds)
          .text_or_null("note", row.note)
          .flag("missed_limit", row.missed_limit);
      if (row.sized) add_fields(line, *row.sized);
      if (row.change) add_fields(line, *row.change);
      list.add(line.finish());
    }
  }
}

void add_solves(std::string_view point, const Results& results, ListWriter& list) {
  JsonLine line;
  for (const MethodRun& run : results.runs) {
    for (const auto& [of, summary] : run.solves) {
      line.raw("point", point)
          .text("method", run.method)
          .text("of", of)
          .text("outcome", name_of(summary.outcome))
          .text_or_null("solver", summary.method)
          .text_or_null("choice", summary.choice)
          .raw("message", summary.solved() ? "null" : text_as_json(summary.message))
          .raw("states", dump(summary.states))
          .raw("iterations", dump(summary.iterations))
          .number("seconds", summary.seconds);
      list.add(line.finish());
    }
  }
}

void add_routes(std::string_view point, const Results& results, ListWriter& list) {
  JsonLine line;
  for (const FlowRoute& route : results.routes.flows) {
    line.raw("point", point)
        .text("flow", route.flow)
        .raw("route", route.is_admitted() ? dump(route.hops) : "null")
        .text_or_null("toml", route.is_admitted() ? route_line(route) : "")
        .text_or_null("note", route.fault);
    list.add(line.finish());
  }
}

using AddItems = void (*)(std::string_view point, const Results& results, ListWriter& list);

void write_list(const Study& study, AddItems add, TextStream& out) {
  ListWriter list(out);
  for (const PointResults& point : study.points) {
    if (point.status == PointStatus::not_run) continue;
    add(point_as_json(point.point), point.results, list);
  }
  list.finish();
}

std::string dump_run(const Study& study) {
  Json json;
  json["version"] = or_null(study.version);
  json["command"] = study.command;
  json["model_file"] = or_null(study.file.name);
  json["model_text"] = or_null(study.file.text);
  return dump(json);
}

void write_sweep(const Study& study, TextStream& out) {
  out << fmt::format(R"({{"keys":{},"sampled":{},"points":)", dump(study.swept_keys),
                     study.is_sampled);
  ListWriter list(out);
  JsonLine line;
  for (const PointResults& point : study.points) {
    line.raw("point", point_as_json(point.point))
        .text("status", name_of(point.status))
        .text_or_null("note", point.note);
    list.add(line.finish());
  }
  list.finish();
  out << "}";
}

void write_summary(const Study& study, TextStream& out) {
  ListWriter list(out);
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
    json["mean_factor"] = line.mean_factor;
    json["rank"] = line.rank;
    json["worst_ratio"] = line.worst_ratio;
    json["worst_ratio_point"] = json_of(line.worst_ratio_point);
    json["worst_ratio_of"] = line.worst_ratio_of;
    list.add(dump(json));
  }
  list.finish();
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

std::string dump_column(const Tail& tail, double TailPoint::*field) {
  std::string json = "[";
  for (const TailPoint& entry : tail.points) {
    if (json.size() > 1) json += ',';
    append_json_number(json, entry.*field);
  }
  return json + ']';
}

void write_distributions(const Study& study, const Details& details, TextStream& out) {
  ListWriter list(out);
  JsonLine line;
  for (const auto& [point, distribution] : details.distributions) {
    const Tail& tail = distribution.tail;
    line.raw("point", point_as_json(study.points[point].point))
        .text("measure", distribution.measure)
        .text("of", distribution.of)
        .text("variable", distribution.variable)
        .text_or_null("bound_kind", tail.points.empty() ? "" : name_of(tail.kind))
        .text_or_null("note", distribution.note)
        .flag("missed_limit", distribution.missed_limit)
        .raw("at", dump_column(tail, &TailPoint::at))
        .raw("probability", dump_column(tail, &TailPoint::probability))
        .raw("error_bound", dump_column(tail, &TailPoint::error_bound));
    list.add(line.finish());
  }
  list.finish();
}

void write_network(const Point& point, const NetworkState& network, TextStream& out) {
  out << R"({"point":)" << point_as_json(point) << R"(,"links":)";
  JsonLine line;
  ListWriter links(out);
  for (const LinkState& link : network.links) {
    line.text("name", link.name)
        .text_or_null("from", link.from)
        .text_or_null("to", link.to)
        .text_or_null("switch", link.polled_by)
        .number("load", link.load)
        .number("delay", link.delay ? std::optional(link.delay->value) : std::nullopt)
        .text_or_null("method", link.delay ? link.delay->method : "");
    links.add(line.finish());
  }
  links.finish();
  out << R"(,"flows":)";
  ListWriter flows(out);
  for (const FlowPath& flow : network.flows) {
    flows.add(line.text("name", flow.name).raw("route", dump(flow.route)).finish());
  }
  flows.finish();
  out << "}";
}

void write_old_model(const OldModel& old, TextStream& out) {
  out << R"({"model_file":)" << dump(old.file.name) << R"(,"model_text":)" << dump(old.file.text);
  for (const auto& [name, add] :
       {std::pair{"results", &add_rows}, {"solves", &add_solves}, {"routes", &add_routes}}) {
    out << ",\"" << name << "\":";
    ListWriter list(out);
    add("{}", old.results, list);
    list.finish();
  }
  out << "}";
}

void write_document(const Study& study, const Details& details, TextStream& out) {
  const auto member = [&](std::string_view name) -> TextStream& {
    return out << ",\n  \"" << name << "\": ";
  };
  out << "{\n  \"schema\": 1";
  member("model") << dump(study.model);
  member("tolerance") << dump(study.tolerance);
  member("warnings") << dump(study.warnings());
  write_list(study, add_rows, member("results"));
  write_list(study, add_solves, member("solves"));
  const auto has_routes = [](const PointResults& at) { return !at.results.routes.flows.empty(); };
  if (std::ranges::any_of(study.points, has_routes))
    write_list(study, add_routes, member("routes"));
  if (study.is_sweep()) {
    write_sweep(study, member("sweep"));
    write_summary(study, member("summary"));
  }
  if (study.sizing) member("sizing") << dump_sizing(*study.sizing);
  if (study.against) write_old_model(*study.against, member("against"));
  if (!details.distributions.empty()) write_distributions(study, details, member("distributions"));
  if (details.network) {
    write_network(study.points[details.network_point].point, *details.network, member("network"));
  }
  member("run") << dump_run(study) << "\n}\n";
}

}  // namespace

std::string point_as_json(const Point& point) { return dump(json_of(point)); }

std::string value_as_json(const Node& value) { return dump(json_of(value)); }

std::string text_as_json(std::string_view text) { return dump(text); }

void write_json(const Study& study, TextStream& out) { write_document(study, study.details, out); }

void write_json_without_details(const Study& study, TextStream& out) {
  write_document(study, {}, out);
}

}  // namespace sojourn
