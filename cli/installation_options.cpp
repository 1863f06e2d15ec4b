#include "cli/installation_options.hpp"

#include <fmt/core.h>

#include "base/text.hpp"
#include "cli/station_options.hpp"
#include "railway/read.hpp"
#include "statecharts/models.hpp"
#include "verify/impact.hpp"

namespace tappet::cli {
namespace {

using namespace std::chrono_literals;

/// The station's own faults are findings. A round too slow for a sound station is the caller's mistake.
void require_timing(const railway::Station& station, const nodes::InstallOptions& options) {
  const Duration bound = options.timing().reaction_bound();
  const std::vector<railway::Finding> broken = check_timing(station, bound);
  if (broken.empty() || !check_timing(station).empty()) return;
  throw InputError(fmt::format(
      "with a round of {}, a hold of {} and a speed of {}, the reaction bound is {} of railway time, and {}; "
      "lower one of the three",
      format_duration(options.round), options.hold, options.speed, format_duration(bound), broken.front().message));
}

}  // namespace

std::vector<Option> installation_options() {
  std::vector<std::string> models;
  for (const statecharts::ModelKind& kind : statecharts::model_kinds()) models.emplace_back(kind.name);
  std::vector<Option> options = station_options();
  options.insert(
      options.end(),
      {{"--model", Takes::optional_value, "NAME", "The logic: " + joined(models) + ". The first is the default"},
       {"--round", Takes::optional_value, "DURATION", "The length of a round on the bus (50ms)"},
       {"--hold", Takes::optional_value, "N", "The missed rounds after which a node counts as silent (4)"},
       {"--nodes", Takes::optional_value, "N", "Packs neighbouring objects onto N nodes, instead of one each"}});
  return options;
}

Option speed_option() {
  return {"--speed", Takes::optional_value, "N", "Runs the railway N times as fast, if its timing allows (1)"};
}

nodes::InstallOptions install_options_from(const Arguments& arguments, const faultinject::Scenario& scenario) {
  nodes::InstallOptions options;
  options.model =
      statecharts::model_named(arguments.text("--model").value_or(scenario.model.value_or(options.model))).name;
  options.round = arguments.duration("--round").value_or(scenario.round.value_or(options.round));
  options.hold =
      static_cast<std::uint32_t>(arguments.number("--hold", 1, 100).value_or(scenario.hold.value_or(options.hold)));
  options.speed = static_cast<std::uint32_t>(arguments.number("--speed", 1, 1000).value_or(1));
  options.controllers = arguments.has("--nodes") ? arguments.number("--nodes", 1, 1'000'000) : scenario.nodes;
  if (options.round < 1ms || options.round > 10s) {
    throw InputError(
        fmt::format("a round of {} is out of range; give one from 1ms to 10s", format_duration(options.round)));
  }
  return options;
}

std::array<std::string, 2> models_to_compare(const Arguments& arguments) {
  std::vector<std::string> names = arguments.all("--model");
  if (names.size() > 2) throw InputError("--model: two models are compared, so give at most two");
  for (std::string& name : names) name = statecharts::model_named(name).name;
  if (names.size() == 2) return {names[0], names[1]};
  const std::string usual(statecharts::model_kinds().front().name);
  return {usual, names.empty() || names[0] == usual ? "functional" : names[0]};
}

std::optional<railway::Station> load_checked_station(const Arguments& arguments, const nodes::InstallOptions& options) {
  railway::Station station = load_station(arguments);
  if (!arguments.has("--as-written")) require_timing(station, options);
  if (!may_be_worked(station, arguments, options.timing().reaction_bound())) return std::nullopt;
  return station;
}

std::optional<nodes::Installation> install_checked(const Arguments& arguments, const nodes::InstallOptions& options) {
  std::optional<railway::Station> station = load_checked_station(arguments, options);
  if (!station) return std::nullopt;
  return nodes::install(std::move(*station), options);
}

std::optional<std::set<runtime::ObjectId>> changed_objects(const Arguments& arguments, const statecharts::Logic& logic,
                                                           const nodes::InstallOptions& options) {
  const auto old = arguments.text("--changed-from");
  if (!old) return std::nullopt;
  const railway::Station station =
      arguments.has("--derive") ? railway::read_station_deriving_table(*old) : railway::read_station(*old);
  return verify::impact_of(nodes::wire(station, options), logic).revalidate;
}

}  // namespace tappet::cli
