#include "railway/csv/table.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "base/text.hpp"
#include "cli/output.hpp"
#include "cli/station_options.hpp"
#include "railway/check/check.hpp"
#include "railway/conflicts.hpp"
#include "railway/crossings.hpp"
#include "railway/path.hpp"
#include "railway/rows.hpp"

namespace tappet::cli {
namespace {

using railway::NamedSetting;
using railway::Route;
using railway::Row;
using railway::Station;
using Json = nlohmann::ordered_json;

Json to_json(const std::vector<NamedSetting>& settings) {
  Json object = Json::object();
  for (const auto& [point, position] : settings) object[point] = to_string(position);
  return object;
}

std::vector<std::string> crossing_ids(const Station& station, const Route& route) {
  std::vector<std::string> ids;
  for (const railway::CrossingId id : crossings_on(station.layout, route))
    ids.push_back(station.layout.crossings[id].id);
  return ids;
}

Json to_json(const Station& station, const Route& route) {
  std::vector<NamedSetting> all_points;
  for (const auto [point, position] : needed_points(station.layout, route)) {
    all_points.push_back({station.layout.points[point].id, position});
  }
  const Row row = row_of(station, route);
  Json json{{"id", row.id},
            {"name", row.name},
            {"entry", row.entry},
            {"exit", row.exit},
            {"sections", row.sections},
            {"points", to_json(all_points)},
            {"path_points", to_json(row.points)},
            {"overlap_sections", row.overlap_sections},
            {"overlap_points", to_json(row.overlap_points)},
            {"flank_points", to_json(row.flank_points)},
            {"held_signals", row.held_signals},
            {"conflicts", row.conflicts.value()}};
  if (!station.layout.crossings.empty()) json["level_crossings"] = crossing_ids(station, route);
  return json;
}

void print_table_as_json(const Station& station) {
  Json routes = Json::array();
  for (const Route& route : station.routes) routes.push_back(to_json(station, route));
  const Json table{
      {"station", station.name}, {"routes_derived", station.routes_derived}, {"routes", std::move(routes)}};
  print_json(table);
}

void print_list(std::string_view heading, const std::vector<std::string>& items) {
  constexpr std::size_t width = 80;
  std::string line;
  for (const std::string& item : items) {
    if (!line.empty() && line.size() + item.size() > width) {
      fmt::print("  {:<16}{},\n", std::exchange(heading, ""), std::exchange(line, ""));
    }
    line += line.empty() ? item : ", " + item;
  }
  if (!line.empty()) fmt::print("  {:<16}{}\n", heading, line);
}

void print_list(std::string_view heading, const std::vector<NamedSetting>& settings) {
  std::vector<std::string> items;
  items.reserve(settings.size());
  for (const auto& [point, position] : settings) items.push_back(fmt::format("{} {}", point, to_string(position)));
  print_list(heading, items);
}

std::string label(const railway::Element& element) {
  return element.name.empty() || element.name == element.id ? element.id : element.id + " " + in_quotes(element.name);
}

void print_text(const Station& station) {
  fmt::print("{}: {}{}\n", station.name, counted(station.routes.size(), "route"),
             station.routes_derived ? ", derived from the layout" : "");
  for (const Route& route : station.routes) {
    const Row row = row_of(station, route);
    fmt::print("\n{}: from {} to {}\n", label(route), label(element_of(station.layout, route.entry)),
               label(element_of(station.layout, route.exit)));
    print_list("sections", row.sections);
    print_list("points", row.points);
    print_list("level crossings", crossing_ids(station, route));
    print_list("overlap", row.overlap_sections);
    print_list("overlap points", row.overlap_points);
    print_list("flank points", row.flank_points);
    print_list("held signals", row.held_signals);
    print_list("conflicts", row.conflicts.value());
  }
}

Exit run_table(const Arguments& arguments) {
  if (arguments.has("--csv") && arguments.has("--json")) throw InputError("give either --csv or --json, not both");
  const Station station = load_station(arguments);
  const std::vector<railway::Finding> findings = railway::check(station);
  if (arguments.has("--csv")) {
    fmt::print("{}", railway::csv::write_table(station));
  } else {
    (arguments.has("--json") ? print_table_as_json : print_text)(station);
  }
  for (const railway::Finding& remark : station.remarks) {
    if (remark.severity != railway::Severity::note) fmt::print(stderr, "{}\n", to_string(station, remark));
  }
  const std::size_t errors = count(findings, railway::Severity::error);
  const std::size_t warnings = count(findings, railway::Severity::warning);
  if (errors + warnings > 0) {
    fmt::print(stderr, "{}: {}, {}; see `tappet check`\n", station.file, counted(errors, "error"),
               counted(warnings, "warning"));
  }
  return Exit::well;
}

}  // namespace

Command table_command() {
  std::vector<Option> options = station_source_options();
  options.push_back({"--csv", Takes::nothing, "", "Prints a spreadsheet that --table reads back"});
  options.push_back({"--json", Takes::nothing, "", "Prints the table as JSON"});
  return {"table", "Prints the control table", std::move(options), run_table};
}

}  // namespace tappet::cli
