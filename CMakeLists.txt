cmake_minimum_required(VERSION 3.22)
project(shoal VERSION 0.1.0 LANGUAGES CXX
  DESCRIPTION "Simulator of stochastic population models")

option(SHOAL_CUDA "Build the CUDA backend if a CUDA 13 toolkit is found" ON)
option(SHOAL_MPI "Build the module for mpiexec and srun if MPI is found" ON)
option(SHOAL_PYTHON "Build the Python module" OFF)
option(SHOAL_TESTS "Build the tests and benchmarks" OFF)
option(SHOAL_UNITY "Compile each folder as one unit, which is several times faster" ON)
option(SHOAL_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(SHOAL_WERROR "Treat warnings as errors" OFF)
option(SHOAL_KEEP_WARNINGS "Keep the compiler's warnings, so that a test can fail on them" OFF)
set(SHOAL_FETCH missing CACHE STRING "Which libraries to download: missing, all or none")
if(NOT SHOAL_FETCH MATCHES "^(missing|all|none)$")
  message(FATAL_ERROR "SHOAL_FETCH is '${SHOAL_FETCH}'. Set it to missing, all or none.")
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

include(cmake/options.cmake)
include(cmake/dependencies.cmake)
include(cmake/embed.cmake)
include(cmake/folders.cmake)

add_library(shoal SHARED)
# The installed header needs none of this.
target_link_libraries(shoal PUBLIC $<BUILD_INTERFACE:shoal_options> $<BUILD_INTERFACE:fmt::fmt>)
# Otherwise a program's own copies of templates, which may be unoptimised, replace the library's.
target_link_options(shoal PRIVATE LINKER:-Bsymbolic-functions)
target_precompile_headers(shoal PRIVATE
  <algorithm> <cmath> <filesystem> <fmt/format.h> <functional> <map> <memory> <mutex> <optional>
  <set> <span> <string> <unordered_map> <variant> <vector>)
add_subdirectory(kernels)
add_subdirectory(analysis)
add_subdirectory(host)
include(cmake/install.cmake)

if(SHOAL_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(benchmarks)
endif()
