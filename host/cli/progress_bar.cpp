#include "host/cli/progress_bar.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <iostream>

#include "host/support/text.hpp"

namespace shoal::cli {
namespace {

constexpr const char* kEraseLine = "\r\033[K";

}  // namespace

std::function<void(double)> ProgressBar::listener() {
  if (isatty(STDERR_FILENO) == 0) return {};
  return [this](double share) { show(share); };
}

void ProgressBar::show(double share) {
  constexpr double kSecondsBetweenFrames = 0.2;
  constexpr int kWidth = 30;
  if (!stopwatch_) stopwatch_.emplace();
  if (share >= 1) {
    make_room();
    stopwatch_.reset();
    last_drawn_ = 0;
    return;
  }
  const double elapsed = stopwatch_->seconds();
  if (share <= 0 || elapsed < last_drawn_ + kSecondsBetweenFrames) return;
  last_drawn_ = elapsed;
  visible_ = true;
  std::cerr << fmt::format("{}[{:<{}}] {:3.0f}%  {} left", kEraseLine,
                           std::string(static_cast<std::size_t>(share * kWidth), '#'), kWidth,
                           100 * share, duration_text(elapsed * (1 - share) / share));
}

void ProgressBar::make_room() {
  if (visible_) std::cerr << kEraseLine;
  visible_ = false;
}

}  // namespace shoal::cli
