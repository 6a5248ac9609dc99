#include "host/theory/equilibrium.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "analysis/local/fluctuations.hpp"
#include "analysis/local/moments.hpp"

namespace shoal::theory {
namespace {

constexpr std::array kOrders{Order::kFirst, Order::kSecond};
constexpr std::array kCoordinates{Coordinates::kFile, Coordinates::kLog};

class Examiner {
 public:
  Examiner(const MeanField& field, const Values& values, const Linearization& linear, bool is_first)
      : model_(field.model),
        source_(field.source),
        values_(values),
        linear_(linear),
        most_unknowns_(is_first ? 1000 : 200) {}

  Stability stability() const {
    Stability found{.eigenvalues = linear_.spectrum(), .is_stable = linear_.is_stable()};
    for (std::size_t k = 0; linear_.period > 0 && k < found.eigenvalues.size(); ++k) {
      const std::complex<double> z = found.eigenvalues[k] * linear_.period;
      const std::complex<double> turn = std::polar(1.0, z.imag());
      found.multipliers.emplace_back(
          std::exp(z.real()) * turn.real(),
          std::abs(turn.imag()) < 1e-15 ? 0 : std::exp(z.real()) * turn.imag());
    }
    return found;
  }

  double moment_growth(Order order) const {
    require_equations();
    return growth_rate(exact_moments(linear_, order, most_unknowns_));
  }

  Closure closure(Order order) const {
    require_equations();
    const Spectrum spectrum = eigenvalues(closed_moments(linear_, order, most_unknowns_).generator);
    return {spectrum.front().real(), attempt([&] { return hurwitz_test(spectrum); })};
  }

  Fluctuations<double> stationary(Coordinates coordinates) const {
    require_logarithms(coordinates);
    const MeanAndCovariance law = stationary_fluctuations(linear_, coordinates);
    return {by_state([&](Index i) { return law.mean[i]; }),
            by_pair([&](Index i, Index j) { return law.covariance(i, j); })};
  }

  /// The linear noise approximation needs deviations so small that the drift is nearly linear
  /// across them. The mean's shift to second order shows how far from that it is.
  std::string doubt_about_stationary() const {
    constexpr double kWidestInLogs = 0.5;
    constexpr double kLargestShift = 0.5;
    const MeanAndCovariance law = stationary_fluctuations(linear_, Coordinates::kLog);
    for (Index i = 0; i < law.mean.size(); ++i) {
      const Role role = linear_.equilibrium.roles[i];
      const double spread = std::sqrt(law.covariance(i, i));
      const double shift = std::abs(law.mean[i] - linear_.equilibrium.coordinates[i]);
      if (role == Role::kPresent && spread > kWidestInLogs)
        return fmt::format("the noise is strong: ln {} has a standard deviation of {:.2g}",
                           model_.states[i].name, spread);
      if (spread > 0 && shift > kLargestShift * spread + 1e-6 * std::abs(law.mean[i]))
        return fmt::format(
            "the noise is strong: it moves the mean of {} by {:.2g} standard deviations",
            model_.states[i].name, shift / spread);
    }
    return {};
  }

