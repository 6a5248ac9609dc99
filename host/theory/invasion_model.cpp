#include "host/theory/invasion_model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "analysis/growth/low_density_growth.hpp"
#include "analysis/growth/model_enclosure.hpp"
#include "analysis/laws/draw_algebra.hpp"
#include "analysis/laws/symbols.hpp"
#include "analysis/numerics/left_out.hpp"
#include "host/expression/derivative.hpp"
#include "host/expression/rewrite.hpp"
#include "host/theory/derived_model.hpp"
#include "host/theory/residents.hpp"

namespace shoal::theory {
namespace {

// No name in a model file can have a space.
constexpr const char* kWindowStart = "window from";
constexpr const char* kWindowEnd = "window to";
constexpr const char* kTaper = "window taper";
constexpr double kFloorOfGrowth = -1e6;

class InvasionBuilder {
 public:
  InvasionBuilder(const Model& original, const Values& values, const InvasionSetting& setting)
      : original_(original),
        values_(values),
        group_(setting.group),
        survives_ruin_(setting.survives_ruin),
        probe_(original, values, setting.group, setting.window),
        built_{stripped_with_values(original, values)} {
    for (const std::size_t i : group_)
      if (const StateBounds& own = original.states[i].bounds; own.min || own.absorb)
        throw LeftOut("it has [bounds] other than a reflecting ceiling");
    take_out(setting.absent);
    isolate_residents(group_, probe_, model());
    add_window(setting.window);
  }

  InvasionModel build() && {
    if (group_.size() == 1) {
      follow_population(group_.front());
    } else {
      follow_shares();
      gather_evenness();
      for (std::size_t k = 0; k < original_.impulses.size(); ++k) follow_shares_through(k);
    }
    const Expr offset = add_parameter(InvasionModel::kGrowthOffset, 0);
    // The reset comes last, so that it follows whatever else fires as the window opens.
    model().impulses.push_back(
        {.at = {{window_start_}},
         .assignments = {{built_.growth, offset}, {built_.trend, InvasionModel::kOffset}}});
    if (built_.evenness)
      model().impulses.back().assignments.push_back({*built_.evenness, InvasionModel::kOffset});
    model().run.record = Record::kAfter;
    return std::move(built_);
  }

 private:
  Model& model() { return built_.model; }

  void take_out(const Group& absent) {
    Group gone = group_;
    gone.insert(gone.end(), absent.begin(), absent.end());
    std::ranges::sort(gone);
    hand_totals_to_residents(original_, values_, gone, model());
    for (const std::size_t i : absent) model().states[i].initial.expr = 0;
    // An impulse that introduces one of them, once, would bring it back.
    for (Impulse& impulse : model().impulses)
      std::erase_if(impulse.assignments, [&](const Impulse::Assignment& one) {
        return !recurs(impulse) && std::ranges::count(absent, one.state) > 0;
      });
  }

  Expr add_parameter(const char* name, double value) {
    model().parameters.push_back({name, {value}});
    return Expr::symbol(Kind::kParameter, model().parameters.size() - 1);
  }

  std::size_t add_variable(const std::string& name) {
    const Place place = original_.states[group_.front()].initial.place;
    model().states.push_back(
        {.name = name,
         .initial = {0, place},
         .equation = Equation{0, std::vector<Expr>(original_.wieners.size()), place}});
    return model().states.size() - 1;
  }

