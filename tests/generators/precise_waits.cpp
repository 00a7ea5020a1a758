#include "tests/generators/precise_waits.hpp"

#include <functional>
#include <map>

#include "tests/generators/precise_matrix.hpp"

namespace sojourn::test {
namespace {

using namespace precise;

/// The step of the central differences that give moments. Its square is the error.
const Real step = 1e-25;

Real transform_of(const traffic::Duration& duration, const Real& s) {
  if (const auto* erlang = std::get_if<traffic::Erlang>(&duration)) {
    return pow(1 + s * erlang->mean / erlang->stages, -static_cast<int>(erlang->stages));
  }
  const std::optional<traffic::PhaseType> distribution = traffic::phase_type_of(duration);
  if (!distribution) return exp(-s * traffic::mean_of(duration));
  Matrix rates(distribution->phases(), distribution->phases());
  Matrix start(1, distribution->phases());
  Matrix exits(distribution->phases(), 1);
  for (std::size_t i = 0; i < distribution->phases(); ++i) {
    start(0, i) = distribution->alpha[i];
    exits(i, 0) = distribution->exits[i];
    rates(i, i) = s + distribution->exits[i];
    for (std::size_t j = 0; j < distribution->phases(); ++j) {
      if (j == i) continue;
      rates(i, j) = -distribution->s[i][j];
      rates(i, i) += distribution->s[i][j];
    }
  }
  return (distribution->probability_of_zero + (start * rates.inverse() * exits).total()) /
         (distribution->probability_of_zero + start.total());
}

struct Source {
  explicit Source(workload::Input given) : input(std::move(given)) {
    const traffic::BatchMap map = traffic::batch_map_of(input.arrivals);
    odds = Real(map.more) / map.last;
    for (std::size_t i = 0; i < 2; ++i) {
      if (map.phases() == 1) arriving(i, i) = map.d1[0][0];
      if (map.phases() == 1) continue;
      silent(i, 1 - i) = map.d0[i][1 - i];
      for (std::size_t j = 0; j < 2; ++j) arriving(i, j) = map.d1[i][j];
    }
    for (std::size_t i = 0; i < 2; ++i) {
      silent(i, i) = -(silent(i, 1 - i) + arriving(i, 0) + arriving(i, 1));
    }
  }

  Real packet(const Real& s) const {
    Real sum = 0;
    Real weights = 0;
    for (const auto& [weight, distribution] : input.work) {
      sum += weight * transform_of(distribution, s);
      weights += weight;
    }
    return (1 - Real(input.repeat_probability)) * sum / (weights - input.repeat_probability * sum);
  }
  Real batch(const Real& s) const {
    const Real one = packet(s);
    return one / (1 + odds * (1 - one));
  }
  Real service() const { return (packet(-step) - packet(step)) / (2 * step); }
  Real second_moment() const { return (packet(-step) - 2 + packet(step)) / (step * step); }

  workload::Input input;
  Matrix silent{2, 2};
  Matrix arriving{2, 2};
  Real odds;
};

/// The workload of the first `inputs`, whose transform V has V(s) kernel(s) = source(s).
struct Workload {
  const std::vector<Source>& sources;
  std::size_t inputs;

  Matrix kernel(const Real& s) const {
    Matrix sum(2, 2);
    sum(0, 0) = sum(1, 1) = s;
    for (std::size_t k = 0; k < sources.size(); ++k) {
      sum = sum + sources[k].silent + sources[k].arriving * (k < inputs ? sources[k].batch(s) : 1);
    }
    return sum;
  }

  /// The kernel is singular at one s > 0. V has no pole there, which fixes the source.
  Real root() const {
    Real low = 1e-40;
    Real high = 1e20;
    while (high > low * (1 + Real(1e-60))) {
      const Real s = sqrt(low * high);
      const Matrix k = kernel(s);
      (k(0, 0) * k(1, 1) < k(0, 1) * k(1, 0) || k(0, 0) + k(1, 1) < 0 ? low : high) = s;
    }
    return low;
  }

  /// The row of this sum that the kernel's null vector at the root maps to what `other` does.
  Matrix row_like(const Matrix& other, const Real& sum, const Real& s) const {
    const Matrix k = kernel(s);
    const Real first = k(0, 1) + k(1, 1);
    const Real second = -k(0, 0) - k(1, 0);
    Matrix row(1, 2);
    row(0, 0) = (other(0, 0) * first + (other(0, 1) - sum) * second) / (first - second);
    row(0, 1) = sum - row(0, 0);
    return row;
  }

