#pragma once

#include <array>
#include <string>
#include <string_view>

#include "study/results.hpp"

namespace sojourn {

/// For a person: each measure's baseline with the approximations beside it, then a summary.
std::string as_table(const Results& results);
std::string as_json(const Results& results);
std::string as_csv(const Results& results);

struct Format {
  std::string_view name;
  std::string (*write)(const Results& results);
};

inline constexpr auto formats =
    std::to_array<Format>({{"table", as_table}, {"json", as_json}, {"csv", as_csv}});

}  // namespace sojourn
