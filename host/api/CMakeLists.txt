target_sources(shoal PRIVATE
  arguments.cpp
  model.cpp
  result.cpp
)
