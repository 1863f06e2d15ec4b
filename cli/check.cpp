#include "railway/check/check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/output.hpp"
#include "cli/station_options.hpp"
#include "statecharts/models.hpp"

namespace tappet::cli {
namespace {

using railway::Finding;
using railway::Severity;
using railway::Station;
using Json = nlohmann::ordered_json;

void print_review_as_json(const Station& station, const std::vector<Finding>& findings) {
  Json listed = Json::array();
  for (const Finding& finding : findings) {
    listed.push_back({{"severity", to_string(finding.severity)},
                      {"element", finding.element},
                      {"message", finding.message},
                      {"file", finding.file.empty() ? station.file : finding.file},
                      {"line", finding.line}});
  }
  const Json report{{"station", station.name},
                    {"points", station.layout.points.size()},
                    {"signals", station.layout.signals.size()},
                    {"sections", station.layout.sections.size()},
                    {"routes", station.routes.size()},
                    {"routes_derived", station.routes_derived},
                    {"findings", std::move(listed)}};
  print_json(report);
}

void print_review(const Station& station, const std::vector<Finding>& findings) {
  for (const Finding& finding : findings) fmt::print("{}\n", to_string(station, finding));
  const railway::Layout& layout = station.layout;
  fmt::print("{}: {}, {}, {}, {}; {}, {}\n", station.name, counted(layout.points.size(), "point"),
             counted(layout.signals.size(), "signal"), counted(layout.sections.size(), "section"),
             counted(station.routes.size(), "route"), counted(count(findings, Severity::error), "error"),
             counted(count(findings, Severity::warning), "warning"));
}

Exit run_check(const Arguments& arguments) {
  const Station station = load_station(arguments);
  std::vector<Finding> findings;
  if (const auto model = arguments.text("--model")) {
    findings = objections_of(statecharts::model_named(*model), station);
  }
  std::ranges::move(railway::check(station), std::back_inserter(findings));
  (arguments.has("--json") ? print_review_as_json : print_review)(station, findings);
  return has_errors(findings) ? Exit::finding : Exit::well;
}

}  // namespace

Command check_command() {
  std::vector<Option> options = station_source_options();
  options.push_back({"--model", Takes::optional_value, "NAME", "Also says why that model cannot work the station"});
  options.push_back({"--json", Takes::nothing, "", "Prints the result as JSON"});
  return {"check", "Checks the layout and control table", std::move(options), run_check};
}

}  // namespace tappet::cli
