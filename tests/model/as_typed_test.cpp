#include <gmock/gmock.h>

#include <locale>

#include "host/ensemble/piloted_simulator.hpp"
#include "host/reader/parser.hpp"
#include "tests/support/encodings.hpp"
#include "tests/support/models.hpp"
#include "tests/support/program.hpp"

// Model files as people type, paste and save them mean what the clean file means.

namespace shoal::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

const std::string kClean = R"toml(# A comment
title = "Fish"
[parameters]
rate = 0.5
shift = -1e-3
[populations]
stock = 2
[noise]
B1 = { kind = "wiener" }
[equations]
dstock = "(rate*stock - stock^2/pi + shift^3)*dt + 1e-1*(stock >= 1)*stock*dB1"
[[impulse]]
at = [0.5, 1]
set.stock = "min(stock, 10^-1)"
[run]
t_end = 2
dt = 0.1
save_every = 1
paths = 4
)toml";

Result simulated(const std::string& bytes) {
  return simulate(parse_model(bytes),
                  {.keep = 4, .threads = 1, .backend = BackendChoice::kReference});
}

void expect_as_clean(const std::string& bytes) {
  static const auto expected = simulated(kClean).series.front().samples;
  ASSERT_NE(bytes, kClean);
  EXPECT_EQ(simulated(bytes).series.front().samples, expected) << bytes;
}

void expect_as_clean(const std::vector<std::pair<const char*, const char*>>& changes) {
  for (const auto& [plain, typed] : changes) {
    SCOPED_TRACE(typed);
    EXPECT_NO_THROW(expect_as_clean(replaced(kClean, plain, typed)));
  }
}

TEST(AsTyped, MarksLineEndsAndUtf16) {
  const std::string windows = replaced(kClean, "\n", "\r\n");
  for (const std::string& bytes :
       {"\uFEFF" + kClean, windows, replaced(kClean, "\n", "\r"), utf16("\uFEFF" + windows),
        utf16("\uFEFF" + kClean, std::endian::big), utf16(kClean)}) {
    expect_as_clean(bytes);
    EXPECT_EQ(parse_model(bytes).text, kClean);
  }
}

TEST(AsTyped, CodePages) {
  // The second byte of 誠 in GBK is a backslash.
  for (const auto& [bytes, title] : std::vector<std::pair<const char*, const char*>>{
           {"\xB2\xB6\xCA\xB3\xD5\xDF\xD5\x5C", "捕食者誠"},
           {"H\xFClsen, Gr\xF6\xDF"
            "e \x96 20 \xB0"
            "C",
            "Hülsen, Größe – 20 °C"}}) {
    const std::string text = replaced(replaced(kClean, "Fish", bytes), "A comment", bytes);
    expect_as_clean(text);
    EXPECT_EQ(parse_model(text).title, title);
  }
  expect_as_clean({{"stock", "\xD3\xE3"}, {"rate", "\xA6\xC2"}, {"^2", "\xB2"}, {"*", "\xD7"}});
}

TEST(AsTyped, ACommentInACodePageLeavesTheRestOfAUtf8FileAlone) {
  expect_as_clean(replaced(replaced(kClean, "*", "×"), "A comment", "\xB2\xB6\xCA\xB3"));
}

TEST(AsTyped, SignsFromPapers) {
  expect_as_clean({{"-", "−"},
                   {" - ", " – "},
                   {"*", "×"},
                   {"*", "·"},
                   {"*", "⋅"},
                   {"*", "∗"},
                   {"/", "÷"},
                   {"pi", "π"},
                   {"pi", "𝜋"},
                   {"^2", "²"},
                   {"^3", "³"},
                   {"^-1", "⁻¹"},
                   {">=", "≥"},
                   {">=", "⩾"},
                   {"dB1", "dB₁"},
                   {"rate*", "𝑟𝑎𝑡𝑒*"},
                   {" ", "\u00A0"},
                   {" ", "\u2009"},
                   {"*", "\u200B*"}});
}

TEST(AsTyped, SignsFromMatlab) { expect_as_clean({{"*", ".*"}, {"/", "./"}, {"^", ".^"}}); }

