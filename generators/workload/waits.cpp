#include "generators/workload/waits.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <utility>

#include "generators/workload/methods.hpp"

namespace sojourn::workload {
namespace {

/// The second solve has another unit of time, π / 4, so that every rounding differs.
constexpr double other_unit = 0.7853981633974483;

Server in_other_unit(Server server) {
  server.speed *= other_unit;
  for (Input& input : server.inputs) input.arrivals = traffic::sped_up(input.arrivals, other_unit);
  return server;
}

/// An exit rate of a `ph` duration is a difference of typed numbers, and has few digits if the
/// duration loops. The first solve moves it by one such rounding, so that the bound shows the
/// effect.
Server with_exit_rates_moved(Server server) {
  for (Input& input : server.inputs) {
    for (WeightedDistribution& piece : input.work) {
      auto* ph = std::get_if<traffic::Ph>(&piece.distribution);
      if (ph == nullptr) continue;
      const std::vector<double> exits = traffic::phase_type_of(piece.distribution).value().exits;
      for (std::size_t i = 0; i < exits.size(); ++i) {
        if (exits[i] > 0) ph->s[i][i] = std::nextafter(ph->s[i][i], 2 * ph->s[i][i]);
      }
    }
  }
  return server;
}

template <class Real>
double seconds_of_a_step(const PhaseCensoring<Real>& process, std::size_t inputs) {
  return process.products(inputs) * seconds_of_a_product<Real>(process.phases());
}

template <class Real>
Cost cost_with(const PhaseCensoring<Real>& process) {
  Cost cost{.states = process.phases()};
  const std::vector<std::size_t> needed = process.needed();
  cost.bytes = (process.matrices() + static_cast<double>(needed.size())) * cost.states *
               cost.states * sizeof(Real);
  for (const std::size_t inputs : needed) {
    const double steps = -std::log(unit_roundoff<Real>) / std::sqrt(1 - process.load(inputs));
    cost.seconds += std::min(steps, 500.0) * seconds_of_a_step(process, inputs);
  }
  return cost;
}

/// The largest relative change of a rate that is not negligible.
template <class Real>
double change_between(const DenseMatrix<Real>& before, const DenseMatrix<Real>& after) {
  double change = 0;
  for (Eigen::Index i = 0; i < after.rows(); ++i) {
    const Real least = after.row(i).sum() * unit_roundoff<Real> * unit_roundoff<Real> + negligible;
    for (Eigen::Index j = 0; j < after.cols(); ++j) {
      change = worse(change, magnitude((after(i, j) - before(i, j)) / (after(i, j) + least)));
    }
  }
  return change;
}

template <class Real>
class WaitSolver {
 public:
  WaitSolver(const Server& server, const SolveOptions& options, SolveSummary& summary)
      : first_(with_exit_rates_moved(server)),
        second_(in_other_unit(server)),
        options_(options),
        summary_(summary) {}

  /// The first solve stops well short of the rounding level and the second goes on from there, so
  /// their difference is far above the error that is left.
  std::vector<BoundedValue> solve() {
    check_cost("workload conservation", cost_with(first_), options_);
    const std::vector<std::size_t> needed = first_.needed();
    std::vector<Matrix> solved;
    std::vector<std::size_t> steps;
    for (const std::size_t inputs : needed) {
      options_.report(fmt::format("{} phases, {} precision, censored chain {} of {}",
                                  first_.phases(), precision_name<Real>(), solved.size() + 1,
                                  needed.size()));
      // From a generator every step gives one, and a load near 1 does not slow them down.
      steps.push_back(converge(solved.emplace_back(first_.rates_without_arrivals(0)), inputs));
    }
    const std::vector<NetValue> rough = conserved_waits(first_, solved);
    for (std::size_t d = 0; d < needed.size(); ++d) {
      solved[d] *= Real{other_unit};
      for (std::size_t left = steps[d] / 3 + 3; left > 0; --left)
        step(second_, solved[d], needed[d]);
    }
    const std::vector<NetValue> fine = conserved_waits(second_, solved);
    summary_.method = "workload conservation";
    summary_.choice = fmt::format("no queue is truncated; {} precision", precision_name<Real>());
    summary_.states = static_cast<std::size_t>(first_.phases());

    // The parameters are doubles in any case, and the waits grow with 1 / (1 - load).
    const double of_parameters = rounding_error(64 / (1 - first_.load(needed.front())));
    std::vector<BoundedValue> waits;
    for (std::size_t k = 0; k < fine.size(); ++k) {
      const double value = fine[k].value * other_unit;
      const double error = 16 * std::abs(value - rough[k].value) +
                           rounding_error<Real>(64) * rough[k].gross +
                           of_parameters * std::abs(value);
      // No wait is negative, so raising a value to 0 only brings it nearer the truth. A bound that
      // does not reach 0 is wrong.
      waits.push_back(value + error >= 0 ? BoundedValue{std::max(0.0, value), error}
                                         : BoundedValue{});
    }
    return waits;
  }

