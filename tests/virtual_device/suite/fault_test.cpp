#include <gtest/gtest.h>

#include "tests/virtual_device/suite/harness.hpp"

namespace shoal::virtual_device::suite {
namespace {

constexpr const char* kFault = "SHOAL_VIRTUAL_FAULT";

void expect_failure_to_start(const char* fault, cudaError_t error, int driver_version) {
  const ScopedSetting setting(kFault, fault);
  int count = -7;
  EXPECT_EQ(cudaGetDeviceCount(&count), error);
  EXPECT_EQ(count, -7);
  void* pointer = nullptr;
  EXPECT_EQ(cudaMalloc(&pointer, 1), error);
  int version = -1;
  EXPECT_EQ(cudaDriverGetVersion(&version), cudaSuccess);
  EXPECT_EQ(version, driver_version);
}

TEST(Fault, NoDriver) { expect_failure_to_start("no_driver", cudaErrorInsufficientDriver, 0); }

TEST(Fault, NoDevice) { expect_failure_to_start("no_device", cudaErrorNoDevice, CUDART_VERSION); }

TEST(Fault, OldDriver) {
  expect_failure_to_start("old_driver", cudaErrorInsufficientDriver, 12040);
}

TEST(Fault, OldPtx) {
  const ScopedSetting setting(kFault, "old_ptx");
  cudaLibrary_t library = nullptr;
  EXPECT_EQ(load_library(&library, wrap_in_ptx_kernel("")), 222);
}

TEST(Fault, OldDevice) {
  const ScopedSetting setting(kFault, "old_device");
  cudaDeviceProp properties{};
  check(cudaGetDeviceProperties(&properties, 0));
  EXPECT_EQ(10 * properties.major + properties.minor, 61);
  cudaLibrary_t library = nullptr;
  EXPECT_EQ(load_library(&library, wrap_in_ptx_kernel("")), cudaErrorInvalidPtx);
}

TEST(Fault, LaunchFailsLateAndForGood) {
  const Program increment(wrap_in_ptx_kernel("red.add.u32 [%out], 1;"));
  const DeviceArray<int> count(std::vector{0});
  increment.launch({1, 1}, count.data());
  {
    const ScopedSetting setting(kFault, "launch:2");
    increment.launch({1, 1}, count.data());
    EXPECT_EQ(cudaDeviceSynchronize(), cudaSuccess);
    increment.launch({1, 1}, count.data());
    increment.launch({1, 1}, count.data());
    EXPECT_EQ(cudaGetLastError(), cudaSuccess);
    EXPECT_EQ(cudaDeviceSynchronize(), cudaErrorLaunchFailure);
    EXPECT_EQ(cudaGetLastError(), cudaErrorLaunchFailure);
    EXPECT_EQ(cudaGetLastError(), cudaErrorLaunchFailure);
    EXPECT_EQ(cudaMemset(count.data(), 0, 4), cudaErrorLaunchFailure);
  }
  EXPECT_EQ(count.to_host()[0], 2);
}

TEST(Fault, FailedLaunchShowsInTheCopyOfItsResults) {
  const Program program(wrap_in_ptx_kernel("st.u32 [%out], 1;"));
  const DeviceArray<int> out(1);
  const ScopedSetting setting(kFault, "launch:1");
  program.launch({1, 1}, out.data());
  int value = 0;
  EXPECT_EQ(cudaMemcpy(&value, out.data(), 4, cudaMemcpyDeviceToHost), cudaErrorLaunchFailure);
}

TEST(Fault, MemoryRunsOutThoughItSeemsFree) {
  const ScopedSetting setting("SHOAL_VIRTUAL_MEMORY", "1000");
  void* pointer = nullptr;
  {
    const DeviceArray<char> held(600);
    std::size_t free_bytes = 0;
    std::size_t total_bytes = 0;
    check(cudaMemGetInfo(&free_bytes, &total_bytes));
    EXPECT_EQ(free_bytes, (1UL << 30) - 600);
    EXPECT_EQ(cudaMalloc(&pointer, 401), cudaErrorMemoryAllocation);
  }
  EXPECT_EQ(cudaMalloc(&pointer, 1000), cudaSuccess);
  check(cudaFree(pointer));
}

TEST(Fault, MisspeltSettingIsAViolation) {
  const auto start_with = [](const char* name, const char* value) {
    const ScopedSetting setting(name, value);
    cudaDeviceSynchronize();
  };
  EXPECT_DEATH(start_with(kFault, "no_drivers"), "'no_drivers' is none of");
  EXPECT_DEATH(start_with(kFault, "launch:0"), "'0' is not a whole number of at least 1");
  EXPECT_DEATH(start_with("SHOAL_VIRTUAL_MEMORY", "1MB"), "'1MB' is not a whole number");
}

}  // namespace
}  // namespace shoal::virtual_device::suite
