target_sources(shoal PRIVATE
  analyze_command.cpp
  arrangement.cpp
  destination.cpp
  run_command.cpp
  scan_command.cpp
  shared_flags.cpp
  solve_command.cpp
  validate_command.cpp
)
