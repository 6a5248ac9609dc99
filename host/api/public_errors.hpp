#pragma once

#include <system_error>

#include "host/api/shoal.hpp"
#include "host/support/errors.hpp"

namespace shoal::api {

/// Turns the library's own exceptions, whose types are not installed, into the public ones. Their
/// messages name options as callers write them.
template <class Action>
auto with_public_errors(const Action& action) {
  try {
    return action();
  } catch (const shoal::InputError& error) {
    throw InputError(error.message().with_keywords());
  } catch (const shoal::RunError& error) {
    throw RunError(error.message().with_keywords());
  } catch (const std::system_error& error) {
    throw RunError(error.what());
  } catch (const Interrupted& error) {
    throw Stopped(error.what());
  }
}

}  // namespace shoal::api
