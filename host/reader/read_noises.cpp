#include <fmt/format.h>

#include "host/model/limits.hpp"
#include "host/reader/sections.hpp"

namespace shoal {
namespace {

using Range = Requirement::Range;

enum class NoiseKind { kWiener, kOu, kTrichotomous, kDichotomous, kMarkov };

NoiseKind kind_of(const Entry& noise) {
  if (noise.type != Entry::Type::kTable)
    noise.place.refuse("a noise is a table", R"(Write: B = { kind = "wiener" })");
  const Place& kind = noise.require("kind", R"(kind = "wiener")").string();
  return static_cast<NoiseKind>(
      position_among(kind, {"wiener", "ou", "trichotomous", "dichotomous", "markov"}));
}

Expr read_setting(const Reading& reading, const Entry& noise, const std::string& key, Range range) {
  return reading.constant(noise.require(key, key + " = 0.25"), range).expr;
}

ColouredNoise read_ou(const Reading& reading, const Entry& entry) {
  entry.allow_only({"kind", "tau", "variance", "mean", "initial"});
  ColouredNoise noise{.name = entry.name, .law = ColouredNoise::Law::kOrnsteinUhlenbeck};
  noise.tau = read_setting(reading, entry, "tau", Range::kPositive);
  noise.variance = read_setting(reading, entry, "variance", Range::kNotNegative);
  if (const auto mean = reading.optional_constant(entry, "mean")) noise.mean = mean->expr;
  if (const auto start = reading.optional_constant(entry, "initial")) noise.initial = start->expr;
  return noise;
}

ColouredNoise read_switching(const Reading& reading, const Entry& entry, bool three_levels) {
  if (three_levels) {
    entry.allow_only({"kind", "tau", "q", "amplitude", "intensity"});
  } else {
    entry.allow_only({"kind", "tau", "amplitude"});
  }
  ColouredNoise noise{.name = entry.name, .law = ColouredNoise::Law::kSwitching};
  noise.tau = read_setting(reading, entry, "tau", Range::kPositive);
  noise.q = three_levels ? read_setting(reading, entry, "q", Range::kUpToHalf) : 0.5;
  if (const auto intensity = reading.optional_constant(entry, "intensity", Range::kNotNegative)) {
    if (entry.find("amplitude"))
      intensity->place.refuse("both amplitude and intensity are given",
                              "Keep one: intensity = 4*q*amplitude^2*tau.");
    noise.amplitude = sqrt(intensity->expr / (4 * noise.q * noise.tau));
  } else {
    noise.amplitude = read_setting(reading, entry, "amplitude", Range::kNotNegative);
  }
  noise.variance = 2 * noise.q * noise.amplitude * noise.amplitude;
  return noise;
}

ColouredNoise read_markov(const Reading& reading, const Entry& entry) {
  entry.allow_only({"kind", "values", "rates", "initial"});
  ColouredNoise noise{.name = entry.name, .law = ColouredNoise::Law::kMarkov};
  const Entry& values = entry.require("values", "values = [0, 1]");
  const std::size_t size = values.array().size();
  if (size == 0 || size > limits::kChainValues)
    values.place.refuse(fmt::format("the chain has {} values", size),
                        fmt::format("Give it from 1 to {}.", limits::kChainValues));
  for (const Entry& value : values.array()) noise.values.push_back(reading.constant(value).expr);

  const auto check_size = [&](const Entry& list) {
    if (list.type != Entry::Type::kArray || list.array().size() != size)
      list.place.refuse(
          fmt::format("a chain of {0} values needs {0} rows of {0} rates", size),
          "Give a row for each value that it leaves, as in rates = [[-0.1, 0.1], [1, -1]].");
  };
  const Entry& rows = entry.require("rates", "rates = [[-0.1, 0.1], [1, -1]]");
  check_size(rows);
  for (const Entry& row : rows.array()) {
    check_size(row);
    for (const Entry& rate : row.array()) {
      const bool on_diagonal = noise.rates.size() % (size + 1) == 0;
      noise.rates.push_back(
          reading.constant(rate, on_diagonal ? Range::kFinite : Range::kNotNegative).expr);
    }
  }
  if (const auto start = reading.optional_constant(entry, "initial")) noise.initial = start->expr;
  return noise;
}

ColouredNoise read_coloured(const Reading& reading, const Entry& entry, NoiseKind kind) {
  switch (kind) {
    case NoiseKind::kOu: return read_ou(reading, entry);
    case NoiseKind::kTrichotomous: return read_switching(reading, entry, true);
    case NoiseKind::kDichotomous: return read_switching(reading, entry, false);
    case NoiseKind::kMarkov: return read_markov(reading, entry);
    case NoiseKind::kWiener: break;
  }
  throw std::logic_error("white noise is not coloured");
}

}  // namespace

void declare_noises(const Reading& reading) {
  std::size_t coloured = 0;
  auto& wieners = reading.model.wieners;
  for (const Entry& noise : reading.root.section("noise")) {
    if (kind_of(noise) == NoiseKind::kWiener) {
      noise.allow_only({"kind"});
      reading.names.declare("d" + noise.name, noise.place,
                            Expr::symbol(Kind::kIncrement, wieners.size()));
      wieners.push_back(noise.name);
    } else {
      reading.names.declare(noise.name, noise.place, Expr::symbol(Kind::kNoise, coloured++));
    }
  }
}

void read_noises(const Reading& reading) {
  for (const Entry& noise : reading.root.section("noise")) {
    const NoiseKind kind = kind_of(noise);
    if (kind == NoiseKind::kWiener) continue;
    reading.model.noises.emplace_back(read_coloured(reading, noise, kind)).place = noise.place;
  }
}

}  // namespace shoal
