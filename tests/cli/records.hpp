// The rows that a run of the program prints.
#pragma once

#include <fmt/core.h>

#include <map>
#include <sstream>
#include <string>
#include <vector>

#include "tests/support/catch.hpp"
#include "tests/support/command.hpp"

namespace sojourn::test {

using Record = std::map<std::string, std::string>;
/// By "measure of method".
using Records = std::map<std::string, Record>;

inline std::string key_of(const Record& record) {
  return fmt::format("{} {} {}", record.at("measure"), record.at("of"), record.at("method"));
}

/// Only the last columns of these tests' CSV can hold quotes, and they are not read.
inline std::vector<Record> parse_csv(const std::string& csv) {
  std::istringstream lines(csv);
  std::vector<std::string> header;
  std::vector<Record> records;
  std::string line;
  std::getline(lines >> std::ws, line);
  std::istringstream names(line);
  for (std::string name; std::getline(names, name, ',');) header.push_back(name);
  while (std::getline(lines, line)) {
    std::istringstream cells(line);
    Record& record = records.emplace_back();
    for (const std::string& name : header) std::getline(cells, record[name], ',');
  }
  return records;
}

/// The rows of a run, without the times, which differ from run to run.
inline Records rows_of(const std::string& arguments, int exit_code = 0) {
  const CommandResult result = shell("sojourn " + arguments + " --format csv");
  INFO(result.err);
  REQUIRE(result.exit_code == exit_code);
  Records rows;
  for (Record& record : parse_csv(result.out)) {
    record.erase("seconds");
    rows[key_of(record)] = record;
  }
  return rows;
}

}  // namespace sojourn::test
