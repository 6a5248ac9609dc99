#include "host/support/cleanup.hpp"

#include <cstdlib>

namespace shoal {
namespace {

struct Registry {
  std::recursive_mutex mutex;
  std::list<std::function<void()>> actions;
};

Registry& registry() {
  // Never destroyed, because an interrupt may arrive while static objects are being destroyed.
  static auto* const instance = new Registry;
  return *instance;
}

}  // namespace

Cleanup::Cleanup(std::function<void()> action) {
  const auto lock = postpone_abandoning();
  action_ = registry().actions.insert(registry().actions.begin(), std::move(action));
}

Cleanup::~Cleanup() {
  const auto lock = postpone_abandoning();
  (*action_)();
  registry().actions.erase(action_);
}

std::unique_lock<std::recursive_mutex> postpone_abandoning() {
  return std::unique_lock(registry().mutex);
}

void abandon_process(int exit_code) {
  const auto lock = postpone_abandoning();
  for (const auto& action : registry().actions) action();
  std::_Exit(exit_code);
}

}  // namespace shoal
