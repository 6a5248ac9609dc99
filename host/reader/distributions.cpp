#include "host/reader/distributions.hpp"

#include <fmt/format.h>

#include <limits>

#include "host/model/limits.hpp"

namespace shoal {
namespace {

using Law = Draw::Law;
using Arguments = std::span<const Expr>;

Expr not_negative(DrawRecorder& recorder, const Expr& argument, std::string_view what) {
  return recorder.demand(argument, at_most(0, argument),
                         fmt::format("The {} must be 0 or more.", what));
}

Expr normal(DrawRecorder& recorder, Arguments x) {
  const Expr deviation = not_negative(recorder, x[1], "standard deviation, the second argument,");
  return x[0] + deviation * recorder.draw(Law::kNormal);
}

Expr lognormal(DrawRecorder& recorder, Arguments x) { return exp(normal(recorder, x)); }

Expr uniform(DrawRecorder& recorder, Arguments x) {
  const Expr width =
      recorder.demand(x[1] - x[0], at_most(x[0], x[1]), "In uniform(a, b), a must not exceed b.");
  return x[0] + width * recorder.draw(Law::kUniform);
}

Expr exponential(DrawRecorder& recorder, Arguments x) {
  const Expr mean = not_negative(recorder, x[0], "mean of exponential");
  return mean * -log(recorder.draw(Law::kUniform));
}

Expr poisson(DrawRecorder& recorder, Arguments x) {
  return recorder.draw(Law::kPoisson, {not_negative(recorder, x[0], "mean of poisson")});
}

Expr binomial(DrawRecorder& recorder, Arguments x) {
  // A count that comes back from a logarithm is whole only up to rounding.
  const Expr trials = floor(not_negative(recorder, x[0], "n of binomial(n, p)") + 0.5);
  const Expr chance = recorder.demand(x[1], both(at_most(0, x[1]), at_most(x[1], 1)),
                                      "In binomial(n, p), p must be from 0 to 1.");
  return recorder.draw(Law::kBinomial, {trials, chance});
}

Expr beta(DrawRecorder& recorder, Arguments x) {
  std::vector<Expr> shapes;
  for (const Expr& shape : x)
    shapes.push_back(
        recorder.demand(shape, less(0, shape), "Both shapes of beta(a, b) must be above 0."));
  return recorder.draw(Law::kBeta, std::move(shapes));
}

}  // namespace

Expr DrawRecorder::draw(Law law, std::vector<Expr> arguments) {
  if (draws_.size() == limits::kDraws)
    place_.refuse("there are too many random draws",
                  fmt::format("The limit is {} in a model.", limits::kDraws));
  draws_.push_back({law, std::move(arguments)});
  return Expr::symbol(Kind::kDraw, draws_.size() - 1);
}

Expr DrawRecorder::demand(const Expr& argument, const Expr& holds, const std::string& remedy) {
  if (!holds.uses_only({Kind::kParameter}))
    return choose(holds, argument, std::numeric_limits<double>::quiet_NaN());
  demands_.push_back({{holds, place_}, "an argument of a random draw is out of range", remedy});
  return argument;
}

const std::map<std::string, Distribution, std::less<>>& distributions() {
  static const std::map<std::string, Distribution, std::less<>> table{
      {"normal", {2, normal}},   {"lognormal", {2, lognormal}},
      {"uniform", {2, uniform}}, {"exponential", {1, exponential}},
      {"poisson", {1, poisson}}, {"binomial", {2, binomial}},
      {"beta", {2, beta}}};
  return table;
}

}  // namespace shoal
