#pragma once

#include <gmock/gmock.h>

#include "tests/support/background.hpp"

namespace shoal::testing {

using Words = std::vector<std::string>;

inline Words operator+(Words first, const Words& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// A small model with a rare extinction, and a place for its checkpoint.
class Sharing : public ::testing::Test {
 protected:
  static constexpr const char* kModel = R"toml(
    parameters = { r = 1, sigma = 0.4 }
    populations = { x = 1 }
    noise = { B = { kind = "wiener" } }
    equations = { dx = "r*x*(1 - x)*dt + sigma*x*dB" }
    observe = { low = "lowest(x)" }
    extinction = { scarce = "x < 0.4" }
    run = { t_end = 2, save_every = 1, paths = 9000 })toml";

  Sharing() { write_file(model(), kModel); }

  std::string at(const char* name) const { return folder_.path() / name; }
  std::string model() const { return at("model.toml"); }
  std::string checkpoint() const { return at("work.checkpoint"); }

  /// Later flags override these.
  Words command(const char* name, const Words& flags = {}) const {
    return Words{name, model(), "--json", "--backend", "cpu"} + flags;
  }
  Words run(const Words& flags = {}) const { return command("run", Words{"--dt", "0.1"} + flags); }
  Words scan(const Words& flags = {}) const {
    return command("scan",
                   Words{"--dt", "0.1", "--vary", "sigma=0.2:0.6:7", "--vary", "x=-1,1"} + flags);
  }
  Words solve(const Words& flags = {}) const {
    return command(
        "solve",
        Words{"--dt", "0.1", "--for", "sigma=0.2:1", "--where", "extinction.scarce = 0.2"} + flags);
  }
  Words saving() const { return {"--checkpoint", checkpoint()}; }
  Words saving_often() const { return saving() + Words{"--checkpoint-every", "0.01"}; }

  /// The shortest text of a double keeps all its bits.
  static std::string bits_of(const Outcome& outcome) {
    if (outcome.status != 0) throw std::runtime_error(outcome.err);
    nlohmann::json document = outcome.json();
    document.erase("timing");
    return document.dump();
  }

  static void expect_bits(const Outcome& outcome, const std::string& expected) {
    EXPECT_TRUE(bits_of(outcome) == expected) << outcome.err;
  }

  static void expect_error(const Outcome& outcome, int status, const std::string& message) {
    EXPECT_EQ(outcome.status, status) << outcome.err;
    EXPECT_THAT(outcome.err, ::testing::HasSubstr(message));
  }

  static std::uint64_t resumed_paths(const Outcome& outcome) {
    return outcome.json()["timing"]["resumed_paths"];
  }

  /// Returns when the checkpoint has been saved that many more times, with changes.
  void await_saves(int count) const {
    const auto content = [&] {
      return std::filesystem::exists(checkpoint()) ? read_file(checkpoint()) : "";
    };
    for (int i = 0; i < count; ++i)
      wait_until([&, before = content()] { return content() != before; });
  }

 private:
  TemporaryFolder folder_;
};

}  // namespace shoal::testing
