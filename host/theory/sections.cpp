#include "host/theory/sections.hpp"

#include <algorithm>

#include "analysis/local/fluctuations.hpp"
#include "analysis/local/moments.hpp"
#include "analysis/numerics/hurwitz.hpp"

namespace shoal::theory {
namespace {

constexpr std::array kOrders{std::pair{Order::kFirst, "first"},
                             std::pair{Order::kSecond, "second"}};
constexpr std::array kCoordinates{std::pair{Coordinates::kFile, ""},
                                  std::pair{Coordinates::kLog, "log_"}};

class Describer {
 public:
  Describer(const Model& model, const Values& values, const Linearization& linear,
            const EquilibriumRequest& request)
      : model_(&model),
        values_(&values),
        linear_(&linear),
        request_(request),
        most_unknowns_(request.is_first ? 1000 : 200) {}

  Json describe() && {
    add_stability();
    for (const auto& [order, name] : kOrders) add_moment_growth(order, name);
    for (const auto& [order, name] : kOrders) add_closure(order, name);
    for (const auto& [coordinates, prefix] : kCoordinates) add_fluctuations(coordinates, prefix);
    if (!request_.times.empty()) add_courses();
    return std::move(section_).finish();
  }

 private:
  bool wanted(const std::string& path) const {
    return request_.only.empty() || request_.only.starts_with(path);
  }

  template <class Entry>
  Json by_state(const Entry& entry) const {
    Json object = Json::object();
    for (Index i = 0; i < std::ssize(model_->states); ++i)
      object[model_->states[i].name] = entry(i);
    return object;
  }

  template <class Entry>
  Json by_pair(const Entry& entry) const {
    return by_state([&](Index i) { return by_state([&](Index j) { return entry(i, j); }); });
  }

  void add_stability() {
    const Vector state = linear_->equilibrium.state();
    section_["state"] = by_state([&](Index i) { return state[i]; });
    section_["absent"] = Json::array();
    for (std::size_t i = 0; i < model_->states.size(); ++i)
      if (linear_->equilibrium.roles[i] == Role::kAbsent)
        section_["absent"].push_back(model_->states[i].name);
    section_["degenerate"] = linear_->equilibrium.degenerate;
    section_["stable"] = nullptr;
    section_["spectral_abscissa"] = nullptr;
    section_.attempt("eigenvalues", [&] {
      const Spectrum spectrum = eigenvalues(linear_->jacobian);
      section_["stable"] = linear_->is_stable();
      section_["spectral_abscissa"] = spectrum.front().real();
      Json pairs = Json::array();
      for (const auto& z : spectrum) pairs.push_back({z.real(), z.imag()});
      return pairs;
    });
  }

  void add_moment_growth(Order order, const std::string& name) {
    if (!wanted("moment_growth." + name)) return;
    section_.attempt("moment_growth." + name,
                     [&] { return growth_rate(exact_moments(*linear_, order, most_unknowns_)); });
  }

  void add_closure(Order order, const std::string& name) {
    const std::string path = "closure." + name;
    if (!wanted(path)) return;
    Spectrum spectrum;
    section_.attempt(path, [&] {
      spectrum = eigenvalues(closed_moments(*linear_, order, most_unknowns_).generator);
      return Json{{"growth", spectrum.front().real()}, {"polynomial", nullptr}};
    });
    if (spectrum.empty()) return;
    section_.attempt(path + ".hurwitz", [&] {
      const HurwitzTest test = hurwitz_test(spectrum);
      section_["closure"][name]["polynomial"] = test.polynomial;
      return test.determinants;
    });
  }

  void require_logarithms(Coordinates coordinates) const {
    if (coordinates == Coordinates::kLog &&
        std::ranges::count(linear_->equilibrium.roles, Role::kPresent) == 0)
      throw LeftOut("no population is present");
  }

