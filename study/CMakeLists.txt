include(${PROJECT_SOURCE_DIR}/cmake/embed_examples.cmake)
include(${PROJECT_SOURCE_DIR}/cmake/embed_report.cmake)

sojourn_add_layer(sojourn_study)
sojourn_optimise_lightly(sojourn_study)
sojourn_embed_examples(sojourn_study)
sojourn_embed_report(sojourn_study)
target_link_libraries(sojourn_study
  PUBLIC sojourn_approximations sojourn_simulation Boost::headers
  PRIVATE tomlplusplus::tomlplusplus nlohmann_json::nlohmann_json)
