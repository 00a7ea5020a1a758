find_package(Catch2 REQUIRED CONFIG)
include(Catch)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(sojourn_test_support STATIC ${support_sources})
sojourn_configure(sojourn_test_support)
target_link_libraries(sojourn_test_support PUBLIC Catch2::Catch2 sojourn_engine)

# Makes one test program of a folder. Cases tagged [slow] are left out under the sanitizers.
function(sojourn_add_tests folder)
  set(target ${folder}_tests)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(${target} ${sources})
  sojourn_configure(${target})
  if(NOT SOJOURN_SANITIZE)
    target_compile_options(${target} PRIVATE -O1)  # Catch2's macros are slow to optimise
  endif()
  target_link_libraries(${target} PRIVATE sojourn_test_support ${ARGN})
  catch_discover_tests(${target} TEST_SPEC "~[slow]" TEST_PREFIX "${folder}: ")
  if(NOT SOJOURN_SANITIZE)
    catch_discover_tests(${target} TEST_SPEC "[slow]" TEST_PREFIX "${folder}: " PROPERTIES LABELS slow)
  endif()
endfunction()

sojourn_add_tests(engine)
