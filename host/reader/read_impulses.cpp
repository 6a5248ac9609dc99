#include <fmt/format.h>

#include "host/model/limits.hpp"
#include "host/reader/sections.hpp"

namespace shoal {
namespace {

void check_one_trigger(const Entry& entry) {
  int triggers = 0;
  for (const char* key : {"at", "every", "when", "rate"}) triggers += entry.find(key) ? 1 : 0;
  if (triggers != 1)
    entry.place.refuse("an impulse needs exactly one trigger",
                       R"(Give one of at = [1, 2.5], every = 1, when = "x > 10" and rate = 0.1.)");
  for (const char* key : {"from", "until"})
    if (const Entry* limit = entry.find(key); limit != nullptr && !entry.find("every"))
      limit->place.refuse("'from' and 'until' go with 'every'",
                          "Remove them, or use 'every'. A condition or a rate can use t.");
}

std::vector<Formula> read_times(const Reading& reading, const Entry& at) {
  if (at.type == Entry::Type::kTable) return read_calendar(reading, at);
  if (at.type != Entry::Type::kArray) return {reading.constant(at)};
  std::vector<Formula> times;
  for (const Entry& time : at.array()) times.push_back(reading.constant(time));
  return times;
}

Impulse read_impulse(const Reading& reading, const Entry& entry) {
  entry.allow_only({"at", "every", "from", "until", "when", "rate", "counter", "let", "set"});
  check_one_trigger(entry);
  Impulse impulse{.every = reading.optional_constant(entry, "every", Requirement::Range::kPositive),
                  .from = reading.optional_constant(entry, "from"),
                  .until = reading.optional_constant(entry, "until"),
                  .place = entry.place};
  if (const Entry* at = entry.find("at")) impulse.at = read_times(reading, *at);

  Names& names = reading.names;
  const Entry* counter = entry.find("counter");
  if (counter) names.declare(counter->string().text, counter->place, Expr::symbol(Kind::kCounter));
  if (const Entry* when = entry.find("when"))
    impulse.when = reading.condition(*when, Context::kImpulse);
  if (const Entry* rate = entry.find("rate")) {
    impulse.rate = names.read(*rate, Context::kImpulse);
    if (impulse.rate->expr.uses_only({Kind::kParameter}))
      reading.model.requirements.push_back({*impulse.rate, Requirement::Range::kNotNegative});
  }

  names.draw_into(&impulse.draws);
  for (const Entry& local : entry.section("let")) names.define(local);
  for (const Entry& local : entry.section("let")) names.read(local, Context::kImpulse);

  for (const Entry& change : entry.require("set", R"(set.x = "0.9*x")").table())
    impulse.assignments.push_back(
        {reading.state(change.name, change.place), names.read(change, Context::kImpulse).expr});

  names.draw_into(nullptr);
  for (const Entry& local : entry.section("let")) names.withdraw(local.name);
  if (counter) names.withdraw(counter->place.text);
  return impulse;
}

}  // namespace

void read_impulses(const Reading& reading) {
  const Entry* impulses = reading.root.find("impulse");
  if (!impulses) return;
  if (impulses->type != Entry::Type::kArray)
    impulses->place.refuse("impulses form a list", "Start each with double brackets: [[impulse]]");
  std::size_t triggers = 0;
  std::size_t draws = reading.model.initial_draws.size();
  for (const Entry& entry : impulses->array()) {
    const Impulse& impulse = reading.model.impulses.emplace_back(read_impulse(reading, entry));
    triggers += impulse.when || impulse.rate ? 1 : 0;
    draws += impulse.draws.size();
    if (triggers > limits::kTriggers || draws > limits::kDraws)
      entry.place.refuse(
          "the model has too many impulses by 'when' and 'rate', or too many random draws",
          fmt::format("The limits are {} and {}.", limits::kTriggers, limits::kDraws));
  }
}

}  // namespace shoal
