# A project of its own, since it needs Clang and only the readers. scripts/fuzz builds and runs it.
cmake_minimum_required(VERSION 3.22)
project(shoal_fuzz LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
find_package(Boost 1.74 REQUIRED)
find_package(fmt REQUIRED)
find_package(tomlplusplus REQUIRED)

get_filename_component(root ${PROJECT_SOURCE_DIR}/../.. ABSOLUTE)
set(host ${root}/host)
file(GLOB sources CONFIGURE_DEPENDS
  ${host}/expression/*.cpp ${host}/model/*.cpp ${host}/reader/*.cpp ${host}/reader/data/*.cpp
  ${host}/options/*.cpp ${host}/system/*.cpp)
list(REMOVE_ITEM sources ${host}/reader/data/data_file.cpp)

add_executable(readers_fuzz readers_fuzz.cpp ${sources}
  ${host}/support/cleanup.cpp ${host}/support/encoding.cpp ${host}/support/files.cpp
  ${host}/support/text.cpp ${host}/support/unicode.cpp)
target_include_directories(readers_fuzz PRIVATE ${root})
target_precompile_headers(readers_fuzz PRIVATE
  <algorithm> <filesystem> <fmt/format.h> <functional> <map> <memory> <optional> <span> <vector>)
set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
target_compile_options(readers_fuzz PRIVATE ${sanitizers} -O1 -gline-tables-only)
target_compile_definitions(readers_fuzz PRIVATE _GLIBCXX_ASSERTIONS)
target_link_options(readers_fuzz PRIVATE ${sanitizers})
target_link_libraries(readers_fuzz PRIVATE Boost::headers fmt::fmt tomlplusplus::tomlplusplus)
