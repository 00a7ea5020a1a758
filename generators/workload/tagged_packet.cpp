// The mean waits at a server by following a tagged packet. Nothing is subtracted but the load from
// 1, so a wait is right in relative terms however tiny it is. It converges only as fast as the
// powers of the load fall, and so serves where workload conservation cancels: at light loads.
//
// The censored chain is extended by two further blocks of states. A packet of one input is tagged
// with the vanishing probability ε, which takes the chain to the second block. There only the
// inputs that overtake that packet still bring work, so the packet starts when the work is done.
// Until then a clock of the rate ε may ring, which takes the chain to the last state. So the
// equation for U gives rates ε r into the second block, where r are the rates at which services
// start in each phase, and ε² λ W into the last state. The terms of higher order in ε are far below
// rounding.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "generators/workload/methods.hpp"
#include "generators/workload/phase_censoring.hpp"
#include "models/traffic/duration.hpp"

namespace sojourn::workload {
namespace {

using Eigen::Index;
/// This type is chosen for its range, which holds ε² times any wait that a double can show.
using Real = long double;
using Matrix = DenseMatrix<Real>;

constexpr int least_exponent = std::numeric_limits<Real>::min_exponent;
constexpr std::string_view method_name = "a tagged packet";

/// This is the extended chain in which a packet of the input `tagged` is followed.
class TaggedChain {
 public:
  TaggedChain(const PhaseCensoring<Real>& censoring, std::size_t tagged)
      : censoring_(&censoring),
        tagged_(tagged),
        inputs_(censoring.order() == Order::priority ? tagged + 1 : censoring.streams().size()),
        overtakers_(censoring.order() == Order::priority ? tagged : 0) {}

  static Real epsilon() { return std::ldexp(Real{1}, least_exponent / 8); }

  /// The phase does not matter to a packet that nothing overtakes.
  double states() const {
    return censoring_->phases() + (overtakers_ > 0 ? censoring_->phases() : 1) + 1;
  }

  /// The relative error that one step may leave in an entry.
  double rounding() const { return rounding_error<Real>(16 * states() * (states() + 32)); }

  double expected_steps() const {
    return 3 + std::log(rounding()) / std::log(std::max(censoring_->load(inputs_), 1e-9));
  }

  /// Taylor's series needs a term for each jump between the two furthest phases.
  double seconds_of_a_step() const {
    double jumps = 0;
    for (const Stream<Real>& stream : censoring_->streams()) {
      jumps += static_cast<double>(stream.silent.rows());
    }
    return (censoring_->products(inputs_) + static_cast<double>(inputs_) * jumps) *
           seconds_of_a_product<Real>(states());
  }

  /// The first block starts as a generator, so that every step gives one.
  Matrix start() const {
    Matrix rates = without_arrivals();
    rates.topLeftCorner(phases(), phases()) = censoring_->rates_without_arrivals(0);
    if (overtakers_ > 0) {
      rates.block(phases(), phases(), phases(), phases()) = censoring_->rates_without_arrivals(0);
    }
    return rates;
  }

  Matrix improved(const Matrix& rates) const {
    Matrix next = without_arrivals();
    for (std::size_t k = 0; k < inputs_; ++k) {
      const Stream<Real>& stream = censoring_->streams()[k];
      const Matrix after = stream.after_batch(rates, Accuracy::componentwise);
      censoring_->for_each_move(stream, stream.arriving, [&](Index from, Index to, Real rate) {
        next.row(from) += rate * after.row(to);
        if (k < overtakers_) next.row(waiting(from)) += rate * after.row(waiting(to));
      });
    }
    const Stream<Real>& own = censoring_->streams()[tagged_];
    const Matrix after = after_those_ahead(rates);
    censoring_->for_each_move(own, own.arriving, [&](Index from, Index to, Real rate) {
      next.row(from) += epsilon() * (1 + own.batch_odds) * rate * after.row(waiting(to));
    });
    next.diagonal().setZero();
    return next;
  }

 private:
  Index phases() const { return censoring_->size(); }
  Index size() const { return static_cast<Index>(states()); }
  Index waiting(Index phase) const { return phases() + (overtakers_ > 0 ? phase : 0); }

  Matrix without_arrivals() const {
    Matrix rates = Matrix::Zero(size(), size());
    rates.topLeftCorner(phases(), phases()) = censoring_->rates_without_arrivals(inputs_);
    if (overtakers_ > 0) {
      rates.block(phases(), phases(), phases(), phases()) =
          censoring_->rates_without_arrivals(overtakers_);
    }
    for (Index phase = 0; phase < phases(); ++phase) rates(waiting(phase), size() - 1) = epsilon();
    return rates;
  }

