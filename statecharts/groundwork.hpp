#pragma once

// What a distributed model has in hand while it is wired to a station. Each model's Plant adds its own parts to this.

#include <map>
#include <string>
#include <vector>

#include "railway/routes.hpp"
#include "statecharts/boundary.hpp"

namespace tappet::statecharts {

/// How long a request for an emergency release waits for its confirmation.
inline constexpr Duration confirmation_window = std::chrono::seconds(20);

struct Groundwork {
  /// The station must outlive this.
  Groundwork(const railway::Station& wired, const WiringOptions& options)
      : station(wired), logic{.timing = options.timing, .routes = working_routes(wired)} {}

  [[nodiscard]] ObjectId object_of(Device device) const { return logic.devices.at(device).object; }
  [[nodiscard]] std::string words(Device device) const { return words_for(layout, device); }
  [[nodiscard]] runtime::Rounds rounds(Duration time) const { return logic.timing.rounds_in(time); }
  /// Long enough for a point to finish someone else's throw and then to fail its own, and for the roads to close.
  [[nodiscard]] Duration longest_setting(const railway::Route& route) const;

  /// Gives the device an object of its own, with its id.
  void add_object_for(Device device);

  /// Wires an object to hear an order from every source. The result holds for one round each time that the order comes
  /// while it is permitted.
  Condition hear(ObjectId object, const Order& order, Condition permitted);
  /// Latches each operator's bar in the object of each device, and fills in `in_use`.
  void wire_bars();

  Condition sense(Device device, Line line) {
    return add_field_input(wiring, logic, layout, object_of(device), device, line);
  }
  /// The words must outlive the logic.
  void word_refusal(const Order& order, std::string_view words) {
    for (Source* source : sources_of(logic)) {
      const auto line = source->commands.find(order);
      if (line != source->commands.end()) line->second.refusal = words;
    }
  }
  Condition timer(ObjectId object, const std::string& name, const std::string& meaning, Condition running,
                  Duration delay) {
    return wiring.timer(object, name, meaning, running, rounds(delay));
  }

  /// "All of" and "any of" over a range, with a condition for each item.
  template <class Items, class Each>
  Condition all(const Items& items, const Each& each) {
    std::vector<Condition> conditions;
    for (const auto& item : items) conditions.insert(conditions.end(), each(item));
    return wiring.all_of(conditions);
  }
  template <class Items, class Each>
  Condition any(const Items& items, const Each& each) {
    return !all(items, [&](const auto& item) { return !each(item); });
  }

  /// No Condition may be used afterwards.
  [[nodiscard]] Logic finish() {
    logic.model = wiring.finish();
    return std::move(logic);
  }

  const railway::Station& station;
  const railway::Layout& layout = station.layout;
  const railway::Settings& settings = station.settings;
  railway::MainSignals main_signals{layout};
  Logic logic;
  runtime::Wiring wiring;
  std::map<Device, Condition> in_use;  ///< Not barred.
};

}  // namespace tappet::statecharts
