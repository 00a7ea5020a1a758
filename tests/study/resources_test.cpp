#include "study/run/resources.hpp"

#include <oneapi/tbb/global_control.h>

#include <thread>

#include "tests/support/catch.hpp"

namespace sojourn::test {
namespace {

constexpr auto parallelism = tbb::global_control::max_allowed_parallelism;

std::size_t threads_given(std::size_t asked) {
  std::size_t given = 0;
  with_threads(asked, [&] { given = available_threads(); });
  return given;
}

TEST_CASE("a call on one thread leaves the host and other calls their threads") {
  const tbb::global_control host(parallelism, 4);
  with_threads(1, [] {
    CHECK(available_threads() == 1);
    CHECK(tbb::global_control::active_value(parallelism) == 4);
    std::size_t beside = 0;
    std::thread([&] { beside = threads_given(3); }).join();
    CHECK(beside == 3);
  });
}

TEST_CASE("a call takes no more threads than the host allows") {
  const tbb::global_control host(parallelism, 1);
  CHECK(threads_given(8) == 1);
  CHECK(threads_given(0) == 1);
}

}  // namespace
}  // namespace sojourn::test
