#include <numeric>
#include <random>

#include "host/support/digest.hpp"
#include "tests/sharing/fixture.hpp"

namespace shoal::testing {
namespace {

namespace fs = std::filesystem;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

class Checkpoint : public Sharing {
 protected:
  void expect_refused(const Words& words, const std::string& message) const {
    const std::string before = read_file(checkpoint());
    const Outcome outcome = run_shoal(words + saving() + Words{"--out", at("out")});
    expect_error(outcome, 2, message);
    EXPECT_THAT(outcome.err, HasSubstr(checkpoint()));
    EXPECT_THAT(outcome.out, IsEmpty());
    EXPECT_FALSE(fs::exists(at("out")));
    EXPECT_TRUE(read_file(checkpoint()) == before);
  }

  /// Kills the command again and again, always after it has saved something, and at a random
  /// moment.
  void expect_to_survive_kills(const Words& words, int kills) const {
    const Outcome whole = run_shoal(words);
    const nlohmann::json timing = whole.json()["timing"];
    const double seconds = timing["simulate_s"];
    std::mt19937 random(1);
    std::uniform_real_distribution<double> delay(0, seconds / kills / 4);
    for (int i = 0; i < kills; ++i) {
      Background process(words + saving() + Words{"--checkpoint-every", "1e-4", "--threads", "1"});
      await_saves(1);
      std::this_thread::sleep_for(std::chrono::duration<double>(delay(random)));
      process.signal(SIGKILL);
      ASSERT_EQ(process.wait().status, 128 + SIGKILL);
    }
    const Outcome resumed = run_shoal(words + saving() + Words{"--threads", "3"});
    expect_bits(resumed, bits_of(whole));
    EXPECT_GT(resumed_paths(resumed), 0);
    // The model and the checkpoint: no draft and no lock is left.
    EXPECT_EQ(std::distance(fs::directory_iterator(at("")), {}), 2);
  }
};

TEST_F(Checkpoint, ChangesNoBitAndSparesAllTheWorkOfARepetition) {
  for (const Words& words :
       {run(), run({"--paths", "1"}), run({"--paths", "4096", "--keep", "3"}),
        run({"--backend", "reference", "--paths", "4097"}),
        run({"--rare", "scarce", "--paths", "500"}), command("run"),
        command("run", {"--tolerance", "0.01"}), scan(), scan({"--paths", "100", "--keep", "2"}),
        scan({"--rare", "scarce", "--paths", "100"}),
        command("scan", {"--vary", "r=1,2,1", "--paths", "50"})}) {
    SCOPED_TRACE(::testing::PrintToString(words));
    const std::string expected = bits_of(run_shoal(words));
    fs::remove(checkpoint());
    expect_bits(run_shoal(words + saving()), expected);
    const Outcome again = run_shoal(words + saving());
    expect_bits(again, expected);
    EXPECT_EQ(again.json()["timing"]["jobs"], nlohmann::json::array({0}));
  }
}

TEST_F(Checkpoint, MorePathsExtendARunAndRedoOnlyItsLastChunk) {
  for (const auto& [paths, reused] :
       std::vector<std::pair<std::string, std::uint64_t>>{{"3000", 0},
                                                          {"4096", 0},
                                                          {"4097", 0},
                                                          {"5000", 4096},
                                                          {"8192", 4096},
                                                          {"23555", 7168},
                                                          {"70001", 23552}}) {
    const Words words = run({"--paths", paths});
    const Outcome extended = run_shoal(words + saving());
    expect_bits(extended, bits_of(run_shoal(words)));
    EXPECT_EQ(resumed_paths(extended), reused) << paths;
  }
}

TEST_F(Checkpoint, MorePathsExtendEveryPointOfAScan) {
  run_shoal(scan() + saving());
  const Outcome extended = run_shoal(scan({"--paths", "20000"}) + saving());
  expect_bits(extended, bits_of(run_shoal(scan({"--paths", "20000"}))));
  EXPECT_EQ(resumed_paths(extended), 7 * 8192);
}

TEST_F(Checkpoint, AllowsOtherCommentsSpacingSamplesAndPathsInTheFile) {
  run_shoal(run() + saving());
  std::string edited = std::string("# A note\r\n\n") + kModel + "  # and another";
  edited.replace(edited.find("paths = 9000"), 12, "paths=12_000");
  write_file(model(), edited);
  const Words words = run({"--keep", "5", "--seed", "1", "--set", "r=1"});
  const Outcome extended = run_shoal(words + saving());
  expect_bits(extended, bits_of(run_shoal(words)));
  EXPECT_EQ(resumed_paths(extended), 8192);
}

TEST_F(Checkpoint, OtherSettingsAreRefusedByName) {
  run_shoal(run() + saving());
  expect_refused(run({"--seed", "2"}), "--seed is 1, not 2");
  expect_refused(run({"--dt", "0.05"}), "--dt is 0.1, not 0.05");
  expect_refused(command("run"), "--dt is 0.1, not left to the pilot");
  expect_refused(run({"--t-end", "3"}), "--t-end");
  expect_refused(run({"--save-every", "2"}), "--save-every");
  expect_refused(run({"--scheme", "euler"}), "--scheme is heun");
  expect_refused(run({"--precision", "double"}), "--precision is single");
  expect_refused(run({"--set", "sigma=0.5"}), "parameter sigma is 0.4, not 0.5");
  expect_refused(run({"--set", "x=2"}), "initial x");
  expect_refused(run({"--rare", "scarce"}), "--rare is absent");
  expect_refused(run({"--linearized"}), "--linearized is absent");
  expect_refused(run({"--paths", "8999"}), "reached 9000 paths");
  expect_refused(scan(), "command is run, not scan");
  std::string other = kModel;
  write_file(model(), other.replace(other.find("1 - x"), 1, "2"));
  expect_refused(run(), "another model");
}

TEST_F(Checkpoint, AnotherGridOrOtherDataAreRefused) {
  write_file(model(),
             std::string(kModel) + "\ndata.rain = { file = 'rain.csv', time = 't', value = 'mm' }");
  write_file(at("rain.csv"), "t,mm\n0,1\n2,1\n");
  const Words words =
      command("scan", {"--dt", "1", "--backend", "reference", "--paths", "10", "--vary"});
  ASSERT_EQ(run_shoal(words + Words{"r=1:2:9"} + saving()).status, 0);
  expect_refused(words + Words{"r=1:2:9:log"}, "--vary r is 9 values from 1 to 2");
  write_file(at("rain.csv"), "t,mm\n0,1\n2,3\n");
  expect_refused(words + Words{"r=1:2:9"}, "other data");
}

TEST_F(Checkpoint, ADamagedOneIsRefusedAndLeftAlone) {
  run_shoal(run() + saving());
  const std::string whole = read_file(checkpoint());
  for (const std::size_t size :
       {std::size_t{0}, std::size_t{9}, std::size_t{40}, whole.size() / 2, whole.size() - 1}) {
    write_file(checkpoint(), whole.substr(0, size));
    expect_refused(run(), "damaged or cut short");
  }
  for (std::size_t place = 17; place < whole.size(); place += whole.size() / 10) {
    std::string flipped = whole;
    flipped[place] ^= 1;
    write_file(checkpoint(), flipped);
    expect_refused(run(), "damaged");
  }
  write_file(checkpoint(), kModel);
  expect_refused(run(), "is no checkpoint");
  const std::string later = "Shoal checkpoint 3\nof whatever kind";
  write_file(checkpoint(), later + digest(later));
  expect_refused(run(), "format 3, of a later version");
}

TEST_F(Checkpoint, MistakesAreRefusedBeforeAnyWork) {
  expect_error(run_shoal(run({"--checkpoint", at("")})), 2, "names no file");
  fs::create_directory(at("folder"));
  expect_error(run_shoal(run({"--checkpoint", at("folder")})), 2, "is no checkpoint");
  expect_error(run_shoal(run({"--checkpoint", at("model.toml/inside")})), 1, "cannot write");
  expect_error(run_shoal(run({"--checkpoint-every", "5"})), 2, "Add --checkpoint");
  expect_error(run_shoal(run(saving() + Words{"--checkpoint-every", "0"})), 2,
               "--checkpoint-every");
  expect_error(run_shoal(command("validate", saving())), 2, "for run and scan");
  expect_error(run_shoal(scan({"--paths", "0", "--analyze"}) + saving()), 2, "nothing to save");
  for (const char* name : {"out", "out/result.json"})
    expect_error(run_shoal(run({"--checkpoint", at(name), "--out", at("out/")})), 2,
                 "--out may write");
  EXPECT_FALSE(fs::exists(at("out")));
  EXPECT_FALSE(fs::exists(checkpoint()));
}

TEST_F(Checkpoint, ASecondRunCannotUseItMeanwhile) {
  const Words endless = run({"--paths", "1e12"}) + saving_often();
  const Background first(endless);
  await_saves(1);
  expect_error(run_shoal(endless), 2, "another run is using");
}

TEST_F(Checkpoint, ARunThatProvesTooLongCanBeCutDownToWhatItHasReached) {
  Background endless(run({"--paths", "1e12", "--no-pilot"}) + saving_often());
  await_saves(3);
  endless.signal(SIGTERM);
  endless.wait();
  const std::string refusal = run_shoal(run({"--paths", "1"}) + saving()).err;
  const std::uint64_t reached = std::stoull(refusal.substr(refusal.find("reached ") + 8));
  const Words words = run({"--paths", std::to_string(reached)});
  const Outcome resumed = run_shoal(words + saving());
  expect_bits(resumed, bits_of(run_shoal(words)));
  EXPECT_EQ(resumed_paths(resumed), reached - 1);
}

TEST_F(Checkpoint, SignalsSaveWhatNoIntervalHas) {
  const Words endless =
      run({"--paths", "1e12", "--no-pilot", "--checkpoint-every", "1e6"}) + saving();
  run_shoal(run({"--no-pilot"}));
  std::string before;
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    Background process(endless, {"--default-signal=HUP"});
    wait_until([&] { return fs::exists(at(".work.checkpoint.lock")) && fs::exists(checkpoint()); });
    before = read_file(checkpoint());
    std::this_thread::sleep_for(std::chrono::seconds(1));
    process.signal(signal);
    expect_error(process.wait(), 130, "interrupted");
    EXPECT_TRUE(read_file(checkpoint()) != before);
    EXPECT_FALSE(fs::exists(at(".work.checkpoint.lock")));
  }
}

TEST_F(Checkpoint, ARunSurvivesTwentyKills) {
  expect_to_survive_kills(run({"--paths", "1000003", "--dt", "0.005"}), 20);
}

TEST_F(Checkpoint, AScanSurvivesKills) {
  expect_to_survive_kills(scan({"--paths", "1e5", "--dt", "0.01", "--no-pilot"}), 5);
}

TEST_F(Checkpoint, ARareRunSurvivesKills) {
  expect_to_survive_kills(
      run({"--rare", "scarce", "--paths", "8000", "--dt", "0.01", "--no-pilot"}), 5);
}

TEST_F(Checkpoint, AFailedSaveKeepsTheEarlierOneAndTheResult) {
  const Words small = run({"--backend", "reference", "--paths", "10"}) + saving();
  const Words large = small + Words{"--paths", "5000"};
  run_shoal(small);
  const std::string before = read_file(checkpoint());
  // The limit leaves room for the result, but not for the edges of an ensemble's sketches.
  const Outcome outcome = run_shoal(large, {"prlimit", "--fsize=9000"});
  expect_error(outcome, 1, "cannot write");
  EXPECT_EQ(outcome.json()["run"]["paths"], 5000);
  EXPECT_TRUE(read_file(checkpoint()) == before);
  EXPECT_FALSE(fs::exists(at(".work.checkpoint.draft")));
  EXPECT_EQ(run_shoal(large).status, 0);
}

TEST_F(Checkpoint, AFullDiskKeepsTheEarlierOneAndTheResult) {
  const Words own_mounts{"unshare", "--map-root-user", "--mount"};
  fs::create_directory(at("disk"));
  if (run_process(own_mounts + Words{"mount", "-t", "tmpfs", "none", at("disk")}).status != 0)
    GTEST_SKIP() << "this user cannot mount a small disk";
  run_shoal(run() + saving());
  const std::string before = read_file(checkpoint());
  const char* const on_a_full_disk = R"(cd "$0" && mount -t tmpfs -o size=256k none disk &&
    cp work.checkpoint disk && { cat /dev/zero >disk/filler 2>/dev/null; "$@"; status=$?; } &&
    cp disk/work.checkpoint afterwards && exit $status)";
  const Words more = run({"--paths", "30000"});
  const Outcome outcome = run_shoal(more + Words{"--checkpoint", at("disk/work.checkpoint")},
                                    own_mounts + Words{"sh", "-c", on_a_full_disk, at("")});
  expect_error(outcome, 1, "No space left");
  expect_bits({0, outcome.out}, bits_of(run_shoal(more)));
  EXPECT_TRUE(read_file(at("afterwards")) == before);
}

