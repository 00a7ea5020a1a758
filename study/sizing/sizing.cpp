#include "study/sizing/sizing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "study/core/scoring.hpp"
#include "study/output/numbers.hpp"
#include "study/sizing/prober.hpp"
#include "study/sizing/search.hpp"

namespace sojourn {
namespace {

/// Far from the edge a rough solve decides. Near it the measure needs more digits than the answer,
/// and many more if it hardly depends on the key.
std::vector<double> probe_tolerances(double tolerance) {
  constexpr double finest = 1e-12;
  return {std::max(tolerance, 1e-4), std::max(tolerance / 10, std::min(tolerance, finest)),
          std::max(tolerance / 1000, std::min(tolerance, finest))};
}

/// An edge at which a measure reaches its limit comes before one at which the model ends.
const Edge& best_edge(const std::vector<Edge>& edges) {
  return *std::ranges::min_element(edges, {},
                                   [](const Edge& edge) { return edge.failing.finding; });
}

void judge(Row& row, const Probe& probe, const std::string& key) {
  const auto judged = std::make_shared<Sized>(*row.sized);
  row.sized = judged;
  Sized& sized = *judged;
  if (!probe.is_measured()) {
    sized.verdict = probe.finding == Finding::unstable ? Verdict::unstable : Verdict::unknown;
    return row.add_note(fmt::format("the baseline has no value at this {}: {}", key, probe.note));
  }
  const Attained& attained = probe.tightest;
  sized.by_baseline = attained;
  std::string finding = "is within the baseline's error bound of the target";
  sized.verdict = Verdict::unresolved;
  if (probe.is_sure()) {
    sized.verdict = probe.holds() ? Verdict::meets : Verdict::misses;
    const std::string size = attained.limit == 0 ? fmt::format("{:.3g}", std::abs(attained.miss))
                                                 : format_percent(attained.miss);
    finding = probe.holds() ? fmt::format("meets the target with {} to spare", size)
                            : fmt::format("misses the target by {}", size);
  }
  row.add_note(fmt::format("this {} {}: {} of {} is {:.{}g}", key, finding, attained.measure,
                           attained.of, attained.value,
                           probe.kind == BoundKind::confidence ? 3 : 4));
}

class Sizer {
 public:
  Sizer(Prober& prober, const SizingQuestion& question, const MethodChoice& choice,
        const SolveOptions& options)
      : prober_(prober), question_(question), choice_(choice), options_(options) {}

  Results run(Results results) {
    const std::optional<Model> model = prober_.any_model(options_);
    if (!model) return unstable_throughout(std::move(results));
    results.warnings = model->warnings;
    for (const Method& method : select_methods(*model, choice_)) {
      results.runs.push_back({method.name, method.role});
    }
    for (MethodRun& run : results.runs) {
      if (run.role == Role::approximation) answer(run, options_, std::nullopt);
    }
    if (results.runs.front().role == Role::baseline) {
      answer_by_baselines(*model, results);
      judge_answers(results);
    }
    prober_.check_names();
    mark_absence(results);
    score(results);
    return results;
  }

 private:
  Row blank_row(std::string note = "") const {
    return {{.measure = question_.key, .of = "model", .note = std::move(note)}};
  }

  Results unstable_throughout(Results results) const {
    Row row =
        blank_row(fmt::format("no answer from {} to {}: the model is unstable at every value tried",
                              question_.low, question_.high));
    row.missed_limit = true;
    const std::string_view method = choice_.methods.empty() ? exact_name : choice_.methods.front();
    results.runs.push_back({std::string(method), Role::baseline, {row}});
    return results;
  }

  Edges answer(MethodRun& run, SolveOptions options, std::optional<Hint> hint) {
    Evaluator evaluator{.at = [&](double x) { return prober_.probe(x, options, run); },
                        .tolerance = options.tolerance,
                        .is_costly = run.role == Role::baseline};
    std::vector<double> tolerances;
    if (run.method == simulation_name) {
      evaluator.tolerance = choice_.simulation.target();
    } else if (run.role == Role::baseline) {
      tolerances = probe_tolerances(options.tolerance);
      evaluator.sharpen = [&] {
        if (tolerances.empty()) return false;
        options.tolerance = tolerances.front();
        tolerances.erase(tolerances.begin());
        return true;
      };
      evaluator.sharpen();
    }
    Edges edges = find_edges(question_, evaluator, hint);
    run.rows = {row_of(edges, run)};
    return edges;
  }

  Row row_of(const Edges& edges, const MethodRun& run) const {
    Row row = blank_row(edges.note);
    row.missed_limit = edges.missed_limit;
    if (edges.found.empty() || (edges.was_cut_short && run.role != Role::baseline)) return row;
    const Edge& edge = best_edge(edges.found);
    if (edge.failing.is_inconclusive()) {
      row.missed_limit |= edge.failing.missed_limit;
      row.add_note(
          fmt::format("the requirements hold at {:.6g}, but at {:.6g} there is no value: {}",
                      edge.holding.x, edge.failing.x, edge.failing.note));
      return row;
    }
    row.value = edge.holding.x;
    row.sized = std::make_shared<Sized>(Sized{edge.holds_above(), edge.holding.tightest});
    if (!edge.holding.caveat.empty()) row.add_note(edge.holding.caveat);
    if (run.role == Role::baseline) add_bound(row, edge, run.method == simulation_name);
    if (!edge.failing.is_measured()) {
      row.add_note(fmt::format(
          "the answer is set by {}, not by the requirement: {}",
          edge.failing.finding == Finding::unstable ? "stability" : "the key's valid range",
          edge.failing.note));
    }
    for (const Edge& other : edges.found) {
      if (&other == &edge || other.failing.finding > Finding::unstable) continue;
      row.add_note(fmt::format("they also {} to hold at {:.6g}",
                               other.holds_above() ? "begin" : "cease", other.holding.x));
    }
    return row;
  }

