#include "host/reader/names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "host/model/limits.hpp"
#include "host/reader/tokens.hpp"

namespace shoal {
namespace {

void check_context(const Formula& formula, Context context) {
  const auto& [expr, place] = formula;
  if (context == Context::kConstant && !expr.uses_only({Kind::kParameter}))
    place.refuse("this must be known before the run starts",
                 "Use numbers and parameters only: no t, dt, state or noise. What changes in time "
                 "belongs in [define].");
  if (context == Context::kInitial &&
      !expr.uses_only({Kind::kParameter, Kind::kState, Kind::kDraw}))
    place.refuse("this must be known before the run starts",
                 "Use numbers, parameters, random draws and other states: no t, dt or noise.");
  if (context != Context::kEquation && expr.uses(Kind::kIncrement))
    place.refuse("the differential of a noise has a meaning only in [equations]",
                 R"(To follow a Wiener process B, add a variable W with dW = "dB".)");
  if (context != Context::kObservation && expr.uses(Kind::kRunning))
    place.refuse("running statistics are for [observe] and [extinction]",
                 R"(To feed an integral back, make it a variable: dI = "x*dt".)");
}

/// "a*x" for "ax", where those are known names. Longer names are preferred.
std::optional<std::string> as_product(std::string_view word,
                                      const std::vector<std::string>& known) {
  constexpr std::size_t kLongest = 40;
  if (word.size() > kLongest) return std::nullopt;
  // The product that spells the word from each position on.
  std::vector<std::optional<std::string>> tails(word.size());
  for (std::size_t start = word.size(); start-- > 0;) {
    std::size_t longest = 0;
    for (const std::string& name : known) {
      const std::size_t end = start + name.size();
      if (name.size() <= longest || !word.substr(start).starts_with(name)) continue;
      if (end < word.size() && !tails[end]) continue;
      tails[start] = end < word.size() ? name + '*' + *tails[end] : name;
      longest = name.size();
    }
  }
  return tails.front();
}

}  // namespace

void Names::declare(const std::string& name, const Place& place, const Expr& meaning) {
  add(name, {.place = place, .meaning = meaning});
}

void Names::define(const Entry& entry) {
  add(entry.name, {.place = entry.place, .definition = &entry, .draws = draws_});
}

void Names::add(const std::string& name, Declaration declaration) {
  const Place place = declaration.place;
  if (!is_name(name))
    place.refuse(fmt::format("'{}' cannot be a name", excerpt(name)),
                 "Use letters, digits and '_', start with a letter, and avoid and, or, not.");
  if (name == "t" || name == "dt" || name == "pi")
    place.refuse(fmt::format("'{}' is built in", name),
                 name == "dt" ? "Set the step in [run]." : "Choose another name.");
  const auto [earlier, added] = declared_.emplace(name, std::move(declaration));
  if (!added)
    place.refuse(fmt::format("'{}' is also the name of {} on line {}", excerpt(name),
                             excerpt(earlier->second.place.key), earlier->second.place.line),
                 "Rename one of them.");
}

Expr Names::parse(const Entry& entry) {
  if (entry.type == Entry::Type::kString) return parse_expression(entry.place, *this);
  if (entry.type != Entry::Type::kNumber || !std::isfinite(entry.number))
    entry.place.refuse("this is neither a finite number nor an expression",
                       R"(Write a number, or an expression in quotes such as "2*r".)");
  return entry.number;
}

Formula Names::read(const Entry& entry, Context context) {
  Formula formula{parse(entry), entry.place};
  check_context(formula, context);
  return formula;
}

std::optional<Expr> Names::find(std::string_view name) {
  if (name == "t") return Expr::symbol(Kind::kTime);
  if (name == "dt") return Expr::symbol(Kind::kDt);
  const auto found = declared_.find(name);
  if (found == declared_.end()) return Vocabulary::find(name);

  auto& [place, meaning, definition, draws] = found->second;
  if (meaning || !definition) return meaning;
  if (const auto start = std::ranges::find(expanding_, name); start != expanding_.end())
    place.refuse(
        "these definitions form a cycle: " +
            excerpt(fmt::format("{} -> {}", fmt::join(start, expanding_.end(), " -> "), name)),
        "Define one of them without the others.");
  if (expanding_.size() >= limits::kNesting)
    place.refuse(fmt::format("definitions wait on later ones more than {} deep", limits::kNesting),
                 "Put each definition before its use.");
  expanding_.emplace_back(name);
  std::vector<Draw>* const outer_draws = std::exchange(draws_, draws);
  meaning = parse(*definition);
  draws_ = outer_draws;
  expanding_.pop_back();
  return meaning;
}

Advice Names::advice(std::string_view name) const {
  const auto has_kind = [&](std::string_view candidate, Kind kind) {
    const auto found = declared_.find(candidate);
    return found != declared_.end() && found->second.meaning.value_or(0).is_symbol(kind);
  };
  const std::string quoted = excerpt(name);
  if (has_kind("d" + std::string(name), Kind::kIncrement))
    return {fmt::format("White noise enters through its differential: write 'd{}'.", quoted),
            'd' + quoted};
  if (name.starts_with('d') && has_kind(name.substr(1), Kind::kNoise))
    return {
        fmt::format("Coloured noise enters through its value: write '{}*dt'.", quoted.substr(1)),
        quoted.substr(1) + "*dt"};
  if (name.starts_with("dW") || name.starts_with("dB"))
    return {fmt::format(R"(For white noise, add to [noise]: {} = {{ kind = "wiener" }})",
                        quoted.substr(1))};
  std::vector<std::string> known{"t", "dt", "pi"};
  for (const auto& entry : declared_) known.push_back(entry.first);
  const std::string otherwise = " A new name is declared in [parameters] or [define].";
  if (const auto product = as_product(name, known))
    return {"A product needs its '*'." + otherwise, product};
  return {suggestion(name, known) + otherwise, nearest(name, known)};
}

std::optional<Expr> Names::track(const Running& running) {
  if (running.argument.uses(Kind::kIncrement)) return std::nullopt;
  std::vector<Running>& tracked = model_.running;
  const auto position = std::ranges::find(tracked, running) - tracked.begin();
  if (std::cmp_equal(position, limits::kRunningStatistics))
    Place{model_.file}.refuse("the model has too many running statistics",
                              fmt::format("The limit is {}.", limits::kRunningStatistics));
  if (std::cmp_equal(position, tracked.size())) tracked.push_back(running);
  return Expr::symbol(Kind::kRunning, position);
}

std::optional<DrawRecorder> Names::recorder(const Place& place) {
  if (!draws_) return std::nullopt;
  return DrawRecorder(*draws_, model_.demands, place);
}

}  // namespace shoal
