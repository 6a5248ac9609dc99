find_package(GTest REQUIRED)
include(GoogleTest)

add_library(shoal_test_support INTERFACE)
target_link_libraries(shoal_test_support INTERFACE shoal Boost::headers GTest::gmock GTest::gtest_main)
target_compile_definitions(shoal_test_support INTERFACE SHOAL_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# Tests whose suite name starts with "Long" run only under scripts/test --full.
function(shoal_add_tests name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE shoal_test_support)
  # Optimising test code costs more time than it saves.
  target_compile_options(${name} PRIVATE -O0)
  gtest_discover_tests(${name} NO_PRETTY_VALUES DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
    PROPERTIES ENVIRONMENT "SHOAL_CACHE=${PROJECT_BINARY_DIR}/cache")
endfunction()

shoal_add_tests(model_tests
  model/reader_test.cpp
)
