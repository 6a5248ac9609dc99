#include <fmt/format.h>

#include <algorithm>

#include "host/codegen/model_writer.hpp"

namespace shoal {
namespace {

using Trigger = Firing::Trigger;

}  // namespace

void ModelWriter::write_events() {
  function("Jump<kStates> initial(const Scope<double>& at, const FiringContext& context)",
           Stage::kEvent, [&](auto& writer) { return jump(writer, system_.start); });
  function("Array<Doubles, kSeries> series(const Scope<double>& at)", Stage::kEvent,
           [&](auto& writer) { return list(writer, system_.series); });
  cases("Jump<kStates> jump(int which, const Scope<double>& at, const FiringContext& context)",
        Stage::kEvent, system_.impulses.size(), [&](auto& writer, std::size_t i) {
          const Firing& firing = system_.impulses[i];
          return firing.trigger == Trigger::kSchedule ? jump(writer, firing) : "";
        });
}

void ModelWriter::write_triggers() {
  using ForFiring = std::function<std::string(FunctionWriter&, const Firing&)>;
  const auto each = [&](std::string_view signature, Stage stage, const ForFiring& result) {
    cases(signature, stage, system_.triggers.size(), [&](auto& writer, std::size_t k) {
      return result(writer, system_.impulses[system_.triggers[k]]);
    });
  };
  flag("kHasConditionTriggers",
       std::ranges::count(system_.impulses, Trigger::kCondition, &Firing::trigger) > 0);
  each("TriggerTraits trigger(int which)", Stage::kTable, [&](auto&, const Firing& firing) {
    return fmt::format("{{{}, {}}}", &firing - system_.impulses.data(),
                       firing.trigger == Trigger::kRate);
  });
  each("Reals rate(int which, const Scope<Real>& at, const Reals& counter)", Stage::kStep,
       [&](auto& writer, const Firing& firing) {
         return firing.trigger == Trigger::kRate ? writer.number(at_share(firing.signal, 0.5)) : "";
       });
  each("bool rate_moves(int which)", Stage::kTable, [&](auto&, const Firing& firing) {
    return fmt::to_string(system_.moves_between_events(firing.signal));
  });
  each("Doubles condition(int which, const Scope<double>& at, const FiringContext& context)",
       Stage::kTriggered, [&](auto& writer, const Firing& firing) {
         return firing.trigger == Trigger::kCondition
                    ? writer.number(choose(with_jumps_at_mid_step(firing.signal), 1, 0))
                    : "";
       });
  each(
      "Jump<kStates> triggered_jump(int which, const Scope<double>& at, const FiringContext& "
      "context)",
      Stage::kTriggered, [&](auto& writer, const Firing& firing) { return jump(writer, firing); });
  each("bool sets(int which, int state)", Stage::kTable, [&](auto&, const Firing& firing) {
    std::vector<std::size_t> states(firing.jumps.size());
    std::ranges::transform(firing.jumps, states.begin(), &Jump::state);
    return is_one_of(states);
  });
}

std::string ModelWriter::jump(FunctionWriter& writer, const Firing& firing) const {
  std::vector<Expr> position(system_.coordinates.size());
  for (std::size_t i = 0; i < position.size(); ++i)
    position[i] = Expr::symbol(Kind::kCoordinate, i);
  Expr clippings;
  for (const Jump& jump : firing.jumps) {
    position[jump.state] = jump.coordinate;
    clippings = clippings + jump.clipped;
  }
  const std::string moved = list(writer.for_firing(firing), position);
  return fmt::format("{{{}, {}}}", moved, writer.number(clippings));
}

}  // namespace shoal
