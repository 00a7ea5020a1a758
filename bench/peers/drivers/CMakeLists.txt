# Programs for scripts/compare-peers. None is in the default build, and a driver exists only where
# its library is installed.
function(sojourn_add_peer_program name)
  add_executable(peer_${name} EXCLUDE_FROM_ALL ${name}.cpp)
  sojourn_configure(peer_${name})
  target_link_libraries(peer_${name} PRIVATE fmt::fmt ${ARGN})
  set_target_properties(peer_${name} PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/peers)
endfunction()

sojourn_add_peer_program(pack sojourn_engine)

find_package(OpenMP QUIET COMPONENTS CXX)
if(OpenMP_CXX_FOUND)
  sojourn_add_peer_program(eigen Eigen3::Eigen OpenMP::OpenMP_CXX)
  # Eigen is all headers, so its speed is up to these. GCC 12 warns about its own intrinsics.
  target_compile_options(peer_eigen PRIVATE
    -march=native -ffp-contract=fast $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
endif()

# UMFPACK is under the GPL, and so is this one program once linked.
find_path(UMFPACK_INCLUDE_DIR umfpack.h PATH_SUFFIXES suitesparse)
find_library(UMFPACK_LIBRARY umfpack)
if(UMFPACK_INCLUDE_DIR AND UMFPACK_LIBRARY)
  sojourn_add_peer_program(umfpack ${UMFPACK_LIBRARY})
  target_include_directories(peer_umfpack SYSTEM PRIVATE ${UMFPACK_INCLUDE_DIR})
endif()

find_package(PkgConfig QUIET)
if(PKG_CONFIG_FOUND)
  pkg_check_modules(PETSC QUIET IMPORTED_TARGET PETSc ompi-c)
  if(PETSC_FOUND)
    sojourn_add_peer_program(petsc PkgConfig::PETSC)
    target_compile_definitions(peer_petsc PRIVATE OMPI_SKIP_MPICXX)
  endif()
endif()