  /// A packet has a geometric number of those of its own batch ahead of it, which may be 0.
  Matrix after_those_ahead(const Matrix& rates) const {
    const Stream<Real>& own = censoring_->streams()[tagged_];
    if (own.batch_odds == 0) return Matrix::Identity(size(), size());
    return fundamental_matrix<Real>(
        own.batch_odds * own.after_packet(rates, Accuracy::componentwise),
        DenseVector<Real>::Ones(size()));
  }

  const PhaseCensoring<Real>* censoring_;
  std::size_t tagged_;
  std::size_t inputs_;
  std::size_t overtakers_;
};

double largest_relative_change(const Matrix& before, const Matrix& after) {
  const Real least = std::ldexp(Real{1}, least_exponent * 7 / 8);
  double change = 0;
  for (Index k = 0; k < after.size(); ++k) {
    change = worse(change, magnitude((after(k) - before(k)) / (after(k) + least)));
  }
  return change;
}

/// Returns the relative error of the rates, which is infinite if they have not converged.
double converge(const TaggedChain& chain, Matrix& rates, const SolveOptions& options,
                SolveSummary& summary) {
  // Bursts that overload the server take steps that the load does not foretell.
  const double most_steps = 4 * chain.expected_steps() + 1 / chain.seconds_of_a_step();
  for (std::size_t steps = 1; static_cast<double>(steps) <= most_steps; ++steps) {
    options.check_time();
    Matrix next = chain.improved(rates);
    rates.swap(next);
    ++summary.iterations;
    // Let x = b + L x with L >= 0. If step m changes the partial sum x_m by at most δ x_m, all
    // later ones add at most δ Σ L^k x_m <= δ m x. The roundings of the steps add up in the same
    // way.
    const double change = largest_relative_change(next, rates);
    if (change <= chain.rounding()) {
      return static_cast<double>(steps) * (change + chain.rounding());
    }
  }
  return std::numeric_limits<double>::infinity();
}

double error_of_parameters(const Server& server) {
  double of_exit_rates = 0;
  for (const Input& input : server.inputs) {
    for (const WeightedDistribution& piece : input.work) {
      of_exit_rates = std::max(of_exit_rates, traffic::error_from_exit_rates(piece.distribution));
    }
  }
  return rounding_error(64) + of_exit_rates;
}

}  // namespace

Cost cost_of_tagging(const Server& server) {
  const PhaseCensoring<Real> censoring(server);
  Cost cost{.states = censoring.phases()};
  for (std::size_t k = 0; k < server.inputs.size(); ++k) {
    const TaggedChain chain(censoring, k);
    cost.bytes = censoring.matrices() * chain.states() * chain.states() * sizeof(Real);
    cost.seconds += chain.expected_steps() * chain.seconds_of_a_step();
  }
  return cost;
}

std::vector<BoundedValue> tagged_waits(const Server& server, const SolveOptions& options,
                                       SolveSummary& summary) {
  check_cost(method_name, cost_of_tagging(server), options);
  const PhaseCensoring<Real> censoring(server);
  const std::vector<Stream<Real>>& streams = censoring.streams();
  const Index phases = censoring.size();
  const bool has_priorities = server.order == Order::priority;
  std::vector<BoundedValue> waits(streams.size());
  std::vector<Matrix> starts(streams.size());
  Matrix idle;
  const double of_parameters = error_of_parameters(server) / (1 - censoring.load(streams.size()));
  double error_of_steps = 0;
  // A packet may arrive during a lower input's service, so the lowest comes first.
  for (std::size_t k = streams.size(); k-- > 0;) {
    options.report(fmt::format("{} phases, {} of input {}", phases, method_name, k + 1));
    const TaggedChain chain(censoring, k);
    Matrix rates = chain.start();
    error_of_steps += converge(chain, rates, options, summary);
    if (!std::isfinite(error_of_steps)) return waits;
    if (idle.size() == 0) idle = censoring.idle_row(rates.topLeftCorner(phases, phases));
    Matrix flows = product<Real>(idle, rates.topRows(phases));
    for (std::size_t lower = k + 1; has_priorities && lower < streams.size(); ++lower) {
      const Matrix after = streams[lower].after_packet(rates, Accuracy::componentwise);
      flows += product<Real>(starts[lower], after.topRows(phases));
    }
    flows /= TaggedChain::epsilon();
    if (has_priorities && k > 0) starts[k] = flows.middleCols(phases, phases);
    const auto wait =
        static_cast<double>(flows(flows.size() - 1) / TaggedChain::epsilon() / streams[k].rate());

    // A tiny wait is a product of the rates along a path through the phases, so the errors of the
    // parameters and of U count for each phase.
    const double error = chain.states() * (of_parameters + 4 * error_of_steps);
    if (error < 0.1) waits[k] = {wait, error * wait + std::numeric_limits<double>::min()};
  }
  summary.method = "tagged packet";
  summary.choice = "no queue is truncated; workload conservation would lose its digits";
  summary.states = static_cast<std::size_t>(phases);
  return waits;
}

}  // namespace sojourn::workload
