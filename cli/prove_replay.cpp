#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "base/text.hpp"
#include "cli/installation_options.hpp"
#include "cli/output.hpp"
#include "cli/prove.hpp"
#include "nodes/monitor/recording/format.hpp"
#include "verify/prove/provers.hpp"

namespace tappet::cli {
namespace {

namespace prove = verify::prove;

struct Recorded {
  const char* key;
  const char* option;
  bool is_flag = false;
};

constexpr std::array<Recorded, 9> recorded{{{"station", "STATION"},
                                            {"table", "--table"},
                                            {"derive", "--derive", true},
                                            {"as_written", "--as-written", true},
                                            {"model", "--model"},
                                            {"round", "--round"},
                                            {"hold", "--hold"},
                                            {"mutate", "--mutate"},
                                            {"trains", "--trains", true}}};

Arguments arguments_in(const railway::yaml::Value& file, const Arguments& overrides) {
  std::vector<std::string_view> keys(recorded.size());
  std::ranges::transform(recorded, keys.begin(), &Recorded::key);
  const prove::Provenance provenance = prove::provenance_in(file, keys);
  std::map<std::string, std::vector<std::string>> given;
  for (const Recorded& each : recorded) {
    if (overrides.has(each.option)) {
      given[each.option] = overrides.all(each.option);
    } else if (provenance.contains(each.key) && (!each.is_flag || file.at("found_in").at(each.key).flag())) {
      given[each.option] = provenance.at(each.key);
    }
  }
  return Arguments(given);
}

std::pair<prove::Counterexample, prove::Replay> play(const railway::yaml::Value& file, const Arguments& arguments,
                                                     const railway::Station& station, const statecharts::Logic& logic) {
  const prove::Counterexample counterexample = prove::counterexample_in(file, logic.model);
  const prove::Claims claims =
      prove::prover_of(install_options_from(arguments).model).claims(station, logic, arguments.has("--trains"));
  const std::optional<prove::ClaimId> property = prove::find_property(claims, counterexample.property);
  if (!property) file.at("breaks").refuse(fmt::format("{} has no such property; prove it again", station.file));
  return {counterexample, prove::replay(logic, claims, *property, counterexample)};
}

}  // namespace

prove::Provenance provenance_of(const Arguments& arguments) {
  prove::Provenance provenance;
  for (const Recorded& each : recorded) {
    if (!arguments.has(each.option)) continue;
    provenance[each.key] = each.is_flag ? std::vector<std::string>{"true"} : arguments.all(each.option);
  }
  return provenance;
}

void print_story(const std::vector<prove::Happening>& story, std::string_view step_name) {
  std::size_t round = 0;
  for (const prove::Happening& happening : story) {
    const bool first = std::exchange(round, happening.round) != happening.round;
    fmt::print("  {:<10}{}\n", first ? fmt::format("{} {}", step_name, round) : "", happening.sentence);
  }
}

nlohmann::ordered_json to_json(const std::vector<prove::Happening>& story) {
  auto list = nlohmann::ordered_json::array();
  for (const prove::Happening& each : story) list.push_back({{"step", each.round}, {"sentence", each.sentence}});
  return list;
}

bool is_counterexample(const std::string& path) { return prove::is_counterexample(railway::yaml::read(path)); }

Exit replay_counterexample(const std::string& path, const Arguments& overrides) {
  const railway::yaml::Value file = railway::yaml::read(path);
  const Arguments arguments = arguments_in(file, overrides);
  const std::optional<WiredStation> wired = wire_for_proof(arguments);
  if (!wired) return Exit::finding;

  const auto [counterexample, played] = play(file, arguments, wired->station, wired->logic);
  if (overrides.has("--json")) {
    print_json({{"property", counterexample.property},
                {"broken", played.broken_in.has_value()},
                {"rounds", played.broken_in.value_or(counterexample.rounds.size())},
                {"story", to_json(played.story)}});
  } else {
    print_story(played.story, "round");
    fmt::print("{}: {}\n", played.broken_in ? fmt::format("BROKEN in round {}", *played.broken_in) : "Not broken",
               counterexample.property);
  }
  return played.broken_in ? Exit::finding : Exit::well;
}

std::string record_counterexample(const std::string& path, const Arguments& overrides) {
  namespace monitor = nodes::monitor;
  const railway::yaml::Value file = railway::yaml::read(path);
  const Arguments arguments = arguments_in(file, overrides);
  std::optional<WiredStation> wired = wire_for_proof(arguments);
  if (!wired) throw InputError({path}, "its station cannot be worked; mend its errors");
  const nodes::Installation installation =
      nodes::install(std::move(wired->station), install_options_from(arguments), std::move(wired->logic));
  const auto [counterexample, played] = play(file, arguments, installation.station, installation.logic);

  monitor::BusReport bus;
  bus.nodes = {installation.schedule.slots.size(), {.member = true}};
  monitor::Moment moment{.bus = std::make_shared<monitor::BusReport>(bus),
                         .notices = std::make_shared<monitor::Notices>()};
  monitor::RoundEncoder encoder(installation);
  std::string recording = monitor::encode_header(installation);
  for (std::size_t round = 0; round < played.pictures.size(); ++round) {
    moment.round = bus::Round{static_cast<std::int64_t>(round)};
    moment.time = installation.logic.timing.round * static_cast<Duration::rep>(round);
    moment.picture = std::make_shared<runtime::Picture>(played.pictures[round]);
    moment.entries.clear();
    for (const prove::Happening& happening : played.story) {
      if (happening.round == round) moment.entries.push_back({monitor::Topic::note, happening.sentence});
    }
    if (played.broken_in == round)
      moment.entries.push_back({monitor::Topic::finding, "broken: " + counterexample.property});
    recording += encoder.encode(moment);
  }
  return recording;
}

}  // namespace tappet::cli
