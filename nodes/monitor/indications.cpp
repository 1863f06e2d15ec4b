#include "nodes/monitor/indications.hpp"

#include "nodes/workstation.hpp"

namespace tappet::nodes::monitor {
namespace {

std::string_view road_word(const statecharts::DeviceIndications& shown, const runtime::Picture& picture) {
  if (picture.holds(shown.overdue)) return picture.holds(shown.alarm) ? "overdue" : "expiring";
  if (picture.holds(shown.road_closed)) return "closed";
  if (picture.holds(shown.road_closing)) return "closing";
  if (picture.holds(shown.road_opening)) return "opening";
  if (picture.holds(shown.road_open)) return "open";
  return picture.holds(shown.alarm) ? "failed" : "unknown";
}

}  // namespace

std::string_view kind_word(const railway::Layout& layout, railway::Device device) {
  if (const auto* signal = std::get_if<railway::SignalId>(&device))
    return layout.signals[*signal].kind == railway::SignalKind::main ? "signal" : "distant";
  if (const auto* place = std::get_if<railway::PlaceId>(&device))
    return layout.places[*place].kind == railway::PlaceKind::line_end ? "line-end" : "buffer-stop";
  if (std::holds_alternative<railway::CrossingId>(device)) return "level-crossing";
  return std::holds_alternative<railway::PointId>(device) ? "point" : "section";
}

std::string_view state_word(railway::Device device, const statecharts::DeviceIndications& shown,
                            const runtime::Picture& picture) {
  if (picture.silent(shown.object)) return "unknown";
  if (std::holds_alternative<railway::SectionId>(device)) {
    if (picture.holds(shown.occupied)) return "occupied";
    return picture.holds(shown.clear) ? "clear" : "unknown";
  }
  if (std::holds_alternative<railway::PointId>(device)) {
    if (picture.holds(shown.moving)) return "moving";
    if (picture.holds(shown.normal) == picture.holds(shown.reverse)) return "undetected";
    return picture.holds(shown.normal) ? "normal" : "reverse";
  }
  if (std::holds_alternative<railway::CrossingId>(device)) return road_word(shown, picture);
  const std::optional<railway::Aspect> aspect = aspect_shown(shown, picture);
  return aspect ? std::array{"stop", "caution", "clear", "preliminary", "diverging", "off"}.at(index_of(*aspect))
                : "dark";
}

std::optional<railway::Aspect> aspect_shown(const statecharts::DeviceIndications& shown,
                                            const runtime::Picture& picture) {
  using railway::Aspect;
  if (picture.silent(shown.object)) return std::nullopt;
  for (const auto& [aspect, lit] : shown.further_aspects) {
    if (picture.holds(lit)) return aspect;
  }
  if (picture.holds(shown.proceed)) return picture.holds(shown.clear_aspect) ? Aspect::clear : Aspect::caution;
  // Between stop and proceed a healthy lamp is briefly neither, and a driver still sees red.
  return picture.holds(shown.at_stop) || !picture.holds(shown.alarm) ? std::optional(Aspect::stop) : std::nullopt;
}

std::string_view state_word(const statecharts::RouteIndications& shown, const runtime::Picture& picture) {
  switch (state_of(shown, picture)) {
    case railway::RouteState::idle: return "idle";
    case railway::RouteState::setting: return "setting";
    case railway::RouteState::proceed: return "proceed";
    case railway::RouteState::stopped: return "stopped";
    case railway::RouteState::releasing: return "releasing";
    default: return "unknown";
  }
}

}  // namespace tappet::nodes::monitor