TEST_F(Checkpoint, WorkOfAnotherBackendIsUsedWithAWarning) {
  run_shoal(run({"--backend", "reference"}) + saving());
  const Outcome mixed = run_shoal(run({"--paths", "20000"}) + saving());
  expect_error(mixed, 0, "mixes the work of");
  EXPECT_THAT(mixed.json()["warnings"].dump(), HasSubstr("reference in double precision"));
  EXPECT_EQ(resumed_paths(mixed), 8192);
}

// The file stands for those that users have stored, and must never be made again. Beside it are
// the estimates that release bfbc5b9 made of it.
TEST_F(Checkpoint, FormatOneOpensWhole) {
  fs::copy(SHOAL_SOURCE_DIR "/tests/sharing/format1.checkpoint", checkpoint());
  const Words words =
      run({"--backend", "reference", "--rare", "scarce", "--paths", "7700", "--dt", "0.5"});
  const Outcome resumed = run_shoal(words + saving());
  EXPECT_EQ(resumed.json()["timing"]["jobs"], nlohmann::json::array({0}));
  EXPECT_THAT(resumed.json()["warnings"], IsEmpty());
  const nlohmann::json found = resumed.json().flatten();
  const nlohmann::json released =
      nlohmann::json::parse(read_file(SHOAL_SOURCE_DIR "/tests/sharing/format1.json")).flatten();
  for (const auto& item : released.items()) {
    if (!item.value().is_number()) continue;
    const double expected = item.value();
    EXPECT_NEAR(found.at(item.key()), expected, 1e-9 * std::max(1.0, std::abs(expected)))
        << item.key();
  }
}

