#include "host/commands/shared_flags.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "host/backends/cuda/module.hpp"
#include "host/ensemble/experiment.hpp"
#include "host/model/limits.hpp"
#include "host/reader/parser.hpp"
#include "host/sharing/ranks.hpp"

namespace shoal::commands {
namespace {

constexpr std::uint64_t kMostThreads = 4096;

/// Digits are read exactly; anything else, such as 1e6, as a number.
std::uint64_t parse_seed(const Place& place) {
  std::uint64_t seed = 0;
  const char* end = place.text.data() + place.text.size();
  const auto [stop, error] = std::from_chars(place.text.data(), end, seed);
  if (error == std::errc{} && stop == end) return seed;
  return whole_number(parse_number(place), 0, std::uint64_t{1} << 53, place);
}

auto count_between(std::uint64_t least, std::uint64_t most) {
  return [=](const Place& place) { return whole_number(parse_number(place), least, most, place); };
}

std::vector<int> parse_devices(const Place& place, BackendChoice backend) {
  constexpr std::uint64_t kMostDevices = 1024;
  if (backend != BackendChoice::kAuto && backend != BackendChoice::kCuda)
    place.refuse("devices are GPUs, for the cuda backend", "Leave out --devices or --backend.");
  std::vector<int> numbers;
  for (std::size_t start = 0; place.text != "all" && start <= place.text.size();) {
    const std::size_t end = std::min(place.text.find(',', start), place.text.size());
    const std::string item = place.text.substr(start, end - start);
    if (item.find_first_of("0123456789") == std::string::npos ||
        item.find_first_not_of("0123456789 ") != std::string::npos)
      place.refuse("this is no list of GPUs", "Give their numbers, as in --devices 0,1, or all.");
    const auto number =
        static_cast<int>(count_between(0, kMostDevices)({.key = place.key, .text = item}));
    if (std::ranges::count(numbers, number) > 0)
      place.refuse(fmt::format("GPU {} is named twice", number), "Name each once.");
    numbers.push_back(number);
    start = end + 1;
  }
  std::vector<int> usable;
  try {
    usable = cuda_module().usable_devices();
  } catch (const BackendUnavailable& error) {
    throw BackendUnavailable(fmt::format("The cuda backend cannot run: {}", error.what()));
  }
  for (const int number : numbers)
    if (std::ranges::count(usable, number) == 0)
      place.refuse(fmt::format("there is no usable GPU with the number {}", number),
                   fmt::format("Choose from {}, or give --devices all.", fmt::join(usable, ",")));
  return numbers.empty() ? usable : numbers;
}

}  // namespace

std::vector<Flag> with_shared_flags(std::vector<Flag> own) {
  own.insert(own.end(),
             {{"--set", "NAME=V", "Change a parameter, or a state's initial value", true},
              {"--paths", "N", "The size of the ensemble, such as 1e6"},
              {"--seed", "N", "The seed of the random streams"},
              {"--dt", "H", "The longest time step"},
              {"--t-end", "T", "When the run ends"},
              {"--save-every", "T", "The interval between saved times"},
              {"--tolerance", "R", "Choose dt and the paths for this accuracy, such as 1e-3"},
              {"--rare", "NAME", "Estimate that extinction by splitting, however unlikely it is"},
              {"--no-pilot", "", "Do not estimate the bias; without a dt, take 1000 steps"},
              {"--scheme", "NAME", "heun, euler, milstein or implicit"},
              {"--precision", "NAME", "single or double"},
              {"--backend", "NAME", "auto, cuda, cpu or reference"},
              {"--threads", "N", "How many cores to use; all by default"},
              {"--devices", "LIST", "The GPUs to use, by number, such as 0,1; or all"},
              {"--checkpoint", "FILE", "Save the work here as it goes, and resume from it"},
              {"--checkpoint-every", "S", "The seconds between saves; 2 to 60 by default"},
              {"--out", "DIR", "Write the result's files to this folder"},
              {"--json", "", "Print one JSON document instead of tables"},
              {"--quiet", "", "Show no progress and no notes"}});
  return own;
}

std::vector<Flag> shared_flags_named(const std::vector<std::string>& names) {
  std::vector<Flag> flags = with_shared_flags();
  std::erase_if(flags, [&](const Flag& flag) { return std::ranges::count(names, flag.name) == 0; });
  return flags;
}

std::pair<std::string, Place> split_assignment(const Place& place, std::string_view example) {
  const std::size_t equals = place.text.find('=');
  if (equals == std::string::npos)
    place.refuse("this needs a name, '=' and a value",
                 fmt::format("For example: {} {}", place.key, example));
  std::string name = place.text.substr(0, equals);
  std::erase(name, ' ');
  return {name,
          {.key = fmt::format("{} {}", place.key, name), .text = place.text.substr(equals + 1)}};
}

RunOptions run_options(const Arguments& arguments, std::function<void(double)> progress) {
  RunOptions options;
  const auto read = [&](const char* flag, auto& target, const auto& parse) {
    if (const auto place = arguments.one(flag)) target = parse(*place);
  };
  for (const Place& assignment : arguments.all("--set")) {
    const auto [name, value] = split_assignment(assignment, "cull=0.2");
    options.set[name] = parse_number(value);
  }
  read("--paths", options.paths, count_between(0, limits::kPaths));
  read("--seed", options.seed, parse_seed);
  read("--dt", options.dt, parse_number);
  read("--t-end", options.t_end, parse_number);
  read("--save-every", options.save_every, parse_number);
  read("--scheme", options.scheme, parse_choice<Scheme>);
  read("--precision", options.precision, parse_choice<Precision>);
  read("--backend", options.backend, parse_choice<BackendChoice>);
  read("--devices", options.device.among,
       [&](const Place& place) { return parse_devices(place, options.backend); });
  if (!options.device.among.empty()) options.backend = BackendChoice::kCuda;
  if (arguments.ranks) {
    options.device.turn = arguments.ranks->position().local_rank;
    options.threads = arguments.ranks->position().cores;
  }
  read("--threads", options.threads, count_between(1, kMostThreads));
  read("--keep", options.keep, count_between(0, limits::kPaths));
  read("--tolerance", options.tolerance, parse_number);
  read("--rare", options.rare, [](const Place& place) {
    if (place.text.empty()) place.refuse("a name is missing", "Name one of [extinction].");
    return place.text;
  });
  options.progress = std::move(progress);
  options.pilot = !arguments.has("--no-pilot");
  return options;
}

void refuse_accuracy_flags(const Arguments& arguments) {
  for (const char* flag : {"--tolerance", "--rare"})
    if (const auto given = arguments.one(flag))
      given->refuse("this is for run, scan and solve", "Here --dt and --paths set the accuracy.");
}

void refuse_checkpoint(const Arguments& arguments, std::string_view reason) {
  for (const char* flag : {"--checkpoint", "--checkpoint-every"})
    if (const auto given = arguments.one(flag)) given->refuse(reason, "Leave it out.");
}

void refuse_sharing_flags(const Arguments& arguments) {
  refuse_checkpoint(arguments, "this is for run and scan");
  if (run_options(arguments).device.among.size() > 1)
    arguments.one("--devices")->refuse("only run and scan use several GPUs", "Name one.");
}

}  // namespace shoal::commands
