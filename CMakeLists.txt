cmake_minimum_required(VERSION 3.25)
project(sojourn VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Exact solutions of large sparse Markov chains, with error bounds")

option(SOJOURN_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(SOJOURN_BUILD_BENCHMARKS "Build the benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(SOJOURN_BUILD_PYTHON "Build the extension module; pip sets this" OFF)
option(SOJOURN_INSTALL "Install the command, the library and its package" ${PROJECT_IS_TOP_LEVEL})
set(SOJOURN_PETSC AUTO CACHE STRING "Build the back end over MPI: ON, OFF, or AUTO if PETSc is found")
option(SOJOURN_WARNINGS_AS_ERRORS "Stop at a compiler warning" OFF)
option(SOJOURN_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(cmake/dependencies.cmake)
include(cmake/targets.cmake)

# A layer links only the layers that it may use; see docs/architecture.md.
add_subdirectory(engine)
add_subdirectory(models)
add_subdirectory(generators)
add_subdirectory(approximations)
add_subdirectory(simulation)
add_subdirectory(study)
add_subdirectory(api)
add_subdirectory(cli)

if(SOJOURN_BUILD_PYTHON)
  add_subdirectory(python)
endif()

if(SOJOURN_INSTALL AND NOT SOJOURN_SANITIZE)
  include(cmake/install.cmake)
endif()

if(SOJOURN_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

if(SOJOURN_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()
