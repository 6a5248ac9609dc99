#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "host/codegen/model_writer.hpp"

namespace shoal {
namespace {

using Trigger = Firing::Trigger;

}  // namespace

void ModelWriter::write_events() {
  function("Jump<kStates> initial(const Scope<double>& at, const FiringContext& context)",
           Stage::kEvent, [&](auto& writer) { return jump(writer, system_.start); });
  function("Array<Doubles, kSeries> series(const Scope<double>& at)", Stage::kEvent,
           [&](auto& writer) { return writer.array(system_.series); });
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

void ModelWriter::write_shifts() {
  std::vector<Expr> changes(system_.coordinates.size());
  std::set<std::size_t> shifted;
  Expr only_shifts = 1;
  const std::size_t triggers = system_.is_jump_process() ? system_.triggers.size() : 0;
  for (std::size_t k = 0; k < triggers; ++k) {
    const Firing& firing = system_.impulses[system_.triggers[k]];
    const Expr is_chosen = equal(Expr::symbol(Kind::kChosen), static_cast<double>(k));
    if (!firing.only_shifts()) {
      if (firing.trigger == Trigger::kRate) only_shifts = both(only_shifts, negation(is_chosen));
      continue;
    }
    for (const Jump& jump : firing.jumps) {
      changes[jump.state] = choose(is_chosen, *jump.shift, changes[jump.state]);
      shifted.insert(jump.state);
    }
  }
  function("Array<Reals, kStates> shifts(const Reals& chosen)", Stage::kStep,
           [&](auto& writer) { return writer.array(changes); });
  function("Truths only_shifts(const Reals& chosen)", Stage::kStep, [&](auto& writer) {
    return only_shifts.is(1) ? "!Truths{}" : writer.truth(only_shifts);
  });
  cases("bool is_shifted(int which)", Stage::kTable, changes.size(),
        [&](auto&, std::size_t i) { return fmt::to_string(shifted.contains(i)); });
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
  // One array holds both, so that they share their draws however it is written.
  position.push_back(clippings);
  return fmt::format("{{{}}}", writer.for_firing(firing).array(position));
}

}  // namespace shoal