  void add_fluctuations(Coordinates coordinates, const std::string& prefix) {
    if (!wanted(prefix + "mean") && !wanted(prefix + "covariance")) return;
    section_[prefix + "mean"] = nullptr;
    section_.attempt(prefix + "covariance", [&] {
      require_logarithms(coordinates);
      const MeanAndCovariance law = stationary_fluctuations(*linear_, coordinates);
      section_[prefix + "mean"] = by_state([&](Index i) { return law.mean[i]; });
      return by_pair([&](Index i, Index j) { return law.covariance(i, j); });
    });
    section_[prefix + "covariance_is_exact"] =
        linear_->equilibrium.absent() == 0 && fluctuations_are_exact(*model_, coordinates);
  }

  void add_courses() {
    std::vector<double> elapsed;
    section_.attempt("course", [&] {
      if (!model_->impulses.empty()) throw LeftOut("impulses interrupt it");
      const std::size_t count = request_.times.size();
      if (count > 10'001 || count * model_->states.size() * model_->states.size() > 1'000'000)
        throw LeftOut("there are too many saved times; raise save_every");
      for (const double time : request_.times) elapsed.push_back(time - request_.times.front());
      return Json{{"time", std::vector(request_.times.begin(), request_.times.end())}};
    });
    if (elapsed.empty()) return;
    for (const auto& [coordinates, prefix] : kCoordinates)
      add_fluctuation_course(coordinates, prefix, elapsed);
    for (const auto& [order, name] : kOrders) {
      add_moment_course(std::string("course.moments.") + name, exact_moments, order, elapsed);
      add_moment_course(std::string("course.closure.") + name, closed_moments, order, elapsed);
    }
  }

  template <class Item, class Entry>
  static Json along(const std::vector<Item>& course, const Entry& entry) {
    Json array = Json::array();
    for (const Item& item : course) array.push_back(entry(item));
    return array;
  }

  void add_fluctuation_course(Coordinates coordinates, const std::string& prefix,
                              std::span<const double> elapsed) {
    section_["course"][prefix + "mean"] = nullptr;
    section_.attempt("course." + prefix + "covariance", [&] {
      require_logarithms(coordinates);
      const auto course = fluctuation_course(*linear_, *values_, coordinates, elapsed);
      section_["course"][prefix + "mean"] = by_state(
          [&](Index i) { return along(course, [&](const auto& law) { return law.mean[i]; }); });
      return by_pair([&](Index i, Index j) {
        return along(course, [&](const auto& law) { return law.covariance(i, j); });
      });
    });
  }

  void add_moment_course(const std::string& path, decltype(exact_moments)& system_of, Order order,
                         std::span<const double> elapsed) {
    section_.attempt(path, [&] {
      const Vector& scale = linear_->scale;
      const auto course = moment_course(system_of(*linear_, order, most_unknowns_),
                                        linear_->initial_deviation(*values_), elapsed);
      if (order == Order::kFirst)
        return by_state([&](Index i) {
          return along(course, [&](const Matrix& m) { return scale[i] * m(i); });
        });
      return by_pair([&](Index i, Index j) {
        return along(course, [&](const Matrix& m) { return scale[i] * m(i, j) * scale[j]; });
      });
    });
  }

  const Model* model_;
  const Values* values_;
  const Linearization* linear_;
  EquilibriumRequest request_;
  Index most_unknowns_;
  Section section_;
};

/// Removes the first key from a dotted path and returns it.
std::string take_key(std::string_view& path) {
  const std::string_view key = path.substr(0, path.find('.'));
  path.remove_prefix(std::min(path.size(), key.size() + 1));
  return std::string(key);
}

}  // namespace

void Section::set(const std::string& path, Json value) {
  Json* field = &fields_;
  for (std::string_view rest = path; !rest.empty();) field = &(*field)[take_key(rest)];
  *field = std::move(value);
}

Json Section::finish() && {
  fields_["left_out"] = std::move(left_out_);
  return std::move(fields_);
}

const Json& value_at(const Json& object, std::string_view path) {
  static const Json kNull;
  const Json* field = &object;
  while (!path.empty()) {
    const auto found = field->find(take_key(path));
    if (found == field->end()) return kNull;
    field = &*found;
  }
  return *field;
}

Json describe_equilibrium(const Model& model, const Values& values, const Linearization& linear,
                          const EquilibriumRequest& request) {
  return Describer(model, values, linear, request).describe();
}

}  // namespace shoal::theory
