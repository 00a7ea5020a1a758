#include <boost/multiprecision/cpp_bin_float.hpp>

#include "engine/core/rounding.hpp"
#include "engine/core/vector_width.hpp"
#include "engine/dense/fundamental_matrix.hpp"
#include "engine/linear/multifrontal.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/draws.hpp"
#include "tests/support/threads.hpp"

namespace sojourn::test {
namespace {

using Precise = boost::multiprecision::cpp_bin_float_100;

struct System {
  SparseGenerator generator;
  std::vector<double> exits;
  double scale = 1;

  std::vector<double> solve(Side side, std::vector<double> b, const Context& context = {}) const {
    const SparseGenerator inflows = generator.transposed();
    const FrontTree tree = grow_fronts(generator, inflows, sparse_ordering(generator));
    GthFactorization({generator, inflows, exits, scale}, tree, context).solve(side, b);
    return b;
  }

  /// Plain Gaussian elimination, which subtracts, in 100 digits.
  std::vector<Precise> reference(Side side, const std::vector<double>& b) const {
    const std::size_t n = b.size();
    std::vector<std::vector<Precise>> a(n, std::vector<Precise>(n));
    for (std::size_t i = 0; i < n; ++i) {
      a[i][i] += exits[i];
      for (std::size_t k = 0; k < generator.targets(i).size(); ++k) {
        const std::size_t j = generator.targets(i)[k];
        const Precise rate = Precise(generator.rates(i)[k]) * scale;
        a[i][i] += rate;
        (side == Side::right ? a[i][j] : a[j][i]) -= rate;
      }
    }
    std::vector<Precise> x(b.begin(), b.end());
    for (std::size_t k = 0; k < n; ++k) {
      for (std::size_t i = 0; i < n; ++i) {
        if (i == k || a[i][k] == 0) continue;
        const Precise factor = a[i][k] / a[k][k];
        for (std::size_t j = k + 1; j < n; ++j) a[i][j] -= factor * a[k][j];
        x[i] -= factor * x[k];
      }
    }
    for (std::size_t k = 0; k < n; ++k) x[k] /= a[k][k];
    return x;
  }
};

/// The chain is stiff and often not connected. A state that leads to a lower one may have no exit.
System draw_system(Draws& draws, StateIndex states) {
  System system{draws.chain(states, -8, 8)};
  for (StateIndex i = 0; i < states; ++i) {
    const auto targets = system.generator.targets(i);
    const bool needs_exit = targets.empty() || targets.front() > i;
    system.exits.push_back(needs_exit || draws.below(4) == 0 ? draws.decades(-14, 2) : 0);
  }
  return system;
}

std::vector<double> draw_right_side(Draws& draws, std::size_t states) {
  std::vector<double> b(states);
  for (double& entry : b) entry = draws.below(3) == 0 ? 0 : draws.decades(-6, 6);
  return b;
}

template <class Real>
double worst_relative_error(const std::vector<Real>& x, const std::vector<Precise>& truth) {
  double worst = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (x[i] == truth[i]) continue;
    worst = worse(worst, std::abs(static_cast<double>(Precise((x[i] - truth[i]) / truth[i]))));
  }
  return worst;
}

/// Each state of a square grid leads to its neighbours, and only the first has an exit.
System grid_system(Draws& draws, StateIndex side) {
  std::vector<std::vector<Transition>> rows(std::size_t{side} * side);
  for (StateIndex i = 0; i < rows.size(); ++i) {
    for (const StateIndex j : {i + 1, i + side}) {
      if (j >= rows.size()) continue;
      rows[i].push_back({j, draws.decades(-1, 1)});
      rows[j].push_back({i, draws.decades(-1, 1)});
    }
  }
  System system{SparseGenerator::assemble(rows.size(), [&](auto i, auto& out) { out = rows[i]; }),
                std::vector<double>(rows.size())};
  system.exits[0] = 1e-20;
  return system;
}

TEST_CASE("a sparse GTH factorization is right in every entry, on both sides") {
  Draws draws(GENERATE(range(0, 120)));
  System system = draw_system(draws, 1 + draws.below(draws.below(6) == 0 ? 150 : 30));
  if (draws.below(2) == 0) system.scale = draws.decades(-5, 5);
  const std::vector<double> b = draw_right_side(draws, system.exits.size());
  for (const Side side : {Side::left, Side::right}) {
    CHECK(worst_relative_error(system.solve(side, b), system.reference(side, b)) < 1e-14);
  }
}

TEST_CASE("a front of several panels carries its exits along") {
  Draws draws(1);
  constexpr StateIndex states = 104;
  std::vector<double> rates(states);
  for (double& rate : rates) rate = draws.decades(-4, 4);
  System system{SparseGenerator::assemble(states, [&](StateIndex i, auto& out) {
    for (StateIndex j = 0; j < states; ++j) out.push_back({j, rates[(i * i + j) % states]});
  })};
  for (StateIndex i = 0; i < states; ++i) system.exits.push_back(draws.decades(-20, -10));
  const std::vector<double> b = draw_right_side(draws, states);
  for (const Side side : {Side::left, Side::right}) {
    CHECK(worst_relative_error(system.solve(side, b), system.reference(side, b)) < 1e-14);
  }
}

TEST_CASE("a factorization has the same digits at any width and on any threads") {
  Draws draws(2);
  const System system = grid_system(draws, 70);
  const std::vector<double> b = draw_right_side(draws, system.exits.size());
  const std::vector<double> times = system.solve(Side::left, b);
  // All that starts must leave by the one exit, and from everywhere it is sure to.
  CHECK(times[0] * system.exits[0] ==
        Approx(std::accumulate(b.begin(), b.end(), 0.0)).epsilon(1e-13));
  CHECK(worst_relative_error(system.solve(Side::right, system.exits),
                             std::vector<Precise>(b.size(), 1)) < 1e-13);
  for (const std::size_t width : supported_vector_widths()) {
    set_vector_width(width);
    on_threads(static_cast<int>(width), [&] { CHECK(system.solve(Side::left, b) == times); });
  }
}

TEST_CASE("a factorization takes a chain without transitions, and a right side of both signs") {
  const System system{SparseGenerator::assemble(3, [](auto, auto&) {}), {1, 2, 4}};
  CHECK(system.solve(Side::left, {1, -1, 1}) == std::vector{1.0, -0.5, 0.25});
}

TEST_CASE("a factorization refuses a closed class without an exit, and stops at the deadline") {
  const SparseGenerator pair_and_one({0, 1, 2, 2}, {1, 0}, {1, 1});
  CHECK_THROWS_AS((System{pair_and_one, {0, 0, 1}}.solve(Side::left, {1, 1, 1})), LimitError);
  const System sound{pair_and_one, {1, 0, 1}};
  CHECK(sound.solve(Side::right, {1, 1, 1}) == std::vector{2.0, 3.0, 1.0});
  CHECK_THROWS_AS(sound.solve(Side::right, {1, 1, 1}, {.deadline = Clock::now()}), LimitError);
}

TEST_CASE("a small fundamental matrix keeps its stated bound, on both sides") {
  Draws draws(GENERATE(range(0, 40)));
  const StateIndex states = 1 + draws.below(70);
  const System system = draw_system(draws, states);
  RowMatrix rates(states, std::vector<double>(states));
  for (StateIndex i = 0; i < states; ++i) {
    rates[i][i] = -1;
    for (std::size_t k = 0; k < system.generator.targets(i).size(); ++k) {
      rates[i][system.generator.targets(i)[k]] = system.generator.rates(i)[k];
    }
  }
  const FundamentalMatrix fundamental(rates, {system.exits.begin(), system.exits.end()});
  const std::vector<double> b = draw_right_side(draws, states);
  const double bound = FundamentalMatrix::relative_error(states, 0);
  CHECK(worst_relative_error(fundamental.gains({b.begin(), b.end()}),
                             system.reference(Side::right, b)) <= bound);
  CHECK(worst_relative_error(fundamental.times_from({b.begin(), b.end()}),
                             system.reference(Side::left, b)) <= bound);
}

}  // namespace
}  // namespace sojourn::test