  Courses courses(std::span<const double> times) const {
    if (!model_.impulses.empty() || linear_.period > 0)
      throw LeftOut("impulses interrupt the way of the moments from the start");
    const std::size_t states = model_.states.size();
    if (times.size() > 10'001 || times.size() * states * states > 1'000'000)
      throw LeftOut("there are too many saved times; raise save_every");
    std::vector<double> elapsed;
    for (const double time : times) elapsed.push_back(time - times.front());

    Courses found{.time = {times.begin(), times.end()}};
    for (std::size_t k = 0; k < kCoordinates.size(); ++k)
      found.fluctuations.at(k) = attempt([&] { return fluctuations(kCoordinates.at(k), elapsed); });
    found.exact = moments(exact_moments, elapsed);
    found.closed = moments(closed_moments, elapsed);
    return found;
  }

 private:
  template <class Entry>
  auto by_state(const Entry& entry) const -> ByState<decltype(entry(0))> {
    ByState<decltype(entry(0))> all;
    all.reserve(model_.states.size());
    for (Index i = 0; i < std::ssize(model_.states); ++i) all.push_back(entry(i));
    return all;
  }

  template <class Entry>
  auto by_pair(const Entry& entry) const -> ByPair<decltype(entry(0, 0))> {
    return by_state([&](Index i) { return by_state([&](Index j) { return entry(i, j); }); });
  }

  template <class Item, class Entry>
  static Course along(const std::vector<Item>& items, const Entry& entry) {
    Course course(items.size());
    std::ranges::transform(items, course.begin(), entry);
    return course;
  }

  void require_equations() const {
    if (source_ != MeanField::Source::kEquations)
      throw LeftOut("the growth of moments is worked out for equations, not for events or maps");
  }

  void require_logarithms(Coordinates coordinates) const {
    if (coordinates == Coordinates::kLog &&
        std::ranges::count(linear_.equilibrium.roles, Role::kPresent) == 0)
      throw LeftOut("no population is present");
  }

  Fluctuations<Course> fluctuations(Coordinates coordinates,
                                    std::span<const double> elapsed) const {
    require_logarithms(coordinates);
    const auto laws = fluctuation_course(linear_, values_, coordinates, elapsed);
    return {by_state(
                [&](Index i) { return along(laws, [&](const auto& law) { return law.mean[i]; }); }),
            by_pair([&](Index i, Index j) {
              return along(laws, [&](const auto& law) { return law.covariance(i, j); });
            })};
  }

  MomentCourses moments(decltype(exact_moments)& system_of, std::span<const double> elapsed) const {
    const Vector& scale = linear_.scale;
    const auto course_of = [&](Order order) {
      require_equations();
      return moment_course(system_of(linear_, order, most_unknowns_),
                           linear_.initial_deviation(values_), elapsed);
    };
    const auto first = [&] {
      const auto course = course_of(Order::kFirst);
      return by_state(
          [&](Index i) { return along(course, [&](const Matrix& m) { return scale[i] * m(i); }); });
    };
    const auto second = [&] {
      const auto course = course_of(Order::kSecond);
      return by_pair([&](Index i, Index j) {
        return along(course, [&](const Matrix& m) { return scale[i] * m(i, j) * scale[j]; });
      });
    };
    return {attempt(first), attempt(second)};
  }

  const Model& model_;
  MeanField::Source source_;
  const Values& values_;
  const Linearization& linear_;
  Index most_unknowns_;
};

}  // namespace

EquilibriumFindings examine_equilibrium(const MeanField& field, const Values& values,
                                        const Linearization& linear,
                                        const EquilibriumRequest& request) {
  using Part = EquilibriumPart::Kind;
  const Model& model = field.model;
  const Examiner examiner(field, values, linear, request.is_first);
  const Vector state = linear.equilibrium.state();
  EquilibriumFindings found{.state = {state.begin(), state.end()},
                            .is_degenerate = linear.equilibrium.degenerate,
                            .stability = attempt([&] { return examiner.stability(); })};
  for (std::size_t i = 0; i < model.states.size(); ++i)
    if (linear.equilibrium.roles[i] == Role::kAbsent) found.absent.push_back(i);

  for (std::size_t k = 0; k < 2; ++k) {
    const auto is_wanted = [&](Part part) {
      return !request.only || request.only == EquilibriumPart{part, k};
    };
    if (is_wanted(Part::kMomentGrowth))
      found.moment_growth.at(k) = attempt([&] { return examiner.moment_growth(kOrders.at(k)); });
    if (is_wanted(Part::kClosure))
      found.closure.at(k) = attempt([&] { return examiner.closure(kOrders.at(k)); });
    if (is_wanted(Part::kStationary)) {
      found.stationary.at(k) = attempt([&] { return examiner.stationary(kCoordinates.at(k)); });
      found.stationary_is_exact.at(k) =
          found.absent.empty() &&
          (field.source == MeanField::Source::kEquations
               ? fluctuations_are_exact(model, kCoordinates.at(k))
               : field.is_linear_network && kCoordinates.at(k) == Coordinates::kFile);
    }
  }
  for (std::size_t k = 0; k < 2 && found.doubt_about_stationary.empty(); ++k)
    if (found.stationary.at(k) && !found.stationary_is_exact.at(k))
      found.doubt_about_stationary =
          attempt([&] { return examiner.doubt_about_stationary(); }).value.value_or("");
  for (const Linearization::Coloured& noise : linear.coloured)
    if (noise.has_rough_mean)
      found.doubt_about_state = fmt::format(
          "the drift has a jump or a pole in the noise {}, so its mean over that noise is rough",
          noise.name);
  if (!request.times.empty())
    found.courses = attempt([&] { return examiner.courses(request.times); });
  return found;
}

}  // namespace shoal::theory
