# Fills in study/report/page/page.html, and writes it as the strings of study/report/page.hpp.
cmake_minimum_required(VERSION 3.25)

file(READ ${page}/page.html html)
file(READ ${page}/style.css style)
file(READ ${out}/report.js script)
file(READ ${out}/plotly.js plotly)

# Shrinking drops the comment that names the library's version, owner and licence.
file(READ ${plotly_source} opening LIMIT 1000)
string(REGEX MATCH "^/\\*[^/]*plotly\\.js[^/]*MIT[^/]*\\*/" plotly_banner "${opening}")
if(NOT plotly_banner)
  message(FATAL_ERROR "${plotly_source} does not open with the licence notice of plotly.js")
endif()

# Either tag could move the end of the element that holds the scripts.
string(TOLOWER "${script}${plotly}" scripts)
if(scripts MATCHES "</script" OR (scripts MATCHES "<!--" AND scripts MATCHES "<script"))
  message(FATAL_ERROR "the report's scripts hold a tag, so they cannot be put into its page")
endif()

set(results ")sojourn_page\";\nconstexpr char after[] = R\"sojourn_page(")
string(CONFIGURE "${html}" html @ONLY)
file(WRITE ${out}/report_page.cpp "#include \"study/report/page.hpp\"
namespace sojourn::report {
constexpr char before[] = R\"sojourn_page(${html})sojourn_page\";
const std::string_view page_before_results(before, sizeof(before) - 1);
const std::string_view page_after_results(after, sizeof(after) - 1);
}
")
