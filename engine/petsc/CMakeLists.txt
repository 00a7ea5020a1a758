sojourn_add_layer(sojourn_petsc)
target_link_libraries(sojourn_petsc PUBLIC sojourn_engine MPI::MPI_CXX PkgConfig::SojournPetsc)
