#include "cli/trial_options.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "base/text.hpp"
#include "cli/station_options.hpp"
#include "statecharts/models.hpp"

namespace tappet::cli {
namespace {

using namespace std::chrono_literals;
using Json = nlohmann::ordered_json;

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

std::vector<Option> trial_options() {
  std::vector<Option> options = installation_options();
  options.insert(options.end(), {{"--for", Takes::optional_value, "DURATION", "How long to run, in railway time"},
                                 {"--seed", Takes::optional_value, "N", "Seeds the traffic and the faults (1)"},
                                 {"--scenario", Takes::optional_value, "FILE",
                                  "Commands, trains, faults and expectations, instead of automatic traffic"},
                                 {"--fault", Takes::many_values, "KIND:TARGET@TIME[+DURATION]",
                                  "Such as kill:P1@5s or pause:S4@10s+2s; repeatable"},
                                 {"--json", Takes::nothing, "", "Prints the result as JSON"}});
  return options;
}

faultinject::Scenario scenario_from(const Arguments& arguments) {
  const auto file = arguments.text("--scenario");
  faultinject::Scenario scenario = file ? faultinject::read_scenario(*file) : faultinject::Scenario{.traffic = true};
  if (const auto length = arguments.duration("--for")) scenario.length = length;
  if (const auto seed = arguments.number("--seed")) scenario.seed = seed;
  for (const std::string& fault : arguments.all("--fault")) scenario.faults.push_back(faultinject::parse_fault(fault));
  return scenario;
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

std::optional<nodes::Installation> install_checked(const Arguments& arguments, const nodes::InstallOptions& options) {
  railway::Station station = load_station(arguments);
  if (!arguments.has("--as-written")) require_timing(station, options);
  if (!may_be_worked(station, arguments, options.timing().reaction_bound())) return std::nullopt;
  return nodes::install(std::move(station), options);
}

nodes::Voice voice_on_standard_error() {
  return [](Duration time, const std::string& sentence) {
    fmt::print(stderr, "{}  {}\n", nodes::clock_text(time), sentence);
  };
}

Json to_json(const railway::Hazard& hazard) {
  return {{"kind", name_of(hazard.kind)},
          {"time", in_seconds(hazard.time)},
          {"elements", hazard.elements},
          {"message", hazard.sentence}};
}

Json to_json(const faultinject::Verdict& verdict) {
  Json hazards = Json::array();
  for (const railway::Hazard& hazard : verdict.hazards) hazards.push_back(to_json(hazard));
  return {{"objects", verdict.objects},
          {"nodes", verdict.nodes},
          {"rounds", verdict.rounds},
          {"routes_set", verdict.routes_set},
          {"trains_completed", verdict.trains_completed},
          {"hazards", std::move(hazards)},
          {"silent", verdict.silent},
          {"worst_reaction_rounds", verdict.worst_reaction_rounds},
          {"reaction_bound_rounds", verdict.reaction_bound_rounds},
          {"failures", verdict.failures}};
}

void print_json(const Json& report) { fmt::print("{}\n", report.dump(2, ' ', false, Json::error_handler_t::replace)); }

void print_verdict(const nodes::Installation& installation, const faultinject::Verdict& verdict) {
  for (const railway::Hazard& hazard : verdict.hazards)
    fmt::print("hazard at {}: {}\n", nodes::clock_text(hazard.time), hazard.sentence);
  for (const std::string& failure : verdict.failures) fmt::print("failed: {}\n", failure);
  fmt::print("{}: {} on {}, {} in {}\n", installation.station.name, counted(verdict.objects, "object"),
             counted(verdict.nodes, "node"), counted(verdict.rounds, "round"), format_duration(verdict.length));
  fmt::print("{} set, {} completed, {}\n", counted(verdict.routes_set, "route"),
             counted(verdict.trains_completed, "train"), counted(verdict.hazards.size(), "hazard"));
  if (verdict.worst_reaction_rounds > 0) {
    fmt::print("signals that lost an object were at stop within {} (the bound is {})\n",
               counted(verdict.worst_reaction_rounds, "round"), verdict.reaction_bound_rounds);
  }
  if (!verdict.silent.empty()) fmt::print("silent at the end: {}\n", joined(verdict.silent));
  if (verdict.trains_completed == 0) fmt::print("no train completed, so this run says little about safety\n");
}

}  // namespace tappet::cli
