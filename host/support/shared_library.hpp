#pragma once

#include <dlfcn.h>

#include <filesystem>
#include <memory>
#include <string>

#include "host/support/errors.hpp"

namespace shoal {

/// The folder that Shoal's own library was loaded from, which also holds its modules.
std::filesystem::path library_folder();

/// A library loaded at run time. Failures are thrown as BackendUnavailable.
class SharedLibrary {
 public:
  explicit SharedLibrary(const std::string& path, int flags = 0)
      : handle_(dlopen(path.c_str(), RTLD_NOW | flags), &dlclose) {
    if (!handle_) throw BackendUnavailable(dlerror());
  }

  template <class Function>
  Function* function(const char* name) const {
    void* address = dlsym(handle_.get(), name);
    if (!address) throw BackendUnavailable(dlerror());
    return reinterpret_cast<Function*>(address);
  }

 private:
  std::unique_ptr<void, int (*)(void*)> handle_;
};

}  // namespace shoal
