#include "study/output/document.hpp"

#include <algorithm>
#include <cmath>

#include "study/output/formats.hpp"
#include "study/output/route_text.hpp"

namespace sojourn {
namespace {

using enum Need;
using enum FieldSink::Shape;

/// Shows a list with an object for each item, whose fields `visit` gives.
void list_of(FieldSink& field, FieldKey key, const auto& items, const auto& visit,
             FieldSink::Shape shape = table) {
  field.nest(key, shape, [&] {
    field.each(items, [&](const auto& item) { field.nest("", object, [&] { visit(item); }); });
  });
}

/// Calls `visit` with the JSON of a point, and the results at that point.
using ResultsVisitor = std::function<void(JsonText point, const Results& results)>;

/// Shows the lists of rows, solves and routes, each of which runs over all points.
void result_lists(FieldSink& field, const std::function<void(const ResultsVisitor&)>& each_point,
                  bool has_routes) {
  const auto item = [&](JsonText point, const auto& visit) {
    field.nest("", object, [&] {
      field({"point", optional}, point);
      visit();
    });
  };
  const auto rows = [&](JsonText point, const Results& results) {
    field.each(results.runs, [&](const MethodRun& run) {
      field.each(run.rows, [&](const Row& row) {
        item(point, [&] { fields(field, row, run.method, run.seconds); });
      });
    });
  };
  const auto solves = [&](JsonText point, const Results& results) {
    field.each(results.runs, [&](const MethodRun& run) {
      field.each(run.solves, [&](const PartSolve& solve) {
        item(point, [&] {
          field({"method", given}, run.method);
          fields(field, solve);
        });
      });
    });
  };
  const auto routes = [&](JsonText point, const Results& results) {
    field.each(results.routes.flows, [&](const FlowRoute& route) {
      item(point, [&] { fields(field, route, route.is_admitted() ? route_line(route) : ""); });
    });
  };
  field.nest({"results", given}, table, [&] { each_point(rows); });
  field.nest({"solves", optional}, table, [&] { each_point(solves); });
  if (has_routes) field.nest({"routes", optional}, table, [&] { each_point(routes); });
}

void sweep_fields(FieldSink& field, const Study& study) {
  field({"keys", optional}, study.swept_keys);
  field({"sampled", given}, study.is_sampled);
  list_of(field, {"points", given}, study.points, [&](const PointResults& point) {
    field({"point", given}, JsonText{point_as_json(point.point)});
    field({"status", given}, point.status);
    field("note", point.note);
  });
}

void sizing_fields(FieldSink& field, const SizingQuestion& question) {
  field({"key", given}, question.key);
  field({"low", given}, question.low);
  field({"high", given}, question.high);
  field("whole", question.is_integer);
  const auto requirement_fields = [&](const Requirement& requirement) {
    field({"measure", given}, requirement.measure);
    field({"of", given}, requirement.of);
    field({"relation", given}, requirement.is_upper ? "<=" : ">=");
    field({"limit", given}, requirement.limit);
  };
  list_of(field, {"requirements", given}, question.requirements, requirement_fields, list);
}

void tail_fields(FieldSink& field, const Details::AtPoint& at) {
  fields(field, at);
  for (const auto& [name, member] : {std::pair{"at", &TailPoint::at},
                                     {"probability", &TailPoint::probability},
                                     {"error_bound", &TailPoint::error_bound}}) {
    std::vector<double> column(at.distribution.tail.points.size());
    std::ranges::transform(at.distribution.tail.points, column.begin(), member);
    field({name, given}, column);
  }
}

void network_fields(FieldSink& field, const NetworkState& network, const Point& point) {
  field({"point", optional}, JsonText{point_as_json(point)});
  list_of(field, {"links", given}, network.links, [&](const LinkState& link) {
    field({"name", given}, link.name);
    field("from", link.from);
    field("to", link.to);
    field("switch", link.polled_by);
    field("load", link.load);
    field("delay", member_of(link.delay, &KnownValue::value));
    field("method", link.delay ? link.delay->method : "");
  });
  list_of(field, {"flows", given}, network.flows, [&](const FlowPath& flow) {
    field({"name", given}, flow.name);
    field({"route", given}, flow.route);
  });
}

}  // namespace

void fields(FieldSink& field, const SweepSummary& line) {
  field({"method", given}, line.method);
  field({"measure", given}, line.measure);
  field("scored", line.scored);
  field("unanswered", line.unanswered);
  field("mean_error", line.mean_error);
  field("p95_error", line.p95_error);
  field("worst_error", line.worst_error);
  field("worst_point", JsonText{point_as_json(line.worst_point)});
  field("worst_of", line.worst_of);
  field("tendency", tendency_of(line));
  field("high", line.high);
  field("low", line.low);
  field("speedup", line.speedup);
  field("mean_factor",
        std::isinf(line.mean_factor) ? std::nullopt : std::optional(line.mean_factor));
  field("rank", line.rank);
  field("worst_ratio", line.worst_ratio);
  field("worst_ratio_point", JsonText{point_as_json(line.worst_ratio_point)});
  field("worst_ratio_of", line.worst_ratio_of);
}

void fields(FieldSink& field, const Details::AtPoint& at) {
  const auto& [measure, of, variable, tail, note, missed_limit] = at.distribution;
  field({"point", optional}, JsonText{point_as_json(at.point)});
  field({"measure", given}, measure);
  field({"of", given}, of);
  field({"variable", given}, variable);
  field("bound_kind", tail.points.empty() ? "" : name_of(tail.kind));
  field("note", note);
  field("missed_limit", missed_limit);
}

void document_fields(FieldSink& field, const Study& study, const Details& details) {
  const auto section = [&](const char* name, const auto& holder, const auto& visit) {
    field.if_present(holder, [&](const auto& part) {
      field.nest({name, optional}, object, [&] { visit(part); });
    });
  };
  const auto each_point = [&](const ResultsVisitor& visit) {
    field.each(study.points, [&](const PointResults& point) {
      if (point.status == PointStatus::not_run && !field.wants_specimens) return;
      visit({point_as_json(point.point)}, point.results);
    });
  };
  const auto has_routes = [](const PointResults& at) { return !at.results.routes.flows.empty(); };
  field("schema", std::size_t{1});
  field({"model", given}, study.model);
  field("tolerance", study.tolerance);
  field({"warnings", optional}, study.warnings());
  result_lists(field, each_point,
               field.wants_specimens || std::ranges::any_of(study.points, has_routes));
  if (field.wants_specimens || study.is_sweep()) {
    field.nest({"sweep", optional}, object, [&] { sweep_fields(field, study); });
    list_of(field, {"summary", optional}, study.summary,
            [&](const SweepSummary& line) { fields(field, line); });
  }
  section("sizing", study.sizing, std::bind_front(sizing_fields, std::ref(field)));
  section("against", study.against, [&](const OldModel& old) {
    field({"model_file", given}, old.file.name);
    field({"model_text", given}, old.file.text);
    result_lists(
        field, [&](const ResultsVisitor& visit) { visit({"{}"}, old.results); }, true);
  });
  if (field.wants_specimens || !details.distributions.empty()) {
    list_of(field, {"distributions", optional}, details.distributions,
            std::bind_front(tail_fields, std::ref(field)));
  }
  section("network", details.network,
          [&](const NetworkState& state) { network_fields(field, state, details.network_point); });
  field.nest({"run", optional}, object, [&] {
    field("version", study.version);
    field({"command", given}, study.command);
    field("model_file", study.file.name);
    field("model_text", study.file.text);
  });
}

}  // namespace sojourn
