#include "host/reader/data/data_file.hpp"

#include <gmock/gmock.h>

#include "host/support/files.hpp"
#include "tests/support/encodings.hpp"
#include "tests/support/models.hpp"

namespace shoal::testing {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

std::vector<Place> named(const std::vector<std::string>& names) {
  std::vector<Place> columns;
  columns.reserve(names.size());
  for (const std::string& name : names) columns.push_back({"model", 7, "data.rain", name});
  return columns;
}

std::vector<DataColumn> columns_of(const std::string& bytes,
                                   const std::vector<std::string>& names = {"year", "mm"}) {
  return parse_columns(bytes, "rain.csv", named(names));
}

std::string refusal_of(const std::string& bytes) {
  return refusal([&] { columns_of(bytes); });
}

TEST(DataFile, ReadsTheSameNumbersHoweverTheyWereSaved) {
  const std::string clean = "year,mm\n1990,-2.5\n1991,1234.5\n";
  for (const std::string& bytes : std::vector<std::string>{
           clean,
           "\uFEFF" + clean,
           replaced(clean, "\n", "\r\n"),
           replaced(clean, "\n", "\r"),
           utf16("\uFEFF" + replaced(clean, ",", "\t")),
           utf16("\uFEFF" + clean, std::endian::big),
           utf16(clean),
           "year;mm\n1990;-2,5\n1991;1234,5",
           "year;mm\n1990;-2,5\n1991;1.234,5",
           "year;mm\n1990;-2.5\n1991;1’234.5",
           "year\tmm\n1990\t−2,5\n1991\t1\u202F234,5",
           "sep=;\nyear;mm\n1990;-2,5E+00\n1991;+1,2345e3\n",
           "\"year\",\"mm\"\n\"1990\",\"-2.5\"\n1991, \"1,234.5\" \n",
           "Rain by year, in mm\n\"Kew\" station,,\n\n" + clean,
           "year,mm,,\n,,,\n1990,-2.5,,dry\n\n  \n# checked\n1991,1234.5,,\n,,,\n",
           " Year , M M\n1990 , -2.5\n1991 , 1234.5\n",
           "note,mm,year\n\"a, \"\"b\"\"\nc\",-2.5,1990\n,1234.5,1991\n",
           "# year,mm\n1990,-2.5\n1991,1234.5\n",
           "year    mm\n 1990  -2.5 \n 1991  1234.5\n",
       }) {
    SCOPED_TRACE(bytes);
    const std::vector<DataColumn> columns = columns_of(bytes);
    EXPECT_THAT(columns[0].values, ElementsAre(1990, 1991));
    EXPECT_THAT(columns[1].values, ElementsAre(-2.5, 1234.5));
  }
}

TEST(DataFile, CountsEveryLineOfTheFile) {
  EXPECT_THAT(columns_of("Rain\r\nyear,mm,note\r\n1,2,\"a\r\nb\"\r\n\r\n3,4,\r\n")[1].lines,
              ElementsAre(3, 6));
}

TEST(DataFile, FindsNamesInEitherCodePage) {
  EXPECT_THAT(columns_of("\xC4\xEA,\xD3\xEA\xC1\xBF\n1,2\n", {"雨量", "年"})[0].values,
              ElementsAre(2));
  EXPECT_THAT(columns_of("Jahr;GR\xD6\xDF"
                         "E\n1;2\n",
                         {"größe"})[0]
                  .values,
              ElementsAre(2));
  // These bytes are valid in both, and look Chinese.
  EXPECT_THAT(columns_of("an;cr\xE9\xE9\n1;2\n", {"créé"})[0].values, ElementsAre(2));
}

TEST(DataFile, PrefersTheNameAsItIsSpelt) {
  EXPECT_THAT(columns_of("N,n\n1,2\n", {"n"})[0].values, ElementsAre(2));
}

TEST(DataFile, ReadsASingleColumn) {
  EXPECT_THAT(columns_of("Culls by year\nyear\n1,5\n2\n", {"year"})[0].values, ElementsAre(1.5, 2));
}

TEST(DataFile, TellsThousandsFromDecimalsByTheOtherCells) {
  const auto first = [](const std::string& bytes) { return columns_of(bytes)[1].values.front(); };
  EXPECT_EQ(first("year,mm\n1,1.234\n"), 1.234);
  EXPECT_EQ(first("year;mm\n1;1,234\n"), 1.234);
  EXPECT_EQ(first("year;mm\n1;1.234\n2;0,5\n"), 1234);
  EXPECT_EQ(first("year;mm\n1;1.234\n2;0.5\n"), 1.234);
  EXPECT_EQ(first("year\tmm\n1,5\t1,234\n"), 1.234);
  for (const char* bytes :
       {"year;mm\n1;1.234\n", "year,mm,plots\n1,1.234,\"1,2\"\n", "year\tmm\n1\t1,234\n",
        "year,mm\n1,\"1,234\"\n", "year;mm\n1;1,234\n2;0.5\n3;0,5\n"})
    EXPECT_THAT(refusal_of(bytes), AllOf(HasSubstr("rain.csv:2"), HasSubstr("may mean"))) << bytes;
}

TEST(DataFile, NamesTheLineAndTheCauseOfABadRow) {
  for (const auto& [row, cause] : std::vector<std::pair<std::string, std::string>>{
           {"2,", "column 'mm': a value is missing"},
           {"2,NA", "column 'mm': a value is missing"},
           {"#N/A,3", "column 'year': a value is missing"},
           {"2", "a value is missing"},
           {"2,1,234", "more fields than the header"},
           {"2020-01-02,3", "Write a date"},
           {"01.02.2020,3", "Write a date"},
           {"1/2,3", "Write a date"},
           {"2,5%", "0.05 for 5%"},
           {"2,3 mm", "'3 mm' is not a number"},
           {"2,3 4", "is not a number"},
           {"2,inf", "is not a number"},
           {"2,1e999", "is not a number"},
           {"2,--3", "is not a number"},
           {"Total,3", "totals"},
           {"2,\"3", "quote is not closed"},
           {"2,\"\n3,\"", "quote is not closed"},
       })
    EXPECT_THAT(refusal_of("year,mm\n1,2\n" + row + "\n"),
                AllOf(HasSubstr("rain.csv:3: "), HasSubstr(cause)));
}

TEST(DataFile, NamesTheFaultOfAHeader) {
  EXPECT_THAT(refusal_of("Rain\nyaer;mm\n1;2\n"),
              AllOf(HasSubstr("model:7"), HasSubstr("rain.csv:2"), HasSubstr("mean 'yaer'?")));
  EXPECT_THAT(refusal_of("Rain, Kew\ntime,depth\n1,2\n"), HasSubstr("Choose from: time, depth."));
  EXPECT_THAT(refusal_of("year,mm,mm\n1,2,3\n"), HasSubstr("2 columns of this name"));
  EXPECT_THAT(refusal_of("1,2\n3,4\n"), AllOf(HasSubstr("no header"), HasSubstr("year,mm")));
  EXPECT_THAT(refusal_of(""), HasSubstr("no header"));
  EXPECT_THAT(refusal_of("year,mm\n,\n"), HasSubstr("no rows"));
  EXPECT_THAT(refusal_of({"PK\3\4\24\0\0\0\10", 9}), HasSubstr("save it as CSV"));
}

TEST(DataFile, IsFoundFromTheModelsFolder) {
  const TemporaryFolder folder;
  std::filesystem::create_directory(folder.path() / "field data");
  write_file(folder.path() / "field data/雨 1.csv", "mm\n4\n");
  write_file(folder.path() / "Rain.csv", "mm\n4\n");
  const auto read = [&](const std::string& path) {
    return read_columns({"model", 7, "data.rain.file", path}, folder.path(), named({"mm"}));
  };
  EXPECT_THAT(read(R"(field data\雨 1.csv)")[0].values, ElementsAre(4));
  write_file(folder.path() / "field data/rain.csv", "year,mm\n0,5\n");
  write_file(folder.path() / "field data/culls.csv", "year\n6\n");
  write_file(folder.path() / "model.toml", R"(
      data.rain = { file = "field data\rain.csv", time = "year", value = "mm" }
      impulse = [{ at = { file = ".\field data\culls.csv", time = "year" }, set.x = "rain" }]
      variables.x = 0)");
  EXPECT_TRUE(load_model(folder.path() / "model.toml").impulses[0].at[0].expr.is(6));
  EXPECT_THAT(refusal([&] { read("rain.csv"); }),
              AllOf(HasSubstr("model:7"), HasSubstr("No such file"), HasSubstr("'Rain.csv'?")));
  EXPECT_THAT(refusal([&] { read("field data"); }), HasSubstr("is not a file"));
}

}  // namespace
}  // namespace shoal::testing
