// The first two terms I + P of the Neumann series for the inverse of -Q = I - P. Two products for
// each step halve the Krylov method's own passes over memory.
#include "engine/linear/methods.hpp"

namespace sojourn {
namespace {

class Neumann final : public Preconditioner {
 public:
  explicit Neumann(const Operator& generator) : generator_(generator) {}

  void apply(const Vector& residual, Vector& step, Vector& product) override {
    generator_.multiply_left(residual, 1, step);
    generator_.multiply_left(step, 1, product);
    for_each_entry(residual.size(), [&](std::size_t i) {
      step[i] += residual[i];
      product[i] = residual[i] - product[i];
    });
  }

 private:
  const Operator& generator_;
};

}  // namespace

std::unique_ptr<Preconditioner> make_neumann(const Operator& generator) {
  return std::make_unique<Neumann>(generator);
}

}  // namespace sojourn
