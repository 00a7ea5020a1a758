file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(sojourn ${sources})
sojourn_configure(sojourn)
sojourn_sanitize(sojourn)
sojourn_optimise_lightly(sojourn)
target_link_libraries(sojourn PRIVATE sojourn_study CLI11::CLI11)
set_target_properties(sojourn PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set_source_files_properties(arguments.cpp PROPERTIES
  COMPILE_DEFINITIONS SOJOURN_VERSION="${PROJECT_VERSION}")
