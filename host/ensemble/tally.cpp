#include "host/ensemble/tally.hpp"

#include <algorithm>
#include <utility>

#include "kernels/reduce/cpu_reduction.hpp"

namespace shoal {
namespace {

/// Turns one path's summary into that of `times` equal paths. Its central moments stay 0.
void repeat(kernels::Summary& summary, std::uint64_t times) {
  for (kernels::Moments& moments : summary.moments) moments.count *= times;
  for (kernels::Moments& moments : summary.conditional) moments.count *= times;
  for (kernels::CoMoment& comoment : summary.comoments) comoment.count *= times;
  for (kernels::Census& census : summary.censuses)
    census = {census.extinct * times, census.unknown * times};
  kernels::Health& health = summary.health;
  health.clippings *= times;
  health.failed *= times;
  health.step_problems.unstable *= times;
  health.step_problems.made_up *= static_cast<double>(times);
}

}  // namespace

void SummaryTree::insert(Node node) {
  const auto after = std::ranges::upper_bound(nodes_, node.first_chunk, {}, &Node::first_chunk);
  std::size_t index = after - nodes_.begin();
  nodes_.insert(after, std::move(node));
  while (true) {
    if (index > 0 && is_left_sibling(index - 1)) --index;
    if (!is_left_sibling(index)) return;
    merge_with_next(index);
  }
}

std::vector<kernels::Summary> SummaryTree::root() && {
  while (nodes_.size() > 1) merge_with_next(nodes_.size() - 2);
  return std::move(nodes_.front().saves);
}

kernels::StepProblems SummaryTree::step_problems() const {
  kernels::StepProblems all;
  for (const Node& node : nodes_) all = merge(all, node.saves.back().health.step_problems);
  return all;
}

bool SummaryTree::is_left_sibling(std::size_t index) const {
  if (index + 1 == nodes_.size()) return false;
  const Node& left = nodes_[index];
  const Node& right = nodes_[index + 1];
  return left.first_chunk % (2 * left.chunks) == 0 && right.first_chunk == left.end_chunk() &&
         right.chunks == left.chunks;
}

void SummaryTree::merge_with_next(std::size_t index) {
  const auto left = nodes_.begin() + static_cast<std::ptrdiff_t>(index);
  const auto right = left + 1;
  for (std::size_t save = 0; save < left->saves.size(); ++save)
    left->saves[save].append(right->saves[save]);
  left->chunks += right->chunks;
  nodes_.erase(right);
}

Tally::Tally(const Experiment& experiment, kernels::SaveRows rows)
    : quantiles(experiment.schedule.saved_times.size(), std::vector<Sketch>(rows.series)),
      histograms(rows.series),
      extinction_times(rows.conditions),
      samples(rows.series + rows.conditions,
              std::vector(experiment.keep, std::vector<double>(quantiles.size()))),
      rows_(rows),
      paths_(experiment.paths) {}

std::vector<Tally::Sketched> Tally::sketches_of(std::size_t save) {
  std::vector<Sketched> all;
  all.reserve(rows_.series);
  for (std::uint32_t i = 0; i < rows_.series; ++i) all.push_back({i, &quantiles[save][i]});
  if (!is_last(save)) return all;
  for (std::uint32_t i = 0; i < rows_.series; ++i) all.push_back({i, &histograms[i]});
  for (std::uint32_t c = 0; c < rows_.conditions; ++c)
    all.push_back({rows_.extinct_at(c), &extinction_times[c]});
  return all;
}

void Tally::start_sketches(std::size_t save, std::span<const double> calibration) {
  const std::size_t width = std::min<std::uint64_t>(paths_, kCalibrationPaths);
  const bool complete = width == paths_;
  const auto row = [&](std::uint32_t index) { return calibration.subspan(index * width, width); };
  for (std::uint32_t i = 0; i < rows_.series; ++i) {
    const auto sample = row(i);
    quantiles[save][i] = Sketch::for_quantiles(sample, kernels::count_numbers(sample).all(),
                                               kQuantileLevels, complete);
    if (is_last(save)) histograms[i] = Sketch::for_histogram(sample);
  }
  for (std::uint32_t c = 0; is_last(save) && c < rows_.conditions; ++c)
    extinction_times[c] =
        Sketch::for_quantiles(row(rows_.extinct_at(c)), width, kQuantileLevels, complete);
}

void Tally::repeat_for(const Experiment& experiment) {
  paths_ = experiment.paths;
  std::vector<kernels::Summary> saves = std::exchange(summaries, {}).root();
  for (std::size_t save = 0; save < saves.size(); ++save) {
    repeat(saves[save], paths_);
    for (const Sketched& one : sketches_of(save)) {
      std::vector<kernels::U64> further(one.sketch->counts().begin(), one.sketch->counts().end());
      for (kernels::U64& count : further) count *= paths_ - 1;
      one.sketch->add(further);
    }
  }
  summaries.insert({0, kernels::chunks_in(paths_), std::move(saves)});
  for (auto& paths : samples)
    if (!paths.empty()) paths.resize(experiment.keep, std::vector(paths.front()));
}

void Tally::keep(std::size_t save, std::uint64_t first_path, std::span<const double> values) {
  const std::size_t width = values.size() / samples.size();
  for (std::size_t i = 0; i < samples.size(); ++i)
    for (std::size_t path = 0; path < width; ++path)
      samples[i][first_path + path][save] = values[i * width + path];
}

}  // namespace shoal
