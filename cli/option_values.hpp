// The values of options. Each function throws InputError with the rule that was broken.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>

#include "engine/core/partition.hpp"
#include "engine/core/solve_options.hpp"

namespace sojourn::cli {

double parse_tolerance(const std::string& text);
double parse_precision(const std::string& text);
std::uint64_t parse_seed(const std::string& text);
std::size_t parse_threads(const std::string& text);
std::size_t parse_sample(const std::string& text);
/// Reads a time such as 90, 500ms or 2h.
Clock::duration parse_time(const std::string& text);
Solver parse_solver(const std::string& name);
void check_backend(const std::string& name);
/// A bare number, for a chain has its own unit of time. It may be 0.
double parse_chain_time(const std::string& text);
StateIndex parse_state(const std::string& text);
/// "-" stands for standard output.
std::filesystem::path parse_output(const std::string& name);

}  // namespace sojourn::cli
