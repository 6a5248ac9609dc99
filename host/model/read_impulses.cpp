#include <fmt/format.h>

#include "host/model/sections.hpp"

namespace shoal {
namespace {

void read_trigger(const Reading& reading, const Entry& entry, Impulse& impulse) {
  for (const char* key : {"when", "rate"})
    if (const Entry* trigger = entry.find(key))
      trigger->place.refuse(fmt::format("impulses by '{}' are not supported", key),
                            "Give the times with 'at' or 'every'.");
  entry.allow_only({"at", "every", "from", "until", "counter", "let", "set"});

  impulse.every = reading.optional_constant(entry, "every", Requirement::Range::kPositive);
  impulse.from = reading.optional_constant(entry, "from");
  impulse.until = reading.optional_constant(entry, "until");
  const Entry* at = entry.find("at");
  if ((at != nullptr) == impulse.every.has_value())
    entry.place.refuse("an impulse needs exactly one trigger",
                       "Give either at = [1, 2.5] or every = 1.");
  if (!at) return;
  if (impulse.from || impulse.until)
    at->place.refuse("'from' and 'until' go with 'every'", "Remove them, or use 'every'.");
  if (at->type != Entry::Type::kArray)
    impulse.at.push_back(reading.constant(*at));
  else
    for (const Entry& time : at->array()) impulse.at.push_back(reading.constant(time));
}

Impulse read_impulse(const Reading& reading, const Entry& entry) {
  Impulse impulse;
  read_trigger(reading, entry, impulse);

  Names& names = reading.names;
  const Entry* counter = entry.find("counter");
  if (counter) names.declare(counter->string().text, counter->place, Expr::symbol(Kind::kCounter));
  for (const Entry& local : entry.section("let")) names.define(local);
  for (const Entry& local : entry.section("let")) names.read(local, Context::kImpulse);

  for (const Entry& change : entry.require("set", R"(set.x = "0.9*x")").table())
    impulse.assignments.push_back(
        {reading.state(change.name, change.place), names.read(change, Context::kImpulse).expr});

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
  for (const Entry& entry : impulses->array())
    reading.model.impulses.push_back(read_impulse(reading, entry));
}

}  // namespace shoal
