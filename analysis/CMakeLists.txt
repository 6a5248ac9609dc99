target_sources(shoal PRIVATE
  bounds.cpp
  density_dependence.cpp
  equilibria.cpp
  field.cpp
  fluctuations.cpp
  growth_index.cpp
  hurwitz.cpp
  intervals.cpp
  linearization.cpp
  local_theory.cpp
  long_run_mean.cpp
  matrix.cpp
  moments.cpp
  monomial.cpp
  newton.cpp
  periodicity.cpp
  quadrature.cpp
  rare_growth.cpp
  regression.cpp
  search.cpp
  sketch.cpp
  symbols.cpp
  verdict.cpp
)
target_link_libraries(shoal PRIVATE Eigen3::Eigen)
