#include "statecharts/boundary.hpp"

#include <fmt/core.h>

#include <array>

#include "railway/block_line.hpp"

namespace tappet::statecharts {
namespace {

using railway::Layout;

struct InputWords {
  std::string_view name;
  std::string_view reading;
};

/// In the order of Line.
constexpr std::array<InputWords, 10> input_words{{{"reads clear", "reading clear"},
                                                  {"reads occupied", "reading occupied"},
                                                  {"detects normal", "detected normal"},
                                                  {"detects reverse", "detected reverse"},
                                                  {"red lit", "showing its red lamp"},
                                                  {"proceed lit", "showing a proceed lamp"},
                                                  {"road lights lit", "showing its road lights"},
                                                  {"detects barriers down", "detecting its barriers down"},
                                                  {"detects barriers up", "detecting its barriers up"},
                                                  {"closure in time", "within its closure time"}}};

Source add_source(runtime::Wiring& wiring, const Logic& logic, const Layout& layout, const std::string& id) {
  Source source{.object = add_object_like(wiring, id)};
  for (const railway::Direction direction : directions_of(layout)) {
    for (const Verb verb : {Verb::send, Verb::receive, Verb::release_line, Verb::restore}) {
      add_order(wiring, logic, layout, source, {verb, home_of(layout, direction)});
    }
  }
  for (const RouteId route : logic.routes.ids()) {
    if (is_automatic(layout, logic.routes[route])) continue;
    for (const Verb verb : {Verb::set, Verb::cancel, Verb::release, Verb::confirm_release}) {
      add_order(wiring, logic, layout, source, {verb, route});
    }
    add_order(wiring, logic, layout, source, {Verb::confirm_standing, entrance_of(logic.routes[route])});
  }
  return source;
}

Source add_operator(runtime::Wiring& wiring, const Logic& logic, const Layout& layout, const std::string& id) {
  Source source = add_source(wiring, logic, layout, id);
  const auto add_bar = [&](Device device) {
    const std::string words = words_for(layout, device);
    const std::string meaning = fmt::format("{} is barring {}", wiring.id_of(source.object), words);
    source.bars[device] = wiring.input(source.object, "bar " + words, meaning).variable();
  };
  for (const auto section : layout.sections.ids()) add_bar(section);
  for (const auto signal : layout.signals.ids()) add_bar(signal);
  for (const auto crossing : layout.crossings.ids()) add_bar(crossing);
  for (const auto point : layout.points.ids()) {
    add_bar(point);
    add_order(wiring, logic, layout, source, {Verb::throw_normal, point});
    add_order(wiring, logic, layout, source, {Verb::throw_reverse, point});
  }
  return source;
}

}  // namespace

std::string words_for(const Layout& layout, Device device) {
  const auto* place = std::get_if<railway::PlaceId>(&device);
  const bool buffer_stop = place != nullptr && layout.places[*place].kind == railway::PlaceKind::buffer_stop;
  return fmt::format("{} {}", buffer_stop ? "buffer stop" : railway::device_kinds.at(device.index()),
                     device_element(layout, device).id);
}

std::string words_for(const Layout& layout, const Indexed<RouteId, railway::Route>& routes, const Order& order) {
  const auto* route = std::get_if<RouteId>(&order.target);
  const std::string target =
      route != nullptr ? "route " + routes[*route].id : words_for(layout, std::get<Device>(order.target));
  const auto on_line = [&](fmt::format_string<const std::string&, const std::string&> words) {
    const auto home = std::get<railway::SignalId>(std::get<Device>(order.target));
    return fmt::format(words, layout.lines[direction_from(layout, home).value().line].id, layout.signals[home].id);
  };
  switch (order.verb) {
    case Verb::set: return "set " + target;
    case Verb::cancel: return "cancel " + target;
    case Verb::release: return "release " + target;
    case Verb::confirm_release: return "confirm the release of " + target;
    case Verb::throw_normal: return "throw " + target + " normal";
    case Verb::throw_reverse: return "throw " + target + " reverse";
    case Verb::direct_to_a: return "direct " + target + " towards A";
    case Verb::direct_to_b: return "direct " + target + " towards B";
    case Verb::direct_both_ways: return "direct " + target + " both ways";
    case Verb::confirm_standing: return "confirm to " + target + " that all trains stand";
    case Verb::send: return on_line("send on line {} from {}");
    case Verb::receive: return on_line("receive on line {} at {}");
    case Verb::release_line: return on_line("release line {} at {}");
    case Verb::restore: return on_line("restore sending on line {} from {}");
  }
  return {};
}

Device entrance_of(const railway::Route& route) { return railway::device_of(route.entry); }

Condition add_field_input(runtime::Wiring& wiring, Logic& logic, const Layout& layout, ObjectId object, Device device,
                          Line line) {
  const InputWords& words = input_words.at(index_of(line));
  const Condition input = wiring.input(object, fmt::format("{} {}", device_element(layout, device).id, words.name),
                                       fmt::format("{} is {}", words_for(layout, device), words.reading));
  logic.field.push_back({device, line, input.variable()});
  return input;
}

CrossingInputs add_crossing_inputs(runtime::Wiring& wiring, Logic& logic, const Layout& layout, ObjectId object,
                                   railway::CrossingId crossing) {
  const auto input = [&](Line line) { return add_field_input(wiring, logic, layout, object, crossing, line); };
  CrossingInputs inputs{input(Line::road_lit), wiring.constant(true), wiring.constant(true),
                        input(Line::closure_in_time)};
  if (layout.crossings[crossing].barriers) {
    const Condition down = input(Line::barriers_down);
    const Condition up = input(Line::barriers_up);
    inputs.down = down && !up;
    inputs.up = up && !down;
  }
  return inputs;
}

ObjectId add_object_like(runtime::Wiring& wiring, std::string id) {
  while (wiring.has_object(id)) id += '_';
  return wiring.add_object(id);
}

void add_order(runtime::Wiring& wiring, const Logic& logic, const Layout& layout, Source& source, const Order& order) {
  if (source.commands.contains(order)) return;
  const std::string words = words_for(layout, logic.routes, order);
  const std::string meaning = fmt::format("{} is asking to {}", wiring.id_of(source.object), words);
  source.commands[order].raised = wiring.input(source.object, words, meaning).variable();
}

void add_sources(runtime::Wiring& wiring, Logic& logic, const Layout& layout, std::size_t operators) {
  logic.traffic = add_source(wiring, logic, layout, "traffic");
  for (std::size_t count = 1; count <= operators; ++count) {
    logic.operators.push_back(
        add_operator(wiring, logic, layout, count == 1 ? "operator" : fmt::format("operator-{}", count)));
  }
}

std::vector<Source*> sources_of(Logic& logic) {
  std::vector<Source*> sources{&logic.traffic};
  for (Source& source : logic.operators) sources.push_back(&source);
  return sources;
}

}  // namespace tappet::statecharts
