#include "host/output/theory_json.hpp"

#include "host/output/documents.hpp"
#include "host/output/outcome_text.hpp"
#include "host/output/theory_fields.hpp"
#include "host/studies/solve.hpp"

namespace shoal {
namespace {

using theory::Finding;

template <class T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

/// What `write` makes of the finding's value, or null.
template <class T, class Write>
Json if_found(const Finding<T>& finding, const Write& write) {
  return finding ? Json(std::invoke(write, *finding)) : Json();
}

template <class T>
Json by_state(const Model& model, const theory::ByState<T>& entries) {
  Json object = Json::object();
  for (std::size_t i = 0; i < entries.size(); ++i) object[model.states[i].name] = entries[i];
  return object;
}

template <class T>
Json by_pair(const Model& model, const theory::ByPair<T>& rows) {
  Json object = Json::object();
  for (std::size_t i = 0; i < rows.size(); ++i)
    object[model.states[i].name] = by_state(model, rows[i]);
  return object;
}

Json omissions_json(const std::vector<Omission>& omissions) {
  Json object = Json::object();
  for (const auto& [field, reason] : omissions) object[field] = reason;
  return object;
}

template <class T>
void add_fluctuations(const Model& model, const Finding<theory::Fluctuations<T>>& law,
                      const std::string& prefix, Json& object) {
  object[prefix + "mean"] = law ? by_state(model, law->mean) : Json();
  object[prefix + "covariance"] = law ? by_pair(model, law->covariance) : Json();
}

Json complex_json(const std::vector<std::complex<double>>& numbers) {
  Json pairs = Json::array();
  for (const auto& z : numbers) pairs.push_back({z.real(), z.imag()});
  return pairs;
}

Json closure_json(const theory::Closure& closure) {
  return {{"growth", closure.growth},
          {"polynomial", if_found(closure.hurwitz, &theory::HurwitzTest::polynomial)},
          {"hurwitz", if_found(closure.hurwitz, &theory::HurwitzTest::determinants)}};
}

Json courses_json(const Model& model, const theory::Courses& courses) {
  const auto moments_json = [&](const theory::MomentCourses& moments) {
    return Json{{"first", moments.first ? by_state(model, *moments.first) : Json()},
                {"second", moments.second ? by_pair(model, *moments.second) : Json()}};
  };
  Json object{{"time", courses.time}};
  for (std::size_t k = 0; const char* prefix : theory::kCoordinatePrefixes)
    add_fluctuations(model, courses.fluctuations.at(k++), prefix, object);
  object["moments"] = moments_json(courses.exact);
  object["closure"] = moments_json(courses.closed);
  return object;
}

Json equilibrium_json(const Model& model, const theory::EquilibriumFindings& found) {
  Json absent = Json::array();
  for (const std::size_t i : found.absent) absent.push_back(model.states[i].name);
  Json object{
      {"state", by_state(model, found.state)},
      {"absent", std::move(absent)},
      {"degenerate", found.is_degenerate},
      {"stable", if_found(found.stability, &theory::Stability::is_stable)},
      {"spectral_abscissa", if_found(found.stability, &theory::Stability::spectral_abscissa)},
      {"eigenvalues", found.stability ? complex_json(found.stability->eigenvalues) : Json()}};
  if (found.stability && !found.stability->multipliers.empty())
    object["multipliers"] = complex_json(found.stability->multipliers);
  for (std::size_t k = 0; const char* order : theory::kOrderNames) {
    object["moment_growth"][order] = or_null(found.moment_growth.at(k).value);
    object["closure"][order] = if_found(found.closure.at(k++), closure_json);
  }
  for (std::size_t k = 0; const std::string prefix : theory::kCoordinatePrefixes) {
    add_fluctuations(model, found.stationary.at(k), prefix, object);
    object[prefix + "covariance_is_exact"] = found.stationary_is_exact.at(k++);
  }
  const std::string& doubt =
      found.doubt_about_state.empty() ? found.doubt_about_stationary : found.doubt_about_state;
  object["doubt"] = doubt.empty() ? Json() : Json(doubt);
  if (found.courses)
    object["course"] = *found.courses ? courses_json(model, **found.courses) : Json();
  object["left_out"] = omissions_json(omissions_of(found));
  return object;
}

Json invasion_rate_json(const Model& model, const theory::InvasionRate& rate) {
  Json group = Json::array();
  for (const std::size_t i : rate.group) group.push_back(model.states[i].name);
  Json bias = bias_status_json(rate.bias);
  bias["mean"] = rate.step_bias;
  bias["mean_se"] = rate.step_bias_error;
  return {{"mean", rate.mean},
          {"mean_se", rate.standard_error},
          {"low", rate.low},
          {"high", rate.high},
          {"group", std::move(group)},
          {"from", rate.window.from},
          {"to", rate.window.to},
          {"settled", or_null(rate.is_settled)},
          {"converged", rate.is_converged},
          {"mean_field", rate.is_of_mean_field},
          {"bias", std::move(bias)}};
}

Json outcome_json(const Model& model, const CommunityOutcome& found) {
  Json ends = Json::array();
  for (const theory::Community end : found.outcome.ends)
    ends.push_back(members_of(model, found, end));
  Json rates = Json::array();
  for (const auto& [invader, residents, mean, interval] : found.rates)
    rates.push_back({{"invader", members_of(model, found, 1U << invader)},
                     {"residents", members_of(model, found, residents)},
                     {"mean", mean},
                     {"low", interval.low},
                     {"high", interval.high}});
  return {{"kind", kind_name(found)},
          {"remaining", std::move(ends)},
          {"text", outcome_sentence(model, found)},
          {"assumptions", outcome_assumptions(found)},
          {"rates", std::move(rates)}};
}

Json invasion_run_json(const InvasionRun& run) {
  return {{"paths", run.paths},
          {"seed", run.seed},
          {"dt", run.dt},
          {"from", run.window.from},
          {"to", run.window.to}};
}

}  // namespace

Json theory_json(const Model& model, const theory::Findings& findings) {
  Json object{{"parameters", Json::object()},
              {"period", or_null(findings.period)},
              {"growth_index", Json::object()},
              {"verdict", Json::object()},
              {"equilibria", Json::array()},
              {"boundary_abscissa", Json::object()},
              {"equilibria_notes", findings.notes_on_equilibria},
              {"left_out", omissions_json(omissions_of(model, findings))}};
  for (std::size_t i = 0; i < findings.parameters.size(); ++i)
    object["parameters"][model.parameters[i].name] = findings.parameters[i];
  for (const auto& [state, index, verdict] : findings.populations) {
    const std::string& name = model.states[state].name;
    object["growth_index"][name] = or_null(index.value);
    object["verdict"][name] = {{"outcome", outcome_name(verdict)}, {"reason", verdict.reason}};
  }
  for (std::size_t k = 0; const auto& abscissa : findings.boundary_abscissas)
    object["boundary_abscissa"][model.states[findings.populations[k++].state].name] =
        or_null(abscissa.value);
  for (const theory::EquilibriumFindings& equilibrium : findings.equilibria)
    object["equilibria"].push_back(equilibrium_json(model, equilibrium));
  return object;
}

Json invasion_rates_json(const Model& model, const theory::Findings& findings,
                         const theory::InvasionRates& rates) {
  Json object = Json::object();
  for (std::size_t k = 0; k < rates.size(); ++k)
    object[model.states[findings.populations[k].state].name] =
        if_found(rates[k], [&](const auto& rate) { return invasion_rate_json(model, rate); });
  return object;
}

Document analysis_document(const Model& model, const Analysis& analysis) {
  Json document{{"format", kJsonFormat}};
  document.update(theory_json(model, analysis.theory));
  document["left_out"] = omissions_json(omissions_of(model, analysis));
  document["invasion_rate"] =
      analysis.invasion ? invasion_rates_json(model, analysis.theory, analysis.invasion->rates)
                        : Json::object();
  document["outcome"] =
      if_found(analysis.outcome, [&](const auto& found) { return outcome_json(model, found); });
  document["invasion_run"] = if_found(analysis.invasion, invasion_run_json);
  document["warnings"] = analysis.warnings;
  document["model"] = model_json(model);
  return Document(std::move(document));
}

Document solution_document(const Model& model, const Solution& solution,
                           const std::optional<sharing::SharedTiming>& shared) {
  const auto& interval = solution.interval;
  Json document{{"format", kJsonFormat},
                {"parameter", solution.question.parameter},
                {"value", or_null(solution.value)},
                {"at_edge", solution.is_at_edge()},
                {"low", interval ? Json(interval->low) : Json()},
                {"high", interval ? Json(interval->high) : Json()},
                {"quantity", solution.question.quantity},
                {"target", or_null(solution.question.target)},
                {"maximize", solution.question.maximizes},
                {"reached", solution.value ? Json(solution.reached) : Json()},
                {"simulated", solution.is_simulated},
                {"bias", solution.bias ? bias_status_json(*solution.bias) : Json()},
                {"reason", solution.value ? Json() : Json(solution.why_no_answer)},
                {"warnings", solution.warnings},
                {"model", model_json(model)}};
  if (shared) add_shared_timing(*shared, document["timing"]);
  return Document(std::move(document));
}

}  // namespace shoal
