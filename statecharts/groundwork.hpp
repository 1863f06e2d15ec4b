#pragma once

// What a distributed model has in hand while it is wired to a station. Each model's Plant adds its own parts to this.

#include <string>
#include <vector>

#include "railway/routes.hpp"
#include "statecharts/commands.hpp"

namespace tappet::statecharts {

struct Groundwork {
  /// The station must outlive this.
  Groundwork(const railway::Station& wired, const WiringOptions& options)
      : station(wired), logic{.timing = options.timing, .routes = working_routes(wired)} {}

  [[nodiscard]] ObjectId object_of(Device device) const { return logic.devices.at(device).object; }
  [[nodiscard]] std::string words(Device device) const { return words_for(layout, device); }
  [[nodiscard]] runtime::Rounds rounds(Duration time) const { return logic.timing.rounds_in(time); }

  Condition sense(Device device, Line line) {
    return add_field_input(wiring, logic, layout, object_of(device), device, line);
  }
  Condition hear(ObjectId object, const Order& order, Condition permitted) {
    return statecharts::hear(wiring, logic, layout, object, order, permitted);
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
  Logic logic;
  runtime::Wiring wiring;
};

}  // namespace tappet::statecharts
