#pragma once

#include <array>

#include "host/options/choices.hpp"
#include "host/options/row.hpp"

// Every option of every command. The request, the help, the refusals, the checkpoint's settings
// and the keywords of Python and C++ all follow from these rows. After changing one, run
// scripts/keywords. Callers of the C++ library must name members in the order of the rows, so the
// rows keep their order.

namespace shoal::options {

inline constexpr std::uint64_t kMostPaths = std::uint64_t{1} << 53;
inline constexpr std::string_view kFixedAccuracy = "Here {dt} and {paths} set the accuracy.";

// clang-format off
inline constexpr std::array kTable{
    Row{.name = "vary", .type = Type::kAxes, .commands = kScan, .placeholder = "NAME=VALUES",
        .help = "An axis: LO:HI:N, LO:HI:N:log or a list such as 1,2,5", .example = "cull=0:0.3:31",
        .setting = Setting::kResolved, .in_library = InLibrary::kArgument},
    Row{.name = "for", .type = Type::kRange, .commands = kSolve, .placeholder = "NAME=LO:HI",
        .help = "The parameter to find, and where to look", .example = "cull=0:0.5",
        .in_library = InLibrary::kArgument},
    Row{.name = "where", .type = Type::kEquation, .commands = kSolve,
        .placeholder = R"("QUANTITY = V")", .help = R"(Such as "growth_index.y = 0")",
        .example = "growth_index.y = 0", .in_library = InLibrary::kArgument},
    Row{.name = "minimize", .type = Type::kText, .commands = kSolve, .placeholder = "QUANTITY",
        .help = "Such as log_covariance.x.x", .in_library = InLibrary::kArgument},
    Row{.name = "maximize", .type = Type::kText, .commands = kSolve, .placeholder = "QUANTITY",
        .help = "Such as series.yield.mean", .in_library = InLibrary::kArgument},

    // A checkpoint may be extended to more paths, and checks them itself.
    Row{.name = "paths", .type = Type::kCount, .commands = kOnModels, .placeholder = "N",
        .help = "The size of the ensemble, such as 1e6", .most = kMostPaths,
        .setting = Setting::kIgnored},
    Row{.name = "seed", .type = Type::kSeed, .commands = kOnModels, .placeholder = "N",
        .help = "The seed of the random streams", .setting = Setting::kResolved},
    Row{.name = "set", .type = Type::kAssignments, .commands = kOnModels, .placeholder = "NAME=V",
        .help = "Change a parameter, or a state's initial value", .example = "cull=0.2",
        .setting = Setting::kResolved},
    Row{.name = "dt", .type = Type::kNumber, .commands = kOnModels, .placeholder = "H",
        .help = "The longest time step", .setting = Setting::kResolved},
    Row{.name = "t_end", .type = Type::kNumber, .commands = kOnModels, .placeholder = "T",
        .help = "When the run ends", .setting = Setting::kResolved},
    Row{.name = "save_every", .type = Type::kNumber, .commands = kOnModels, .placeholder = "T",
        .help = "The interval between saved times", .setting = Setting::kResolved},
    Row{.name = "tolerance", .type = Type::kNumber, .commands = kRun | kScan | kSolve,
        .placeholder = "R", .help = "Choose dt and the paths for this accuracy, such as 1e-3",
        .elsewhere = kFixedAccuracy},
    Row{.name = "rare", .type = Type::kText, .commands = kRun | kScan | kSolve,
        .placeholder = "NAME",
        .help = "Estimate that extinction by splitting, however unlikely it is",
        .elsewhere = kFixedAccuracy},
    // The setting for dt says whether a pilot chooses it.
    Row{.name = "pilot", .type = Type::kOffSwitch, .commands = kOnModels,
        .help = "Do not estimate the bias; without a dt, take 1000 steps",
        .setting = Setting::kResolved},
    Row{.name = "scheme", .type = Type::kChoice, .commands = kOnModels | kBench,
        .placeholder = "NAME", .choices = kNamesOf<Scheme>, .setting = Setting::kResolved},
    Row{.name = "precision", .type = Type::kChoice, .commands = kOnModels | kBench,
        .placeholder = "NAME", .choices = kNamesOf<Precision>, .setting = Setting::kResolved},
    Row{.name = "backend", .type = Type::kChoice, .commands = kOnModels | kBench,
        .placeholder = "NAME", .choices = kNamesOf<BackendChoice>, .setting = Setting::kIgnored},
    Row{.name = "threads", .type = Type::kCount, .commands = kOnModels | kBench, .placeholder = "N",
        .help = "How many cores to use; all by default", .least = 1, .most = 4096,
        .setting = Setting::kIgnored},
    Row{.name = "devices", .type = Type::kDevices, .commands = kOnModels, .placeholder = "LIST",
        .help = "The GPUs to use, by number, such as 0,1; or all", .example = "0,1",
        .setting = Setting::kIgnored},
    Row{.name = "out", .type = Type::kPath, .commands = kOnModels | kExamples, .placeholder = "DIR",
        .help = "Write the files to this folder", .setting = Setting::kIgnored},
    // The key of each stored record holds the number of kept paths.
    Row{.name = "keep", .type = Type::kCount, .commands = kRun | kScan, .placeholder = "N",
        .help = "Report the first N paths themselves", .most = kMostPaths,
        .setting = Setting::kIgnored},
    Row{.name = "checkpoint", .type = Type::kPath, .commands = kRun | kScan, .placeholder = "FILE",
        .help = "Save the work here as it goes, and resume from it", .setting = Setting::kIgnored},
    Row{.name = "checkpoint_every", .type = Type::kPositive, .commands = kRun | kScan,
        .placeholder = "S", .help = "The seconds between saves; 2 to 60 by default",
        .setting = Setting::kIgnored},
    Row{.name = "linearized", .type = Type::kSwitch, .commands = kRun,
        .help = "Simulate the linearised deviations from equilibrium"},
    Row{.name = "times", .type = Type::kChoice, .commands = kScan, .placeholder = "WHICH",
        .help = "Report all saved times, or the end alone", .choices = kNamesOf<ReportedTimes>,
        .setting = Setting::kResolved},
    Row{.name = "analyze", .type = Type::kSwitch, .commands = kScan,
        .help = "Add the theory's quantities; with 0 paths, only those",
        .setting = Setting::kIgnored},
    Row{.name = "long_run", .type = Type::kText, .commands = kRun | kScan, .placeholder = "NAMES",
        .help = "Add these series' stationary density, autocorrelation and spectrum",
        .example = "x,y", .setting = Setting::kIgnored},
    Row{.name = "burn_in", .type = Type::kNumber, .commands = kRun | kScan, .placeholder = "T",
        .help = "How much time those skip; half of the run by default",
        .setting = Setting::kIgnored},

    Row{.name = "seconds", .type = Type::kPositive, .commands = kBench, .placeholder = "S",
        .help = "The least length of each timed run; 0.5 by default",
        .setting = Setting::kIgnored, .in_library = InLibrary::kAbsent},
    Row{.name = "json", .type = Type::kSwitch, .commands = kOnModels | kDoctor | kBench,
        .help = "Print one JSON document instead of tables",
        .setting = Setting::kIgnored, .in_library = InLibrary::kAbsent},
    Row{.name = "quiet", .type = Type::kSwitch, .commands = kOnModels | kBench,
        .help = "Show no progress and no notes",
        .setting = Setting::kIgnored, .in_library = InLibrary::kAbsent},
};
// clang-format on

/// An option by its keyword, as in `option("dt")`. A keyword that has no row does not compile.
struct Name {
  std::size_t index = 0;

  consteval Name(const char* keyword) {
    while (kTable.at(index).name != keyword) ++index;
  }
  constexpr const Row& row() const { return kTable.at(index); }
};

}  // namespace shoal::options
