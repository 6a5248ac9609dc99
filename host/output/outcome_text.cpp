#include "host/output/outcome_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace shoal {

const char* kind_name(const CommunityOutcome& found) {
  switch (found.outcome.kind) {
    case theory::InvasionOutcome::Kind::kCoexistence: break;
    case theory::InvasionOutcome::Kind::kExclusion: return "exclusion";
    case theory::InvasionOutcome::Kind::kPriorityEffect: return "priority effect";
    case theory::InvasionOutcome::Kind::kExtinction: return "extinction";
    case theory::InvasionOutcome::Kind::kCycle: return "cycle of exclusion";
  }
  return found.species.size() == 1 ? "persistence" : "coexistence";
}

std::vector<std::string> members_of(const Model& model, const CommunityOutcome& found,
                                    theory::Community community) {
  std::vector<std::string> names;
  for (std::size_t k = 0; k < found.species.size(); ++k)
    for (const std::size_t state : found.species[k])
      if ((community >> k & 1U) != 0) names.push_back(model.states[state].name);
  return names;
}

std::string outcome_sentence(const Model& model, const CommunityOutcome& found) {
  const auto listed = [&](theory::Community community) {
    return community == 0 ? "none of them"
                          : fmt::to_string(fmt::join(members_of(model, found, community), ", "));
  };
  const theory::Community all = (1U << found.species.size()) - 1;
  const std::vector<theory::Community>& ends = found.outcome.ends;
  switch (found.outcome.kind) {
    case theory::InvasionOutcome::Kind::kCoexistence: break;
    case theory::InvasionOutcome::Kind::kExclusion:
      return fmt::format("{} will remain, and {} cannot invade and will be lost.", listed(ends[0]),
                         listed(all & ~ends[0]));
    case theory::InvasionOutcome::Kind::kPriorityEffect: {
      std::vector<std::string> choices(ends.size());
      std::ranges::transform(ends, choices.begin(), listed);
      return fmt::format(
          "The start and chance decide what remains: {}. None of those can be invaded.",
          fmt::join(choices, "; or "));
    }
    case theory::InvasionOutcome::Kind::kExtinction:
      return fmt::format("{} cannot grow when rare, and will be lost.", listed(all));
    case theory::InvasionOutcome::Kind::kCycle:
      return fmt::format(
          "{} displace each other in turn, and each falls ever lower between its turns.",
          listed(all));
  }
  return fmt::format("{} will persist, because whatever becomes rare can recover.", listed(all));
}

std::string outcome_assumptions(const CommunityOutcome& found) {
  std::string text =
      "This is not proved. It assumes that the populations stay bounded, and that each set of "
      "residents has one long-run state.";
  if (found.outcome.kind != theory::InvasionOutcome::Kind::kCoexistence)
    text +=
        " A loss also assumes that no other attractor holds a population up, as under an Allee "
        "effect.";
  if (found.is_of_mean_field)
    text += " It holds in the mean field; a finite population can also die out by chance.";
  return text;
}

}  // namespace shoal
