# Builds the report's page, with its style, its script and plotly.js, into a target.
find_file(SOJOURN_PLOTLY_JS NAMES plotly.min.js plotly.js PATHS /usr/share/python3-plotly
  DOC "plotly.js, from Debian's python3-plotly or package_data/ of PyPI's plotly" REQUIRED)
find_program(SOJOURN_ESBUILD esbuild DOC "Joins and shrinks the report's scripts" REQUIRED)

function(sojourn_embed_report target)
  set(page ${PROJECT_SOURCE_DIR}/study/report/page)
  set(out ${CMAKE_CURRENT_BINARY_DIR}/generated)
  set(writer ${PROJECT_SOURCE_DIR}/cmake/write_report_page.cmake)
  file(GLOB page_files CONFIGURE_DEPENDS ${page}/*)
  add_custom_command(OUTPUT ${out}/plotly.js
    COMMAND ${SOJOURN_ESBUILD} ${SOJOURN_PLOTLY_JS} --minify --legal-comments=eof
            --log-level=error --outfile=${out}/plotly.js
    DEPENDS ${SOJOURN_PLOTLY_JS} VERBATIM)
  add_custom_command(OUTPUT ${out}/report_page.cpp
    COMMAND ${SOJOURN_ESBUILD} main.js --bundle --log-level=warning --outfile=${out}/report.js
    COMMAND ${CMAKE_COMMAND} -Dpage=${page} -Dout=${out} -Dplotly_source=${SOJOURN_PLOTLY_JS}
            -P ${writer}
    DEPENDS ${page_files} ${out}/plotly.js ${writer} WORKING_DIRECTORY ${page} VERBATIM)
  target_sources(${target} PRIVATE ${out}/report_page.cpp)
  set_source_files_properties(${out}/report_page.cpp PROPERTIES
    COMPILE_OPTIONS -Wno-overlength-strings SKIP_PRECOMPILE_HEADERS ON)
endfunction()
