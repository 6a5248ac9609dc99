#pragma once

#include <functional>
#include <optional>

#include "host/support/stopwatch.hpp"

namespace shoal::cli {

/// A bar with the time left, on stderr if that is a terminal.
class ProgressBar {
 public:
  ProgressBar() = default;
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { make_room(); }

  /// For RunOptions::progress. The bar must outlive it.
  std::function<void(double)> listener();
  /// Takes the bar off the screen until its next frame, so that other text can be printed.
  void make_room();

 private:
  void show(double share);

  bool visible_ = false;
  std::optional<Stopwatch> stopwatch_;  ///< From the first report, which leaves out compiling.
  double last_drawn_ = 0;
};

}  // namespace shoal::cli
