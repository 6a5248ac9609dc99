#pragma once

#include <memory>

#include "host/backends/cuda/runtime.hpp"
#include "host/backends/engine.hpp"
#include "host/codegen/program.hpp"

namespace shoal::cuda {

std::unique_ptr<Engine> make_engine(const Program& program, const Device& device);

}  // namespace shoal::cuda
