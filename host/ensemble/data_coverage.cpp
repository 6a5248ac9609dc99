#include "host/ensemble/data_coverage.hpp"

#include <fmt/format.h>

#include "host/expression/rewrite.hpp"
#include "host/expression/time_series.hpp"

namespace shoal {
namespace {

std::vector<const Data*> data_in(const Model& model, const std::vector<Expr>& expressions) {
  std::vector<const Data*> found;
  for (const Expr& node : nodes_of(expressions))
    if (node.is_symbol(Kind::kData)) found.push_back(&model.data[node.index()]);
  return found;
}

void add_effects(const Impulse& impulse, std::vector<Expr>& expressions) {
  for (const auto& assignment : impulse.assignments) expressions.push_back(assignment.value);
  for (const Draw& draw : impulse.draws)
    expressions.insert(expressions.end(), draw.arguments.begin(), draw.arguments.end());
}

void check_reaches(const Data& data, double time, double tolerance) {
  const std::vector<double>& times = data.series->times;
  // In stepwise data the last row lasts as long as the one before, so yearly data cover their last
  // year.
  const double end = data.series->interpolates || times.size() == 1
                         ? times.back()
                         : 2 * times.back() - times.end()[-2];
  if (time < times.front() - tolerance || time > end + tolerance)
    data.place.refuse(
        fmt::format("the data cover t = {} to {}, but the run needs them at t = {}", times.front(),
                    end, time),
        fmt::format("Add rows, or keep the run within them: t_start = {}, t_end = {}.",
                    times.front(), end));
}

}  // namespace

std::vector<const Data*> data_read_throughout(const Model& model) {
  if (model.data.empty()) return {};
  std::vector<Expr> all;
  for (const State& state : model.states) {
    if (!state.equation) continue;
    all.push_back(state.equation->drift);
    all.insert(all.end(), state.equation->diffusion.begin(), state.equation->diffusion.end());
  }
  for (const Impulse& impulse : model.impulses) {
    const auto& signal = impulse.when ? impulse.when : impulse.rate;
    if (!signal) continue;
    all.push_back(signal->expr);
    add_effects(impulse, all);
  }
  for (const Running& running : model.running) all.push_back(running.argument);
  for (const NamedFormula& observable : model.observables) all.push_back(observable.formula.expr);
  for (const Extinction& extinction : model.extinctions) all.push_back(extinction.condition.expr);
  return data_in(model, all);
}

void check_data_cover(const Model& model, const Timeline& timeline, const Schedule& schedule) {
  if (model.data.empty()) return;
  for (const Data* data : data_read_throughout(model))
    for (const double time : {timeline.start, timeline.end})
      check_reaches(*data, time, timeline.tolerance());

  std::vector<std::vector<const Data*>> by_impulse;
  for (const Impulse& impulse : model.impulses) {
    std::vector<Expr> effects;
    add_effects(impulse, effects);
    by_impulse.push_back(data_in(model, effects));
  }
  for (const kernels::Segment& segment : schedule.segments)
    if (segment.action == kernels::Action::kImpulse)
      for (const Data* data : by_impulse[segment.target])
        check_reaches(*data, segment.time, timeline.tolerance());
}

}  // namespace shoal