TEST(AsTyped, SignsFromAChineseKeyboard) {
  expect_as_clean({{"(", "（"},
                   {")", "）"},
                   {",", "，"},
                   {"=", "＝"},
                   {"+", "＋"},
                   {"-", "－"},
                   {"*", "＊"},
                   {"[", "【"},
                   {"]", "］"},
                   {"{", "｛"},
                   {"#", "＃"},
                   {" ", "\u3000"},
                   {"0.5", "０。５"},
                   {"1e-1", "１ｅ－１"},
                   {"= \"", "= “"},
                   {"\"\n", "”\n"},
                   {"\"wiener\"", "‘wiener’"},
                   {"\"", "＂"}});
}

TEST(AsTyped, GreekAndChineseNamesNeedNoQuotes) {
  expect_as_clean({{"rate", "β"},
                   {"rate", "σ₁"},
                   {"rate", "增长率"},
                   {"stock", "鱼"},
                   {"B1", "噪声"},
                   {"stock", "Größe"}});
  EXPECT_EQ(simulated(replaced(kClean, "stock", "鱼")).series.front().name, "鱼");
}

TEST(AsTyped, ADeclaredNameComesBeforeItsPlainSpelling) {
  const Model model = parse_model(R"(
      parameters = { "π" = 3, x1 = 5, "x₁" = 7, product = "π*x₁" }
      variables.x = 0
      equations.dx = "dt")");
  EXPECT_EQ(resolve_values(model, {}).parameters.back(), 21);
}

TEST(AsTyped, ValidTomlKeepsItsText) {
  for (const auto& [written, title] : std::vector<std::pair<const char*, const char*>>{
           {R"("“a” − （b） # c")", "“a” − （b） # c"},
           {R"("a\"，\\β\u03B2")", R"(a"，\ββ)"},
           {R"('it’s \d')", R"(it’s \d)"},
           {"\"\"\"a\\\n  ”，\"β\"\"\"\"\"", "a”，\"β\"\""},
           {"'''\n[，'β'\\'''", "[，'β'\\"}})
    EXPECT_EQ(parse_model(replaced(kClean, "\"Fish\"", written)).title, title);
}

TEST(AsTyped, ASuperscriptIsOneWholeExponent) {
  const auto value_of = [](const char* text) { return parse_number({.text = text}); };
  EXPECT_EQ(value_of("−2¹⁰"), -1024);
  EXPECT_EQ(value_of("3·2⁻²−1"), -0.25);
  for (const char* unclear : {"2²3", "2².5", "2²e1", "2²^3", "2²⁺¹", "²"})
    EXPECT_THAT(refusal([&] { value_of(unclear); }), Not("(not refused)")) << unclear;
}

TEST(AsTyped, TheLocaleOfACallingProgramDoesNotMatter) {
  struct German : std::numpunct<char> {
   protected:
    char do_decimal_point() const override { return ','; }
    char do_thousands_sep() const override { return '.'; }
    std::string do_grouping() const override { return "\3"; }
  };
  const auto expected = simulated(kClean).series.front().samples;
  const std::locale before = std::locale::global({std::locale::classic(), new German});
  EXPECT_EQ(simulated(kClean).series.front().samples, expected);
  std::locale::global(before);
}

TEST(AsTyped, AnyPathLocaleAndKeyboardOnTheCommandLine) {
  const TemporaryFolder folder;
  const std::filesystem::path home = folder.path() / "my 模型 (1) \xB2\xB6";
  std::filesystem::create_directory(home);
  write_file(home / "a b.toml", replaced(kClean, "rate", "β"));
  const auto series = [&](const std::string& locale, const std::string& setting) {
    return run_shoal({"run", home / "a b.toml", "--json", "--backend", "cpu", "--set", setting,
                      "--out", home / "out 1"},
                     {"LC_ALL=" + locale, "TMPDIR=" + home.string(),
                      "SHOAL_CACHE=" + (home / "cache").string()})
        .json()["series"];
  };
  const nlohmann::json expected = series("C", "β=-0.25");
  EXPECT_EQ(series("de_DE.UTF-8", "β＝−0.25"), expected);
  EXPECT_EQ(series("zh_CN.GBK", "\xA6\xC2=-0.25"), expected);
  EXPECT_THAT(run_shoal({"run", home / "a b.toml", "–paths"}).err, HasSubstr("'--paths'?"));
}

}  // namespace
}  // namespace shoal::testing
