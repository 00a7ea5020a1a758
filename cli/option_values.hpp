// The values of options. Each function throws InputError with the rule that was broken.
#pragma once

#include <cstddef>
#include <string>

#include "engine/solve_options.hpp"

namespace sojourn::cli {

double parse_tolerance(const std::string& text);
std::size_t parse_threads(const std::string& text);
/// Such as 512M or 1.5GiB, in powers of 1024.
double parse_bytes(const std::string& text);
/// Such as 90, 500ms or 2h.
Clock::duration parse_time(const std::string& text);
Solver parse_solver(const std::string& name);
void check_backend(const std::string& name);

}  // namespace sojourn::cli
