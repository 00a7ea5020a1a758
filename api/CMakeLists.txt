sojourn_add_layer(sojourn_api)
sojourn_optimise_lightly(sojourn_api)
target_include_directories(sojourn_api PUBLIC include)
target_link_libraries(sojourn_api PRIVATE sojourn_study)
set_source_files_properties(src/boundary.cpp PROPERTIES
  COMPILE_DEFINITIONS SOJOURN_VERSION="${PROJECT_VERSION}")

if(SOJOURN_SANITIZE)
  return()
endif()

add_library(sojourn_library SHARED $<TARGET_OBJECTS:sojourn_api>)
add_library(sojourn::sojourn ALIAS sojourn_library)
target_link_libraries(sojourn_library PRIVATE sojourn_study)
target_link_options(sojourn_library PRIVATE LINKER:--exclude-libs,ALL LINKER:--no-undefined)
target_compile_features(sojourn_library PUBLIC cxx_std_20)
file(GLOB headers CONFIGURE_DEPENDS include/sojourn/*.hpp)
target_sources(sojourn_library PUBLIC FILE_SET HEADERS BASE_DIRS include FILES ${headers})
# Programs keep compiling against later releases, but their structs may grow.
set_target_properties(sojourn_library PROPERTIES
  OUTPUT_NAME sojourn EXPORT_NAME sojourn LINKER_LANGUAGE CXX
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
