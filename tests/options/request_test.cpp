#include "host/commands/request.hpp"

#include <gmock/gmock.h>

#include <limits>

#include "host/support/files.hpp"
#include "tests/support/models.hpp"
#include "tests/support/program.hpp"

namespace shoal::testing {
namespace {

using commands::Request;
using options::kTable;
using options::Row;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Pair;

const Row& row(options::Name name) { return name.row(); }

TEST(Options, AreSpelledAsFlagsAndAsKeywords) {
  const auto both = [](const Message& message) {
    return std::pair(message.with_flags(), message.with_keywords());
  };
  EXPECT_THAT(both(option("t_end")), Pair("--t-end", "t_end"));
  EXPECT_THAT(both(option("pilot")), Pair("--no-pilot", "pilot"));
  EXPECT_THAT(both(option("scheme", "euler")), Pair("--scheme euler", R"(scheme="euler")"));
  EXPECT_THAT(both(option("set", "r=2")), Pair("--set r=2", R"(set={"r": 2})"));
  EXPECT_THAT(both(Message("Use {}, not {}.", option("dt", 0.5), "--dt")),
              Pair("Use --dt 0.5, not --dt.", "Use dt=0.5, not --dt."));
}

TEST(Request, TakesNumbersWithoutLosingADigit) {
  constexpr auto kLargest = std::numeric_limits<std::uint64_t>::max();
  Request request(options::kRun);
  request.give_number(row("seed"), kLargest);
  request.give_number(row("dt"), 0.1 + 0.2);
  request.give_text(row("paths"), "2^10");
  EXPECT_EQ(request.get<"seed">(), kLargest);
  EXPECT_EQ(request.get<"dt">(), 0.1 + 0.2);
  EXPECT_EQ(request.get<"paths">(), 1024);
  EXPECT_EQ(request.get<"t_end">(), std::nullopt);
}

TEST(Request, RefusesWhatARowDoesNotAllow) {
  Request request(options::kValidate);
  EXPECT_THAT(refusal([&] { request.give_number(row("threads"), 0.0); }), HasSubstr("--threads"));
  EXPECT_THAT(refusal([&] { request.give_number(row("dt"), INFINITY); }), HasSubstr("not finite"));
  EXPECT_THAT(refusal([&] { request.give_text(row("scheme"), "huen"); }), HasSubstr("'heun'"));
  EXPECT_EQ(refusal([&] { request.give_text(row("tolerance"), "0.1"); }),
            "--tolerance: this is for run, scan and solve\n    0.1\n"
            "  Here --dt and --paths set the accuracy.");
}

TEST(Request, GivesTheSettingsThatCheckpointsStore) {
  Request request(options::kRun);
  request.give_text(row("tolerance"), "1e-2");
  request.give_text(row("rare"), "gone");
  request.give_text(row("linearized"), "");
  request.give_text(row("threads"), "2");
  EXPECT_THAT(request.settings_as_given(),
              ElementsAre(Pair("--linearized", "given"), Pair("--rare", "gone"),
                          Pair("--tolerance", "0.01")));
}

TEST(Options, HelpListsJustThoseThatACommandTakes) {
  for (unsigned bit = 0; bit < options::kCommandNames.size(); ++bit) {
    const auto command = static_cast<options::Command>(1U << bit);
    const std::string name(name_of(command));
    const std::string help = run_shoal({name, "--help"}).out;
    for (const Row& one : kTable) {
      const bool is_listed = help.find("  " + flag_of(one) + ' ') != std::string::npos;
      EXPECT_EQ(is_listed, one.is_for(command)) << name << ' ' << flag_of(one);
    }
  }
}

TEST(Options, OfOtherCommandsAreRefusedByName) {
  const Outcome outcome = run_shoal({"analyze", example_path("harrison"), "--keep", "3"});
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, HasSubstr("--keep: this is for run and scan"));
}

TEST(Options, AreAllInTheManual) {
  const std::string page = read_file(SHOAL_SOURCE_DIR "/docs/commands.md");
  for (const Row& one : kTable) EXPECT_THAT(page, HasSubstr('`' + flag_of(one)));
}

}  // namespace
}  // namespace shoal::testing
