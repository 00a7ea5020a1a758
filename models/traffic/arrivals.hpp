// The processes by which calls and packets arrive.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <variant>
#include <vector>

#include "models/traffic/duration.hpp"
#include "models/traffic/matrix.hpp"

namespace sojourn::traffic {

struct Poisson {
  double rate = 0;
};

/// A Markov-modulated Poisson process has one of two rates, by a phase that moves by itself.
struct Mmpp2 {
  std::array<double, 2> rates{};
  std::array<double, 2> leave_rates{};
};

/// An interrupted Poisson process has arrivals only while it is on, which is phase 0.
struct Ipp {
  double on_rate = 0;
  double mean_on = 0;
  double mean_off = 0;
};

/// A renewal process whose gaps are H2.
struct H2Arrivals {
  double rate = 0;
  double scv = 0;
};

/// A renewal process whose gaps are Erlang.
struct ErlangArrivals {
  double rate = 0;
  std::uint32_t stages = 0;
};

/// Poisson batches of geometric size, with the mean (scv + 1) / 2. `rate` counts single arrivals.
struct GeArrivals {
  double rate = 0;
  double scv = 0;
};

/// A Markovian arrival process: the phase moves by `d1` with an arrival and by `d0` without.
struct Map {
  Matrix d0;
  Matrix d1;
};

using Arrivals = std::variant<Poisson, Mmpp2, Ipp, H2Arrivals, ErlangArrivals, GeArrivals, Map>;

/// Every kind of process has this form, a batch MAP. The diagonal of `d0` is minus the sum of the
/// other rates of its row in both matrices. A move by `d1` brings a batch, which is a single
/// arrival except for `ge`.
struct BatchMap {
  Matrix d0;
  Matrix d1;
  /// A batch has k >= 1 arrivals with probability last * more^(k - 1). The two add up to 1.
  double last = 1;
  double more = 0;

  std::size_t phases() const { return d0.size(); }
  bool has_batches() const { return more > 0; }
  double mean_batch() const { return 1 / last; }
  /// Returns the rates at which the phase changes: D0 + D1, with zeros on the diagonal.
  Matrix phase_rates() const;
};

/// These figures describe the times between single arrivals, which are 0 within a batch.
struct Interarrival {
  /// E[X], E[X²] and E[X³].
  std::array<double, 3> moments{};
  double scv = 0;
  /// The correlation of neighbours; exactly 0 for the renewal kinds.
  double lag1 = 0;
};

/// Throws ParameterError, with a path that starts with `path`, unless the phases are irreducible
/// and the mean rate is positive. The other functions take a checked process.
void check_arrivals(const Arrivals& arrivals, const ParameterPath& path = {});

/// The same process with time running `factor` times as fast: its phases speed up too.
Arrivals sped_up(Arrivals arrivals, double factor);

BatchMap batch_map_of(const Arrivals& arrivals);

/// The distribution of the gaps of `poisson`, `h2`, `erlang` and `ge`; empty for the other kinds.
std::optional<Duration> renewal_gap_of(const Arrivals& arrivals);

/// Whether batches come at the same rate in every phase, and so as a Poisson process.
bool has_poisson_batches(const Arrivals& arrivals);
/// The test looks at the rates and not at the kind, for `h2` with an scv of 1 is Poisson too.
bool is_poisson(const Arrivals& arrivals);

/// Returns the mean number of single arrivals in a unit of time.
double mean_rate_of(const Arrivals& arrivals);

/// Returns the stationary distribution of the phases of `batch_map_of`.
std::vector<double> phase_distribution_of(const Arrivals& arrivals);

Interarrival interarrival_of(const Arrivals& arrivals);

/// The mean time from one batch to the next, or of the longest round trip between the likeliest
/// phase and another. Phases that add next to nothing to the time and to the variance of the counts
/// are left out. A simulation must be far longer than this.
double slowest_cycle_of(const Arrivals& arrivals);

}  // namespace sojourn::traffic
