#include "railway/station/plans.hpp"

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <sstream>

#include "base/error.hpp"
#include "base/text.hpp"
#include "railway/check/check.hpp"
#include "railway/read.hpp"
#include "railway/rows.hpp"

namespace tappet::railway::plans {
namespace {

std::string words(std::vector<std::string> ids, const std::vector<NamedSetting>& settings = {}) {
  for (const auto& [point, position] : settings) ids.push_back(point + (position == Position::normal ? "+" : "-"));
  return joined(ids, " ");
}

}  // namespace

std::string text_of(const std::string& head, const std::string& tracks, const std::string& signals) {
  std::string text = "tappet: 1\n" + head + "\ntracks:\n";
  std::istringstream track_words(tracks);
  for (std::string from, to, metres, section;
       std::getline(track_words >> from >> to >> metres >> std::ws, section, ';');) {
    text += fmt::format("- {{from: {}, to: {}, length: {}{}}}\n", from, to, metres,
                        section == "-" ? "" : ", section: " + section);
  }
  text += "signals:\n";
  std::istringstream signal_words(signals);
  for (std::string id, at, from; std::getline(signal_words >> id >> at >> std::ws, from, ';');) {
    text += fmt::format("  {}: {{at: {}, from: {}}}\n", id, at, from);
  }
  return text;
}

Station plan(const std::string& head, const std::string& tracks, const std::string& signals) {
  return parse_station(text_of(head, tracks, signals), "plan.yaml");
}

Station passing_loop() { return read_station("examples/passing-loop.yaml"); }

std::string with(std::string text, const std::string& old_text, const std::string& new_text) {
  REQUIRE(says(text, old_text));
  return text.replace(text.find(old_text), old_text.size(), new_text);
}

std::string refusal(const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

bool says(const std::string& text, const std::string& words) {
  if (text.find(words) != std::string::npos) return true;
  MESSAGE(fmt::format("expected \"{}\" in \"{}\"", words, text));
  return false;
}

std::string route_ids(const Indexed<RouteId, Route>& routes) {
  std::vector<std::string> ids;
  for (const Route& each : routes) ids.push_back(each.id);
  return words(ids);
}

RowText row(const Station& station, const std::string& id) {
  const Row named = row_of(station, station.routes[id_of(station.routes, id)]);
  return {words(named.sections, named.points), words(named.overlap_sections, named.overlap_points),
          words({}, named.flank_points), words(named.held_signals), words(named.conflicts.value())};
}

std::string findings(const Station& station, Severity severity) {
  std::vector<std::string> messages;
  for (const Finding& finding : check(station)) {
    if (finding.severity == severity) messages.push_back(finding.message);
  }
  return joined(messages, "\n");
}

}  // namespace tappet::railway::plans
