# `cpack` makes the Debian packages: shoal, and shoal-cuda and shoal-mpi if those were built.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Shoal developers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_VERBATIM_VARIABLES ON)

set(CPACK_COMPONENTS_ALL main)
set(CPACK_DEBIAN_MAIN_PACKAGE_NAME shoal)
set(CPACK_DEBIAN_MAIN_DESCRIPTION "The shoal command, the C++ library and its header, and the manual.")
set(CPACK_DEBIAN_MAIN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS_PRIVATE_DIRS ${CMAKE_LIBRARY_OUTPUT_DIRECTORY})
# Models are compiled when they run.
set(CPACK_DEBIAN_MAIN_PACKAGE_DEPENDS "g++ | clang")
set(CPACK_DEBIAN_MAIN_PACKAGE_SUGGESTS "shoal-cuda, shoal-mpi")

if(SHOAL_HAS_CUDA)
  list(APPEND CPACK_COMPONENTS_ALL cuda)
  set(CPACK_DEBIAN_CUDA_PACKAGE_NAME shoal-cuda)
  set(CPACK_DEBIAN_CUDA_DESCRIPTION "The cuda backend. It needs the CUDA 13 toolkit and a driver.")
  # NVIDIA's libraries are no dependency, since they often come from outside the package manager.
  set(CPACK_DEBIAN_CUDA_PACKAGE_DEPENDS "shoal (= ${PROJECT_VERSION})")
  set(CPACK_DEBIAN_CUDA_PACKAGE_SUGGESTS cuda-toolkit-13)
endif()

if(SHOAL_HAS_MPI)
  list(APPEND CPACK_COMPONENTS_ALL mpi)
  set(CPACK_DEBIAN_MPI_PACKAGE_NAME shoal-mpi)
  set(CPACK_DEBIAN_MPI_DESCRIPTION "Shares runs among the ranks of mpiexec or srun.")
  set(CPACK_DEBIAN_MPI_PACKAGE_DEPENDS "shoal (= ${PROJECT_VERSION})")
  set(CPACK_DEBIAN_MPI_PACKAGE_SHLIBDEPS ON)
endif()

include(CPack)
