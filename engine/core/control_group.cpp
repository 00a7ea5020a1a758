#include "engine/core/control_group.hpp"

#include <algorithm>
#include <charconv>
#include <fstream>
#include <limits>
#include <optional>
#include <string>

namespace sojourn {
namespace {

namespace fs = std::filesystem;

constexpr double unlimited = std::numeric_limits<double>::infinity();

/// A missing file, "max" and -1 all mean that there is no limit. The stream reads only words,
/// because it would read numbers by the host program's locale.
std::optional<double> positive_number_in(const fs::path& file, int position = 0) {
  std::ifstream words(file);
  std::string word;
  for (int w = 0; w <= position; ++w) {
    if (!(words >> word)) return std::nullopt;
  }
  double number = 0;
  std::from_chars(word.data(), word.data() + word.size(), number);
  return number > 0 ? std::optional(number) : std::nullopt;
}

using ReadLimit = double (*)(const fs::path& folder, bool is_version_2);

double memory_limit(const fs::path& folder, bool is_version_2) {
  return positive_number_in(folder / (is_version_2 ? "memory.max" : "memory.limit_in_bytes"))
      .value_or(unlimited);
}

double cpu_quota(const fs::path& folder, bool is_version_2) {
  const auto quota = positive_number_in(folder / (is_version_2 ? "cpu.max" : "cpu.cfs_quota_us"));
  const auto period = is_version_2 ? positive_number_in(folder / "cpu.max", 1)
                                   : positive_number_in(folder / "cpu.cfs_period_us");
  return quota && period ? *quota / *period : unlimited;
}

double least_limit(const fs::path& root, const std::string& controller, ReadLimit read) {
  std::ifstream groups(root / "proc/self/cgroup");
  double least = unlimited;
  std::string id;
  std::string controllers;
  std::string group;
  while (std::getline(groups, id, ':') && std::getline(groups, controllers, ':') &&
         std::getline(groups, group)) {
    const bool is_version_2 = controllers.empty();
    const bool is_listed =
        (',' + controllers + ',').find(',' + controller + ',') != std::string::npos;
    if (!is_version_2 && !is_listed) continue;
    // A container sees its own group at the mount point, whatever path /proc gives, so every level
    // is tried.
    fs::path folder = root / "sys/fs/cgroup" / controllers;
    for (const fs::path& step : "." / fs::path(group).relative_path()) {
      folder /= step;
      least = std::min(least, read(folder, is_version_2));
    }
  }
  return least;
}

}  // namespace

double control_group_memory(const fs::path& root) {
  return least_limit(root, "memory", memory_limit);
}

double control_group_processors(const fs::path& root) {
  return least_limit(root, "cpu", cpu_quota);
}

}  // namespace sojourn
