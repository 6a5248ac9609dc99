#include <gmock/gmock.h>

#include "tests/support/models.hpp"
#include "tests/support/program.hpp"

// What users see when the GPU's side goes wrong. The faults come from the virtual device.

namespace shoal::testing {
namespace {

using ::testing::AllOf;
using ::testing::ContainsRegex;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

Outcome on_virtual_device(const std::vector<std::string>& arguments,
                          const std::string& setting = "SHOAL_VIRTUAL_SEED=0") {
  return run_shoal(arguments,
                   {"LD_LIBRARY_PATH=" SHOAL_VIRTUAL_DEVICE_DIR, "SHOAL_CUDA_PTX=1", setting});
}

Outcome run(const std::string& backend, const std::string& setting,
            const std::string& paths = "100") {
  return on_virtual_device({"run", example_path("invasion"), "--json", "--t-end", "0.1",
                            "--save-every", "0.05", "--paths", paths, "--backend", backend},
                           setting);
}

struct Fault {
  const char* name;
  const char* cause;
  const char* remedy;
};

using CudaFault = ::testing::TestWithParam<Fault>;
INSTANTIATE_TEST_SUITE_P(, CudaFault,
                         ::testing::Values(Fault{"no_driver", "no NVIDIA driver", "580 or later"},
                                           Fault{"no_device", "cudaErrorNoDevice", "nvidia-smi"},
                                           Fault{"old_driver", "driver for CUDA 12.4",
                                                 "Update the NVIDIA driver"},
                                           Fault{"old_ptx", "cudaErrorUnsupportedPtxVersion",
                                                 "Update the NVIDIA driver"},
                                           Fault{"old_device", "is sm_61", "sm_75 or later"}),
                         [](const auto& test) { return test.param.name; });

TEST_P(CudaFault, FailsCudaAndSendsAutoToTheCpu) {
  const auto explanation = AllOf(HasSubstr(GetParam().cause), HasSubstr(GetParam().remedy));
  const std::string setting = std::string("SHOAL_VIRTUAL_FAULT=") + GetParam().name;
  const Outcome forced = run("cuda", setting);
  EXPECT_EQ(forced.status, 1);
  EXPECT_THAT(forced.err, explanation);
  EXPECT_THAT(forced.out, IsEmpty());

  const Outcome automatic = run("auto", setting);
  EXPECT_EQ(automatic.json()["run"]["backend"], "cpu");
  EXPECT_THAT(automatic.json()["run"]["backend_note"].get<std::string>(), explanation);
  EXPECT_THAT(automatic.err, explanation);
}

TEST(CudaFaults, AutoTakesADeviceThatWorks) {
  const nlohmann::json result = run("auto", "SHOAL_VIRTUAL_SEED=1").json();
  EXPECT_EQ(result["run"]["backend"], "cuda");
  EXPECT_THAT(result["run"]["hardware"], HasSubstr("virtual"));
  EXPECT_TRUE(result["run"]["backend_note"].is_null());
}

TEST(CudaFaults, LittleMemoryMeansSmallerBatchesAndTheSameBits) {
  // The saved values of 17,000 paths alone would take more than this.
  nlohmann::json tight = run("cuda", "SHOAL_VIRTUAL_MEMORY=1400000", "17000").json();
  nlohmann::json ample = run("cuda", "SHOAL_VIRTUAL_SEED=2", "17000").json();
  // The pilot has no room, which must not cost the result.
  EXPECT_EQ(tight["bias"]["skipped"], "the GPU had no memory left for it");
  for (const char* key : {"timing", "bias"}) {
    tight.erase(key);
    ample.erase(key);
  }
  EXPECT_TRUE(tight == ample);
}

TEST(CudaFaults, TooLittleMemoryIsExplained) {
  const Outcome outcome = run("cuda", "SHOAL_VIRTUAL_MEMORY=10000");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, AllOf(HasSubstr("out of memory"), HasSubstr("Stop other programs")));
  EXPECT_EQ(run("auto", "SHOAL_VIRTUAL_MEMORY=10000").json()["run"]["backend"], "cpu");
}

TEST(CudaFaults, ALaunchThatFailsAnywhereEndsTheRunWithItsCause) {
  // These reach the model's kernels, the reduction, Thrust and the histograms.
  for (const int launch : {1, 2, 3, 4, 7, 9, 15, 20}) {
    const Outcome outcome =
        run("cuda", "SHOAL_VIRTUAL_FAULT=launch:" + std::to_string(launch), "4200");
    EXPECT_EQ(outcome.status, 1) << launch;
    EXPECT_THAT(outcome.err, AllOf(HasSubstr("cudaErrorLaunchFailure"), HasSubstr("shoal doctor")))
        << launch;
    EXPECT_THAT(outcome.out, IsEmpty());
  }
}

TEST(CudaFaults, DoctorTestsTheDeviceOrSaysWhyNot) {
  const Outcome healthy = on_virtual_device({"doctor"});
  EXPECT_EQ(healthy.status, 0);
  EXPECT_THAT(healthy.out, AllOf(ContainsRegex("toolkit +NVRTC 13"),
                                 ContainsRegex("devices +Shoal virtual device"),
                                 ContainsRegex("cuda +passed"), HasSubstr("will use cuda")));

  const nlohmann::json absent =
      on_virtual_device({"doctor", "--json"}, "SHOAL_VIRTUAL_FAULT=no_driver").json();
  EXPECT_EQ(absent["backend"], "cpu");
  EXPECT_EQ(absent["self_tests"]["cuda"]["outcome"], "unavailable");

  const Outcome broken = on_virtual_device({"doctor"}, "SHOAL_VIRTUAL_FAULT=launch:3");
  EXPECT_EQ(broken.status, 1);
  EXPECT_THAT(broken.out, ContainsRegex("cuda +failed"));
}

TEST(CudaFaults, OneCommandValidatesTheDevice) {
  const Outcome outcome = on_virtual_device(
      {"validate", example_path("invasion"), "--t-end", "10", "--paths", "300", "--json"});
  EXPECT_EQ(outcome.status, 0);
  EXPECT_EQ(outcome.json()["run"]["backend"], "cuda");
  EXPECT_EQ(outcome.json()["passed"], true);
}

}  // namespace
}  // namespace shoal::testing
