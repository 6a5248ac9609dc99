#include "host/backends/cpu/compiler.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <system_error>

#include "host/codegen/cache.hpp"
#include "host/support/embedded.hpp"
#include "host/support/errors.hpp"
#include "host/support/files.hpp"
#include "host/support/process.hpp"

namespace shoal {
namespace {

/// Small models need several vectors at once to keep a core busy. Large ones have enough
/// independent work of their own, and would only compile slowly.
int ways_for(const Program& program, const InstructionSet& set) {
  if (program.triggers > 0 || program.is_brief) return 1;
  // Four vectors at once overflow the sixteen registers of AVX2.
  const bool takes_four = program.size <= 8 && set.name != "avx2";
  const int ways = takes_four ? 4 : 1 + (program.size <= 24 ? 1 : 0);
  return program.precision == Precision::kSingle ? ways : std::max(1, ways / 2);
}

/// Whether the model's loops can be fully unrolled without slowing the compiler much.
bool is_small(const Program& program) {
  return program.size <= 64 && program.rows.count() <= 64 &&
         program.triggers <= (program.is_jump_process ? 64U : 0U);
}

std::string run_compiler(std::vector<std::string> command, const Program& program) {
  const TemporaryFolder folder;
  const auto place = [&](const char* name, std::string_view text) {
    std::filesystem::create_directories((folder.path() / name).parent_path());
    write_file(folder.path() / name, text);
  };
  for (const EmbeddedFile& source : kernel_sources()) place(source.name, source.text);
  place(Program::kHeaderName, program.header);
  place("model.cpp", "#include \"kernels/entry/cpu.hpp\"\n");

  const std::filesystem::path library = folder.path() / "model.so";
  command.insert(command.end(), {"-I", folder.path(), folder.path() / "model.cpp", "-o", library,
                                 "-nodefaultlibs", "-lm", "-lc"});
  const Completed compiler = run_process(command);
  if (compiler.status != 0)
    throw BackendUnavailable(
        fmt::format("{} could not compile the model. It must be GCC 11, Clang 14 or newer; "
                    "SHOAL_CXX names another. It said:\n{:.2000}",
                    command.front(), compiler.output));
  return read_file(library);
}

}  // namespace

std::vector<InstructionSet> supported_instruction_sets() {
  std::vector<InstructionSet> sets;
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl") &&
      __builtin_cpu_supports("avx512bw"))
    sets.push_back({"avx512", 512, {"-march=x86-64-v4", "-mprefer-vector-width=512"}});
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
      __builtin_cpu_supports("bmi2"))
    sets.push_back({"avx2", 256, {"-march=x86-64-v3"}});
  sets.push_back({"sse2", 128, {"-march=x86-64"}});
#elif defined(__aarch64__)
  sets.push_back({"neon", 128, {"-march=armv8-a"}});
#else
  sets.push_back({"generic", 128, {}});
#endif
  return sets;
}

InstructionSet chosen_instruction_set() {
  const std::vector<InstructionSet> supported = supported_instruction_sets();
  const Place wish{.key = "SHOAL_VECTORS", .text = environment("SHOAL_VECTORS")};
  if (wish.text.empty()) return supported.front();
  std::vector<std::string> names;
  names.reserve(supported.size());
  for (const InstructionSet& set : supported) names.push_back(set.name);
  return supported[position_among(wish, names)];
}

CpuCompiler::CpuCompiler() : instruction_set_(chosen_instruction_set()) {
  std::vector<std::string> candidates{"c++", "g++", "clang++"};
  if (const std::string wish = environment("SHOAL_CXX"); !wish.empty()) candidates = {wish};
  for (const std::string& candidate : candidates) {
    try {
      const Completed answer = run_process({candidate, "--version"});
      if (answer.status != 0) continue;
      command_ = candidate;
      version_ = answer.output.substr(0, answer.output.find('\n'));
      return;
    } catch (const std::system_error&) {
      continue;
    }
  }
  throw BackendUnavailable(
      fmt::format("no C++ compiler runs (tried {}). Install g++, or name one in SHOAL_CXX.",
                  fmt::join(candidates, ", ")));
}

std::string CpuCompiler::compile(const Program& program) const {
  std::vector<std::string> command{
      command_, "-std=c++20", program.is_brief ? "-O1" : "-O2", "-ffp-contract=off",
      "-fno-math-errno",
      // Spares GCC its garbage collection, unless the model is huge.
      "--param=ggc-min-heapsize=524288",
      // Lets GCC keep a path in registers rather than copy it about in memory.
      "--param=sra-max-scalarization-size-Ospeed=8192", "-fno-exceptions", "-fvisibility=hidden",
      "-fPIC", "-shared", "-pipe", "-w", program.precision_option(),
      fmt::format("-DSHOAL_WAYS={}", ways_for(program, instruction_set_))};
  if (is_small(program)) command.emplace_back("-DSHOAL_SMALL_MODEL");
  command.insert(command.end(), instruction_set_.options.begin(), instruction_set_.options.end());
  std::vector<std::string> toolchain = command;
  toolchain.push_back(version_);
  try {
    return compile_cached(program, toolchain, [&] { return run_compiler(command, program); });
  } catch (const std::system_error& error) {
    throw BackendUnavailable(
        fmt::format("{}. Compiling needs a writable folder; TMPDIR names one.", error.what()));
  }
}

}  // namespace shoal