  /// The window is made of parameters, so that moving it needs no new compilation.
  void add_window(const Window& window) {
    window_start_ = add_parameter(kWindowStart, window.from);
    const Expr end = add_parameter(kWindowEnd, window.to);
    const Expr taper = add_parameter(kTaper, window.is_tapered ? 1 : 0);
    model().run.t_end = Formula{end};

    // Hann's window, and a weight whose integral against a straight line is that line's rise.
    // Both are smooth at the ends, and orthogonal to any season that fits in three times or more.
    constexpr double kPi = std::numbers::pi;
    const Expr angle =
        2 * kPi * (Expr::symbol(Kind::kTime) - window_start_) / (end - window_start_);
    const Expr hann = 1 - Expr::apply(Op::kCos, {angle});
    mean_weight_ = 1 - taper * Expr::apply(Op::kCos, {angle});
    trend_weight_ = taper * (-8 * kPi / 3) * hann * Expr::apply(Op::kSin, {angle});

    const std::string& name = original_.states[group_.front()].name;
    built_.growth = add_variable("log growth of " + name);
    built_.trend = add_variable("trend in the growth of " + name);
  }

  Expr floored(const Expr& e, const Expr& floor) const {
    return survives_ruin_ ? maximum(e, floor) : e;
  }

  void gather_rate(const Expr& rate) {
    built_.depends_on_states = built_.depends_on_states || rate.uses(Kind::kState);
    model().states[built_.growth].equation->drift = mean_weight_ * rate;
    model().states[built_.trend].equation->drift = trend_weight_ * rate;
  }

  void gather_jump(std::size_t impulse, const Expr& log_factor) {
    built_.depends_on_states = built_.depends_on_states || log_factor.uses(Kind::kState);
    auto& assignments = model().impulses[impulse].assignments;
    assignments.push_back({built_.growth, state_symbol(built_.growth) + mean_weight_ * log_factor});
    assignments.push_back({built_.trend, state_symbol(built_.trend) + trend_weight_ * log_factor});
  }

  /// Whether an impulse may go on firing while the group is at low density.
  bool lasts(const Impulse& impulse) const {
    if (!impulse.when) return recurs(impulse);
    std::vector<Bounds> states;
    states.reserve(original_.states.size());
    for (const State& state : original_.states)
      states.push_back(state.is_population ? Bounds{.low = 0} : Bounds{});
    for (const std::size_t i : group_)
      states[i] = {group_.size() == 1 ? kInvaderDensity : 0, kInvaderDensity};
    return !ModelEnclosure(original_, values_).settles(impulse.when->expr, states);
  }

  Expr limit(const Expr& e, std::span<const Draw> draws = {}) const {
    if (!probe_.has_limit(at_mean_draws(draws, e)))
      throw LeftOut("its per-capita growth has no finite limit when it is rare");
    return at_invader_density(group_, e);
  }

  /// The population's own white noise has mean 0 and is left out, which narrows the interval.
  void follow_population(std::size_t population) {
    const LowDensityGrowth growth = low_density_growth(original_, population);
    State& state = model().states[population];
    state = {.name = state.name, .initial = {1, state.initial.place}};
    gather_rate(floored(limit(growth.rate), kFloorOfGrowth));
    for (const LowDensityGrowth::Jump& jump : growth.jumps) {
      const Impulse& impulse = original_.impulses[jump.impulse];
      if (!lasts(impulse)) continue;
      if (jump.is_demographic) throw LeftOut(kDemographicJump);
      if (impulse.rate) limit(impulse.rate->expr);
      gather_jump(jump.impulse, floored(limit(jump.log_factor, impulse.draws), kFloorOfGrowth));
    }
  }

  /// A term at low density, in units of the group's size. It is linear in the shares.
  Expr linear_in_shares(const Expr& term, std::span<const Draw> draws = {}) const {
    Expr sum;
    for (const std::size_t j : group_)
      sum = sum + limit(derivative(term, state_symbol(j)), draws) * state_symbol(j);
    return sum;
  }

  Expr total_share() const {
    Expr total;
    for (const std::size_t j : group_) total = total + state_symbol(j);
    return total;
  }

