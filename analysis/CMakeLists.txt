target_sources(shoal PRIVATE
  intervals.cpp
  sketch.cpp
)
