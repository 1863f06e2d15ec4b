#include "cli/verdict.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "base/text.hpp"
#include "cli/output.hpp"

namespace tappet::cli {
namespace {

using Json = nlohmann::ordered_json;

}  // namespace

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
