#include "study/sizing/search.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

namespace sojourn {
namespace {

double secant_root(const Probe& a, const Probe& b) {
  if (!a.is_measured() || !b.is_measured()) return std::nan("");
  return a.x + (b.x - a.x) * a.violation / (a.violation - b.violation);
}

bool lies_within(const Edge& edge, double x) {
  return std::min(edge.holding.x, edge.failing.x) < x &&
         x < std::max(edge.holding.x, edge.failing.x);
}

void move_end(Edge& edge, const Probe& sure) {
  (sure.holds() ? edge.holding : edge.failing) = sure;
}

/// Returns how far from a doubtful probe the bounds should leave no doubt, by the steeper slope to
/// an end.
double radius_of_doubt(const Edge& edge, const Probe& doubtful) {
  const double doubt =
      0.6 * (doubtful.most_violation - doubtful.least_violation) + std::abs(doubtful.violation);
  double radius = std::abs(edge.holding.x - edge.failing.x) / 4;
  for (const Probe* end : {&edge.holding, &edge.failing}) {
    const double own =
        doubt * std::abs((end->x - doubtful.x) / (end->violation - doubtful.violation));
    if (end->is_measured() && own > 0) radius = std::min(radius, own);
  }
  return radius;
}

/// Says whether the requirements may hold between two neighbours that fail. `beyond` is the probe
/// on the far side of `near`, if there is one.
bool may_hide_window(const Probe* beyond, const Probe& near, const Probe& far) {
  if (!near.is_measured()) return false;
  if (far.is_measured()) {
    return std::ranges::none_of(near.failing,
                                [&](std::size_t r) { return far.failing.contains(r); });
  }
  return beyond == nullptr || !beyond->is_measured() || beyond->violation > near.violation;
}

class EdgeSearch {
 public:
  EdgeSearch(const SizingQuestion& question, const Evaluator& evaluator)
      : question_(question), evaluator_(evaluator) {}

  Edges run(std::optional<Hint> hint) {
    try {
      const Probe first = hint ? probe(hint->x) : Probe{};
      if (first.finding == Finding::not_given || first.missed_limit) {
        return {.note = first.note,
                .missed_limit = first.missed_limit,
                .lacks_measure = first.finding == Finding::not_given};
      }
      if (hint) walk_from(*hint);
      if (edges().empty()) survey();
      for (const Edge& edge : edges()) narrow(edge);
    } catch (const LimitError& limit) {
      if (limit.outcome() != Outcome::out_of_time) throw;
      return {edges(), limit.what(), true, true};
    }
    Edges result{edges()};
    if (result.found.empty()) explain_absence(result);
    return result;
  }

 private:
  Probe probe(double x) {
    const auto known = probes_.find(x);
    return known != probes_.end() ? known->second
                                  : probes_.emplace(x, evaluator_.at(x)).first->second;
  }

  bool sharpen() {
    if (!evaluator_.sharpen()) return false;
    std::erase_if(probes_, [](const auto& entry) { return !entry.second.is_sure(); });
    return true;
  }

  Probe sharpest_probe(double x) {
    while (!probe(x).is_sure()) {
      if (!sharpen()) break;
    }
    return probe(x);
  }

  std::vector<Edge> edges() const {
    std::vector<Edge> found;
    const Probe* last = nullptr;
    for (const auto& [x, here] : probes_) {
      if (!here.is_sure()) continue;
      if (last != nullptr && last->holds() != here.holds()) {
        found.push_back(here.holds() ? Edge{here, *last} : Edge{*last, here});
      }
      last = &here;
    }
    return found;
  }

  bool has_sure(bool holding) const {
    return std::ranges::any_of(probes_, [&](const auto& entry) {
      return entry.second.is_sure() && entry.second.holds() == holding;
    });
  }

  double snapped(double x) const {
    return std::clamp(question_.is_integer ? std::round(x) : x, question_.low, question_.high);
  }

  double between(double a, double b, double share = 0.5) const {
    const auto [least, most] = std::minmax(a, b);
    const bool spans_scales = least > 0 && most > 8 * least;
    return snapped(spans_scales ? std::exp(std::lerp(std::log(least), std::log(most), share))
                                : std::lerp(least, most, share));
  }

