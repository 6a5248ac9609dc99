#include "host/codegen/program.hpp"

#include "host/codegen/model_writer.hpp"
#include "host/expression/time_series.hpp"

namespace shoal {
namespace {

std::vector<double> pack_data(const System& system) {
  std::vector<double> packed(3 * system.data.size());
  for (std::size_t entry = 0; const auto& series : system.data) {
    packed[entry++] = static_cast<double>(packed.size());
    packed[entry++] = static_cast<double>(series->times.size());
    packed[entry++] = series->interpolates ? 1 : 0;
    packed.insert(packed.end(), series->times.begin(), series->times.end());
    packed.insert(packed.end(), series->values.begin(), series->values.end());
  }
  return packed;
}

}  // namespace

Program generate_program(const System& system, Precision precision) {
  return {ModelWriter(system, precision).write(),
          precision,
          system.save_rows(),
          system.coordinates.size() + system.wieners + system.noises.size() +
              system.accumulators.size(),
          system.triggers.size(),
          system.is_jump_process(),
          pack_data(system)};
}

}  // namespace shoal
