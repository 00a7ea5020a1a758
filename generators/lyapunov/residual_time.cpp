#include "generators/lyapunov/residual_time.hpp"

#include "engine/core/rounding.hpp"
#include "engine/dense/fundamental_matrix.hpp"

namespace sojourn {

ResidualTimes::ResidualTimes(const traffic::PhaseType& duration) {
  const FundamentalMatrix phases(duration.s, {duration.exits.begin(), duration.exits.end()});
  const FundamentalMatrix::Vector means = phases.lifetimes();
  const FundamentalMatrix::Vector half_squares = phases.gains(means);
  const long double margin =
      1 + 2 * FundamentalMatrix::relative_error(duration.phases() + 1, 4 * roundings_in_a_rate);
  // The square gets the margin four times, so that square - mean² bounds the variance too.
  const auto moments = [&](long double mean, long double half_square) {
    return TimeMoments{static_cast<double>(mean * margin),
                       static_cast<double>(2 * half_square * margin * margin * margin * margin)};
  };
  const FundamentalMatrix::Vector start(duration.alpha.begin(), duration.alpha.end());
  whole = moments(dot(start, means), dot(start, half_squares));
  for (std::size_t phase = 0; phase < duration.phases(); ++phase) {
    from_phase.push_back(moments(means[phase], half_squares[phase]));
  }
}

}  // namespace sojourn
