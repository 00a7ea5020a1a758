#include "study/report/report.hpp"

#include "study/report/page.hpp"
#include "study/report/saved_results.hpp"

namespace sojourn {

std::string as_report(std::string_view results_json, const std::string& origin) {
  std::string html(report::page_before_results);
  // In JSON a < can stand only in a string, where this spelling keeps it from opening a tag.
  for (const char c : report::checked_results(results_json, origin)) {
    if (c == '<') {
      html += "\\u003c";
    } else {
      html += c;
    }
  }
  return html.append(report::page_after_results);
}

}  // namespace sojourn
