#include <fmt/format.h>

#include "host/codegen/program.hpp"
#include "tests/support/backend_suite.hpp"

// Large models are compiled as loops over tables. The reference interprets their expressions.

namespace shoal::testing {
namespace {

SHOAL_ON_PLATFORMS(LargeModels, compiled_platforms());

/// The terms for each j below `count`, added up.
template <class Term>
std::string sum_over(int count, const Term& term) {
  std::string sum = "0";
  for (int j = 0; j < count; ++j) sum += term(j);
  return sum;
}

/// Species that compete through a full matrix, and patches with sums of several other shapes: with
/// gaps, with seasons, with products of states, and with draws in an impulse.
std::string large_community(int size) {
  std::string states;
  std::string noises;
  std::string equations;
  std::string impulse;
  std::string conditions;
  for (int i = 0; i < size; ++i) {
    const auto weight = [&](int j) { return (1 + (7 * i + 3 * j + i * j) % 23) / (20.0 * size); };
    states += fmt::format("x{0} = {1}\ny{0} = 2\nn{0} = 30\n", i, 0.5 + i % 3);
    noises += fmt::format("B{}.kind = 'wiener'\n", i);
    equations += fmt::format(
        "dx{0} = 'x{0}*(r + {1})*dt + 0.3*x{0}*dB{0}'\ndy{0} = '({2} - y{0})*dt + "
        "0.1*y{0}*dB{0}'\n",
        i, sum_over(size, [&](int j) { return fmt::format(" - {}*x{}", weight(j), j); }),
        sum_over(size, [&](int j) {
          if (j == i) return fmt::format(" + {}*cos(t)*x{}", weight(j), j);
          return j % 4 == 0 ? fmt::format(" + {}*x{}*y{}/(1 + y{})", weight(j), j, i, j)
                            : fmt::format(" + {}*r*y{}", weight(j), j);
        }));
    impulse +=
        fmt::format("set.n{0} = 'binomial(n{0}, 0.5) + poisson(({1})/2) + (x{0} > 1)'\n", i,
                    sum_over(size, [&](int j) { return fmt::format(" + {}*n{}", weight(j), j); }));
    conditions += fmt::format("low{0} = 'x{0} < {1}'\n", i, 0.4 + 0.01 * i);
  }
  return fmt::format(
      "parameters.r = 1\nrun = {{ t_end = 1, dt = 0.1, save_every = 1 }}\n[populations]\n{}"
      "[noise]\n{}[equations]\n{}[extinction]\n{}[[impulse]]\nevery = 0.4\n{}",
      states, noises, equations, conditions, impulse);
}

TEST_P(LargeModels, FollowTheReferencePathByPath) {
  // So many states also make a GPU keep them in memory.
  const Model model = parse_model(large_community(25));
  const Result found = run_exactly(model, {.paths = 24, .keep = 24});
  const Result expected =
      simulate(model, {.paths = 24, .keep = 24, .backend = BackendChoice::kReference});
  for (std::size_t i = 0; i < expected.series.size(); ++i)
    EXPECT_THAT(found.series[i].samples_at(1),
                ::testing::Pointwise(::testing::DoubleNear(10 * rounding()),
                                     expected.series[i].samples_at(1)))
        << expected.series[i].name;
  for (std::size_t c = 0; c < expected.extinction.size(); ++c)
    EXPECT_EQ(found.extinction[c].count, expected.extinction[c].count);
}

TEST(LargePrograms, HaveNoMoreLinesForMoreStates) {
  const auto lines = [](int size) {
    const System system = make_system(parse_model(large_community(size)), Scheme::kEuler);
    return std::ranges::count(generate_program(system, Precision::kSingle).header, '\n');
  };
  // Written out, nine times as many terms would take nine times the lines.
  EXPECT_LT(lines(96), 1.5 * static_cast<double>(lines(32)));
}

}  // namespace
}  // namespace shoal::testing
