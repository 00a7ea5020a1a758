// Sweeps the load of a priority port, from a file or else a string, and scores one more formula.
#include <iostream>
#include <sojourn/sojourn.hpp>

namespace {

constexpr const char* port = R"(
model = "priority"
[[class]]
name = "high"
arrivals = { kind = "h2", rate = 0.4, scv = 4 }
service = { kind = "exponential", mean = 1 }
)";

/// As if the first class were alone in an M/M/1 queue.
std::vector<sojourn::Estimate> mm1(const sojourn::Parameters& model) {
  const sojourn::Parameters first = model["class"].items().front();
  const double load = model["load_scale"].number() * first["arrivals"]["rate"].number() *
                      first["service"]["mean"].number();
  return {{.measure = "number_mean", .of = first["name"].text(), .value = load / (1 - load)}};
}

}  // namespace

int main(int argc, char** argv) try {
  const sojourn::Study study{.sweep = {"load_scale=0.5:1.5:3"}};
  sojourn::Results results =
      argc > 1 ? sojourn::compare_file(argv[1], study) : sojourn::compare_text(port, study);
  results.add_approximation("mm1", mm1);

  for (const sojourn::Row& row : results.rows()) {
    if (row.method != "mm1" || !row.relative_error) continue;
    std::cout << "scale " << row.point.at("load_scale").number() << " error " << *row.relative_error
              << '\n';
  }
  std::cout << results.table();
  return results.missed_limits().empty() ? 0 : 3;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
