#include "host/sharing/ledger.hpp"

#include <algorithm>

namespace shoal::sharing {
namespace {

struct TallyRecord {
  std::uint64_t end_chunk = 0;  ///< Where the body ends.
  TallyPart body;
  std::uint64_t paths = 0;  ///< The size of the ensemble that `tail` belongs to.
  TallyPart tail;
};

std::uint64_t start_of_tail(std::uint64_t paths, bool extendable) {
  if (!extendable) return kernels::chunks_in(paths);
  return paths <= kCalibrationPaths ? 0 : kernels::chunks_in(paths) - 1;
}

std::uint64_t end_chunk_of(const Tally& tally) {
  const auto& nodes = tally.summaries.nodes();
  return nodes.empty() ? 0 : nodes.back().end_chunk();
}

}  // namespace

template <>
inline constexpr auto kFields<TallyRecord> = std::tuple{&TallyRecord::end_chunk, &TallyRecord::body,
                                                        &TallyRecord::paths, &TallyRecord::tail};

std::vector<Range> ListLedger::missing() const {
  std::vector<Range> ranges;
  for (std::size_t unit = 0; unit < units_.size(); ++unit) {
    if (!units_[unit].empty()) continue;
    if (ranges.empty() || ranges.back().end < unit) ranges.push_back({unit, unit});
    ++ranges.back().end;
  }
  return ranges;
}

void ListLedger::enter(Range units, std::string_view answer) {
  auto done = decode<std::vector<std::string>>(answer);
  if (done.size() != units.size()) throw Malformed();
  std::ranges::move(done, std::span(units_).subspan(units.first).begin());
}

bool ListLedger::restore(std::string_view record) {
  enter({0, units_.size()}, record);
  return true;
}

TallyLedger::TallyLedger(const Experiment& experiment, kernels::SaveRows rows, bool extendable)
    : paths_(experiment.paths),
      chunks_(kernels::chunks_in(paths_)),
      tail_chunk_(start_of_tail(paths_, extendable)),
      body_(experiment, rows) {}

std::vector<Range> TallyLedger::missing() const {
  std::vector<Range> ranges;
  std::uint64_t reached = 0;
  for (const SummaryTree::Node& node : body_.summaries.nodes()) {
    ranges.push_back({reached, node.first_chunk});
    reached = node.end_chunk();
  }
  ranges.push_back({reached, tail_chunk_});
  if (tail_.sums.empty()) ranges.push_back({tail_chunk_, chunks_});
  std::erase_if(ranges, [](Range range) { return range.size() == 0; });
  return ranges;
}

std::uint64_t TallyLedger::calibration() const {
  return edges_.empty() ? std::min<std::uint64_t>(kCalibrationChunks, chunks_) : 0;
}

void TallyLedger::add(const TallyPart& part) {
  if (!part.edges.empty()) {
    edges_ = part.edges;
    set_edges(edges_, body_);
  }
  if (!part.sums.empty()) add_sums(part.sums, body_);
}

void TallyLedger::enter(Range units, std::string_view answer) {
  auto part = decode<TallyPart>(answer);
  if (units.first < tail_chunk_) {
    add(part);
  } else {
    tail_ = std::move(part);
  }
}

std::string TallyLedger::record() {
  TallyRecord record{.end_chunk = end_chunk_of(body_), .paths = paths_, .tail = tail_};
  if (record.end_chunk > 0) record.body = {edges_, encode_sums(body_)};
  return encode(record);
}

std::uint64_t TallyLedger::least_paths() const {
  if (!tail_.sums.empty()) return paths_;
  const std::uint64_t end_chunk = end_chunk_of(body_);
  return end_chunk == 0 ? 0 : end_chunk * kernels::kChunkPaths + 1;
}

bool TallyLedger::restore(std::string_view record) {
  auto stored = decode<TallyRecord>(record);
  if (stored.end_chunk > tail_chunk_) return false;
  add(stored.body);
  if (stored.paths == paths_) tail_ = std::move(stored.tail);
  return true;
}

std::uint64_t TallyLedger::paths_of(std::string_view record) {
  return decode<TallyRecord>(record).paths;
}

Tally TallyLedger::tally() && {
  add(tail_);
  return std::move(body_);
}

}  // namespace shoal::sharing
