#pragma once

#include "host/backends/engine.hpp"
#include "host/support/thread_pool.hpp"

namespace shoal {

/// Memory that is aligned for any vector and only ever grows. Growing loses the content.
class AlignedBuffer {
 public:
  void* reserve(std::size_t bytes) {
    if (bytes > lines_.size() * sizeof(Line)) lines_ = std::vector<Line>(bytes / sizeof(Line) + 1);
    return lines_.data();
  }

 private:
  struct alignas(64) Line {
    std::byte bytes[64];
  };
  std::vector<Line> lines_;
};

/// What the backends that run on the host's cores share: the saved values and their reduction.
class HostEngine : public Engine {
 public:
  void begin(const Batch& batch) override;
  std::vector<double> read(std::uint64_t first_row, std::uint32_t rows, std::uint32_t paths) final;
  std::vector<kernels::Summary> summarise(std::span<const std::uint32_t> slots) final;
  std::vector<kernels::U64> count(std::span<const kernels::Binning> binnings,
                                  std::uint32_t skipped) final;
  std::unique_ptr<Particles> split(std::uint32_t condition, std::uint32_t particles) final;

 protected:
  HostEngine(kernels::SaveRows rows, const ThreadPool& thread_pool)
      : rows_(rows), thread_pool_(thread_pool) {}

  Description describe(BackendChoice backend, Precision precision, std::string hardware,
                       std::string compiler) const;
  const ThreadPool& thread_pool() const { return thread_pool_; }
  /// The current batch, with its launch's inputs and values in place.
  Batch& batch() { return batch_; }
  /// Gives each path the state of its parent.
  virtual void clone(std::span<const std::uint32_t> parents) = 0;

 private:
  kernels::SaveRows rows_;
  const ThreadPool& thread_pool_;
  Batch batch_;
  AlignedBuffer values_;
};

}  // namespace shoal