  /// Ito's formula splits the linear equations of the members into the log growth of their total,
  /// and equations for their shares of it (Khasminskii, Stochastic Stability of Differential
  /// Equations, 2012, 6.7). The shares never leave a bounded range, so nothing overflows.
  void follow_shares() {
    const std::size_t wieners = original_.wieners.size();
    // The totals start as the drift's, and each white noise's, per head of the group.
    Equation total{0, std::vector<Expr>(wieners)};
    for (const std::size_t i : group_) {
      State& state = model().states[i];
      const Equation own = original_.states[i].equation.value_or(
          Equation{0, std::vector<Expr>(wieners), state.initial.place});
      state.initial.expr = 1 / static_cast<double>(group_.size());
      state.bounds = {};
      state.equation = Equation{linear_in_shares(own.drift), {}, own.place};
      total.drift = total.drift + state.equation->drift;
      for (std::size_t k = 0; k < wieners; ++k) {
        state.equation->diffusion.push_back(linear_in_shares(own.diffusion[k]));
        total.diffusion[k] = total.diffusion[k] + state.equation->diffusion[k];
      }
    }

    Expr rate = total.drift / total_share();
    for (const std::size_t i : group_) {
      Equation& share = *model().states[i].equation;
      share.drift = share.drift - total.drift / total_share() * state_symbol(i);
      for (std::size_t k = 0; k < wieners; ++k) {
        const Expr volatility = total.diffusion[k] / total_share();
        share.diffusion[k] = share.diffusion[k] - volatility * state_symbol(i);
        share.drift = share.drift - volatility * share.diffusion[k];
        if (i == group_.front()) rate = rate - 0.5 * (volatility * volatility);
      }
    }
    gather_rate(rate);
    built_.depends_on_states = true;
  }

  void gather_evenness() {
    constexpr double kLeastShare = 1e-30;
    Expr sum;
    for (const std::size_t i : group_) sum = sum + log(maximum(state_symbol(i), kLeastShare));
    built_.evenness = add_variable("evenness of " + names_in(original_, group_));
    model().states[*built_.evenness].equation->drift =
        trend_weight_ * sum / static_cast<double>(group_.size());
  }

  void follow_shares_through(std::size_t index) {
    const Impulse& impulse = original_.impulses[index];
    std::vector<Impulse::Assignment> sizes;
    Expr total;
    bool changes_group = false;
    if (!lasts(impulse)) return;
    for (const std::size_t i : group_) {
      Expr size = state_symbol(i);
      if (const auto own = std::ranges::find(impulse.assignments, i, &Impulse::Assignment::state);
          own != impulse.assignments.end()) {
        changes_group = true;
        refuse_demographic(impulse, own->value);
        size = maximum(linear_in_shares(own->value, impulse.draws),
                       survives_ruin_ ? kInvaderDensity : 0);
      }
      sizes.push_back({i, size});
      total = total + size;
    }
    if (!changes_group) return;
    if (impulse.rate) limit(impulse.rate->expr);
    for (const auto& [i, size] : sizes)
      model().impulses[index].assignments.push_back({i, size / total});
    gather_jump(index, log(total / total_share()));
  }

  void refuse_demographic(const Impulse& impulse, const Expr& value) const {
    for (const Expr& argument : draw_arguments_in(impulse.draws, value))
      for (const std::size_t j : group_)
        if (depends_on(argument, state_symbol(j))) throw LeftOut(kDemographicJump);
  }

  const Model& original_;
  const Values& values_;
  const Group& group_;
  bool survives_ruin_;
  LimitProbe probe_;
  InvasionModel built_;
  Expr window_start_;
  Expr mean_weight_;
  Expr trend_weight_;
};

}  // namespace

Overrides InvasionModel::values_for(const Window& window) {
  return {
      {kWindowStart, window.from}, {kWindowEnd, window.to}, {kTaper, window.is_tapered ? 1 : 0}};
}

InvasionModel invasion_model(const Model& model, const Values& values,
                             const InvasionSetting& setting) {
  return InvasionBuilder(model, values, setting).build();
}

}  // namespace shoal::theory
