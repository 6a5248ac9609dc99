target_sources(shoal PRIVATE
  expression/derivative.cpp
  expression/expr.cpp
  expression/linear_form.cpp
  expression/operation.cpp
  expression/rewrite.cpp
  expression/tape.cpp
  model/document.cpp
  model/functions.cpp
  model/names.cpp
  model/parser.cpp
  model/place.cpp
  model/read_equations.cpp
  model/read_impulses.cpp
  model/read_noises.cpp
  model/reader.cpp
  model/tokens.cpp
  model/values.cpp
  support/files.cpp
  support/text.cpp
)
target_link_libraries(shoal
  PUBLIC nlohmann_json::nlohmann_json
  PRIVATE Boost::headers TBB::tbb tomlplusplus::tomlplusplus ${CMAKE_DL_LIBS})
