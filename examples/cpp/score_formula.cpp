// How wrong is the formula for an unlimited queue, if the queue has only twenty places?
#include <iostream>
#include <sojourn/sojourn.hpp>

int main() try {
  for (const double load : {0.5, 0.8, 0.95}) {
    const sojourn::StateSpace space(0, [load](int length, const auto& move) {
      if (length < 20) move(length + 1, load);
      if (length > 0) move(length - 1, 1.0);
    });
    const sojourn::Distribution distribution = sojourn::stationary(
        space.chain(),
        {.rewards = {{"length", space.tabulate([](int length) { return length; })}}});

    const sojourn::Score score =
        sojourn::score(load / (1 - load), distribution.rewards.at("length"));
    std::cout << "load " << load << " error " << score.relative_error << " +- " << score.uncertainty
              << '\n';
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
