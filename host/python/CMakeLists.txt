execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(shoal_python NB_DOMAIN shoal NB_SUPPRESS_WARNINGS core.cpp)
target_link_libraries(shoal_python PRIVATE shoal)

# The package as a wheel lays it out, for the tests: PYTHONPATH=BUILD/python.
set(package ${PROJECT_BINARY_DIR}/python/shoal)
set_target_properties(shoal_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
file(MAKE_DIRECTORY ${package})
file(GLOB sources CONFIGURE_DEPENDS shoal/*.py)
foreach(source IN LISTS sources ITEMS ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
  cmake_path(GET source FILENAME name)
  file(CREATE_LINK ${source} ${package}/${name} SYMBOLIC)
endforeach()
add_dependencies(shoal_python shoal_cli)