 private:
  using Matrix = DenseMatrix<Real>;

  double step(const PhaseCensoring<Real>& process, Matrix& censored, std::size_t inputs) {
    options_.check_time();
    Matrix next = process.improved(censored, inputs);
    censored.swap(next);
    ++summary_.iterations;
    return change_between(next, censored);
  }

  /// Returns the steps taken.
  std::size_t converge(Matrix& censored, std::size_t inputs) {
    constexpr double goal = rounding_error<Real>(4096);
    double least_change = std::numeric_limits<double>::infinity();
    std::size_t best_step = 0;
    double change_halfway = 1;
    for (std::size_t steps = 1;; ++steps) {
      const double change = step(first_, censored, inputs);
      if (!std::isfinite(change)) {
        throw LimitError(Outcome::breakdown,
                         "the rates are too far apart for workload conservation");
      }
      if (change < least_change) {
        least_change = change;
        best_step = steps;
      }
      const bool is_noise = change < rounding_error<Real>(1e6) && steps > best_step * 3 / 2 + 20;
      if (change < goal || is_noise) return steps;
      if (!std::has_single_bit(steps)) continue;
      // A burst that overloads the server takes some steps for each of its packets.
      const double fall = std::log(std::max(std::exchange(change_halfway, change) / change, 2.0));
      const double left = static_cast<double>(steps) / 2 * std::log(change / goal) / fall;
      Cost cost = cost_with(first_);
      cost.seconds = left * seconds_of_a_step(first_, inputs);
      if (steps >= 1024) check_cost("workload conservation", cost, options_);
    }
  }

  PhaseCensoring<Real> first_;
  PhaseCensoring<Real> second_;
  const SolveOptions& options_;
  SolveSummary& summary_;
};

template <class Real>
std::vector<BoundedValue> conserve_in(const Server& server, const SolveOptions& options,
                                      SolveSummary& summary) {
  return WaitSolver<Real>(server, options, summary).solve();
}

}  // namespace

Cost cost_of(const Server& server) { return cost_with(PhaseCensoring<double>(server)); }

void solve_waits(const Server& server, const SolveOptions& options, SolveSummary& summary,
                 std::vector<BoundedValue>& reached) {
  reached.clear();
  keep_tighter(reached, conserve_in<double>(server, options, summary));
  if (all_meet(reached, options.tolerance)) return;

  // Terms cancel where a wait is tiny, an input is faint or a phase is very slow.
  struct Remedy {
    double seconds;
    decltype(&tagged_waits) solve;
  };
  std::array remedies{
      Remedy{cost_with(PhaseCensoring<long double>(server)).seconds, conserve_in<long double>},
      Remedy{cost_with(PhaseCensoring<Quad>(server)).seconds, conserve_in<Quad>},
      Remedy{cost_of_tagging(server).seconds, tagged_waits}};
  std::ranges::stable_sort(remedies, {}, &Remedy::seconds);
  for (const Remedy& remedy : remedies) {
    keep_tighter(reached, remedy.solve(server, options, summary));
    if (all_meet(reached, options.tolerance)) return;
  }
}

}  // namespace sojourn::workload
