if(NOT CMAKE_CXX_COMPILER_LAUNCHER)
  find_program(SOJOURN_CCACHE ccache)
  if(SOJOURN_CCACHE)
    # With relative paths, every checkout and the wheel's build share their objects.
    set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} ${SOJOURN_CCACHE})
  endif()
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)

# Gives a target the project's include root, warnings and floating-point rules.
function(sojourn_configure target)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  target_compile_features(${target} PUBLIC cxx_std_20)
  # A project that includes this one may have chosen no build type.
  target_compile_options(${target} PRIVATE $<$<CONFIG:>:-O2>)
  # The error bounds count roundings, so the compiler must not reorder or fuse arithmetic.
  target_compile_options(${target} PRIVATE
    -fno-fast-math -ffp-contract=off -fno-math-errno
    -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wold-style-cast
    -Wnon-virtual-dtor -Wno-missing-field-initializers
    $<$<BOOL:${SOJOURN_WARNINGS_AS_ERRORS}>:-Werror>)
endfunction()

# For the product's own code. Tests stay as they are, so that ccache can reuse their objects.
function(sojourn_sanitize target)
  if(SOJOURN_SANITIZE)
    # Instrumented code draws false warnings.
    target_compile_options(${target} PRIVATE
      -Og -g1 -UNDEBUG -Wno-error -fsanitize=address,undefined -fno-sanitize-recover=all)
    target_compile_definitions(${target} PRIVATE _GLIBCXX_ASSERTIONS)
    target_link_options(${target} PUBLIC -fsanitize=address,undefined)
    target_precompile_headers(${target} PRIVATE ${PROJECT_SOURCE_DIR}/cmake/common_headers.hpp)
  endif()
endfunction()

# For a target with no hot loop, whose code takes longer to optimise than it will ever run.
function(sojourn_optimise_lightly target)
  target_compile_options(${target} BEFORE PRIVATE $<$<CONFIG:Release>:-O1>)
endfunction()

# Makes a library of every source file in and below the current folder, but for those of petsc/.
function(sojourn_add_layer target)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  file(GLOB optional_sources CONFIGURE_DEPENDS petsc/*.cpp)
  list(REMOVE_ITEM sources "" ${optional_sources})
  add_library(${target} STATIC ${sources})
  sojourn_configure(${target})
  sojourn_sanitize(${target})
  # The layers end up in shared objects, which export the public interface alone.
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON
    CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
endfunction()
