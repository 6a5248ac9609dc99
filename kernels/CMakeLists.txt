add_library(shoal_kernels OBJECT reduce/cells.cpp reduce/cpu_binning.cpp reduce/cpu_reduction.cpp)
# Loops that choose between values are vectorised only if comparisons cannot trap.
target_compile_options(shoal_kernels PRIVATE -O3 -fno-trapping-math)
target_link_libraries(shoal_kernels PRIVATE shoal_options)
target_link_libraries(shoal PRIVATE shoal_kernels)

# The rest is compiled at run time, with each model, so the library carries its text.
file(GLOB_RECURSE headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} *.hpp)
list(FILTER headers EXCLUDE REGEX "^kernels/reduce/")
shoal_embed(shoal_kernels kernel_sources ${headers})
