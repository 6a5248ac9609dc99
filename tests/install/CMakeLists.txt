# Shoal's dependencies without Shoal, so that trying SHOAL_FETCH does not cost a whole build.
cmake_minimum_required(VERSION 3.22)
project(shoal_dependencies LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 20)

include(../../cmake/dependencies.cmake)

add_executable(use_libraries use_libraries.cpp)
target_include_directories(use_libraries SYSTEM PRIVATE
  ${RANDOM123_INCLUDE_DIR} ${XXHASH_INCLUDE_DIR})
target_link_libraries(use_libraries PRIVATE Boost::headers CLI11::CLI11 Eigen3::Eigen fmt::fmt
  nlohmann_json::nlohmann_json TBB::tbb tomlplusplus::tomlplusplus)
