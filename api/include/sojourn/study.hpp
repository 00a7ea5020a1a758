// The commands `compare`, `simulate`, `size` and `export`, and approximations of one's own.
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
/// A model file. If the text is given, no file is read, and the name serves only for messages.
struct ModelFile {
  std::filesystem::path name = "model";
  std::optional<std::string> text{};
};

/// The members are the command's options of the same names.
struct Study {
  /// Each setting is "KEY=VALUE".
  std::vector<std::string> set{};
  /// Each sweep is "KEY=A,B,C" or "KEY=LOW:HIGH:COUNT".
  std::vector<std::string> sweep{};
  std::optional<std::size_t> sample{};
  /// An empty list stands for all methods, or all measures.
  std::vector<std::string> methods{};
  std::vector<std::string> measures{};
  std::optional<double> precision{};
  std::uint64_t seed = 1;
  /// An older model, from which every row then gives its change. `set` and `sweep` leave it as it
  /// is.
  std::optional<ModelFile> against{};
};

/// The question of `sojourn size`.
struct Sizing {
  /// The key to size and the range to search, as "KEY=LOW:HIGH".
  std::string vary;
  /// Each requirement is "MEASURE:OF<=X" or "MEASURE:OF>=X".
  std::vector<std::string> require;
};

/// The options of `sojourn export`.
struct Export {
  /// The name ends in .tra, .drn or .mtx, with or without .gz. Rewards go to files beside it.
  std::filesystem::path output;
  /// If this names a part, only the chain of that part is written.
  std::optional<std::string> of{};
  /// The format is "prism", "storm", "drn" or "mtx". By default the output's name decides.
  std::optional<std::string> format{};
  /// Each setting is "KEY=VALUE".
  std::vector<std::string> set{};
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
  /// The value is empty where the approximation does not apply.
  std::optional<double> value;
};

/// It gets the whole model, in which `load_scale` is always present and not yet applied.
using Approximation = std::function<std::vector<Estimate>(const Parameters& model)>;

// NOLINTBEGIN(readability-redundant-member-init): as above
/// A row of the command's JSON. A text is empty where the JSON has null or no such field.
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
  std::optional<double> ratio{};
  /// An answer to a Sizing has these three fields.
  std::string side{};
  std::string verdict{};
  std::optional<double> target_miss{};
  /// A study against an older model has these five fields.
  std::optional<double> old_value{};
  std::optional<double> change{};
  std::optional<double> change_bound{};
  std::optional<double> relative_change{};
  std::string change_kind{};
};
// NOLINTEND(readability-redundant-member-init)

class SOJOURN_API Results {
 public:
  /// Runs it at every point that was run, on this thread, and scores it against the baseline. If it
  /// throws, nothing is added. The results of `size_model` take no approximation.
  void add_approximation(const std::string& name, const Approximation& approximation);

  std::vector<Row> rows() const;
  std::vector<std::string> warnings() const;
  /// Returns why results are missing or too rough. The command exits with 0 if this is empty.
  std::vector<std::string> missed_limits() const;

  /// These return what the command prints. The JSON and the report include the distributions that
  /// take a moment, which are computed when they are first needed.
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
/// Returns the JSON without the distributions and the state of the network.
SOJOURN_API std::string json_without_details(const Results& results);
}  // namespace detail

/// Scores the model's approximations against its baseline. This and the next four functions throw
/// InputError for a bad or unstable model. A missed limit is marked in the results.
[[nodiscard]] SOJOURN_API Results compare_model(const ModelFile& model, const Study& study = {},
                                                const Options& options = {});
[[nodiscard]] SOJOURN_API Results compare_file(const std::filesystem::path& model_file,
                                               const Study& study = {},
                                               const Options& options = {});
[[nodiscard]] SOJOURN_API Results compare_text(std::string_view model_text, const Study& study = {},
                                               const Options& options = {});

/// Runs the simulation alone, unless the study names other methods.
[[nodiscard]] SOJOURN_API Results simulate_model(const ModelFile& model, Study study = {},
                                                 const Options& options = {});

/// Gives one row for each method, with the value of the key at which the requirements just hold.
[[nodiscard]] SOJOURN_API Results size_model(const ModelFile& model, const Sizing& sizing,
                                             const Study& study = {}, const Options& options = {});

struct Exported {
  /// These lines say how the chain was truncated, and which files were written.
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
};

/// Writes the model's chain for another tool. Throws InputError if the model has no such chain, and
/// LimitError if a limit is missed. No file has changed in either case.
SOJOURN_API Exported export_model(const ModelFile& model, const Export& request,
                                  const Options& options = {});

}  // namespace sojourn::v1
