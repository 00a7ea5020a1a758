#include "engine/core/control_group.hpp"

#include <fmt/core.h>
#include <sched.h>
#include <unistd.h>

#include <cmath>
#include <cstdlib>
#include <limits>

#include "engine/core/processors.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/scratch_folder.hpp"

namespace sojourn::test {
namespace {

TEST_CASE("the least memory limit above a control group counts, in both versions") {
  const ScratchFolder root;
  CHECK(std::isinf(control_group_memory(root.path())));
  root.write("proc/self/cgroup", "0::/a/b\n");
  root.write("sys/fs/cgroup/a/b/memory.max", "max\n");
  root.write("sys/fs/cgroup/a/memory.max", "3000\n");
  CHECK(control_group_memory(root.path()) == 3000);
  root.write("proc/self/cgroup", "5:cpu:/a\n4:memory:/unseen\n");
  root.write("sys/fs/cgroup/memory/memory.limit_in_bytes", "5000\n");
  CHECK(control_group_memory(root.path()) == 5000);
}

TEST_CASE("the least CPU quota above a control group counts, in both versions") {
  const ScratchFolder root;
  root.write("proc/self/cgroup", "0::/a/b\n");
  root.write("sys/fs/cgroup/a/b/cpu.max", "max 100000\n");
  CHECK(std::isinf(control_group_processors(root.path())));
  root.write("sys/fs/cgroup/cpu.max", "800000 100000\n");
  root.write("sys/fs/cgroup/a/cpu.max", "125000 50000\n");
  CHECK(control_group_processors(root.path()) == 2.5);

  root.write("proc/self/cgroup", "6:cpuset:/\n5:cpu,cpuacct:/job\n");
  for (const std::string folder : {"cpuset/", "cpu,cpuacct/", "cpu,cpuacct/job/"}) {
    root.write("sys/fs/cgroup/" + folder + "cpu.cfs_period_us", "100000\n");
    root.write("sys/fs/cgroup/" + folder + "cpu.cfs_quota_us",
               folder == "cpuset/" ? "1\n" : "-1\n");
  }
  CHECK(std::isinf(control_group_processors(root.path())));
  root.write("sys/fs/cgroup/cpu,cpuacct/job/cpu.cfs_quota_us", "50000\n");
  CHECK(control_group_processors(root.path()) == 0.5);
}

TEST_CASE("a CPU quota is rounded up to whole processors that are there") {
  CHECK(processors_within(0.5, 64) == 1);
  CHECK(processors_within(2.5, 64) == 3);
  CHECK(processors_within(8, 2) == 2);
  CHECK(processors_within(std::numeric_limits<double>::infinity(), 64) == 64);
}

// The next case runs this one in a process of its own, because the count is settled only once.
TEST_CASE("a process that is bound to one processor counts one", "[.bound]") {
  CHECK(usable_processors() == 1);
}

TEST_CASE("the usable processors follow the affinity mask") {
  const std::string bound =
      fmt::format("taskset -c {} /proc/{}/exe '[bound]' | grep -q 'passed (1 assertion'",
                  sched_getcpu(), getpid());
  CHECK(std::system(bound.c_str()) == 0);
}

}  // namespace
}  // namespace sojourn::test
