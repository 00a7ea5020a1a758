// What `sojourn compare` does, with approximations of one's own.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "sojourn/options.hpp"

namespace sojourn::v1 {

namespace detail {
struct ParametersData;
struct ResultsData;
}  // namespace detail

// NOLINTBEGIN(readability-redundant-member-init): or -Wextra warns of members that are not set
/// The command's options of the same names.
struct Study {
  /// Each is "KEY=VALUE".
  std::vector<std::string> set{};
  /// Each is "KEY=A,B,C" or "KEY=LOW:HIGH:COUNT".
  std::vector<std::string> sweep{};
  std::optional<std::size_t> sample{};
  /// All, if they are empty.
  std::vector<std::string> methods{};
  std::vector<std::string> measures{};
  std::optional<double> precision{};
  std::uint64_t seed = 1;
};
// NOLINTEND(readability-redundant-member-init)

/// A value of the model file, as it is at one point of a study. Each function throws InputError if
/// the value is not of that kind.
class SOJOURN_API Parameters {
 public:
  /// An entry of a table, or the item of a list that has this name.
  Parameters operator[](std::string_view key) const;
  std::vector<Parameters> items() const;
  bool contains(std::string_view key) const;
  double number() const;
  std::string text() const;
  std::string json() const;

 private:
  friend detail::ParametersData;

  explicit Parameters(std::shared_ptr<const detail::ParametersData> data)
      : data_(std::move(data)) {}

  std::shared_ptr<const detail::ParametersData> data_;
};

struct Estimate {
  std::string measure;
  std::string of;
  /// Empty where the approximation does not apply.
  std::optional<double> value;
};

/// It gets the whole model, in which `load_scale` is always present and not yet applied.
using Approximation = std::function<std::vector<Estimate>(const Parameters& model)>;

/// A row of the command's JSON.
struct Row {
  std::map<std::string, Parameters> point;
  std::string measure;
  std::string of;
  std::string method;
  std::optional<double> value;
  std::optional<double> error_bound;
  std::string bound_kind;
  std::optional<double> relative_error;
  std::string baseline;
  double seconds = 0;
  std::string note;
  bool missed_limit = false;
  /// value / baseline, wherever there is a relative error.
  std::optional<double> ratio{};  // NOLINT(readability-redundant-member-init): as for Study
};

class SOJOURN_API Results {
 public:
  /// Runs it at every point that was run, on this thread, and scores it against the baseline. If it
  /// throws, nothing is added.
  void add_approximation(const std::string& name, const Approximation& approximation);

  std::vector<Row> rows() const;
  std::vector<std::string> warnings() const;
  /// Why results are missing or too rough. The command exits with 0 if this is empty.
  std::vector<std::string> missed_limits() const;

  /// As the command prints them. The JSON and the report have the distributions that take a moment,
  /// which the first of these calls works out.
  std::string table() const;
  std::string json() const;
  std::string csv() const;
  /// Writes the HTML report, whole or not at all.
  void write_report(const std::filesystem::path& file) const;

 private:
  friend detail::ResultsData;

  explicit Results(std::shared_ptr<detail::ResultsData> data) : data_(std::move(data)) {}

  std::shared_ptr<detail::ResultsData> data_;
};

namespace detail {
/// Without the distributions and the state of the network.
SOJOURN_API std::string json_without_details(const Results& results);
}  // namespace detail

/// Throw InputError for a bad or unstable model. A missed limit is marked in the results.
[[nodiscard]] SOJOURN_API Results compare_file(const std::filesystem::path& model_file,
                                               const Study& study = {},
                                               const Options& options = {});
[[nodiscard]] SOJOURN_API Results compare_text(std::string_view model_text, const Study& study = {},
                                               const Options& options = {});

}  // namespace sojourn::v1
