#pragma once

#include <nlohmann/json.hpp>
#include <string>

#include "tests/support/catch.hpp"
#include "tests/support/command.hpp"

namespace sojourn::test {

using Json = nlohmann::json;

inline Json json_of(const std::string& line, int exit_code = 0) {
  const CommandResult result = shell(line + " --format json");
  INFO(line << '\n' << result.err);
  REQUIRE(result.exit_code == exit_code);
  return Json::parse(result.out);
}

inline Json rows_where(const Json& document, const Json& fields) {
  Json rows = Json::array();
  for (const Json& row : document.at("results")) {
    bool matches = true;
    for (const auto& [name, value] : fields.items()) matches &= row.at(name) == value;
    if (matches) rows.push_back(row);
  }
  return rows;
}

inline Json row_where(const Json& document, const Json& fields) {
  const Json rows = rows_where(document, fields);
  INFO(fields);
  REQUIRE(rows.size() == 1);
  return rows.front();
}

}  // namespace sojourn::test
