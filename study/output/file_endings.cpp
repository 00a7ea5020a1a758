#include "study/output/file_endings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <initializer_list>
#include <string_view>

#include "engine/core/errors.hpp"
#include "engine/io/file_name.hpp"
#include "engine/io/output_file.hpp"

namespace sojourn {
namespace {

constexpr auto known_endings = std::to_array<std::string_view>(
    {".7z",   ".arrow",   ".bmp",  ".bz2",     ".csv",  ".doc",    ".docx",   ".eps",
     ".epub", ".feather", ".gif",  ".h5",      ".hdf5", ".htm",    ".html",   ".ipynb",
     ".jpeg", ".jpg",     ".json", ".jsonl",   ".mat",  ".md",     ".npy",    ".npz",
     ".odp",  ".ods",     ".odt",  ".parquet", ".pdf",  ".pickle", ".pkl",    ".png",
     ".ppt",  ".pptx",    ".ps",   ".rds",     ".rst",  ".rtf",    ".sqlite", ".svg",
     ".tar",  ".tex",     ".tgz",  ".tif",     ".tiff", ".tsv",    ".txt",    ".webp",
     ".xls",  ".xlsx",    ".xml",  ".xz",      ".yaml", ".yml",    ".zip",    ".zst"});

/// The first of the `fitting` endings is the one that is advised.
void check_ending(const std::filesystem::path& path, std::string_view content,
                  std::initializer_list<std::string_view> fitting, std::string_view advice = "") {
  const FileName name(path);
  if (std::ranges::count(known_endings, name.extension) == 0 ||
      std::ranges::count(fitting, name.extension) > 0 || OutputFile::is_stream(path)) {
    return;
  }
  const bool has_fitting_base = std::ranges::count(fitting, FileName(name.base).extension) > 0;
  throw InputError(
      fmt::format("{}: {}, not {}; name it {}{}", path.string(), content, name.extension,
                  name.with(has_fitting_base ? "" : *fitting.begin()).string(), advice));
}

}  // namespace

void check_report_name(const std::filesystem::path& path) {
  check_ending(path, "a report is written as HTML", {".html", ".htm"},
               ". A browser prints that to PDF and saves its plots as SVG, and --format gives the "
               "results as JSON or CSV");
}

void check_csv_name(const std::filesystem::path& path) {
  check_ending(path, "distributions are written as CSV", {".csv", ".txt"});
}

void check_column_name(const std::filesystem::path& path) {
  check_ending(path, "a distribution is written as plain text", {".txt", ".csv", ".tsv"});
}

}  // namespace sojourn
