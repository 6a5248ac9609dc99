#pragma once

#include <nlohmann/json.hpp>

#include <span>
#include <string>
#include <string_view>

#include "analysis/local/linearization.hpp"
#include "analysis/numerics/left_out.hpp"

// The parts of the analyze document that describe one equilibrium.

namespace shoal::theory {

using Json = nlohmann::ordered_json;

/// A JSON object whose fields are null where they do not apply, with the reasons in "left_out".
class Section {
 public:
  Json& operator[](const std::string& field) { return fields_[field]; }

  /// Sets the field at a dotted path to what `work` returns, unless that throws LeftOut.
  template <class Work>
  void attempt(const std::string& path, const Work& work) {
    try {
      set(path, work());
    } catch (const LeftOut& reason) {
      set(path, nullptr);
      note(path, reason.what());
    }
  }

  void note(const std::string& path, const std::string& reason) { left_out_[path] = reason; }

  Json finish() &&;

 private:
  void set(const std::string& path, Json value);

  Json fields_ = Json::object();
  Json left_out_ = Json::object();
};

/// The value at a dotted path, or null.
const Json& value_at(const Json& object, std::string_view path);

struct EquilibriumRequest {
  /// The first equilibrium is allowed larger moment equations than the many on the boundary.
  bool is_first = false;
  /// If given, the dotted path of the only field that is needed.
  std::string_view only;
  /// If given, the times of the courses, from the start of the run.
  std::span<const double> times;
};

Json describe_equilibrium(const Model& model, const Values& values, const Linearization& linear,
                          const EquilibriumRequest& request);

}  // namespace shoal::theory
