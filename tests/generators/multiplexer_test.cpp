#include "generators/multiplexer/exact.hpp"
#include "models/multiplexer/equivalent_capacity.hpp"
#include "tests/generators/precise_references.hpp"
#include "tests/support/check_bounded.hpp"
#include "tests/support/draws.hpp"
#include "tests/support/rows.hpp"
#include "tests/support/threads.hpp"

namespace sojourn::test {
namespace {

using multiplexer::exact_measures;
using multiplexer::Link;

const multiplexer::Source video{"video", 50, 4, 0.2, 0.5};

/// Up to a dozen states, with time scales and rates far apart.
Link random_link(Draws& draws) {
  Link link{.buffer = draws.decades(-4, 3)};
  const StateIndex classes = 1 + draws.below(3);
  for (StateIndex k = 0; k < classes; ++k) {
    const double odds = draws.decades(-3, 1.5);
    const StateIndex most = classes == 1 ? 11 : 4 - classes;
    link.sources.push_back({"", 1 + draws.below(most), draws.decades(-1.5, 1.5), odds / (1 + odds),
                            draws.decades(-3, 3)});
  }
  return link;
}

/// Anywhere, or on or beside a step or the mean rate.
double random_capacity(const Link& link, Draws& draws) {
  const double peak = peak_rate(link);
  const double special = draws.below(2) == 0 ? mean_rate(link) : link.sources[0].peak_rate;
  switch (draws.below(4)) {
    case 0:
      return special;
    case 1:
      return special * (1 + (draws.below(2) == 0 ? 1 : -1) * draws.decades(-11, -2));
    default:
      return peak * (1 + draws.below(999)) / 1000;
  }
}

void check_random_losses(std::uint64_t seed, int trials) {
  Draws draws(seed);
  int met = 0;
  for (int trial = 0; trial < trials; ++trial) {
    Link link = random_link(draws);
    link.capacity = random_capacity(link, draws);
    const SolveOptions options{.tolerance = draws.decades(-11, -3)};
    CAPTURE(trial, link.buffer, *link.capacity, options.tolerance);
    const MethodResult result = exact_measures(link, options);
    const PreciseLosses precise = precise_losses(link, *link.capacity);
    // The reference subtracts, so it loses its own digits far down.
    constexpr long double noise = 1e-70L;
    for (const auto& [measure, truth] : {std::pair{"overflow_probability", precise.overflow},
                                         std::pair{"loss_fraction", precise.lost}}) {
      const BoundedValue found = bounded_in(result, measure);
      CAPTURE(measure, found.value, found.error_bound, truth);
      CHECK(std::abs(found.value - truth) <= found.error_bound + noise);
      CHECK(row_in(result, measure).missed_limit != found.meets(options.tolerance));
    }
    CHECK(precise.overflow <= std::exp(log_loss_ceiling(link, *link.capacity)) + noise);
    met += result.solves.front().summary.solved() ? 1 : 0;
  }
  CHECK(met >= 0.8 * trials);
}

TEST_CASE("the multiplexer's bounds hold against 100 digits") { check_random_losses(1, 6); }

TEST_CASE("the multiplexer's bounds hold on many random links", "[slow]") {
  check_random_losses(2, 150);
}

TEST_CASE("the capacity's bound holds on random links", "[slow]") {
  Draws draws(3);
  for (int trial = 0; trial < 60; ++trial) {
    Link link = random_link(draws);
    link.loss_target = draws.decades(-15, -0.1);
    const SolveOptions options{.tolerance = draws.decades(-10, -3)};
    CAPTURE(trial, link.buffer, *link.loss_target, options.tolerance);
    const BoundedValue capacity = bounded_in(exact_measures(link, options), "capacity");
    CHECK(capacity.meets(options.tolerance));
    CHECK(precise_losses(link, capacity.value - capacity.error_bound).overflow > *link.loss_target);
    CHECK(precise_losses(link, capacity.value + capacity.error_bound).overflow <=
          *link.loss_target);
  }
}

TEST_CASE("leaving out unlikely states stays within the bound") {
  const Link link{.buffer = GENERATE(0.01, 3.0, 40.0),
                  .capacity = GENERATE(30.0, 70.0, 130.0),
                  .sources = {video}};
  const MethodResult rough = exact_measures(link, {.tolerance = 1e-2});
  const MethodResult fine = exact_measures(link, {.tolerance = 1e-10});
  for (const char* measure : {"overflow_probability", "loss_fraction"}) {
    const BoundedValue truth = bounded_in(fine, measure);
    CHECK(truth.meets(1e-10));
    check_bounded(bounded_in(rough, measure), truth.value, 1e-2);
  }
}

TEST_CASE("leaving out states stays within the bound on larger random links", "[slow]") {
  Draws draws(4);
  for (int trial = 0; trial < 40; ++trial) {
    Link link = random_link(draws);
    for (multiplexer::Source& source : link.sources) {
      source.count = link.sources.size() == 3 ? source.count + 4 : source.count * 7;
    }
    link.capacity = random_capacity(link, draws);
    CAPTURE(trial);
    const MethodResult rough = exact_measures(link, {.tolerance = draws.decades(-4, -1)});
    const MethodResult fine = exact_measures(link, {.tolerance = 1e-15});
    for (const char* measure : {"overflow_probability", "loss_fraction"}) {
      const BoundedValue found = bounded_in(rough, measure);
      const BoundedValue truth = bounded_in(fine, measure);
      CHECK(std::abs(found.value - truth.value) <= found.error_bound + truth.error_bound);
    }
  }
}

TEST_CASE("one source has its closed form, down to tiny losses") {
  const long double buffer = GENERATE(0.5, 3.0, 30.0, 500.0);
  const long double peak = 10;
  const long double share = 0.25;
  const long double burst = 0.125;
  const long double c = GENERATE(1.0, 5.0);
  const Link link{.buffer = static_cast<double>(buffer),
                  .capacity = static_cast<double>(c),
                  .sources = {{"data", 1, 10, 0.25, 0.125}}};
  // Equation 13 of the paper, with its factor β.
  const long double tail =
      std::exp(-buffer * (c - share * peak) / (burst * (1 - share) * (peak - c) * c));
  const long double overflow =
      (c - share * peak) * tail / ((1 - share) * c - share * (peak - c) * tail);
  const MethodResult result = exact_measures(link, {.tolerance = 1e-9});
  check_bounded(bounded_in(result, "overflow_probability"), overflow, 1e-9);
  check_bounded(bounded_in(result, "loss_fraction"), overflow * (peak - c) / peak, 1e-9);
}

TEST_CASE("without a buffer the losses are those of the binomial distribution") {
  const Link link{.buffer = 1e-30, .capacity = 2.5, .sources = {{"", 4, 1, 0.25, 1}}};
  const long double three = 4 * 0.75L / 64;
  const long double four = 1.0L / 256;
  const MethodResult result = exact_measures(link, {});
  check_bounded(bounded_in(result, "overflow_probability"), 3 * three + 4 * four);
  check_bounded(bounded_in(result, "loss_fraction"), 0.5 * three + 1.5 * four);
}

TEST_CASE("nothing is lost at the peak rate, though 6 times 0.1 is more than 0.6") {
  const Link link{
      .buffer = 1e-20, .capacity = GENERATE(0.6, 7.0), .sources = {{"", 6, 0.1, 0.9, 1}}};
  for (const Estimate& row : exact_measures(link, {}).estimates) {
    CHECK(row.value == 0);
    CHECK(row.bound->size == 0);
  }
}

TEST_CASE("a long buffer loses just the overload") {
  const Link link{.buffer = 1e7, .capacity = 30, .sources = {video}};
  check_bounded(bounded_in(exact_measures(link, {}), "loss_fraction"), 0.25);
}

TEST_CASE("equal classes count as one, and empty ones not at all") {
  Link split{.buffer = 3, .capacity = 70, .loss_target = 1e-5, .sources = {video, video, video}};
  split.sources[0].count = 20;
  split.sources[1] = {"none", 0, 1e9, 0.5, 1e9};
  split.sources[2].count = 30;
  Link whole = split;
  whole.sources = {video};
  for (const char* measure : {"loss_fraction", "capacity"}) {
    check_bounded(bounded_in(exact_measures(split, {}), measure),
                  value_in(exact_measures(whole, {.tolerance = 1e-10}), measure));
  }
}

TEST_CASE("the multiplexer's digits do not depend on the threads") {
  const Link link{
      .buffer = 2, .capacity = 30, .sources = {{"", 12, 4, 0.3, 0.5}, {"", 11, 1.7, 0.4, 2}}};
  const auto loss = [&] { return value_in(exact_measures(link, {}), "loss_fraction"); };
  CHECK(on_threads(1, loss) == on_threads(3, loss));
}

TEST_CASE("a multiplexer beyond the limits says what it would need") {
  Link link{.buffer = 3, .capacity = 70, .loss_target = 1e-6, .sources = {video}};
  SolveOptions options;
  std::string cause;
  SECTION("too many states") {
    link.sources = {{"", 900, 0.04, 0.2, 1}, {"", 900, 0.1, 0.3, 1}, {"", 900, 0.07, 0.4, 1}};
    cause = "would need more than 2e+04 states";
  }
  SECTION("so many classes that every state is unlikely") {
    link.sources.clear();
    for (int k = 0; k < 150; ++k) link.sources.push_back({"", 1, 0.8 + k / 1000.0, 0.45, 1});
    cause = "would need more than 2e+04 states";
  }
  SECTION("too little memory") {
    options.max_memory = 1000;
    cause = "the memory limit is";
  }
  SECTION("no time") {
    options.deadline = Clock::now();
    cause = "time limit";
  }
  for (const Estimate& row : exact_measures(link, options).estimates) {
    CHECK_FALSE(row.value);
    CHECK(row.missed_limit);
    CHECK_THAT(row.note, says(cause));
  }
}

}  // namespace
}  // namespace sojourn::test
