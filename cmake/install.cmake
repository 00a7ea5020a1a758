# The command, the library with its headers and CMake package, and a Debian package of all that.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/sojourn)
install(TARGETS sojourn)
if(TARGET sojourn-petsc)
  install(TARGETS sojourn-petsc COMPONENT petsc)
endif()
install(TARGETS sojourn_library EXPORT sojourn FILE_SET HEADERS
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
# The headers need no other package, so the targets are all that there is to configure.
install(EXPORT sojourn NAMESPACE sojourn:: FILE sojournConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(sojournConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/sojournConfigVersion.cmake DESTINATION ${package_folder})
install(FILES LICENSE README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  # Without the back end, which would make the package depend on PETSc and MPI.
  set(CPACK_INSTALL_CMAKE_PROJECTS ${PROJECT_BINARY_DIR} sojourn Unspecified /)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_MAINTAINER "The sojourn project")
  set(CPACK_DEBIAN_PACKAGE_SECTION math)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "A command, and a C++ library with its CMake package.")
  include(CPack)
endif()