  double goal_at(double x) const {
    if (question_.is_integer) return 1;
    const double scale = x == 0 ? 1e-9 * (question_.high - question_.low) : std::abs(x);
    return std::max(0.5 * evaluator_.tolerance, 1e-14) * scale;
  }

  double least_step(double x) const { return question_.is_integer ? 1 : 0.45 * goal_at(x); }

  bool is_narrow(double a, double b) const {
    return std::abs(a - b) <= goal_at(std::min(std::abs(a), std::abs(b)));
  }

  bool is_narrow(const Edge& edge) const {
    // The place at which a method gives out is no answer, and needs few digits.
    const double width = std::abs(edge.holding.x - edge.failing.x);
    const double rough = evaluator_.is_costly ? 1e-2 : 1e-4;
    return is_narrow(edge.holding.x, edge.failing.x) ||
           (edge.failing.is_inconclusive() && width <= rough * std::abs(edge.holding.x));
  }

  void walk_from(const Hint& hint) {
    for (const bool holding : {true, false}) {
      const bool upwards = holding == hint.holds_above;
      const double end = upwards ? question_.high : question_.low;
      double x = hint.x;
      double share = 0.02;
      while (x != end && !has_sure(holding)) {
        const double step =
            std::max(share * (x > 0 ? x : question_.high - question_.low), least_step(x));
        // Going down it slows, so as not to leap to 0.
        const double fall =
            x > 0 && share < 1e3 ? std::max(step / (1 + share), least_step(x)) : step;
        x = snapped(upwards ? x + step : x - fall);
        probe(x);
        share *= 2.5;
      }
    }
  }

  /// A range often starts at 0, which few keys may be. It is then probed a little inside, and ever
  /// nearer to that end for as long as the measure comes nearer to its target.
  void probe_end(double end, double other) {
    if (sharpest_probe(end).finding != Finding::invalid) return;
    double inset = question_.is_integer ? 1 : 1e-6 * std::abs(other - end);
    Probe last = sharpest_probe(end + std::copysign(inset, other - end));
    if (last.finding == Finding::invalid) return;
    probes_.erase(end);
    Probe before = probe(other);
    for (int left = 4; left > 0 && !question_.is_integer && edges().empty(); --left) {
      const bool recedes = last.is_measured() && before.is_measured() &&
                           std::abs(last.violation) > std::abs(before.violation);
      inset *= 1e-3;
      const double x = end + std::copysign(inset, other - end);
      if (recedes || x == end) return;
      before = std::exchange(last, probe(x));
      if (last.is_measured() || last.finding == Finding::unstable) continue;
      probes_.erase(x);
      return;
    }
  }

  bool lacks_measure() const {
    return std::ranges::any_of(
               probes_,
               [](const auto& entry) { return entry.second.finding == Finding::not_given; }) &&
           std::ranges::none_of(probes_,
                                [](const auto& entry) { return entry.second.is_measured(); });
  }

  void survey() {
    probe_end(question_.low, question_.high);
    probe_end(question_.high, question_.low);
    const int finest = evaluator_.is_costly ? 4 : 16;
    for (int parts = 2; parts <= finest && edges().empty() && !lacks_measure(); parts *= 2) {
      for (int k = 1; k < parts; k += 2) {
        probe(between(question_.low, question_.high, static_cast<double>(k) / parts));
      }
    }
    for (int left = evaluator_.is_costly ? 12 : 40; left > 0 && !has_sure(true); --left) {
      const std::optional<double> place = place_of_window();
      if (!place) return;
      sharpest_probe(*place);
    }
  }

  std::optional<double> place_of_window() const {
    std::vector<const Probe*> row{nullptr};
    for (const auto& [x, here] : probes_) row.push_back(&here);
    row.push_back(nullptr);
    for (std::size_t k = 1; k + 2 < row.size(); ++k) {
      const Probe& a = *row[k];
      const Probe& b = *row[k + 1];
      if (!a.is_sure() || !b.is_sure() || is_narrow(a.x, b.x)) continue;
      if (may_hide_window(row[k - 1], a, b) || may_hide_window(row[k + 2], b, a))
        return between(a.x, b.x);
    }
    return std::nullopt;
  }

