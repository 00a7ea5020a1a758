cmake_minimum_required(VERSION 3.25)
project(sojourn_examples LANGUAGES CXX)

if(NOT TARGET sojourn::sojourn)
  find_package(sojourn 0.1 REQUIRED)
endif()
find_package(Eigen3 REQUIRED NO_MODULE)

foreach(example solve_matrix own_model score_formula run_study)
  add_executable(${example} ${example}.cpp)
  target_link_libraries(${example} PRIVATE sojourn::sojourn)
endforeach()
target_link_libraries(solve_matrix PRIVATE Eigen3::Eigen)
