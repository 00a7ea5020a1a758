#include <boost/multiprecision/cpp_bin_float.hpp>

#include "tests/engine/transient/chains.hpp"

namespace sojourn::test {
namespace {

using Real = boost::multiprecision::cpp_bin_float_100;
using Matrix = std::vector<std::vector<Real>>;

Matrix product(const Matrix& a, const Matrix& b) {
  Matrix result(a.size(), std::vector<Real>(a.size()));
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t k = 0; k < a.size(); ++k) {
      if (a[i][k] == 0) continue;
      for (std::size_t j = 0; j < a.size(); ++j) result[i][j] += a[i][k] * b[k][j];
    }
  }
  return result;
}

}  // namespace

std::vector<long double> reference_distribution(const SparseGenerator& generator, double time) {
  const std::size_t states = generator.states();
  double fastest = 0;
  for (std::size_t i = 0; i < states; ++i) fastest = std::max(fastest, generator.exit_rate(i));
  const int squarings = 10 + std::ilogb(1 + fastest * time);
  const Real step = std::ldexp(time, -squarings);
  Matrix scaled(states, std::vector<Real>(states));
  for (std::size_t i = 0; i < states; ++i) {
    for (std::size_t k = 0; k < generator.targets(i).size(); ++k) {
      scaled[i][generator.targets(i)[k]] = step * generator.rates(i)[k];
      scaled[i][i] -= step * generator.rates(i)[k];
    }
  }
  // Taylor's series by Horner's rule.
  Matrix power(states, std::vector<Real>(states));
  for (int term = 25; term > 0; --term) {
    power = product(scaled, power);
    for (std::size_t i = 0; i < states; ++i) {
      for (Real& entry : power[i]) entry /= term;
      power[i][i] += 1;
    }
  }
  for (int done = 0; done < squarings; ++done) power = product(power, power);
  std::vector<long double> distribution(states);
  for (std::size_t j = 0; j < states; ++j) distribution[j] = power[0][j].convert_to<long double>();
  return distribution;
}

}  // namespace sojourn::test
