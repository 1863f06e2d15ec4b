#include "verify/impact.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/text.hpp"
#include "cli/installation_options.hpp"
#include "cli/output.hpp"
#include "cli/station_options.hpp"
#include "railway/check/check.hpp"
#include "railway/read.hpp"

namespace tappet::cli {
namespace {

using verify::Standing;

constexpr std::size_t most_reasons_shown = 3;

statecharts::Logic logic_of(const Arguments& arguments, const std::string& which, const std::string& table_option) {
  std::map<std::string, std::vector<std::string>> source{{"STATION", arguments.all(which)}};
  if (arguments.has(table_option)) source["--table"] = arguments.all(table_option);
  if (arguments.has("--derive")) source["--derive"] = {};
  const railway::Station station = load_station(Arguments(source));
  // A layout can change under a table that was left alone, and then only `check` sees it.
  if (has_errors(railway::check(station))) {
    fmt::print(stderr, "{} has errors, which this does not weigh; see `tappet check`\n", station.file);
  }
  return nodes::wire(station, install_options_from(arguments));
}

std::vector<std::string> ids_of(const verify::Impact& impact, std::initializer_list<Standing> standings) {
  std::vector<std::string> ids;
  for (const verify::ObjectImpact& object : impact.objects) {
    if (std::ranges::find(standings, object.standing) != standings.end()) ids.push_back(object.id);
  }
  return ids;
}

void print_object(const verify::ObjectImpact& object, bool all_reasons) {
  const std::size_t shown = all_reasons ? object.reasons.size() : std::min(object.reasons.size(), most_reasons_shown);
  fmt::print("{}: {}\n", object.id, name_of(object.standing));
  for (std::size_t index = 0; index < shown; ++index) fmt::print("  {}\n", object.reasons[index]);
  if (shown < object.reasons.size()) fmt::print("  and {} more (--all-reasons)\n", object.reasons.size() - shown);
}

Exit run_impact(const Arguments& arguments) {
  const statecharts::Logic before = logic_of(arguments, "OLD", "--old-table");
  const statecharts::Logic after = logic_of(arguments, "NEW", "--new-table");
  const verify::Impact impact = verify::impact_of(before, after);
  const auto changed = ids_of(impact, {Standing::added, Standing::removed, Standing::changed});
  const auto revalidate = ids_of(impact, {Standing::added, Standing::changed, Standing::affected});
  const auto untouched = ids_of(impact, {Standing::untouched});
  std::vector<std::string> routes;
  routes.reserve(impact.routes.size());
  for (const railway::RouteId route : impact.routes) routes.push_back(after.routes[route].id);

  if (arguments.has("--json")) {
    auto objects = nlohmann::ordered_json::array();
    for (const verify::ObjectImpact& object : impact.objects) {
      objects.push_back({{"id", object.id}, {"standing", name_of(object.standing)}, {"reasons", object.reasons}});
    }
    print_json({{"changed", changed},
                {"revalidate", revalidate},
                {"untouched", untouched},
                {"routes", routes},
                {"objects", objects}});
    return Exit::well;
  }
  for (const verify::ObjectImpact& object : impact.objects) {
    if (object.standing != Standing::untouched) print_object(object, arguments.has("--all-reasons"));
  }
  if (!untouched.empty())
    fmt::print("untouched, with the same logic and reading nothing that changed: {}\n", joined(untouched));
  if (!routes.empty()) fmt::print("routes to test again: {}\n", joined(routes));
  fmt::print("{} changed, {} to revalidate, {} untouched\n", counted(changed.size(), "object"), revalidate.size(),
             untouched.size());
  return Exit::well;
}

}  // namespace

Command impact_command() {
  std::vector<Option> options{
      {"OLD", Takes::required_value, "FILE", "The station as it was validated"},
      {"NEW", Takes::required_value, "FILE", "The station after the change"},
      {"--old-table", Takes::optional_value, "FILE.csv", "Takes OLD's control table from a spreadsheet"},
      {"--new-table", Takes::optional_value, "FILE.csv", "Takes NEW's control table from a spreadsheet"},
      {"--derive", Takes::nothing, "", "Derives both control tables from the layouts"},
      {"--all-reasons", Takes::nothing, "", "Prints every reason, not the first three of each object"},
      {"--json", Takes::nothing, "", "Prints the result as JSON"}};
  for (const Option& option : installation_options()) {
    if (option.name == "--model" || option.name == "--round" || option.name == "--hold") options.push_back(option);
  }
  return {"impact", "Says what a change to a station obliges you to revalidate", std::move(options), run_impact};
}

}  // namespace tappet::cli