  void add_bound(Row& row, const Edge& edge, bool is_simulated) const {
    // A whole answer lies a step short of the value that fails.
    const double step =
        question_.is_integer ? std::copysign(1.0, edge.holding.x - edge.failing.x) : 0;
    const double farthest = edge.failing.x + step;
    if (is_simulated) {
      double x = edge.likeliest();
      if (question_.is_integer) x = edge.holds_above() ? std::ceil(x) : std::floor(x);
      row.value = x;
      row.bound = {std::max(std::abs(x - edge.holding.x), std::abs(x - farthest)),
                   BoundKind::confidence};
      return;
    }
    const double size = std::abs(edge.holding.x - farthest);
    row.bound = {size, std::max(edge.holding.kind, edge.failing.kind)};
    if (row.missed_limit || BoundedValue{edge.holding.x, size}.meets(options_.tolerance)) return;
    row.missed_limit = true;
    row.add_note(
        fmt::format("the measures' error bounds cannot place the answer to the tolerance of {:g}",
                    options_.tolerance));
  }

  static std::optional<Hint> median_answer(const std::vector<MethodRun>& runs) {
    std::vector<Hint> hints;
    for (const MethodRun& run : runs) {
      for (const Row& row : run.rows) {
        if (row.value && row.sized) hints.push_back({*row.value, row.sized->is_least});
      }
    }
    if (hints.empty()) return std::nullopt;
    std::ranges::sort(hints, {}, &Hint::x);
    return hints[hints.size() / 2];
  }

  /// An approximation shows where to start, even if none was asked for.
  std::optional<Hint> hint_for(const Model& model, const Results& results) {
    std::optional<Hint> hint = median_answer(results.runs);
    for (const Method& method : model.methods) {
      if (hint) break;
      if (method.role == Role::baseline ||
          std::ranges::count(results.runs, method.name, &MethodRun::method) > 0)
        continue;
      std::vector<MethodRun> scout{{method.name, method.role}};
      answer(scout.front(), options_, std::nullopt);
      hint = median_answer(scout);
    }
    return hint;
  }

  void answer_by_baselines(const Model& model, Results& results) {
    const std::optional<Hint> hint = hint_for(model, results);
    std::vector<MethodRun>& runs = results.runs;
    const bool has_second = runs.size() > 1 && runs[1].role == Role::baseline;
    const bool more_may_follow = runs.size() > 1;
    const Edges edges = answer(runs[0], more_may_follow ? leaving_time(options_) : options_, hint);
    if (runs[0].method == simulation_name) return;
    prober_.check_names();
    const Row& first = runs[0].rows.front();
    const bool is_gap = !can_be_baseline(first) && (first.missed_limit || edges.lacks_measure);
    if (!has_second) {
      if (!choice_.methods.empty() || !is_gap || !model.simulate) return;
      runs.insert(runs.begin() + 1, MethodRun{std::string(simulation_name), Role::baseline});
    }
    answer(runs[1], options_, hint);
    if (!is_gap || !runs[1].rows.front().value) return;
    runs[0].rows = {blank_row("simulated instead, because " + runs[0].rows.front().note)};
  }

  Probe probe_for_verdict(double x, MethodRun scratch) {
    SolveOptions options = options_;
    Probe probe;
    for (const double tolerance : probe_tolerances(options_.tolerance)) {
      options.tolerance = tolerance;
      probe = prober_.probe(x, options, scratch);
      if (probe.is_sure() || scratch.method == simulation_name) break;
    }
    return probe;
  }

  void judge_answers(Results& results) {
    const bool is_simulated = results.runs.size() > 1 && results.runs[1].role == Role::baseline &&
                              !can_be_baseline(results.runs[0].rows.front());
    const MethodRun baseline{results.runs[is_simulated ? 1 : 0].method, Role::baseline};
    std::map<double, Probe> verdicts;
    for (MethodRun& run : results.runs) {
      Row& row = run.rows.front();
      if (run.role == Role::baseline || !row.value) continue;
      const double x = *row.value;
      try {
        if (!verdicts.contains(x)) verdicts[x] = probe_for_verdict(x, baseline);
        judge(row, verdicts[x], question_.key);
      } catch (const LimitError& limit) {
        judge(row, {x, Finding::no_value, limit.what()}, question_.key);
        row.missed_limit = true;
      }
    }
  }

  /// The question stays open if no baseline answers it, or without one no approximation.
  static void mark_absence(Results& results) {
    const Role leading = results.runs.front().role;
    const auto answers = [&](const MethodRun& run) {
      return run.role == leading && run.rows.front().value;
    };
    if (std::ranges::none_of(results.runs, answers))
      results.runs.front().rows.front().missed_limit = true;
  }

  Prober& prober_;
  const SizingQuestion& question_;
  const MethodChoice& choice_;
  const SolveOptions& options_;
};

}  // namespace

Results size_model(const ModelSource& source, const Point& point, const SizingQuestion& question,
                   const MethodChoice& choice, const SolveOptions& options,
                   const MethodRunner& runner) {
  Prober prober(source, point, question, choice.simulation, runner);
  return Sizer(prober, question, choice, options).run({source.name(), options.tolerance});
}

}  // namespace sojourn
