find_package(Catch2 REQUIRED CONFIG)
include(Catch)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(sojourn_test_support STATIC ${support_sources})
sojourn_configure(sojourn_test_support)
sojourn_optimise_lightly(sojourn_test_support)
# This file holds all of Catch2, which is slow to optimise.
set_source_files_properties(support/main.cpp PROPERTIES COMPILE_OPTIONS -O0)
target_link_libraries(sojourn_test_support PUBLIC Catch2::Catch2 sojourn_engine)

# Makes one test program of a folder. Cases tagged [slow] are left out under the sanitizers.
function(sojourn_add_tests folder)
  set(target ${folder}_tests)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(${target} ${sources})
  sojourn_configure(${target})
  sojourn_optimise_lightly(${target})
  target_link_libraries(${target} PRIVATE sojourn_test_support ${ARGN})
  if(SOJOURN_SANITIZE)
    # Any filter would bring in the hidden cases too.
    set(selection TEST_SPEC "~[slow]~[.]")
  endif()
  catch_discover_tests(${target} ${selection} TEST_PREFIX "${folder}/")
endfunction()

sojourn_add_tests(engine Boost::headers)
sojourn_add_tests(models sojourn_models)
sojourn_add_tests(generators sojourn_generators Boost::headers)
sojourn_add_tests(approximations sojourn_approximations)
sojourn_add_tests(simulation sojourn_simulation sojourn_generators)
sojourn_add_tests(study sojourn_study)
sojourn_add_tests(api sojourn_api)

# tests/petsc/test_sparse.py runs this under mpirun.
if(TARGET sojourn_petsc)
  add_executable(distributed_tests petsc/distributed_test.cpp engine/stationary/reference.cpp)
  sojourn_configure(distributed_tests)
  sojourn_optimise_lightly(distributed_tests)
  target_link_libraries(distributed_tests PRIVATE sojourn_test_support sojourn_petsc Boost::headers)
endif()

# For the warnings and the linter; scripts/test-packages runs them against the installed package.
if(TARGET sojourn::sojourn)
  add_subdirectory(${PROJECT_SOURCE_DIR}/examples/cpp examples)
  get_property(examples DIRECTORY ${PROJECT_SOURCE_DIR}/examples/cpp PROPERTY BUILDSYSTEM_TARGETS)
  foreach(example IN LISTS examples)
    sojourn_configure(${example})
    sojourn_optimise_lightly(${example})
  endforeach()
endif()

sojourn_add_tests(cli nlohmann_json::nlohmann_json)
add_dependencies(cli_tests sojourn)
target_compile_definitions(cli_tests PRIVATE
  SOJOURN_SOURCE_DIR="${PROJECT_SOURCE_DIR}" SOJOURN_PROGRAM_DIR="$<TARGET_FILE_DIR:sojourn>")
