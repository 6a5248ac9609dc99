// Includes a header of each library that CMake may fetch, and calls those that have object code.

#include <CLI/Version.hpp>
#include <Eigen/Core>
#include <Random123/philox.h>
#include <boost/version.hpp>
#include <fmt/format.h>
#include <nlohmann/json_fwd.hpp>
#include <tbb/info.h>
#include <toml++/toml.h>
#include <xxhash.h>

int main() try {
  const toml::table table =
      toml::parse(fmt::format("cores = {}", tbb::info::default_concurrency()));
  return table["cores"].value_or(0) > 0 ? 0 : 1;
} catch (...) {
  return 1;
}
