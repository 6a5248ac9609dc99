target_sources(shoal PRIVATE
  backlog.cpp
  checkpoint.cpp
  checkpoint_format.cpp
  crew.cpp
  dispatcher.cpp
  job.cpp
  ledger.cpp
  ranks.cpp
  records.cpp
  settings.cpp
  shared_executor.cpp
)

if(SHOAL_HAS_MPI)
  add_library(shoal_mpi MODULE mpi_transport.cpp)
  target_link_libraries(shoal_mpi PRIVATE shoal_options MPI::MPI_CXX)
endif()
