#include <gtest/gtest.h>

#include <cmath>
#include <thread>

#include "host/expression/derivative.hpp"
#include "host/expression/linear_form.hpp"
#include "host/expression/tape.hpp"
#include "host/reader/functions.hpp"

namespace shoal::testing {
namespace {

const Expr kX = Expr::symbol(Kind::kState, 0);
const Expr kP = Expr::symbol(Kind::kParameter, 0);

double at(const Expr& e, double x) {
  const double p = 1.7;
  return evaluate(e, Bindings().bind(Kind::kState, &x).bind(Kind::kParameter, &p));
}

TEST(Expr, EqualExpressionsShareANodeAndIdentitiesVanish) {
  EXPECT_EQ(exp(kX) * kP, exp(kX) * kP);
  EXPECT_NE(kX - kP, kP - kX);
  EXPECT_EQ(1 * kX + 0 * kP, kX);
  EXPECT_EQ(log(exp(kX)), kX);
  EXPECT_EQ(Expr(2) * 3 + 1, Expr(7));
}

TEST(Expr, ThreadsMayBuildAndDropTheSameExpressions) {
  const auto build = [](bool* agreed) {
    for (int i = 0; i < 5000; ++i) {
      const Expr kept = exp(kX + i % 3);
      *agreed = *agreed && kept == exp(kX + i % 3);
    }
  };
  bool first = true;
  bool second = true;
  std::thread other(build, &first);
  build(&second);
  other.join();
  EXPECT_TRUE(first && second);
}

TEST(Derivative, OfEveryFunctionMatchesFiniteDifferences) {
  const std::array arguments{kX * kX / kP + 0.1, 0.4 - kX / (3 + kX), -pow(kX, kP)};
  for (const auto& [name, function] : functions()) {
    const Expr f = function.build(std::span(arguments).first(function.arguments)) * kX;
    for (const double x : {0.3, 0.9}) {
      constexpr double kStep = 1e-6;
      EXPECT_NEAR(at(derivative(f, kX), x), (at(f, x + kStep) - at(f, x - kStep)) / (2 * kStep),
                  1e-7)
          << name;
    }
  }
}

TEST(LinearForm, CollectsLikeAtomsAndKeepsTheValue) {
  const Expr e = 2 * (kX + exp(kX)) - (kX * 2 - kP) + exp(kX) / kP;
  const LinearForm form = linear_form(e, &Expr::is_uniform);
  ASSERT_EQ(form.terms.size(), 1);
  EXPECT_EQ(form.terms[0].atom, exp(kX));
  EXPECT_EQ(form.offset, kP);
  EXPECT_DOUBLE_EQ(at(form.sum(), 0.8), at(e, 0.8));
}

}  // namespace
}  // namespace shoal::testing
