#include "study/models/traffic.hpp"

#include "tests/support/catch.hpp"

namespace sojourn::test {
namespace {

traffic::Arrivals arrivals_from(const std::string& keys, double load_scale = 1) {
  const Node document = parse_document("a = { " + keys + " }", "m.toml");
  return read_arrivals(Field(document)["a"], load_scale, {"overflow"});
}

traffic::Duration duration_from(const std::string& keys) {
  const Node document = parse_document("d = { " + keys + " }", "m.toml");
  return read_duration(Field(document)["d"]);
}

TEST_CASE("every kind of arrivals is read, and sped up by load_scale") {
  const std::string keys = GENERATE(
      "Kind = 'Poisson', rate = 2", "kind = 'mmpp2', rates = [1, 5], leave_rates = [1, 3]",
      "kind = 'ipp', on_rate = 8, mean_on = 1, mean_off = 3", "kind = 'h2', rate = 2, scv = 3",
      "kind = 'erlang', rate = 2, stages = 3", "kind = 'ge', rate = 2, scv = 3",
      "kind = 'map', d0 = [[-1.1, 0.1], [0.3, -5.3]], d1 = [[1, 0], [0, 5]]");
  CHECK_THAT(traffic::mean_rate_of(arrivals_from(keys, 1.5)), WithinRel(3, 1e-14));
}

TEST_CASE("every kind of duration is read") {
  const auto [keys, scv] = GENERATE(
      table<std::string, double>({{"kind = 'exponential', mean = 2", 1},
                                  {"kind = 'deterministic', mean = 2", 0},
                                  {"kind = 'erlang', mean = 2, stages = 4", 0.25},
                                  {"kind = 'h2', mean = 2, scv = 3", 3},
                                  {"kind = 'ge', mean = 2, scv = 3", 3},
                                  {"kind = 'ph', alpha = [1, 0], s = [[-1, 1], [0, -1]]", 0.5}}));
  CHECK_THAT(traffic::mean_of(duration_from(keys)), WithinRel(2, 1e-14));
  CHECK_THAT(traffic::scv_of(duration_from(keys)), WithinRel(scv, 1e-14));
}

TEST_CASE("a bad arrival process is refused with its key and the cause") {
  const auto [keys, message] = GENERATE(table<std::string, std::string>({
      {"rate = 1", "m.toml:1: a: the key 'kind' is missing"},
      {"kind = 'overflw'", "did you mean 'overflow'"},
      {"kind = 'poisson', rate = 1, scv = 2", "a.scv: there is no key"},
      {"kind = 'poisson', rate = 0", "a.rate: must be positive"},
      {"kind = 'h2', rate = 1, scv = 0.5", "a.scv: must be from 1"},
      {"kind = 'erlang', rate = 1, stages = 0", "a.stages: must be from 1"},
      {"kind = 'mmpp2', rates = [1,5,2], leave_rates = [1, 1]", "a.rates: must have 2 numbers"},
      {"kind = 'mmpp2', rates = [0, 0], leave_rates = [1, 1]", "a.rates: must not both be 0"},
      {"kind = 'mmpp2', rates = [1, 2], leave_rates = [1, 0]", "a.leave_rates.1: must be positive"},
      {"kind = 'map', d0 = [], d1 = []", "a.d0: must have from 1"},
      {"kind = 'map', d0 = [[-1, 1], [1]], d1 = [[1]]", "a.d0.1: must have 2 entries"},
      {"kind = 'map', d0 = [[-1]], d1 = [[1], [1]]", "a.d1: must have 1 rows"},
      {"kind = 'map', d0 = [[1]], d1 = [[1]]", "a.d0.0.0: is on the diagonal"},
      {"kind = 'map', d0 = [[-1]], d1 = [[1.001]]", "a.d0.0: must add up to 0"},
      {"kind = 'map', d0 = [[-1, 1], [1, -1]], d1 = [[0, 0], [0, 0]]", "nothing ever arrives"},
      {"kind = 'map', d0 = [[-2, 1], [0, -1]], d1 = [[1, 0], [0, 1]]", "1 never leads to phase 0"},
      {"kind = 'map', d0 = [[-1, 0], [1, -2]], d1 = [[1, 0], [0, 1]]", "0 never leads to phase 1"},
  }));
  CHECK_THROWS_WITH(arrivals_from(keys), says(message));
}

TEST_CASE("load_scale may not take a rate out of its range") {
  CHECK_THROWS_WITH(arrivals_from("kind = 'poisson', rate = 1e60", 1e60), says("with load_scale"));
  CHECK_THROWS_WITH(arrivals_from("kind = 'poisson', rate = 1", 0), says("must be positive"));
}

TEST_CASE("a bad duration is refused with its key and the cause") {
  const auto [keys, message] = GENERATE(table<std::string, std::string>({
      {"kind = 'exponential', mean = 0", "d.mean: must be positive"},
      {"kind = 'deterministic', mean = -1", "d.mean: must not be negative"},
      {"kind = 'ph', alpha = [1.5], s = [[-1]]", "d.alpha: must add up to"},
      {"kind = 'ph', alpha = [1, 0], s = [[-1, 2], [0, -1]]", "d.s.0: must add up to 0 or less"},
      {"kind = 'ph', alpha = [1, 0], s = [[-1, -1], [0, -1]]", "d.s.0.1: must not be negative"},
      {"kind = 'ph', alpha = [1, 0], s = [[-1, 1], [1, -1]]", "never ends"},
  }));
  CHECK_THROWS_WITH(duration_from(keys), says(message));
}

}  // namespace
}  // namespace sojourn::test
