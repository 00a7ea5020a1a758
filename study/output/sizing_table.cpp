#include <fmt/format.h>

#include <cmath>

#include "study/core/scoring.hpp"
#include "study/output/formats.hpp"
#include "study/output/numbers.hpp"
#include "study/output/terminal.hpp"

namespace sojourn {
namespace {

/// The answer is rounded to the side on which the requirements hold.
std::string safe_digits(double value, bool is_least) {
  if (value == std::floor(value)) return fmt::format("{}", value);
  const double unit = std::pow(10.0, std::floor(std::log10(std::abs(value))) - 5);
  return fmt::format("{:.6g}",
                     unit * (is_least ? std::ceil(value / unit) : std::floor(value / unit)));
}

std::string answer_cell(const Row& row) {
  if (!row.value || !row.sized) return "-";
  const std::string_view side = row.sized->is_least ? ">=" : "<=";
  if (!row.bound || row.bound->size == 0) {
    return fmt::format("{} {}", side, safe_digits(*row.value, row.sized->is_least));
  }
  const BoundedText text = format_bounded(*row.value, *row.bound, 17);
  return fmt::format("{} {} ± {}", side, text.value, text.bound);
}

std::string remark_cell(const Row& row) {
  std::string remark = row.note;
  if (remark.empty() && row.sized) {
    remark = fmt::format("set by {} of {}", row.sized->binding.measure, row.sized->binding.of);
  }
  return (row.missed_limit ? "! " : "") + remark;
}

}  // namespace

std::string sizing_table(const SizingQuestion& question, const Results& results) {
  std::vector<std::string_view> requirements;
  requirements.reserve(question.requirements.size());
  for (const Requirement& requirement : question.requirements)
    requirements.emplace_back(requirement.text);
  std::vector<Cells> lines{{"method", question.key, "error", "time"}};
  for (const MethodRun& run : results.runs) {
    for (const Row& row : run.rows) {
      lines.push_back({"  " + run.method, answer_cell(row),
                       row.relative_error ? format_error(ratio_of(row)) : "",
                       format_seconds(run.seconds), remark_cell(row)});
    }
  }
  return printable(fmt::format("{} from {} to {}, such that {}", question.key, question.low,
                               question.high, fmt::join(requirements, " and "))) +
         "\n\n" + align_columns(lines);
}

}  // namespace sojourn
