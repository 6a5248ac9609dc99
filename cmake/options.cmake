# Compiler settings that every target shares.
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

add_library(shoal_options INTERFACE)
target_include_directories(shoal_options INTERFACE ${PROJECT_SOURCE_DIR})

# Contraction would make the bits of a result depend on the optimiser.
# A switch that misses a new scheme, noise or type of option must stop every build.
set(flags -Werror=switch -Wall -Wextra -Wshadow -Wno-missing-field-initializers -ffp-contract=off)
if(SHOAL_WERROR)
  list(APPEND flags -Werror)
endif()
# In an unoptimised build, the pragmas of fmt 9 leave GCC 12 unable to compile its own intrinsics.
if(NOT CMAKE_BUILD_TYPE MATCHES Rel)
  list(APPEND flags "-DFMT_GCC_PRAGMA(x)=")
endif()
if(SHOAL_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  list(APPEND flags ${sanitizers} -Og -Wno-maybe-uninitialized)
  target_link_options(shoal_options INTERFACE ${sanitizers})
endif()
target_compile_options(shoal_options INTERFACE "$<$<COMPILE_LANGUAGE:CXX>:${flags}>")

if(SHOAL_KEEP_WARNINGS)
  list(PREPEND CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_CURRENT_LIST_DIR}/keep_warnings.sh)
endif()
