#include "host/studies/community.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "analysis/laws/demography.hpp"
#include "host/options/spelling.hpp"

namespace shoal {
namespace {

using theory::Community;
using theory::LeftOut;

class CommunityStudy {
 public:
  CommunityStudy(const Model& model, const RunOptions& options)
      : model_(model), invasions_(model, options, theory::Invasions::Rigour::kRough) {}

  void find_species(const Values& values, const theory::Findings& findings,
                    const theory::InvasionRates& rates) {
    for (std::size_t k = 0; k < rates.size(); ++k) {
      const std::size_t state = findings.populations[k].state;
      const std::string& name = model_.states[state].name;
      if (!rates[k]) {
        const bool is_counted = theory::has_demography(model_, state);
        if (theory::stays_absent(is_counted ? theory::without_demography(model_) : model_, values,
                                 {state}))
          throw LeftOut(fmt::format("{} has no invasion rate", name));
        continue;
      }
      const theory::Group& group = rates[k]->group;
      if (group.front() != state) continue;
      if (std::ranges::all_of(group, [&](std::size_t i) { return values.initial[i] == 0; }))
        throw LeftOut(
            fmt::format("{} starts at 0, so the others' rates are not taken among it", name));
      found_.species.push_back(group);
      found_.is_of_mean_field = found_.is_of_mean_field || rates[k]->is_of_mean_field;
      among_all_.push_back(&*rates[k]);
    }
    if (found_.species.empty()) throw LeftOut("no population has an invasion rate");
    if (found_.species.size() > theory::kMostSpecies)
      throw LeftOut("more than three populations or groups have an invasion rate");
  }

  CommunityOutcome conclude(const theory::Findings& findings) && {
    found_.outcome = theory::outcome_among(
        count(), [&](unsigned invader, Community residents) { return rate(invader, residents); });
    check_against(findings.equilibria);
    return std::move(found_);
  }

 private:
  unsigned count() const { return found_.species.size(); }

  Interval rate(unsigned invader, Community residents) {
    for (const CommunityOutcome::Rate& known : found_.rates)
      if (known.invader == invader && known.residents == residents) return known.interval;
    theory::Group absent;
    for (unsigned k = 0; k < count(); ++k)
      if (k != invader && (residents >> k & 1U) == 0)
        std::ranges::copy(found_.species[k], std::back_inserter(absent));
    const std::size_t population = found_.species[invader].front();
    const std::string subject =
        fmt::format("the invasion rate of {}{}", model_.states[population].name,
                    absent.empty() ? "" : " without " + theory::names_in(model_, absent));
    const auto rate = absent.empty() ? theory::Finding{std::optional(*among_all_[invader])}
                                     : invasions_.rate({}, population, absent);
    if (!rate) throw LeftOut(fmt::format("{} is undefined: {}", subject, rate.reason));
    // A trend that has not died away may go on, and so widens the interval.
    const double doubt = rate->is_settled == false ? 2 * std::abs(rate->trend) : 0;
    const Interval interval{rate->low - doubt, rate->high + doubt};
    if (!(interval.low > 1e-12 || interval.high < -1e-12))
      throw LeftOut(doubt > 0
                        ? fmt::format("{} has not settled; raise {}", subject, option("t_end"))
                        : subject + " cannot be told from 0");
    found_.rates.push_back({invader, residents, rate->mean, interval});
    return interval;
  }

  /// Growth when rare says nothing of an attractor that is far from the boundary, as under an Allee
  /// effect. Stable equilibria with different species are the sign of one.
  void check_against(const std::vector<theory::EquilibriumFindings>& equilibria) const {
    std::set<Community> stable;
    for (const theory::EquilibriumFindings& one : equilibria) {
      if (!one.stability || !one.stability->is_stable) continue;
      Community present = 0;
      for (unsigned k = 0; k < count(); ++k)
        if (std::ranges::count(one.absent, found_.species[k].front()) == 0) present |= 1U << k;
      stable.insert(present);
    }
    const auto is_foreseen = [&](Community present) {
      return std::ranges::count(found_.outcome.ends, present) > 0;
    };
    if (stable.size() > 1 && !std::ranges::all_of(stable, is_foreseen))
      throw LeftOut(
          "there are stable equilibria that growth when rare does not foretell, as under an Allee "
          "effect, so the start decides");
  }

  const Model& model_;
  theory::Invasions invasions_;
  std::vector<const theory::InvasionRate*> among_all_;  ///< For each species.
  CommunityOutcome found_;
};

}  // namespace

CommunityOutcome community_outcome(const Model& model, const Values& values,
                                   const theory::Findings& findings,
                                   const theory::InvasionRates& rates, const RunOptions& options) {
  CommunityStudy study(model, options);
  study.find_species(values, findings, rates);
  return std::move(study).conclude(findings);
}

}  // namespace shoal