  /// E[V; phase].
  Matrix mean(const std::function<Matrix(const Real&)>& source) const {
    const auto transform = [&](const Real& s) { return source(s) * kernel(s).inverse(); };
    return (transform(-step) - transform(step)) * (1 / (2 * step));
  }
};

/// The states of a link's calls, by the number of each flow, with the units that they leave.
std::map<std::vector<std::uint32_t>, std::uint32_t> call_states(const qos_be::Network& network) {
  std::map<std::vector<std::uint32_t>, std::uint32_t> states{{{}, network.links[0].capacity}};
  for (const qos_be::Flow& flow : network.flows) {
    for (const auto& [counts, free] : std::exchange(states, {})) {
      for (std::uint32_t n = 0; n * flow.units <= free; ++n) {
        std::vector<std::uint32_t> more = counts;
        more.push_back(n);
        states[more] = free - n * flow.units;
      }
    }
  }
  return states;
}

Matrix call_generator(const qos_be::Network& network) {
  const auto states = call_states(network);
  Matrix generator(states.size(), states.size());
  std::size_t from = 0;
  for (const auto& [counts, free] : states) {
    for (std::size_t f = 0; f < counts.size(); ++f) {
      std::vector<std::uint32_t> more = counts;
      ++more[f];
      if (!states.contains(more)) continue;
      const std::size_t to = std::distance(states.begin(), states.find(more));
      generator(from, to) = network.flows[f].rate;
      generator(to, from) = Real(network.flows[f].service_rate) * more[f];
      generator(from, from) -= generator(from, to);
      generator(to, to) -= generator(to, from);
    }
    ++from;
  }
  return generator;
}

}  // namespace

std::vector<long double> precise_waits(const workload::Server& server) {
  const std::vector<Source> sources(server.inputs.begin(), server.inputs.end());
  const Workload all{sources, sources.size()};
  const Matrix distribution = distribution_of(all.kernel(0));
  const auto rate = [&](const Source& k) {
    return (distribution * k.arriving).total() * (1 + k.odds);
  };
  const auto wait = [&](const Source& k, const Matrix& work) {
    return (work * k.arriving).total() / (distribution * k.arriving).total() + k.odds * k.service();
  };
  Real idle_share = 1;
  for (const Source& k : sources) idle_share -= rate(k) * k.service();
  const Matrix idle = all.row_like(Matrix(1, 2), idle_share, all.root());
  const Matrix work = all.mean([&](const Real& s) { return idle * s; });
  std::vector<long double> waits;
  if (server.order == workload::Order::first_come) {
    for (const Source& k : sources) waits.push_back(wait(k, work).convert_to<long double>());
    return waits;
  }

  // The high class sees the low one's services as vacations, and conservation gives the other wait.
  const Source& high = sources.at(0);
  const Source& low = sources.at(1);
  const Workload own{sources, 1};
  const Real root = own.root();
  const Matrix starts = own.row_like(idle * (root / (low.packet(root) - 1)), rate(low), root);
  const Real first =
      wait(high, own.mean([&](const Real& s) { return idle * s + starts * (1 - low.packet(s)); }));
  Real rest = work.total() - rate(high) * high.service() * first;
  for (const Source& k : sources) rest -= rate(k) * k.second_moment() / 2;
  const Real second = rest / (rate(low) * low.service());
  return {first.convert_to<long double>(), second.convert_to<long double>()};
}

long double precise_erlang_wait(double rate, std::uint32_t stages, double service) {
  // W = Σ E[(n D - T_n)+] / n, where T_n is the end of n k stages, which are counted as Poisson.
  const Real stage_rate = Real(rate) * stages;
  Real wait = 0;
  for (std::uint32_t n = 1; n <= 40; ++n) {
    const Real mean = stage_rate * service * n;
    Real probability = exp(-mean);
    for (std::uint32_t count = 1; count <= n * stages + 200; ++count) {
      probability *= mean / count;
      if (count > n * stages) wait += probability * (count - n * stages) / (stage_rate * n);
    }
  }
  return wait.convert_to<long double>();
}

long double precise_be_waiting(const qos_be::Network& network) {
  std::vector<std::uint32_t> servers;
  for (const auto& [counts, free] : call_states(network)) servers.push_back(free);
  const auto by_phase = [&](const std::function<Real(std::uint32_t)>& value) {
    Matrix diagonal(servers.size(), servers.size());
    for (std::size_t p = 0; p < servers.size(); ++p) diagonal(p, p) = value(servers[p]);
    return diagonal;
  };
  const auto down = [&](std::uint32_t level) {
    return by_phase(
        [&](std::uint32_t c) { return Real(network.be_service_rate) * std::min(level, c); });
  };
  const auto waiting = [&](std::uint32_t level) {
    return by_phase([&](std::uint32_t c) { return Real(level - std::min(level, c)); });
  };
  const Matrix up = Matrix::identity(servers.size()) * network.links[0].be_rate;
  const Matrix local = call_generator(network) - up;
  const std::uint32_t top = network.links[0].capacity;

  // From the top down: the mass and the waiting of all levels from this one on, for each phase.
  Matrix r = rate_matrix(up, local - down(top), down(top));
  Matrix mass = r.geometric_sum();
  Matrix sum = mass * (waiting(top) + r * mass);
  for (std::uint32_t level = top; level > 0; --level) {
    r = up * (down(level) - local - r * down(level + 1)).inverse();
    mass = Matrix::identity(servers.size()) + r * mass;
    sum = waiting(level - 1) + r * sum;
  }
  const Matrix empty = distribution_of(local + r * down(1));
  return Real((empty * sum).total() / (empty * mass).total()).convert_to<long double>();
}

}  // namespace sojourn::test
