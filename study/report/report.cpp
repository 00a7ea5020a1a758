#include "study/report/report.hpp"

#include <utility>

#include "engine/io/output_file.hpp"
#include "study/output/formats.hpp"
#include "study/report/page.hpp"
#include "study/report/saved_results.hpp"

namespace sojourn {
namespace {

/// Takes valid JSON piece by piece, and gives it without its layout and fit to stand in a page.
class JsonEmbedder {
 public:
  std::string embed(std::string_view piece) {
    std::string html;
    html.reserve(piece.size());
    for (const char c : piece) {
      const bool is_escaped = std::exchange(after_backslash_, !after_backslash_ && c == '\\');
      if (c == '"' && !is_escaped) is_quoted_ = !is_quoted_;
      if (c == '<') {
        html += "\\u003c";  // it can stand only in a string, and must not open a tag
      } else if (is_quoted_ || (c > ' ' && c <= '~')) {
        html += c;
      }
    }
    return html;
  }

 private:
  bool is_quoted_ = false;
  bool after_backslash_ = false;
};

void write_page(const std::filesystem::path& path, const TextStream::Writer& write_results) {
  OutputFile file(path);
  file.write(report::page_before_results);
  JsonEmbedder embedder;
  TextStream::write_to([&](std::string_view piece) { file.write(embedder.embed(piece)); },
                       write_results);
  file.write(report::page_after_results);
  file.commit();
}

}  // namespace

void write_report(const std::filesystem::path& path, const Study& study) {
  write_page(path, [&](TextStream& out) { write_json(study, out); });
}

void write_saved_report(const std::filesystem::path& path, std::string_view results_json,
                        const std::string& origin, const Context& limits) {
  report::check_results(results_json, origin, limits);
  write_page(path, [&](TextStream& out) {
    constexpr std::size_t piece = 65536;
    for (std::size_t at = 0; at < results_json.size(); at += piece) {
      limits.check_time();
      out << results_json.substr(at, piece);
    }
  });
}

}  // namespace sojourn
