#pragma once

#include <cstddef>
#include <cstdint>

/// Limits far above real use, so that a mistake is refused before it exhausts time or memory.
namespace shoal::limits {

inline constexpr std::size_t kFileBytes = std::size_t{4} << 20;
/// The nesting depth of brackets and dotted keys in the TOML itself.
inline constexpr std::size_t kTomlNesting = 32;
inline constexpr std::size_t kKeys = 100'000;
inline constexpr std::size_t kListElements = 500'000;
inline constexpr std::size_t kDataFileBytes = std::size_t{32} << 20;
inline constexpr std::size_t kDataRows = 1'000'000;
inline constexpr std::size_t kDataColumns = 20'000;
inline constexpr std::size_t kRowsAboveHeader = 200;
inline constexpr std::size_t kNesting = 200;
inline constexpr std::size_t kExpressionDepth = 2'000;
inline constexpr std::size_t kExpressionSize = 100'000;
/// A definition that comes after its use is parsed at the use, so the two nesting depths add up.
inline constexpr std::size_t kNestingThroughDefinitions = 1'000;
/// The budget of a WorkLimit. It admits 500 species that all interact.
inline constexpr std::int64_t kSymbolicWork = 120'000'000;
/// Putting a model into its coordinates takes more passes than any other stage.
inline constexpr std::int64_t kSystemWork = 200'000'000;
inline constexpr std::size_t kRewrittenDepth = 8'000;
inline constexpr std::size_t kRunningStatistics = 2'000;
inline constexpr std::size_t kStates = 500;
inline constexpr std::size_t kNoises = 500;
/// Under the implicit scheme each path holds a whole Jacobian.
inline constexpr std::size_t kImplicitStates = 64;
inline constexpr std::size_t kCorrelatedNoises = 64;
inline constexpr std::size_t kChainValues = 200;
/// The number of impulses that fire by `when` or `rate`.
inline constexpr std::size_t kTriggers = 500;
inline constexpr std::size_t kDraws = 2'000;
inline constexpr std::size_t kSeries = 1'000;
/// A step's number must fit one word of a random block's address.
inline constexpr std::uint64_t kSteps = 4'000'000'000;
inline constexpr std::size_t kFirings = 2'000'000;
/// The number of times at which one expression of t jumps, or that resolve one pulse. Exceeding it
/// is not an error: steps then ignore those times, and the run warns.
inline constexpr std::size_t kJumps = 1'000'000;
/// The number of saved times multiplied by the number of series and conditions.
inline constexpr std::size_t kSavedValues = 400'000;
inline constexpr std::size_t kSavedCovariances = 10'000'000;
inline constexpr std::size_t kKeptValues = 50'000'000;
inline constexpr std::uint64_t kAxisValues = 1'000'000;
inline constexpr std::uint64_t kGridPoints = 100'000'000;
/// Higher subsequences of the random streams are reserved.
inline constexpr std::uint64_t kPaths = std::uint64_t{1} << 53;

}  // namespace shoal::limits
