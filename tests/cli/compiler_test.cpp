#include "host/backends/cpu/compiler.hpp"

#include <gmock/gmock.h>

#include <filesystem>

#include "tests/support/program.hpp"

// How the cpu backend finds its compiler, and what it keeps in its cache.

namespace shoal::testing {
namespace {

namespace fs = std::filesystem;
using ::testing::HasSubstr;

class Compiling : public ::testing::Test {
 protected:
  Compiling() {
    write_file(model(), R"toml(
      parameters."rate" = 1
      variables.secret_name = 0
      noise.B.kind = "wiener"
      equations.dsecret_name = "rate*dt + dB"
      run = { t_end = 1, dt = 0.001, paths = 100 })toml");
    // A compiler that keeps a tally of its work.
    write_file(compiler(),
               "#!/bin/sh\n[ \"$1\" = --version ] || printf x >>\"$0.calls\"\nexec c++ \"$@\"\n");
    fs::permissions(compiler(), fs::perms::owner_all);
  }

  Outcome run(std::vector<std::string> flags = {}, std::vector<std::string> settings = {}) const {
    flags.insert(flags.begin(), {"run", model(), "--json", "--backend", "cpu"});
    settings.insert(settings.begin(),
                    {"SHOAL_CACHE=" + cache().string(), "SHOAL_CXX=" + compiler().string(),
                     "CUDA_VISIBLE_DEVICES="});
    return run_shoal(flags, settings);
  }

  std::size_t compilations() const { return fs::file_size(compiler().string() + ".calls"); }
  fs::path model() const { return folder_.path() / "model.toml"; }
  fs::path compiler() const { return folder_.path() / "compiler"; }
  fs::path cache() const { return folder_.path() / "cache"; }

 private:
  TemporaryFolder folder_;
};

TEST_F(Compiling, HappensOnceUnlessTheEntryIsDamagedOrOpenToOthers) {
  const nlohmann::json first = run().json();
  EXPECT_EQ(run({"--set", "rate=2", "--dt", "0.1", "--seed", "5"}).status, 0);
  EXPECT_EQ(compilations(), 1);

  const fs::path entry = fs::directory_iterator(cache() / "models")->path();
  EXPECT_EQ(fs::status(entry).permissions(), fs::perms::owner_read | fs::perms::owner_write);
  std::string content = read_file(entry);
  EXPECT_THAT(content, ::testing::Not(HasSubstr("secret_name")));
  content[content.size() / 2] ^= 1;
  write_file(entry, content);
  EXPECT_EQ(run().json()["series"], first["series"]);
  EXPECT_EQ(compilations(), 2);

  fs::permissions(entry, fs::perms::others_write, fs::perm_options::add);
  EXPECT_EQ(run().status, 0);
  EXPECT_EQ(compilations(), 3);
}

TEST_F(Compiling, ACacheThatCannotBeWrittenIsNoError) {
  EXPECT_EQ(run({}, {"SHOAL_CACHE=/dev/null/cache"}).status, 0);
}

TEST_F(Compiling, EachInstructionSetHasItsOwnEntryAndTheSamePaths) {
  const double expected =
      run({"--backend", "reference"}).json()["series"]["secret_name"]["mean"].back();
  for (const InstructionSet& set : supported_instruction_sets()) {
    const nlohmann::json result = run({}, {"SHOAL_VECTORS=" + set.name}).json();
    EXPECT_EQ(result["run"]["hardware"], set.name);
    EXPECT_NEAR(result["series"]["secret_name"]["mean"].back(), expected, 1e-6);
  }
  EXPECT_EQ(compilations(), supported_instruction_sets().size());
}

TEST_F(Compiling, WithoutACompilerAutoFallsBackToTheReferenceAndCpuFails) {
  const nlohmann::json result = run({"--backend", "auto"}, {"SHOAL_CXX=/absent"}).json();
  EXPECT_EQ(result["run"]["backend"], "reference");
  EXPECT_THAT(result["warnings"][0], HasSubstr("no C++ compiler"));

  const Outcome outcome = run({}, {"SHOAL_CXX=/absent"});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, HasSubstr("Install g++"));
}

TEST_F(Compiling, ABadModelIsRefusedFirst) {
  EXPECT_EQ(run({"--dt", "0"}).status, 2);
  EXPECT_FALSE(fs::exists(compiler().string() + ".calls"));
}

}  // namespace
}  // namespace shoal::testing
