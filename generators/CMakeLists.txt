sojourn_add_layer(sojourn_generators)
target_link_libraries(sojourn_generators PUBLIC sojourn_models)
# Their time goes into the engine's products, and they are compiled for three precisions.
file(GLOB workload_sources CONFIGURE_DEPENDS workload/*.cpp)
if(NOT SOJOURN_SANITIZE)
  set_source_files_properties(${workload_sources} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)
endif()
