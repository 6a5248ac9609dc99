#include <gmock/gmock.h>

#include "host/ensemble/piloted_simulator.hpp"
#include "tests/support/models.hpp"

namespace shoal::testing {
namespace {

using kernels::Action;
using ::testing::ElementsAre;

Experiment plan(const std::string& run, const std::string& impulse = "at = []",
                RunOptions options = {}) {
  return PilotedSimulator(parse_model("variables.x = 0\nequations.dx = 'dt'\nrun = { " + run +
                                      " }\nimpulse = [{ set.x = '0', " + impulse + " }]"),
                          std::move(options))
      .plan();
}

std::vector<double> times_of(const Experiment& experiment, Action action) {
  std::vector<double> times;
  for (const kernels::Segment& segment : experiment.schedule.segments)
    if (segment.action == action) times.push_back(segment.time);
  return times;
}

TEST(Schedule, HasTheStatedDefaults) {
  const Experiment experiment = plan("t_end = 7");
  EXPECT_EQ(experiment.paths, 10'000);
  EXPECT_EQ(experiment.seed, 1);
  EXPECT_EQ(experiment.schedule.steps, 1000);
  EXPECT_EQ(experiment.schedule.saved_times.size(), 101);
}

TEST(Schedule, SavesAtTheStartAtEachIntervalAndAtTheEnd) {
  EXPECT_THAT(plan("t_end = 0.35, save_every = 0.1").schedule.saved_times,
              ElementsAre(0, 0.1, 0.2, 0.3, 0.35));
  EXPECT_THAT(plan("t_start = -1, t_end = 1, save_every = 5").schedule.saved_times,
              ElementsAre(-1, 1));
}

TEST(Schedule, DividesEachIntervalIntoEqualStepsOfAtMostDt) {
  const Schedule schedule = plan("t_end = 1, dt = 0.3, save_every = 1").schedule;
  EXPECT_EQ(schedule.steps, 4);
  EXPECT_EQ(schedule.longest_step, 0.25);
  EXPECT_EQ(plan("t_end = 100, dt = 0.01, save_every = 0.07").schedule.steps, 10'000);
}

TEST(Schedule, TimesThatAlmostAgreeAreOneInstant) {
  const Experiment experiment =
      plan("t_end = 1, dt = 0.5, save_every = 0.5", "at = [0.4999999999999, 0.5000000000001]");
  EXPECT_EQ(experiment.schedule.steps, 2);
  EXPECT_THAT(times_of(experiment, Action::kImpulse), ElementsAre(0.5, 0.5));
}

TEST(Schedule, PeriodicImpulsesKeepTheirPhaseAndStayInsideTheRun) {
  const std::string run = "t_start = 10, t_end = 20, record = 'after'";
  EXPECT_THAT(times_of(plan(run, "every = 5"), Action::kImpulse), ElementsAre(15, 20));
  EXPECT_THAT(times_of(plan(run, "every = 4, from = 1, until = 17"), Action::kImpulse),
              ElementsAre(13, 17));
  EXPECT_THAT(times_of(plan(run, "at = [9, 21, 12]"), Action::kImpulse), ElementsAre(12));
}

TEST(Schedule, ReportingTheEndAloneKeepsTheSteps) {
  const std::string run = "t_end = 1, dt = 0.3, save_every = 0.4";
  const Experiment brief = plan(run, "at = []", {.final_only = true});
  EXPECT_THAT(brief.schedule.saved_times, ElementsAre(1));
  EXPECT_EQ(times_of(brief, Action::kSteps), times_of(plan(run), Action::kSteps));
}

TEST(Schedule, ASeedKeepsAllItsBits) {
  EXPECT_EQ(plan("t_end = 1, seed = 9007199254740993").seed, 9007199254740993U);
}

}  // namespace
}  // namespace shoal::testing
