#pragma once

#include <string>
#include <string_view>

#include "host/ensemble/executor.hpp"
#include "host/sharing/bytes.hpp"

// How finished work is encoded. Checkpoints hold these bytes, so any change here needs a new
// format and a migration.

namespace shoal::sharing {

template <>
inline constexpr auto kFields<kernels::Moments> =
    std::tuple{&kernels::Moments::count, &kernels::Moments::mean, &kernels::Moments::min,
               &kernels::Moments::max,   &kernels::Moments::m2,   &kernels::Moments::m3,
               &kernels::Moments::m4};
template <>
inline constexpr auto kFields<kernels::CoMoment> =
    std::tuple{&kernels::CoMoment::count, &kernels::CoMoment::first_mean,
               &kernels::CoMoment::second_mean, &kernels::CoMoment::sum};
template <>
inline constexpr auto kFields<kernels::Census> =
    std::tuple{&kernels::Census::extinct, &kernels::Census::unknown};
template <>
inline constexpr auto kFields<kernels::Health> =
    std::tuple{&kernels::Health::clippings, &kernels::Health::failed, &kernels::Health::path,
               &kernels::Health::failed_at, &kernels::Health::failure};
/// Format 1 had no StepProblems, so it goes at the end of a record, not within Health or
/// Comparison.
template <>
inline constexpr auto kFields<kernels::StepProblems> =
    std::tuple{&kernels::StepProblems::unstable,       &kernels::StepProblems::fastest_rate,
               &kernels::StepProblems::unstable_state, &kernels::StepProblems::made_up,
               &kernels::StepProblems::most_made_up,   &kernels::StepProblems::made_up_state};
template <>
inline constexpr auto kFields<kernels::Summary> = std::tuple{
    &kernels::Summary::moments, &kernels::Summary::conditional, &kernels::Summary::comoments,
    &kernels::Summary::censuses, &kernels::Summary::health};
template <>
inline constexpr auto kFields<SummaryTree::Node> = std::tuple{
    &SummaryTree::Node::first_chunk, &SummaryTree::Node::chunks, &SummaryTree::Node::saves};

template <>
inline constexpr auto kFields<Contrast> = std::tuple{
    &Contrast::bias, &Contrast::error, &Contrast::value, &Contrast::spread, &Contrast::size};
template <>
inline constexpr auto kFields<Comparison::Quantity> =
    std::tuple{&Comparison::Quantity::statistic, &Comparison::Quantity::name,
               &Comparison::Quantity::order, &Comparison::Quantity::at};
template <>
inline constexpr auto kFields<Comparison> =
    std::tuple{&Comparison::paths,      &Comparison::step,   &Comparison::time,
               &Comparison::quantities, &Comparison::failed, &Comparison::failed_at_half};

template <>
inline constexpr auto kFields<Repeat> =
    std::tuple{&Repeat::extinct, &Repeat::unknown, &Repeat::stages, &Repeat::levels};

/// What some chunks of an ensemble add to its tally. It has no sample paths.
struct TallyPart {
  std::string edges;  ///< The sketches' edges; empty unless the part holds the calibration sample.
  std::string sums;   ///< The summaries, the sketches' counts, and each summary's last strain.
};
template <>
inline constexpr auto kFields<TallyPart> = std::tuple{&TallyPart::edges, &TallyPart::sums};

std::string encode_comparison(const Comparison& comparison);
Comparison decode_comparison(std::string_view bytes);

std::string encode_edges(Tally& tally);
std::string encode_sums(Tally& tally);
/// Starts the sketches afresh.
void set_edges(std::string_view edges, Tally& tally);
/// The tally must have the edges by which the sums were counted.
void add_sums(std::string_view sums, Tally& tally);

}  // namespace shoal::sharing