  /// The secant through the last two probes while its steps shrink, as in Brent's method.
  void narrow(Edge edge) {
    Probe older = edge.failing;
    Probe newer = edge.holding;
    double last_step = std::numeric_limits<double>::infinity();
    double step_before = last_step;
    for (int left = 400; left > 0 && !is_narrow(edge); --left) {
      double x = secant_root(older, newer);
      if (!lies_within(edge, x) || std::abs(x - newer.x) >= step_before / 2) {
        x = between(edge.holding.x, edge.failing.x);
      }
      const auto [least, most] = std::minmax(edge.holding.x, edge.failing.x);
      x = snapped(std::min(std::max(x, least + least_step(least)), most - least_step(most)));
      if (!lies_within(edge, x)) x = between(least, most);
      const Probe here = probe(x);
      if (!here.is_sure()) {
        if (dispel_doubt(edge, here)) continue;
        return;
      }
      move_end(edge, here);
      step_before = std::exchange(last_step, std::abs(x - newer.x));
      older = std::exchange(newer, here);
    }
  }

  void enclose(Edge& edge, const Probe& doubtful, double radius) {
    for (const double sign : {-1.0, 1.0}) {
      double step = radius;
      while (lies_within(edge, snapped(doubtful.x + sign * step))) {
        const Probe aside = probe(snapped(doubtful.x + sign * step));
        if (aside.is_sure()) move_end(edge, aside);
        step *= 2;
      }
    }
  }

  /// Closes in on a doubtful probe from both sides. False if nothing more can be done.
  bool dispel_doubt(Edge& edge, const Probe& doubtful) {
    const double least = least_step(doubtful.x);
    const double radius = radius_of_doubt(edge, doubtful);
    if ((question_.is_integer || radius > least) && sharpen()) return true;
    // The slope to a distant end may be far too gentle, so the new ends give a second radius.
    enclose(edge, doubtful, std::max(radius, least));
    const double second = std::max(radius_of_doubt(edge, doubtful), least);
    if (second < 0.7 * radius && lies_within(edge, doubtful.x)) enclose(edge, doubtful, second);
    return is_narrow(edge) || !lies_within(edge, doubtful.x) || sharpen();
  }

  void explain_absence(Edges& result) const {
    const Probe* best = nullptr;
    const Probe* inconclusive = nullptr;
    for (const auto& [x, here] : probes_) {
      if (here.is_inconclusive() && (inconclusive == nullptr || here.missed_limit))
        inconclusive = &here;
      if (here.is_measured() && (best == nullptr || here.violation < best->violation)) best = &here;
      if (here.is_sure()) continue;
      result.note = fmt::format(
          "no sure answer in the range: at {:.6g}, {} of {} is within its error bound of the "
          "target",
          x, here.tightest.measure, here.tightest.of);
      result.missed_limit = true;
      return;
    }
    if (inconclusive != nullptr && (best == nullptr || inconclusive->missed_limit)) {
      result.note = inconclusive->note;
      result.missed_limit = inconclusive->missed_limit;
      result.lacks_measure = inconclusive->finding == Finding::not_given;
      return;
    }
    result.note = fmt::format("no answer from {:.10g} to {:.10g}: {}", probes_.begin()->first,
                              probes_.rbegin()->first, state_of_range(best));
  }

  std::string state_of_range(const Probe* best) const {
    if (best == nullptr) return "every value tried fails; " + probes_.rbegin()->second.note;
    if (best->holds()) return "the requirements hold at both ends and at every value tried between";
    return fmt::format(
        "the requirements fail at every value tried; at best, at {:.6g}, {} of {} is {:.4g}",
        best->x, best->tightest.measure, best->tightest.of, best->tightest.value);
  }

  const SizingQuestion& question_;
  const Evaluator& evaluator_;
  std::map<double, Probe> probes_;
};

}  // namespace

double Edge::likeliest() const {
  const double root = secant_root(holding, failing);
  return std::isfinite(root) ? root : holding.x;
}

Edges find_edges(const SizingQuestion& question, const Evaluator& evaluator,
                 std::optional<Hint> hint) {
  return EdgeSearch(question, evaluator).run(hint);
}

}  // namespace sojourn
