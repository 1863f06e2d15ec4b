#include "nodes/monitor/chronicle.hpp"

#include <fmt/core.h>

#include "base/text.hpp"
#include "nodes/line_state.hpp"
#include "nodes/sentences.hpp"
#include "statecharts/boundary.hpp"

namespace tappet::nodes::monitor {
namespace {

using runtime::Picture;

/// When a coupler or a host fails, hundreds of objects change at once.
std::string listed(std::vector<std::string> names) {
  constexpr std::size_t most_named = 8;
  if (names.size() <= most_named) return joined(names);
  const std::size_t others = names.size() - most_named;
  names.resize(most_named);
  return fmt::format("{} and {} more", joined(names), others);
}

/// Every signal is told at once that all trains stand, which takes one line.
std::vector<std::string> orders_raised(const Installation& installation, const statecharts::Source& source,
                                       const Picture& before, const Picture& now) {
  const railway::Layout& layout = installation.station.layout;
  std::vector<std::string> orders;
  std::vector<std::string> reassured;
  for (const auto& [order, line] : source.commands) {
    if (!now.value(line.raised) || before.value(line.raised)) continue;
    if (order.verb == statecharts::Verb::confirm_standing) {
      reassured.push_back(device_element(layout, std::get<railway::Device>(order.target)).id);
    } else {
      orders.push_back(words_for(layout, installation.logic.routes, order));
    }
  }
  if (!reassured.empty()) orders.push_back(fmt::format("confirm to {} that all trains stand", listed(reassured)));
  return orders;
}

}  // namespace

Chronicle::Chronicle(const Installation& installation)
    : installation_(&installation), ever_heard_(installation.logic.model.objects.size()) {}

void Chronicle::tell(const Picture& before, const Picture& now, std::vector<Entry>& entries) {
  tell_of_silence(before, now, entries);
  tell_of_orders(before, now, entries);
  tell_of_routes(before, now, entries);
  for (const railway::BlockLineId line : installation_->station.layout.lines.ids()) {
    const LineState state = state_of(installation_->logic, line, now);
    if (state == state_of(installation_->logic, line, before)) continue;
    entries.push_back(
        {state.known ? Topic::route : Topic::warning, describe(installation_->station.layout, line, state)});
  }
  for (const auto& [device, shown] : installation_->logic.devices) {
    if (!now.holds(shown.alarm) || before.holds(shown.alarm)) continue;
    entries.push_back({Topic::alarm, alarm_sentence(installation_->station.layout, installation_->logic, device, now)});
  }
}

void Chronicle::tell(const BusReport& before, const BusReport& now, std::vector<Entry>& entries) {
  if (!before.measured) return;
  for (const bus::Port channel : bus::channels) {
    const bool up = now.channels[index_of(channel)].up;
    if (up == before.channels[index_of(channel)].up) continue;
    entries.push_back(
        {up ? Topic::note : Topic::warning, fmt::format("{} is {}", to_string(channel), up ? "up" : "down")});
  }
}

void Chronicle::tell_of_silence(const Picture& before, const Picture& now, std::vector<Entry>& entries) {
  const runtime::Model& model = installation_->logic.model;
  std::vector<std::string> lost;
  std::vector<std::string> back;
  for (const ObjectId object : model.objects.ids()) {
    if (before.silent(object) == now.silent(object)) continue;
    if (ever_heard_[object]) (now.silent(object) ? lost : back).push_back(model.objects[object].id);
    ever_heard_[object] = true;
  }
  const auto verb = [](const std::vector<std::string>& names) { return names.size() == 1 ? " is " : " are "; };
  if (!lost.empty()) entries.push_back({Topic::warning, listed(lost) + verb(lost) + "silent"});
  if (!back.empty()) entries.push_back({Topic::note, listed(back) + verb(back) + "back on the bus"});
}

void Chronicle::tell_of_orders(const Picture& before, const Picture& now, std::vector<Entry>& entries) const {
  const statecharts::Logic& logic = installation_->logic;
  const railway::Layout& layout = installation_->station.layout;
  const auto tell_of = [&](const statecharts::Source& source) {
    if (std::ranges::equal(before.image(source.object), now.image(source.object))) return;
    const auto say = [&](const std::string& words) {
      entries.push_back({Topic::command, fmt::format("{} orders: {}", logic.model.objects[source.object].id, words)});
    };
    for (const std::string& words : orders_raised(*installation_, source, before, now)) say(words);
    if (now.silent(source.object)) return;
    std::vector<std::string> barred;
    std::vector<std::string> lifted;
    for (const auto& [device, line] : source.bars) {
      if (now.value(line) != before.value(line))
        (now.value(line) ? barred : lifted).push_back(device_element(layout, device).id);
    }
    if (!barred.empty()) say("bar " + listed(barred));
    if (!lifted.empty()) say("lift the bar on " + listed(lifted));
  };
  tell_of(logic.traffic);
  for (const statecharts::Source& source : logic.operators) tell_of(source);
}

void Chronicle::tell_of_routes(const Picture& before, const Picture& now, std::vector<Entry>& entries) const {
  const statecharts::Logic& logic = installation_->logic;
  for (const railway::RouteId route : logic.routes.ids()) {
    const statecharts::RouteIndications& shown = logic.route_indications[route];
    const auto became = [&](runtime::Term state) { return now.holds(state) && !before.holds(state); };
    const std::string& id = logic.routes[route].id;
    if (became(shown.proceed)) entries.push_back({Topic::route, fmt::format("route {} shows proceed", id)});
    if (became(shown.stopped))
      entries.push_back({Topic::warning, stop_sentence(logic.routes[route], listed(now.why_not(shown.proved)))});
  }
}

}  // namespace tappet::nodes::monitor
