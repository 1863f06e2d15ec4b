#include "faultinject/expectation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "base/text.hpp"
#include "faultinject/injector.hpp"
#include "nodes/segments.hpp"

namespace tappet::faultinject {
namespace {

using nodes::YardNode;
using railway::Aspect;
using railway::Device;
using railway::Position;
using railway::RouteId;
using railway::RouteState;

using States = std::vector<std::pair<std::string, std::function<bool()>>>;

States physical_states(const railway::Yard& yard, Device device) {
  if (const auto* section = std::get_if<railway::SectionId>(&device)) {
    return {{"clear", [&yard, id = *section] { return !yard.occupied(id); }},
            {"occupied", [&yard, id = *section] { return yard.occupied(id); }}};
  }
  if (const auto* point = std::get_if<railway::PointId>(&device)) {
    return {{"normal", [&yard, id = *point] { return yard.lie(id) == Position::normal; }},
            {"reverse", [&yard, id = *point] { return yard.lie(id) == Position::reverse; }},
            {"moving", [&yard, id = *point] { return !yard.lie(id); }}};
  }
  if (const auto* signal = std::get_if<railway::SignalId>(&device)) {
    return {{"stop", [&yard, id = *signal] { return yard.aspect(id) == Aspect::stop; }},
            {"proceed", [&yard, id = *signal] { return yard.aspect(id) != Aspect::stop; }},
            {"caution", [&yard, id = *signal] { return yard.aspect(id) == Aspect::caution; }},
            {"clear", [&yard, id = *signal] { return yard.aspect(id) == Aspect::clear; }}};
  }
  if (const auto* crossing = std::get_if<railway::CrossingId>(&device)) {
    const auto is = [&yard, id = *crossing](railway::RoadState state) {
      return [&yard, id, state] { return yard.equipment().guard(id).state() == state; };
    };
    return {{"open", is(railway::RoadState::open)},
            {"moving", is(railway::RoadState::unprotected)},
            {"closed", is(railway::RoadState::closed)},
            {"overdue", is(railway::RoadState::overdue)}};
  }
  return {};
}

/// The aspects of a block signal, and a station's end of a line at its home signal.
void add_line_states(const YardNode& node, railway::SignalId signal, States& states) {
  const railway::Yard& yard = node.yard();
  for (const Aspect aspect :
       {Aspect::off, Aspect::stop, Aspect::clear, Aspect::preliminary, Aspect::diverging, Aspect::caution}) {
    if (!yard.layout().signals[signal].automatic) break;
    states.emplace_back(lower_case(code_of(aspect)), [&yard, signal, aspect] {
      return aspect == (yard.lamps(signal).red || yard.lamps(signal).proceed ? yard.aspect(signal) : Aspect::off);
    });
  }
  const std::optional<railway::Direction> direction = direction_from(yard.layout(), signal);
  if (!direction) return;
  for (const std::string_view word : {"sending", "receiving", "neutral", "uncertain"}) {
    states.emplace_back(word, [&node, &end = node.installation().logic.directions.at(*direction), word] {
      return nodes::state_word(end, node.workstation().picture()) == word;
    });
  }
}

States device_states(const YardNode& yard, Device device) {
  States states = physical_states(yard.yard(), device);
  if (const auto* signal = std::get_if<railway::SignalId>(&device)) add_line_states(yard, *signal, states);
  const statecharts::Logic& logic = yard.installation().logic;
  const auto shown = logic.devices.find(device);
  if (shown == logic.devices.end()) return states;

  const runtime::Picture& picture = yard.workstation().picture();
  const statecharts::DeviceIndications& its = shown->second;
  std::vector<runtime::Term> locks;
  for (const statecharts::LockIndication& lock : logic.locks) {
    if (lock.device == device) locks.push_back(lock.held);
  }
  const auto locked = [&picture, locks] {
    return std::ranges::any_of(locks, [&](runtime::Term held) { return picture.holds(held); });
  };
  const auto heard = [&picture, &its] { return !picture.silent(its.object); };
  states.emplace_back("heard", heard);
  states.emplace_back("silent", [heard] { return !heard(); });
  states.emplace_back("locked", locked);
  states.emplace_back("free", [heard, locked] { return heard() && !locked(); });
  states.emplace_back("barred", [&picture, &its] { return picture.holds(its.barred); });
  states.emplace_back("unbarred", [&picture, &its, heard] { return heard() && !picture.holds(its.barred); });
  for (const std::string_view direction : nodes::direction_words) {
    if (its.open_to_a == runtime::Term::never()) break;
    states.emplace_back(direction,
                        [&picture, &its, direction] { return nodes::direction_of(its, picture) == direction; });
  }
  states.emplace_back("alarm", [&picture, &its] { return picture.holds(its.alarm); });
  return states;
}

States route_states(const YardNode& yard, const Refusals& refusals, RouteId route) {
  const auto in = [&yard, route](RouteState state) {
    return [&yard, route, state] {
      return nodes::state_of(yard.installation().logic.route_indications[route], yard.workstation().picture()) == state;
    };
  };
  return {{"idle", in(RouteState::idle)},
          {"setting", in(RouteState::setting)},
          {"set", in(RouteState::proceed)},
          {"stopped", in(RouteState::stopped)},
          {"releasing", in(RouteState::releasing)},
          {"unknown", in(RouteState::unknown)},
          {"refused", [&refusals, route] { return refusals.contains(route) && refusals.at(route); }}};
}

Expectation expect_trains(const railway::Yard& yard, const std::string& count, const Origin& origin) {
  std::uint64_t least = 0;
  const auto [end, error] = std::from_chars(count.data(), count.data() + count.size(), least);
  if (error != std::errc{} || end != count.data() + count.size()) {
    throw InputError(origin, fmt::format("trains_completed takes a whole number, not {}", in_quotes(count)));
  }
  return {"trains_completed: " + count, [&yard, least] { return yard.trains_completed() >= least; },
          [&yard] { return fmt::format("{} have completed", yard.trains_completed()); }};
}

}  // namespace

Expectation expect(const YardNode& yard, const Refusals& refusals, const std::string& element, const std::string& state,
                   const Origin& origin) {
  if (element == "trains_completed") return expect_trains(yard.yard(), state, origin);

  const auto named = [&](const auto& each) { return each.first == lower_case(state); };
  const auto route = find_route(yard.installation().logic, element);
  States states = route ? route_states(yard, refusals, *route) : States{};
  // A route may have the id of a device, and then the state tells which is meant.
  const bool is_device = !route || std::ranges::any_of(yard.installation().logic.devices, [&](const auto& each) {
    return device_element(yard.yard().layout(), each.first).id == element;
  });
  if (is_device && std::ranges::none_of(states, named))
    states = device_states(yard, device_named(yard.yard().layout(), element, origin));

  const auto wanted = std::ranges::find_if(states, named);
  const auto names = [states](bool all) {
    std::vector<std::string> words;
    for (const auto& [name, holds] : states) {
      if (all || holds()) words.push_back(name);
    }
    return joined(words);
  };
  if (wanted == states.end()) {
    throw InputError(origin, fmt::format("{} cannot be {}; choose from {}", element, in_quotes(state), names(true)));
  }
  return {element + ": " + wanted->first, wanted->second, [element, names] { return element + " is " + names(false); }};
}

}  // namespace tappet::faultinject
