#include "railway/yard/event.hpp"

#include <fmt/core.h>

#include "railway/walk.hpp"

namespace tappet::railway {

std::string train_name(TrainId train) { return fmt::format("train {}", index_of(train)); }

std::string limit_name(const Layout& layout, Limit limit) {
  const std::string& id = element_of(layout, limit).id;
  if (std::holds_alternative<SignalId>(limit)) return "signal " + id;
  const Place& place = layout.places[std::get<PlaceId>(limit)];
  switch (place.kind) {
    case PlaceKind::joint: return "joint " + id;
    case PlaceKind::diamond: return "diamond " + id;
    case PlaceKind::buffer_stop: return "buffer stop " + id;
    case PlaceKind::line_end: return "line end " + id;
    case PlaceKind::point: break;
  }
  const Point& point = layout.points[place.point.value()];
  return (point.derailer ? "derailer " : "point ") + point.id;
}

std::string describe(const Layout& layout, const TrainEvent& event) {
  const std::string train = train_name(event.train);
  const std::string at = limit_name(layout, event.at);
  switch (event.kind) {
    case TrainEventKind::entered: return fmt::format("{} entered at {}", train, at);
    case TrainEventKind::placed: return fmt::format("{} was placed at {}", train, at);
    case TrainEventKind::passed: return fmt::format("{} passed {}", train, at);
    case TrainEventKind::passed_at_stop: return fmt::format("{} passed {} at stop", train, at);
    case TrainEventKind::stopped: return fmt::format("{} stopped at {}", train, at);
    case TrainEventKind::reversed: return fmt::format("{} reversed towards {}", train, at);
    case TrainEventKind::completed: return fmt::format("{} completed at {}", train, at);
    case TrainEventKind::derailed: return fmt::format("{} derailed at {}", train, at);
    case TrainEventKind::collided:
      return fmt::format("{} collided with {} near {}", train, train_name(event.other.value()), at);
    case TrainEventKind::removed: break;
  }
  return fmt::format("{} was taken away near {}", train, at);
}

}  // namespace tappet::railway