// Release bfbc5b9 made this file. Its pilot kept steps of 0.05 at the first point, where they are
// unstable, and shortened them at the second.
TEST_F(Checkpoint, FormatOneKeepsTheStepThatItChoseAndWarns) {
  fs::copy(SHOAL_SOURCE_DIR "/tests/sharing/format1-chosen.checkpoint", checkpoint());
  write_file(model(), R"toml(
    parameters = { r = 700 }
    populations = { N = 500 }
    noise = { B = { kind = "wiener" } }
    equations = { dN = "r*N*(1 - N/1000)*dt + 0.1*N*dB" }
    run = { t_end = 50, save_every = 50 })toml");
  // The second run adds paths and writes format 2, from which the third must go on in the same way.
  for (const auto& [paths, resumed] : {std::pair{"6000", 6000}, {"8000", 5120}, {"8000", 8000}}) {
    const Outcome outcome =
        run_shoal(command("scan", {"--vary", "r=700,30", "--paths", paths}) + saving());
    expect_error(outcome, 0, "goes on with its own heun steps of 0.05");
    EXPECT_THAT(outcome.err, HasSubstr("find its steps unstable for 'N'"));
    const nlohmann::json points = outcome.json()["points"];
    EXPECT_EQ(points[0]["run"]["dt"], 0.05);
    EXPECT_EQ(points[0]["run"]["scheme"], "heun");
    EXPECT_EQ(points[1]["run"]["dt"], 0.005);
    EXPECT_EQ(resumed_paths(outcome), 2 * resumed);
  }
}

