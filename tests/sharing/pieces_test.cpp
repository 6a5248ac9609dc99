#include <gmock/gmock.h>

#include <random>

#include "host/output/json.hpp"
#include "host/sharing/backlog.hpp"
#include "host/sharing/job.hpp"
#include "host/sharing/ledger.hpp"
#include "host/support/digest.hpp"
#include "tests/support/models.hpp"

namespace shoal::testing {
namespace {

using namespace sharing;

TEST(Bytes, AreThoseOfTheFormat) {
  EXPECT_EQ(encode(300U, std::string("ab"), std::vector{-2.0}),
            std::string("\xAC\x02\x02"
                        "ab\x01\0\0\0\0\0\0\0\xC0",
                        14));
  EXPECT_EQ(decode<std::uint64_t>(encode(UINT64_MAX)), UINT64_MAX);
  // xxHash's own value for no input.
  EXPECT_EQ(digest(""), "99aa06d3014798d86001c324468d497f");
}

TEST(Bytes, ThatAreCutShortOrTooManyAreRefused) {
  const std::string whole =
      encode(Job{Task::kSplit, {3, 1000}, {{{{"r", 2}}, 0.1, 5000, true, {}, false, "edges"}}});
  EXPECT_EQ(encode(decode<Job>(whole)), whole);
  for (std::size_t size = 0; size < whole.size(); ++size)
    EXPECT_THROW(decode<Job>(whole.substr(0, size)), Malformed);
  EXPECT_THROW(decode<Job>(whole + 'x'), Malformed);
  EXPECT_THROW(decode<std::vector<double>>(encode(UINT64_MAX)), Malformed);
}

/// Workers of random appetites work off a backlog, and finish in a random order. A few jobs after
/// the start they all stop, and their jobs are lost.
void work_for_a_while(PilotedSimulator& simulator, const Experiment& experiment, Ledger& ledger,
                      std::mt19937& random) {
  constexpr std::size_t kWorkers = 4;
  Backlog backlog({{ledger.missing(), ledger.calibration()}}, kWorkers);
  std::array<std::optional<std::pair<Backlog::Assignment, Job>>, kWorkers> workers;
  for (int turn = 0; turn < 12; ++turn) {
    const std::size_t worker = random() % kWorkers;
    if (const auto busy = std::exchange(workers[worker], {})) {
      ledger.enter(busy->first.units, perform(simulator, busy->second).answers.front());
      backlog.finish(busy->first);
    } else if (const auto taken =
                   backlog.take(worker, {1 + random() % 7, static_cast<double>(random() % 9)})) {
      workers[worker] = {
          *taken,
          {Task::kTally,
           taken->units,
           {{{}, experiment.timeline.dt, experiment.paths, false, {}, false, ledger.edges()}}}};
    }
  }
}

TEST(Pieces, OfAnySizeAndOrderGiveTheBitsOfTheWhole) {
  const Model model = parse_model(R"toml(
    variables = { z = 0 }
    noise = { B = { kind = "wiener" } }
    equations = { dz = "dB" }
    observe = { grown = "exp(z)" }
    extinction = { low = "z < -1" }
    run = { t_end = 1, dt = 1, save_every = 1 })toml");
  std::mt19937 random(1);
  for (const std::uint64_t paths : {700, 4096, 5121, 16384, 23 * 1024, 37 * 1024 + 5}) {
    PilotedSimulator simulator(
        model, {.paths = paths, .batch_chunks = 8, .backend = BackendChoice::kReference});
    const Experiment experiment = simulator.plan();
    const auto bits = [&](Tally tally) {
      Json document;
      add_estimates(
          make_result(model, simulator.system(), experiment, std::move(tally), Precision::kDouble),
          document);
      return to_text(document);
    };
    const std::string expected =
        bits(std::move(simulator.local().tally({&experiment, 1}, {}).front()));
    for (int pattern = 0; pattern < 5; ++pattern) {
      const TallyLedger empty(experiment, simulator.system().save_rows(), true);
      TallyLedger ledger = empty;
      while (!ledger.missing().empty()) {
        work_for_a_while(simulator, experiment, ledger, random);
        const std::string record = std::exchange(ledger, empty).record();
        ASSERT_TRUE(ledger.restore(record));
      }
      EXPECT_TRUE(bits(std::move(ledger).tally()) == expected) << paths;
    }
  }
}

TEST(Backlog, JoinsSmallEnsemblesAndHoldsBackWhatNeedsACalibration) {
  Backlog small(std::vector(10, Backlog::Entry{{{0, 2}}, 2}), 1);
  EXPECT_THAT(small.take(0, {.batch = 8})->entries, ::testing::ElementsAre(0, 1, 2, 3));

  Backlog large({{{{0, 1000}}, 4}}, 2);
  const Backlog::Assignment calibration = *large.take(0, {});
  EXPECT_TRUE(calibration.units == (Range{0, 4}));
  EXPECT_FALSE(large.take(1, {}));
  large.finish(calibration);
  // However fast a worker is, it leaves work for the other.
  EXPECT_LE(large.take(1, {.cost = 5000})->units.size(), 996 / 2);
}

TEST(Backlog, GivesLessOfWhatCostsMore) {
  Backlog backlog({{{{0, 50}}, 0, 1}, {{{0, 50}}, 0, 10}}, 1);
  const Backlog::Assignment cheap = *backlog.take(0, {.cost = 100});
  EXPECT_THAT(cheap.entries, ::testing::ElementsAre(0));
  EXPECT_EQ(cheap.units.size(), 50);
  EXPECT_EQ(backlog.take(0, {.cost = 100})->units.size(), 10);
}

}  // namespace
}  // namespace shoal::testing
