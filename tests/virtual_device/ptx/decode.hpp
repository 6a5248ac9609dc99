#pragma once

#include "tests/virtual_device/ptx/kernel_builder.hpp"

namespace shoal::virtual_device {

// Throws PtxError for anything unknown, whether or not a thread would reach it.
Kernel decode_kernel(const Module& module, const Function& entry, const PlaceGlobal& place_global);

// One decoder for each family of instructions. The first two return false for another family.
bool decode_memory(Statement& statement, KernelBuilder& builder);
bool decode_collective(Statement& statement, KernelBuilder& builder);
void decode_arithmetic(Statement& statement, KernelBuilder& builder);

}  // namespace shoal::virtual_device
