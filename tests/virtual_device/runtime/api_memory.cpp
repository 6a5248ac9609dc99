#include <fmt/core.h>

#include <bit>
#include <cstring>

#include "tests/virtual_device/runtime/runtime.hpp"

namespace vd = shoal::virtual_device;

namespace {

std::uint64_t address_of(const void* pointer) { return reinterpret_cast<std::uint64_t>(pointer); }

struct DeviceRange {
  vd::Storage& storage;
  std::size_t offset;
};

DeviceRange device_range(vd::GlobalMemory& memory, const void* pointer, std::size_t bytes) {
  const std::uint64_t address = address_of(pointer);
  vd::Allocation* allocation = memory.find(address, bytes);
  if (!allocation) {
    vd::violation(fmt::format("a copy or fill of {} bytes is out of bounds: {}", bytes,
                              memory.describe_stray(address)));
  }
  return {allocation->storage, address - allocation->address};
}

void copy_to_host(void* to, const DeviceRange& from, std::size_t bytes) {
  if (const auto unwritten = from.storage.first_unwritten(from.offset, bytes)) {
    vd::violation(fmt::format(
        "a never-written value is copied to the host: byte {} of a copy of {} bytes, at offset {} "
        "in its allocation",
        *unwritten - from.offset, bytes, *unwritten));
  }
  from.storage.copy_out(from.offset, to, bytes);
}

// A device pointer that is passed off as the host's faults like any other host access.
void copy_row(vd::GlobalMemory& memory, void* to, const void* from, std::size_t bytes,
              cudaMemcpyKind kind) {
  const auto on_device = [&](const void* pointer, cudaMemcpyKind crossing) {
    if (kind == cudaMemcpyDefault) return memory.is_device_address(address_of(pointer));
    return kind == crossing || kind == cudaMemcpyDeviceToDevice;
  };
  const bool from_device = on_device(from, cudaMemcpyDeviceToHost);
  if (on_device(to, cudaMemcpyHostToDevice)) {
    const DeviceRange target = device_range(memory, to, bytes);
    if (from_device) {
      const DeviceRange source = device_range(memory, from, bytes);
      target.storage.copy_from(target.offset, source.storage, source.offset, bytes);
    } else {
      target.storage.copy_in(target.offset, from, bytes);
    }
  } else if (from_device) {
    copy_to_host(to, device_range(memory, from, bytes), bytes);
  } else {
    std::memmove(to, from, bytes);
  }
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): CUDA's are in camel case.

cudaError_t cudaMemGetInfo(std::size_t* free_bytes, std::size_t* total_bytes) {
  return vd::device_call([&](const vd::Runtime& runtime, int device) {
    if (free_bytes) *free_bytes = vd::kGlobalMemoryBytes - runtime.memory.malloc_bytes(device);
    if (total_bytes) *total_bytes = vd::kGlobalMemoryBytes;
    return cudaSuccess;
  });
}

cudaError_t cudaMalloc(void** pointer, std::size_t bytes) {
  return vd::device_call([&](vd::Runtime& runtime, int device) {
    if (!pointer) return cudaErrorInvalidValue;
    *pointer = nullptr;
    if (bytes == 0) return cudaSuccess;
    const std::size_t limit = runtime.settings.grantable_bytes;
    if (bytes > limit || runtime.memory.malloc_bytes(device) > limit - bytes) {
      return cudaErrorMemoryAllocation;
    }
    *pointer = std::bit_cast<void*>(
        runtime.memory.allocate(bytes, device, vd::Allocation::kMalloc).address);
    return cudaSuccess;
  });
}

cudaError_t cudaFree(void* pointer) {
  return vd::runtime_call([&](vd::Runtime& runtime) {
    if (!pointer) return runtime.launch_fault.known_error(vd::host_thread().device);
    const vd::Allocation* allocation = runtime.memory.find(address_of(pointer), 1);
    if (!allocation || allocation->address != address_of(pointer) ||
        allocation->origin != vd::Allocation::kMalloc) {
      return cudaErrorInvalidValue;
    }
    // A failed device gives its memory back too, or it would be lost to the tests that follow.
    const int device = allocation->device;
    runtime.memory.release(address_of(pointer));
    return runtime.launch_fault.wait_for(device);
  });
}

cudaError_t cudaMemcpy2D(void* to, std::size_t to_pitch, const void* from, std::size_t from_pitch,
                         std::size_t width, std::size_t height, cudaMemcpyKind kind) {
  const auto copy = [&](vd::Runtime& runtime) {
    if (kind > cudaMemcpyDefault) return cudaErrorInvalidMemcpyDirection;
    if (width == 0 || height == 0) return cudaSuccess;
    if (width > to_pitch || width > from_pitch) return cudaErrorInvalidPitchValue;
    if (!to || !from) return cudaErrorInvalidValue;
    for (std::size_t row = 0; row < height; ++row) {
      copy_row(runtime.memory, static_cast<char*>(to) + row * to_pitch,
               static_cast<const char*>(from) + row * from_pitch, width, kind);
    }
    return cudaSuccess;
  };
  if (kind != cudaMemcpyDeviceToDevice) return vd::blocking_call(copy);
  return vd::device_call([&](vd::Runtime& runtime, int) { return copy(runtime); });
}

cudaError_t cudaMemcpy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind) {
  return cudaMemcpy2D(to, bytes, from, bytes, bytes, 1, kind);
}

cudaError_t cudaMemset(void* pointer, int byte, std::size_t bytes) {
  return vd::device_call([&](vd::Runtime& runtime, int) {
    if (bytes == 0) return cudaSuccess;
    const DeviceRange range = device_range(runtime.memory, pointer, bytes);
    range.storage.fill(range.offset, byte, bytes);
    return cudaSuccess;
  });
}

// Finishing at once is one of the schedules that a stream allows.

cudaError_t cudaMemcpy2DAsync(void* to, std::size_t to_pitch, const void* from,
                              std::size_t from_pitch, std::size_t width, std::size_t height,
                              cudaMemcpyKind kind, cudaStream_t /*stream*/) {
  return cudaMemcpy2D(to, to_pitch, from, from_pitch, width, height, kind);
}

cudaError_t cudaMemcpyAsync(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t /*stream*/) {
  return cudaMemcpy(to, from, bytes, kind);
}

cudaError_t cudaMemsetAsync(void* pointer, int byte, std::size_t bytes, cudaStream_t /*stream*/) {
  return cudaMemset(pointer, byte, bytes);
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)