TEST_F(Checkpoint, HoldsTheEvidenceOfUnstableStepsAndAChosenScheme) {
  for (const Words& flags : {Words{"--set", "r=100", "--dt", "0.1"},
                             Words{"--set", "r=1e6", "--set", "sigma=0", "--set", "x=0.5"}}) {
    fs::remove(checkpoint());
    const Outcome whole = run_shoal(command("run", flags));
    EXPECT_TRUE(whole.json()["unstable_paths"] == 9000 ||
                whole.json()["run"]["scheme"] == "implicit");
    expect_bits(run_shoal(command("run", flags) + saving()), bits_of(whole));
    const Outcome resumed = run_shoal(command("run", flags) + saving());
    expect_bits(resumed, bits_of(whole));
    EXPECT_EQ(resumed.json()["timing"]["jobs"], nlohmann::json::array({0}));
  }
}

using LongCheckpoint = Checkpoint;

TEST_F(LongCheckpoint, CountsMoreThanTwoToThe32Paths) {
  write_file(model(), R"(
    variables = { z = 0 }
    noise = { B = { kind = "wiener" } }
    equations = { dz = "dB" }
    extinction = { always = "t >= 0" }
    run = { t_end = 1, dt = 1, save_every = 1 })");
  constexpr std::uint64_t kPaths = (std::uint64_t{1} << 32) + 100'003;
  const Words words = command("scan", {"--vary", "z=0", "--times", "end", "--no-pilot"}) + saving();
  const auto point_of = [&](std::uint64_t paths) {
    return run_shoal(words + Words{"--paths", std::to_string(paths)}).json()["points"][0];
  };
  const nlohmann::json first = point_of(100'003);
  const nlohmann::json before = point_of(std::uint64_t{1} << 32);
  const nlohmann::json all = point_of(kPaths);

  EXPECT_EQ(all["extinction"]["always"]["probability"][0], 1);
  const std::vector<std::uint64_t> counts = all["histogram"]["z"]["counts"];
  EXPECT_EQ(std::reduce(counts.begin(), counts.end()), kPaths);
  const nlohmann::json& z = all["series"]["z"];
  const double error = 1 / std::sqrt(static_cast<double>(kPaths));
  EXPECT_NEAR(z["mean"][0], 0, 4 * error);
  EXPECT_NEAR(z["variance"][0], 1, 4 * std::sqrt(2) * error);
  EXPECT_NEAR(z["mean_se"][0], error, 1e-3 * error);
  // If a counter had wrapped, the paths after 2^32 would be the first ones again.
  const auto sum = [](const nlohmann::json& point) {
    return point["series"]["z"]["mean"][0].get<double>() * point["run"]["paths"].get<double>();
  };
  EXPECT_GT(std::abs(sum(all) - sum(before) - sum(first)), 1e-2);
}

}  // namespace
}  // namespace shoal::testing
