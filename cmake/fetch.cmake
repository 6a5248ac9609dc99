# Finds a library on the system, or else downloads it, as SHOAL_FETCH allows.

include(FetchContent)
if(POLICY CMP0135)
  cmake_policy(SET CMP0135 NEW)
endif()

# shoal_find(PACKAGE ARGUMENT...) is find_package, and shoal_find_header is find_path.
macro(shoal_find package)
  if(NOT SHOAL_FETCH STREQUAL "all")
    find_package(${package} ${ARGN} QUIET)
  endif()
endmacro()

macro(shoal_find_header variable header)
  if(NOT SHOAL_FETCH STREQUAL "all")
    find_path(${variable} ${header})
  endif()
endmacro()

# Unpacks the archive without running its build, and sets `source` to its folder.
function(shoal_fetch name url)
  if(SHOAL_FETCH STREQUAL "none")
    message(FATAL_ERROR "${name} was not found. Install it, or set SHOAL_FETCH=missing.")
  endif()
  message(STATUS "Fetching ${name}")
  FetchContent_Declare(${name} URL ${url} TLS_VERIFY ON SOURCE_SUBDIR no-such-folder)
  FetchContent_MakeAvailable(${name})
  FetchContent_GetProperties(${name} SOURCE_DIR folder)
  set(source ${folder} PARENT_SCOPE)
endfunction()

# Unless the target exists, makes it from the headers in one folder of the archive.
function(shoal_fetch_headers name target url)
  if(TARGET ${target})
    return()
  endif()
  cmake_parse_arguments(PARSE_ARGV 3 arg "" "FOLDER" "DEFINE")
  shoal_fetch(${name} ${url})
  add_library(${target} INTERFACE IMPORTED)
  target_include_directories(${target} INTERFACE ${source}/${arg_FOLDER})
  target_compile_definitions(${target} INTERFACE ${arg_DEFINE})
endfunction()
