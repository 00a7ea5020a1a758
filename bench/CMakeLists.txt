find_package(benchmark REQUIRED CONFIG)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(sojourn_bench ${sources})
sojourn_configure(sojourn_bench)
sojourn_optimise_lightly(sojourn_bench)
target_link_libraries(sojourn_bench PRIVATE sojourn_study benchmark::benchmark_main)
set_target_properties(sojourn_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_subdirectory(peers/drivers)
