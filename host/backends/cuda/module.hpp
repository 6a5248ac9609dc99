#pragma once

#include <memory>
#include <string>
#include <vector>

#include "host/backends/device_choice.hpp"
#include "host/backends/engine.hpp"
#include "host/codegen/program.hpp"

namespace shoal {

/// The part of Shoal that links to the CUDA runtime. It is loaded on demand, so that one build runs
/// on machines with and without CUDA. A missing library, driver or device throws
/// BackendUnavailable.
class CudaModule {
 public:
  virtual ~CudaModule() = default;

  /// NVRTC's version and where cuRAND's header comes from.
  virtual std::string toolkit() const = 0;
  virtual std::string driver() const = 0;
  virtual std::vector<std::string> devices() const = 0;
  /// The numbers of the devices that are new enough; at least one.
  virtual std::vector<int> usable_devices() const = 0;

  virtual std::unique_ptr<Engine> make_engine(const Program& program,
                                              const DeviceChoice& choice) const = 0;
};

const CudaModule& cuda_module();

}  // namespace shoal
