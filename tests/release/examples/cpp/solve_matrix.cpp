// The long-run law of a machine that works, wears and breaks, from two forms of its generator.
#include <Eigen/SparseCore>
#include <iostream>
#include <sojourn/sojourn.hpp>
#include <vector>

int main() try {
  const std::vector<Eigen::Triplet<double>> entries{{0, 0, -1}, {0, 1, 1}, {1, 1, -2},
                                                    {1, 2, 2},  {2, 0, 4}, {2, 2, -4}};
  Eigen::SparseMatrix<double> generator(3, 3);
  generator.setFromTriplets(entries.begin(), entries.end());
  const sojourn::Law law = sojourn::stationary(sojourn::Chain::from_eigen(generator));
  std::cout << "broken " << law.probabilities[2] << " +- " << law.error_bound << ", "
            << law.bound_kind << ", by " << law.summary.method << '\n';

  // The diagonal may be left out.
  const std::vector<int> row_starts{0, 1, 2, 3};
  const std::vector<int> columns{1, 2, 0};
  const std::vector<double> rates{1, 2, 4};
  const sojourn::Chain chain = sojourn::Chain::from_csr(row_starts, columns, rates);
  const sojourn::Law earning = sojourn::stationary(chain, {.rewards = {{"output", {10, 6, 0}}}});
  std::cout << "output " << earning.rewards.at("output").value << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
