# What `cmake --install` puts under its prefix. A wheel's prefix is the Python package's folder.
# Every file finds the others by a relative path, so the tree may be moved.

if(SKBUILD)
  set(CMAKE_INSTALL_LIBDIR lib)
endif()
include(GNUInstallDirs)

file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(shoal_cli PROPERTIES INSTALL_RPATH $ORIGIN/${bin_to_lib})
# Libraries outside the loader's own folders, as on a cluster, stay where the build found them.
set_target_properties(shoal shoal_cli PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS shoal_cli COMPONENT main)
install(TARGETS shoal EXPORT shoal COMPONENT main)

if(SHOAL_HAS_CUDA)
  install(TARGETS shoal_cuda DESTINATION ${CMAKE_INSTALL_LIBDIR} COMPONENT cuda)
  set_target_properties(shoal_cuda PROPERTIES
    INSTALL_RPATH "$ORIGIN$<$<BOOL:${SKBUILD}>:;$ORIGIN/../../nvidia/cu13/lib>")
endif()

if(SHOAL_HAS_MPI)
  install(TARGETS shoal_mpi DESTINATION ${CMAKE_INSTALL_LIBDIR} COMPONENT mpi)
  set_target_properties(shoal_mpi PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
endif()

if(SKBUILD)
  set_target_properties(shoal_python PROPERTIES INSTALL_RPATH $ORIGIN/lib)
  install(TARGETS shoal_python DESTINATION .)
  # The rest is not for a wheel, which would hold each link to a versioned library as a copy.
  return()
endif()

# A minor release may add options, which changes the binary interface but breaks no source.
set_target_properties(shoal PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
target_compile_features(shoal INTERFACE cxx_std_20)
target_include_directories(shoal INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
install(FILES host/api/shoal.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/shoal COMPONENT main)

include(CMakePackageConfigHelpers)
set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/shoal)
write_basic_package_version_file(shoalConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT shoal NAMESPACE shoal:: FILE shoalConfig.cmake
  DESTINATION ${config_folder} COMPONENT main)
install(FILES ${PROJECT_BINARY_DIR}/shoalConfigVersion.cmake
  DESTINATION ${config_folder} COMPONENT main)

install(FILES README.md CITATION.cff LICENSE TYPE DOC COMPONENT main)
install(DIRECTORY docs examples TYPE DOC COMPONENT main)

include(${CMAKE_CURRENT_LIST_DIR}/debian.cmake)
