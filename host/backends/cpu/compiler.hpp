#pragma once

#include <string>
#include <vector>

#include "host/codegen/program.hpp"

namespace shoal {

struct InstructionSet {
  std::string name;
  unsigned vector_bits = 0;
  std::vector<std::string> options;
};

/// The instruction sets that this processor runs, the widest first.
std::vector<InstructionSet> supported_instruction_sets();
/// The instruction set that $SHOAL_VECTORS names, or the widest if it is unset.
InstructionSet chosen_instruction_set();

/// The system's C++ compiler, aimed at this processor. Failures are thrown as BackendUnavailable.
class CpuCompiler {
 public:
  /// Takes $SHOAL_CXX, else the first of c++, g++ and clang++ that runs.
  CpuCompiler();

  const std::string& version() const { return version_; }
  const InstructionSet& instruction_set() const { return instruction_set_; }

  /// The bytes of a shared library with the entry points of kernels/entry/cpu.hpp.
  std::string compile(const Program& program) const;

 private:
  std::string command_;
  std::string version_;
  InstructionSet instruction_set_;
};

}  // namespace shoal
