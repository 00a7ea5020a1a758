sojourn_add_layer(sojourn_engine)
target_link_libraries(sojourn_engine
  PUBLIC fmt::fmt TBB::tbb Eigen3::Eigen hwy::hwy
  PRIVATE Boost::headers FastFloat::fast_float Iconv::Iconv ZLIB::ZLIB
          SuiteSparse::AMD SuiteSparse::KLU utf8proc::utf8proc)

if(TARGET PkgConfig::SojournPetsc)
  add_subdirectory(petsc)
endif()
