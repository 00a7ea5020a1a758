#include "models/traffic/duration.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "engine/core/rounding.hpp"
#include "engine/dense/fundamental_matrix.hpp"
#include "models/traffic/overloaded.hpp"

namespace sojourn::traffic {
namespace {

/// What is left of `whole` after `parts`; 0 if that is no more than the rounding of typed numbers.
double remainder_of(double whole, double parts) {
  const double rest = whole - parts;
  return rest > 4 * std::numeric_limits<double>::epsilon() * whole ? rest : 0;
}

PhaseType written_out(const Ph& ph) {
  const auto mass = static_cast<double>(std::accumulate(ph.alpha.begin(), ph.alpha.end(), 0.0L));
  PhaseType distribution{.alpha = ph.alpha, .s = ph.s};
  if (mass < 1 - sum_tolerance) {
    distribution.probability_of_zero = 1 - mass;
  } else {
    for (double& probability : distribution.alpha) probability /= mass;
  }
  for (std::size_t i = 0; i < distribution.phases(); ++i) {
    const double moves = sum_beside_diagonal(ph.s, i);
    distribution.exits.push_back(remainder_of(-ph.s[i][i], moves));
    if (distribution.exits[i] == 0) distribution.s[i][i] = -moves;
  }
  return distribution;
}

PhaseType written_out(const Erlang& erlang) {
  const std::size_t stages = erlang.stages;
  const double rate = erlang.stages / erlang.mean;
  PhaseType distribution{.alpha = std::vector<double>(stages),
                         .s = zero_matrix(stages),
                         .exits = std::vector<double>(stages)};
  distribution.alpha.front() = 1;
  distribution.exits.back() = rate;
  for (std::size_t i = 0; i < stages; ++i) {
    distribution.s[i][i] = -rate;
    if (i + 1 < stages) distribution.s[i][i + 1] = rate;
  }
  return distribution;
}

PhaseType written_out(const H2& h2) {
  const double often = (1 + std::sqrt((h2.scv - 1) / (h2.scv + 1))) / 2;
  const double seldom = 1 / (2 * (h2.scv + 1) * often);  // 1 - often, without the cancellation
  const double fast = 2 * often / h2.mean;
  const double slow = 2 * seldom / h2.mean;
  return {.alpha = {often, seldom}, .s = {{-fast, 0}, {0, -slow}}, .exits = {fast, slow}};
}

PhaseType written_out(const Ge& ge) {
  const double probability = 2 / (ge.scv + 1);
  const double rate = probability / ge.mean;
  return {.alpha = {probability},
          .probability_of_zero = (ge.scv - 1) / (ge.scv + 1),
          .s = {{-rate}},
          .exits = {rate}};
}

PhaseType written_out(const Exponential& exponential) {
  return written_out(Erlang{exponential.mean, 1});
}

void check_ph(const Ph& ph, const ParameterPath& path) {
  const ParameterPath alpha = below(path, "alpha");
  const ParameterPath s = below(path, "s");
  if (ph.alpha.empty()) throw ParameterError(alpha, "must have at least one entry");
  for (std::size_t i = 0; i < ph.alpha.size(); ++i) {
    check_rate_or_zero(ph.alpha[i], below(alpha, i));
  }
  const double mass = std::accumulate(ph.alpha.begin(), ph.alpha.end(), 0.0);
  if (mass <= 0 || mass > 1 + sum_tolerance) {
    throw ParameterError(
        alpha, fmt::format("must add up to more than 0 and at most 1, but adds up to {}", mass));
  }
  check_rate_matrix(ph.s, ph.alpha.size(), Diagonal::minus_total_rate, s);
  for (std::size_t i = 0; i < ph.s.size(); ++i) {
    const double sum = sum_beside_diagonal(ph.s, i) + ph.s[i][i];
    if (sum > -sum_tolerance * ph.s[i][i]) {
      throw ParameterError(below(s, i),
                           fmt::format("must add up to 0 or less, but adds up to {:.6g}", sum));
    }
  }
  std::vector<bool> ends;
  for (const double exit : written_out(ph).exits) ends.push_back(exit > 0);
  mark_ancestors(ph.s, ends);
  if (const auto trap = std::find(ends.begin(), ends.end(), false); trap != ends.end()) {
    throw ParameterError(s, fmt::format("the time never ends from phase {} (counted from 0): no "
                                        "row that it leads to adds up to less than 0",
                                        trap - ends.begin()));
  }
}

}  // namespace

void check_stages(std::uint32_t stages, const ParameterPath& path) {
  if (stages >= 1 && stages <= max_phases) return;
  throw ParameterError(path, fmt::format("must be from 1 to {}, but is {}", max_phases, stages));
}

void check_scv(double scv, const ParameterPath& path) {
  constexpr double most = 1e12;
  if (scv >= 1 && scv <= most) return;
  throw ParameterError(path, fmt::format("must be from 1 to {:g}, but is {}{}", most, scv,
                                         scv < 1 ? "; the kind 'erlang' varies less" : ""));
}

void check_duration(const Duration& duration, const ParameterPath& path) {
  const ParameterPath mean = below(path, "mean");
  std::visit(Overloaded{[&](const Exponential& d) { check_positive_rate(d.mean, mean); },
                        [&](const Deterministic& d) { check_rate_or_zero(d.mean, mean); },
                        [&](const Erlang& d) {
                          check_positive_rate(d.mean, mean);
                          check_stages(d.stages, below(path, "stages"));
                        },
                        [&](const Ph& d) { check_ph(d, path); },
                        [&](const auto& h2_or_ge) {
                          check_positive_rate(h2_or_ge.mean, mean);
                          check_scv(h2_or_ge.scv, below(path, "scv"));
                        }},
             duration);
}

double mean_of(const Duration& duration) {
  return std::visit(Overloaded{[&](const Ph&) { return moment_of(duration, 1); },
                               [](const auto& d) { return d.mean; }},
                    duration);
}

double scv_of(const Duration& duration) {
  return std::visit(
      Overloaded{
          [](const Exponential&) { return 1.0; }, [](const Deterministic&) { return 0.0; },
          [](const Erlang& d) { return 1.0 / d.stages; },
          [&](const Ph&) { return moment_of(duration, 2) / std::pow(mean_of(duration), 2) - 1; },
          [](const auto& h2_or_ge) { return h2_or_ge.scv; }},
      duration);
}

std::optional<PhaseType> phase_type_of(const Duration& duration) {
  using Form = std::optional<PhaseType>;
  return std::visit(Overloaded{[](const Deterministic&) { return Form{}; },
                               [](const auto& d) { return Form{written_out(d)}; }},
                    duration);
}

double error_from_exit_rates(const Duration& duration) {
  if (!std::holds_alternative<Ph>(duration)) return 0;
  const PhaseType distribution = phase_type_of(duration).value();
  FundamentalMatrix::Vector errors(distribution.phases());
  for (std::size_t i = 0; i < distribution.phases(); ++i) {
    if (distribution.exits[i] > 0) errors[i] = rounding_error(3) * -distribution.s[i][i];
  }
  // The moments are k! α v_k, with v_k = N v_(k-1) and N = (-S)^-1. If the errors E on the diagonal
  // have N E v_k <= c v_k, they change v_k by at most c / (1 - c) of itself beyond that of v_(k-1).
  const FundamentalMatrix fundamental(distribution.s,
                                      {distribution.exits.begin(), distribution.exits.end()});
  double largest = 0;
  FundamentalMatrix::Vector moment(distribution.phases(), 1);
  for (int order = 1; order <= 3; ++order) {
    moment = fundamental.gains(moment);
    FundamentalMatrix::Vector change = moment;
    for (std::size_t i = 0; i < change.size(); ++i) change[i] *= errors[i];
    change = fundamental.gains(change);
    for (std::size_t i = 0; i < change.size(); ++i) {
      largest = worse(largest, static_cast<double>(change[i] / moment[i]));
    }
  }
  return largest < 0.01 ? 1.1 * largest : std::numeric_limits<double>::infinity();
}

}  // namespace sojourn::traffic
