// The control points of a line. Their signals follow the direction and the blocks, and hold no locks.

#include <set>

#include "railway/block_line.hpp"
#include "statecharts/geographic/plant.hpp"

namespace tappet::statecharts::geographic {
namespace {

using railway::Aspect;

void declare_block_signal(Plant& plant, railway::SignalId signal) {
  const ObjectId object = plant.object_of(signal);
  const std::string words = plant.words(signal);
  const auto state = plant.wiring.declare<BlockSignalChart>(object, plant.name(signal, "aspect"), words);
  plant.block_signals[signal] = state;

  EntranceParts& parts = plant.entrances[signal];
  parts.proceed_lit = plant.sense(signal, Line::proceed_lit);
  parts.at_stop = plant.wiring.wire(object, plant.name(signal, "at stop"), words + " is proved at stop",
                                    plant.sense(signal, Line::red_lit) && !parts.proceed_lit && state.stop);
  parts.at_proceed = state.permissive && parts.proceed_lit;
  // It may clear at any moment.
  parts.secure = plant.wiring.constant(false);
}

class BlockSignalWiring {
 public:
  BlockSignalWiring(Plant& plant, RouteId route)
      : plant_(plant),
        direction_(plant.logic.routes[route].direction.value()),
        signal_(std::get<railway::SignalId>(plant.logic.routes[route].entry)),
        blocks_(blocks_along(plant.layout, direction_)),
        index_(static_cast<std::size_t>(std::ranges::find(blocks_, signal_, &railway::Block::entry) - blocks_.begin())),
        block_(blocks_.at(index_)),
        state_(plant.block_signals.at(signal_)),
        shown_(plant.logic.route_indications[route]) {}

  void wire() {
    const Condition allowed = plant_.in_use.at(signal_) && plant_.in_use.at(block_.section);
    const Condition permitted =
        block_open(plant_, direction_, index_) && plant_.sections[block_.section].circuit.vacant && allowed;
    plant_.wiring.connect<BlockSignalChart>(state_,
                                            {.permitted = permitted,
                                             .opposed = plant_.line_ends.at(opposite(direction_)).direction.sending,
                                             .next_at_proceed = plant_.entrances.at(block_.exit).at_proceed,
                                             .next_diverging = next_diverging(),
                                             .next_unrestricted = next_unrestricted()});
    indicate_route(permitted, allowed);
    drive_lamps();
  }

 private:
  Condition next_diverging() {
    return plant_.any(plant_.entrances.at(block_.exit).routes, [&](RouteId route) {
      const auto& points = plant_.logic.routes[route].points;
      const bool diverges = std::ranges::any_of(points, [&](railway::PointSetting setting) {
        return setting.position == railway::Position::reverse && !plant_.layout.points[setting.point].derailer;
      });
      return diverges ? plant_.routes[route].proceed : plant_.wiring.constant(false);
    });
  }

  [[nodiscard]] Condition next_unrestricted() const {
    const auto next = plant_.block_signals.find(block_.exit);
    return next != plant_.block_signals.end() ? next->second.clear || next->second.preliminary
                                              : plant_.entrances.at(block_.exit).lamp.clear;
  }

  void indicate_route(Condition permitted, Condition allowed) {
    const std::set<ObjectId> needs{shown_.owner, plant_.object_of(block_.section),
                                   plant_.object_of(home_of(plant_.layout, direction_))};
    shown_.automatic = true;
    shown_.idle = (state_.stop || state_.off).term();
    shown_.proceed = state_.permissive.term();
    shown_.settable = shown_.feasible = shown_.proved = permitted.term();
    shown_.reachable = (allowed && plant_.all(needs, [&](ObjectId each) { return plant_.wiring.alive(each); })).term();
    shown_.needs.assign(needs.begin(), needs.end());
    shown_.footprint = shown_.needs;
  }

  void drive_lamps() {
    const EntranceParts& parts = plant_.entrances.at(signal_);
    const VariableId permissive = state_.permissive.variable();
    plant_.logic.field.insert(plant_.logic.field.end(),
                              {{signal_, Line::show_proceed, permissive, {{permissive, shown_.needs}}},
                               {signal_, Line::show_clear, state_.clear.variable()},
                               {signal_, Line::show_preliminary, state_.preliminary.variable()},
                               {signal_, Line::show_diverging, state_.diverging.variable()},
                               {signal_, Line::show_off, state_.off.variable()}});

    const Condition obeyed = parts.at_proceed || parts.at_stop || (state_.off && !parts.proceed_lit);
    DeviceIndications& shown = plant_.logic.devices.at(signal_);
    shown.at_stop = parts.at_stop.term();
    shown.proceed = parts.proceed_lit.term();
    shown.clear_aspect = (parts.proceed_lit && state_.clear).term();
    shown.further_aspects = {{Aspect::preliminary, (parts.proceed_lit && state_.preliminary).term()},
                             {Aspect::diverging, (parts.proceed_lit && state_.diverging).term()},
                             {Aspect::off, (!parts.proceed_lit && state_.off).term()}};
    shown.alarm = plant_.wiring
                      .timer(shown_.owner, plant_.name(signal_, "lamp alarm"),
                             plant_.words(signal_) + " has failed to show its aspect", !obeyed,
                             plant_.rounds(2 * plant_.logic.timing.reaction_bound()))
                      .term();
  }

  Plant& plant_;
  railway::Direction direction_;
  railway::SignalId signal_;
  std::vector<railway::Block> blocks_;
  std::size_t index_;
  const railway::Block& block_;
  const Instance<BlockSignalChart>& state_;
  RouteIndications& shown_;
};

}  // namespace

void declare_block_signals(Plant& plant) {
  for (const railway::SignalId signal : plant.layout.signals.ids()) {
    if (plant.layout.signals[signal].automatic) declare_block_signal(plant, signal);
  }
}

Condition block_open(Plant& plant, railway::Direction direction, std::size_t index) {
  const std::vector<railway::Block> blocks = blocks_along(plant.layout, direction);
  const Condition sending = plant.line_ends.at(direction).direction.sending;
  if (index + 1 == blocks.size()) return sending;
  const railway::Block& next = blocks[index + 1];
  return sending && (plant.sections[next.section].circuit.clear || plant.entrances.at(next.entry.value()).at_stop);
}

void wire_block_signals(Plant& plant) {
  for (const RouteId route : plant.logic.routes.ids()) {
    if (is_automatic(plant.layout, plant.logic.routes[route])) BlockSignalWiring(plant, route).wire();
  }
}

}  // namespace tappet::statecharts::geographic
