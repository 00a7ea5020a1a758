// Two queues of ten places each. A customer joins the shorter one, or the first if they are alike.
#include <iostream>
#include <sojourn/sojourn.hpp>

namespace {

struct Queues {
  int first = 0;
  int second = 0;

  bool operator==(const Queues&) const = default;
};

}  // namespace

int main() try {
  constexpr int places = 10;
  const sojourn::StateSpace space(Queues{}, [](const Queues& now, const auto& move) {
    if (now.second < now.first) {
      move({now.first, now.second + 1}, 1.5);
    } else if (now.first < places) {
      move({now.first + 1, now.second}, 1.5);
    }
    if (now.first > 0) move({now.first - 1, now.second}, 1.0);
    if (now.second > 0) move({now.first, now.second - 1}, 1.0);
  });

  const auto busy = [](const Queues& now) {
    return (now.first > 0 ? 1 : 0) + (now.second > 0 ? 1 : 0);
  };
  const sojourn::Law law = sojourn::stationary(
      space.chain(), {.rewards = {{"busy", space.tabulate(busy)}}, .relative = true});

  const double full = law.probabilities[space.index_of({places, places}).value()];
  const Queues last = space.states().back();
  std::cout << "states " << space.states().size() << ", the last " << last.first << ' '
            << last.second << '\n'
            << "served " << law.rewards.at("busy").value << '\n'
            << "admitted " << 1.5 * (1 - full) << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
