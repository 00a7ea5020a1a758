find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_core NB_SUPPRESS_WARNINGS src/core.cpp)
sojourn_configure(_core)
target_link_libraries(_core PRIVATE sojourn_api)

# The wheel carries every library but the system's own. Unlike RUNPATH, RPATH also serves the
# libraries that those need in turn.
set_target_properties(_core sojourn PROPERTIES INSTALL_RPATH $ORIGIN/libraries)
target_link_options(_core PRIVATE LINKER:--disable-new-dtags)
target_link_options(sojourn PRIVATE LINKER:--disable-new-dtags)
install(TARGETS _core sojourn
        LIBRARY DESTINATION sojourn RUNTIME DESTINATION sojourn)
install(FILES _sojourn_command.py DESTINATION .)
install(CODE "set(programs $<TARGET_FILE:sojourn>)")
install(SCRIPT ${PROJECT_SOURCE_DIR}/cmake/bundle_libraries.cmake)
