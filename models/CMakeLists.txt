sojourn_add_layer(sojourn_models)
target_link_libraries(sojourn_models PUBLIC sojourn_engine PRIVATE Boost::headers)
