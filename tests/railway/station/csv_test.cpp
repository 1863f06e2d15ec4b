#include <doctest/doctest.h>

#include <ostream>

#include "railway/csv/table.hpp"
#include "railway/generate.hpp"
#include "railway/station/plans.hpp"

using namespace tappet;
using namespace tappet::railway;
using namespace tappet::railway::plans;

namespace {

constexpr const char* clean =
    "route,entry,exit,sections,points,conflicts\n"
    "in,S1,S3,\"T1, T2, T3\",P1: normal,out\n"
    "out,S6,West,\"T2, T1, LW\",P1: reverse,in\n";

Station with_table(const std::string& sheet, Station station = passing_loop()) {
  csv::read_table(station, sheet, "table.csv");
  return station;
}

std::string tidied(const std::string& sheet) { return csv::write_table(with_table(sheet)); }

std::string table_refusal_with(const std::string& old_text, const std::string& new_text) {
  return refusal([&] { (void)with_table(with(clean, old_text, new_text)); });
}

}  // namespace

TEST_CASE("CSV: a sheet gives its routes, with their lines") {
  Station station = with_table(clean);
  CHECK(row(station, "out").path == "T2 T1 LW P1-");
  CHECK(row(station, "out").conflicts == "in");
  CHECK(route(station, "out").line == 3);
  CHECK(station.table_file == "table.csv");
  CHECK(findings(station, Severity::error) == "");
}

TEST_CASE("CSV: a sheet as people save it gives the same table") {
  const std::string expected = tidied(clean);
  CHECK(
      tidied(
          "\xEF\xBB\xBFsep=;\r\nControl table, revision C;;\r\n;;\r\n Route ID ;FROM;To;Sections;Points;Conflicts;\r\n"
          "in;s1;S3;T1, t2 ,T3;P1=N;OUT;\r\n\r\n out ;S6;west; \"T2;T1\nLW\" ;p1 Reverse;in") == expected);
  CHECK(tidied("exit\tentry\tid\tpoints\tsections\toverlap\nS3\tS1\tin\tP1 +\tT1 T2 T3\t-\n"
               "West\tS6\tout\tP1:R\tT2 T1 LW\tnone\n") == expected);
  std::string wide = "\xFF\xFE";
  for (const char each : std::string(clean)) wide += {each, '\0'};
  CHECK(tidied(wide) == expected);
}

TEST_CASE("CSV: what is left out is reported") {
  const std::string warnings =
      findings(with_table(with(clean, "conflicts", "conflicts,Checked by") + "End of table\n"), Severity::warning);
  CHECK(says(warnings, "the column \"Checked by\" is none that Tappet knows"));
  CHECK(says(warnings, "the row \"End of table\" has only one cell"));
}

TEST_CASE("CSV: a column without a heading is reported, unless it is empty") {
  const std::string sheet = "route,entry,exit,sections,,points\nin,S1,S3,T1 T2 T3,,P1 normal\n";
  CHECK(findings(with_table(sheet), Severity::warning).find("heading") == std::string::npos);
  CHECK(says(findings(with_table(with(sheet, "T3,,", "T3,T5,")), Severity::warning),
             "column 5, with \"T5\", has no heading"));
}

TEST_CASE("CSV: a route above the header is not taken for a title") {
  CHECK(says(table_refusal_with("route,", "early,S3,East,T5 T6 LE,P2: normal\nroute,"),
             "table.csv:1: this route stands above the header, which is on line 2"));
  CHECK(tidied(std::string("Station,Passing loop,Revision C\n") + clean) == tidied(clean));
}

TEST_CASE("CSV: a mistake is refused with its line") {
  CHECK(says(table_refusal_with("conflicts", "conflics"), "table.csv:1: unknown column \"conflics\"; did you mean"));
  CHECK(says(table_refusal_with("sections", "notes"), "the header has no column \"sections\""));
  CHECK(says(table_refusal_with("points", "From"), "two columns give the entry"));
  CHECK(
      says(table_refusal_with("\"T1, T2, T3\"", "T1, T2, T3"), "table.csv:2: this row has more cells than the header"));
  CHECK(says(table_refusal_with("LW\"", "LW"), "table.csv:3: a quotation mark in this row is never closed"));
  CHECK(
      says(table_refusal_with("P1: reverse", "P1"), "table.csv:3: route out: \"P1\" is not a point and its position"));
  CHECK(says(table_refusal_with("S6", "S9"), "table.csv:3: route out names \"S9\""));
  CHECK(says(table_refusal_with("out,S6", "in,S6"), "route in is given twice, here and on line 2"));
  CHECK(says(table_refusal_with("route,entry,exit,sections,points,conflicts\n", ""), "there is no header row"));
  CHECK(says(table_refusal_with("conflicts", "format"), "sheets of format 1"));
}

TEST_CASE("CSV: names stay text in a spreadsheet, and awkward ids read back") {
  Station station = passing_loop();
  route(station, "S1-S3").name = "=1+1";
  route(station, "S1-S5").name = "'=kept";
  route(station, "S2-S4").id = "@home; \"Å\"";
  station.layout.sections[id_of(station.layout.sections, "T1")].id = "-track 1";
  station.layout.points[id_of(station.layout.points, "P1")].id = "P 1";
  station.layout.points[id_of(station.layout.points, "P2")].id = "P:2, b";
  const std::string sheet = csv::write_table(station);
  CHECK(sheet.starts_with("\xEF\xBB\xBF"));
  CHECK(says(sheet, "\nS1-S3,'=1+1,S1,S3,\"'-track 1, T2, T3\",P 1: normal,"));
  Station copy = with_table(sheet, station);
  CHECK(route(copy, "S1-S3").name == "=1+1");
  CHECK(route(copy, "S1-S5").name == "'=kept");
  CHECK(csv::write_table(copy) == sheet);
}

TEST_CASE("CSV: generated tables read back the same") {
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    const Station station = generate_station(seed, 120);
    const std::string sheet = csv::write_table(station);
    CHECK(csv::write_table(with_table(sheet, station)) == sheet);
  }
}
