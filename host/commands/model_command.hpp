#pragma once

#include <string>
#include <vector>

#include "host/commands/arguments.hpp"
#include "host/commands/audience.hpp"

namespace shoal {
struct Model;
}

namespace shoal::commands {

/// Something to do with a model. The command line, the C++ library and Python all come through
/// here, so that they give the same bits and the same messages.
struct ModelCommand {
  std::string name;
  std::string summary;
  std::vector<Flag> flags;
  /// False if there is a result, but not the one hoped for, as from a validation that fails.
  bool (*perform)(const Model&, const Arguments&, const Audience&);
  /// Whether all ranks perform it. Otherwise the first does so alone.
  bool is_shared = false;
};

ModelCommand run_command();
ModelCommand scan_command();
ModelCommand analyze_command();
ModelCommand solve_command();
ModelCommand validate_command();

}  // namespace shoal::commands
