#include "host/report/scan/boundaries.hpp"

#include <algorithm>
#include <cmath>

#include "host/report/drawing/scale.hpp"
#include "host/support/errors.hpp"
#include "host/support/interrupt.hpp"
#include "host/support/stopwatch.hpp"
#include "host/theory/theory.hpp"

namespace shoal::report {
namespace {

/// With more states, one evaluation of the theory may take longer than the time allowed for all.
constexpr std::size_t kMostStates = 12;
// Nodes along a side, for a first pass and a finer one.
constexpr std::array<std::size_t, 2> kNodesOnLine{17, 129};
constexpr std::array<std::size_t, 2> kNodesOnPlane{9, 25};

struct OutOfTime : std::exception {};

std::vector<double> nodes_across(const Axis& axis, std::size_t count) {
  if (axis.values.size() == 1) return axis.values;
  const Scale scale("", axis.values, spacing_of_grid(axis.values));
  std::vector<double> nodes{axis.values.front()};
  for (std::size_t i = 1; i + 1 < count; ++i)
    nodes.push_back(scale.value_at(static_cast<double>(i) / static_cast<double>(count - 1)));
  nodes.push_back(axis.values.back());
  return nodes;
}

/// `trace(measure, slice)` gives a contour.
template <class Trace>
std::vector<Boundary> trace_rates(const std::vector<Measure>& measures, const ScanSummary& summary,
                                  const Trace& trace) {
  std::vector<Boundary> found;
  for (std::size_t m = 0; m < measures.size(); ++m) {
    if (!measures[m].is_rate()) continue;
    Boundary boundary{measures[m].name};
    for (std::size_t slice = 0; slice < summary.slices().size(); ++slice)
      boundary.in_slice.push_back(trace(m, slice));
    if (std::ranges::any_of(boundary.in_slice, [](const Contour& c) { return !c.x.empty(); }))
      found.push_back(std::move(boundary));
  }
  return found;
}

std::vector<Boundary> interpolated(const ScanSummary& summary) {
  std::vector<Boundary> found =
      trace_rates(summary.measures(), summary, [&](std::size_t measure, std::size_t slice) {
        return zero_contour(
            {summary.x().values, summary.y().values, summary.sheet(measure, slice)});
      });
  for (Boundary& boundary : found) boundary.interpolated = true;
  return found;
}

class BoundaryFinder {
 public:
  BoundaryFinder(const Model& model, const Overrides& fixed, const ScanSummary& summary,
                 double seconds)
      : model_(model), fixed_(fixed), summary_(summary), seconds_(seconds), theory_(model) {}

  /// Throws OutOfTime.
  std::vector<Boundary> survey(std::size_t nodes) {
    const std::vector<Measure> measures = headline_measures(theory_);
    return trace_rates(measures, summary_, [&](std::size_t measure, std::size_t slice) {
      const Field field = [&](double x, double y) {
        return rate(measures[measure].name, summary_.slices()[slice], x, y);
      };
      Lattice lattice{nodes_across(summary_.x(), nodes), nodes_across(summary_.y(), nodes)};
      for (const double y : lattice.y)
        for (const double x : lattice.x) lattice.values.push_back(field(x, y));
      return zero_contour(lattice, field);
    });
  }

 private:
  double rate(const std::string& name, Overrides overrides, double x, double y) {
    check_interrupt();
    if (stopwatch_.seconds() >= seconds_) throw OutOfTime();
    overrides.insert(fixed_.begin(), fixed_.end());
    overrides[summary_.x().name] = x;
    if (summary_.is_plane()) overrides[summary_.y().name] = y;
    try {
      return theory_.quantity(resolve_values(model_, overrides), name).value;
    } catch (const InputError&) {
      return NAN;
    }
  }

  const Model& model_;
  const Overrides& fixed_;
  const ScanSummary& summary_;
  double seconds_;
  Stopwatch stopwatch_;
  Theory theory_;
};

}  // namespace

std::vector<Measure> headline_measures(const Theory& theory) {
  std::vector<Measure> measures;
  const std::vector<std::string>& names = theory.quantity_names();
  for (std::size_t i = 0; i < names.size(); ++i)
    if (theory.is_headline(names[i])) measures.push_back({Measure::Kind::kTheory, i, names[i]});
  return measures;
}

Boundaries find_boundaries(const Model& model, const Overrides& fixed, const ScanSummary& summary,
                           double seconds) {
  Boundaries best{interpolated(summary),
                  std::ranges::any_of(summary.measures(), &Measure::is_rate)};
  std::vector<Boundary> of_invasion = best.found;
  std::erase_if(of_invasion,
                [](const Boundary& one) { return !one.name.starts_with("invasion_rate."); });
  if (model.states.size() > kMostStates) return best;
  // A pass is skipped if it is coarser than the scan's shorter axis. On a line that axis has one
  // value, so the crossings, which are printed, are always refined.
  const std::size_t known_nodes = best.affordable ? summary.y().values.size() : 0;
  try {
    BoundaryFinder finder(model, fixed, summary, seconds);
    for (const std::size_t nodes : summary.is_plane() ? kNodesOnPlane : kNodesOnLine) {
      if (nodes < known_nodes) continue;
      best = {finder.survey(nodes)};
      best.found.insert(best.found.end(), of_invasion.begin(), of_invasion.end());
    }
  } catch (const OutOfTime&) {
    return best;
  }
  return best;
}

}  // namespace shoal::report
