#include "cli/station_options.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"
#include "cli/output.hpp"
#include "railway/check/check.hpp"
#include "railway/read.hpp"

namespace tappet::cli {

std::vector<Option> station_source_options() {
  return {{"STATION", Takes::required_value, "FILE", "Tappet's YAML, railML 2 or 3, RobustRailS XML or TS2 JSON"},
          {"--table", Takes::optional_value, "FILE.csv", "Takes the control table from a spreadsheet"},
          {"--derive", Takes::nothing, "", "Derives the control table from the layout, ignoring the file's own"}};
}

std::vector<Option> station_options() {
  std::vector<Option> options = station_source_options();
  options.push_back(
      {"--as-written", Takes::nothing, "", "Uses a station that `check` rejects, to see what would happen"});
  return options;
}

railway::Station load_station(const Arguments& arguments) {
  if (arguments.has("--table") && arguments.has("--derive")) {
    throw InputError("--table and --derive each choose the control table; give only one");
  }
  const std::string path = arguments.text("STATION").value();
  if (const auto sheet = arguments.text("--table")) return railway::read_station_with_table(path, *sheet);
  return arguments.has("--derive") ? railway::read_station_deriving_table(path) : railway::read_station(path);
}

bool may_be_worked(const railway::Station& station, const Arguments& arguments, Duration reaction_bound) {
  constexpr std::size_t most_shown = 20;
  const std::vector<railway::Finding> findings = railway::check(station, reaction_bound);
  const std::size_t errors = count(findings, railway::Severity::error);
  const std::size_t warnings = count(findings, railway::Severity::warning);
  for (std::size_t index = 0; index < std::min(errors, most_shown); ++index) {
    fmt::print(stderr, "{}\n", to_string(station, findings[index]));
  }
  if (errors == 0) {
    if (warnings > 0) fmt::print(stderr, "{}: {}; see `tappet check`\n", station.file, counted(warnings, "warning"));
    return true;
  }
  if (!arguments.has("--as-written")) {
    fmt::print(stderr, "tappet: {} has {}; see `tappet check`, or give --as-written to see what would happen\n",
               station.file, counted(errors, "error"));
    return false;
  }
  fmt::print(stderr, "*** WARNING: --as-written: using {} in spite of {}. THIS INTERLOCKING MAY BE UNSAFE. ***\n",
             station.file, counted(errors, "error"));
  return true;
}

}  // namespace tappet::cli
