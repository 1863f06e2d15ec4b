// What protects a train between markers, where no leg may speak for it: after a restart, an overrun or a reversal.

#include <fmt/core.h>

#include <algorithm>

#include "verify/prove/switch_box/brief.hpp"

namespace tappet::verify::prove::switch_box {
namespace {

/// The part of a stretch from one of its zones on.
struct WayAhead {
  std::span<const model::Stride> strides;
  railway::Limit exit;
};

/// A train with its front in one zone, facing one way.
class Running {
 public:
  Running(Brief& brief, CabId cab, ZoneId zone, Destination towards)
      : brief_(brief),
        plant_(brief.plant),
        computer_(plant_.computers[cab]),
        cab_(cab),
        zone_(zone),
        towards_(towards) {
    for (const model::Stretch& stretch : brief.network.stretches) {
      const auto here = std::ranges::find(stretch.strides, zone, &model::Stride::zone);
      if (stretch.towards == towards && here != stretch.strides.end())
        ways_.push_back({{here, stretch.strides.end()}, stretch.exit});
    }
  }

  void claim() {
    require("has secured all of it", &Running::secured);
    require("has lately seen the rest of it clear, and its roads closed", &Running::unobstructed);
    require("is short of the last safe point for its end, or may pass that", &Running::within_authority);
  }

 private:
  using Requirement = Fact (Running::*)(const WayAhead& way, Scope& scope);

  /// Of some way ahead whose points have lately been detected for it.
  void require(std::string_view what, Requirement requirement) {
    const model::Zone& zone = brief_.network.zones[zone_];
    Scope scope;
    brief_.keep(scope, computer_.brake.released, {"may_move"});
    brief_.keep(scope, computer_.way_secured);
    brief_.keep(scope, computer_.on[zone_]);
    Fact runs = live(computer_.brake.released) && value(computer_.located) && brief_.inside(cab_, zone_) &&
                brief_.faces(cab_, towards_);
    for (const ZoneId next : zone.next[towards_]) {
      brief_.keep(scope, computer_.on[next]);
      runs = runs && !brief_.inside(cab_, next);
    }

    Fact safe = constant(false);
    std::vector<ObjectId> objects{computer_.object};
    for (const WayAhead& way : ways_) {
      safe = safe || (detected(way, scope) && (this->*requirement)(way, scope));
      for (const model::Stride& stride : way.strides) {
        for (const model::BoxId box : brief_.network.zones[stride.zone].box.items)
          objects.push_back(plant_.object_of(box));
      }
    }
    brief_.property(
        "braking",
        fmt::format(
            "{} lets its train run towards {} in {} only if the points make a way to the next marker, and it {}",
            plant_.id_of(cab_), side(towards_), zone.name, what),
        runs && !safe, {scope}, {}, std::move(objects));
  }

  Fact detected(const WayAhead& way, Scope& scope) {
    Fact all = constant(true);
    for (const model::Stride& stride : way.strides) {
      for (const auto [setting, facing] : stride.points) {
        const model::PointParts& point = plant_.points[setting.point];
        brief_.keep(scope, point.machine.normal, {"detected_normal", "detected_reverse"});
        all = all && brief_.lately(live(point.detected[index_of(setting.position)]));
      }
    }
    return all;
  }

  Fact secured(const WayAhead& way, Scope& /*scope*/) {
    Fact all = constant(true);
    for (const model::Stride& stride : way.strides) {
      all = all && value(computer_.uses[brief_.network.zones[stride.zone].holding[towards_]].secured);
      if (stride.zone == zone_) continue;
      for (const HoldingId holding : brief_.network.gate(stride.zone, towards_))
        all = all && value(computer_.uses[holding].secured);
    }
    return all;
  }

  Fact unobstructed(const WayAhead& way, Scope& scope) {
    Fact all = constant(true);
    for (const model::Stride& stride : way.strides) {
      const model::Zone& zone = brief_.network.zones[stride.zone];
      for (const railway::CrossingId road : zone.crossings) {
        brief_.keep(scope, plant_.crossings[road].barrier.closed, {});
        all = all && brief_.lately(live(plant_.crossings[road].barrier.closed));
      }
      if (stride.zone == zone_) continue;
      for (const railway::SectionId section : zone.sections) {
        brief_.keep(scope, plant_.clear[section]);
        all = all && brief_.lately(live(brief_.line(section, statecharts::Line::clear)));
      }
    }
    return all;
  }

  Fact within_authority(const WayAhead& way, Scope& scope) {
    if (!computer_.short_of.contains(way.exit)) return constant(true);
    brief_.keep(scope, computer_.within_authority);
    Fact permitted = value(computer_.short_of.at(way.exit));
    for (const RouteId leg : brief_.network.legs.ids()) {
      if (brief_.network.legs[leg].entry == way.exit) permitted = permitted || value(computer_.legs[leg].state.proceed);
    }
    return permitted;
  }

  Brief& brief_;
  const model::Plant& plant_;
  const model::ComputerParts& computer_;
  CabId cab_;
  ZoneId zone_;
  Destination towards_;
  std::vector<WayAhead> ways_;
};

/// Where markers are close, the last safe point for one lies before another that the train may pass.
void claim_leg_end(Brief& brief, CabId cab, RouteId id) {
  const model::ComputerParts& computer = brief.plant.computers[cab];
  const railway::Limit exit = brief.network.legs[id].exit;
  if (!computer.short_of.contains(exit)) return;
  Scope scope;
  brief.keep(scope, computer.brake.released, {"may_move"});
  brief.keep(scope, computer.within_authority);
  brief.keep(scope, computer.legs[id].state.proceed, {});
  Fact permitted = value(computer.short_of.at(exit));
  for (const RouteId onward : brief.network.legs.ids()) {
    if (brief.network.legs[onward].entry == exit) permitted = permitted || value(computer.legs[onward].state.proceed);
  }
  brief.property(
      "braking",
      fmt::format("with authority on route {}, {} brakes from the last safe point for its exit unless it may pass",
                  brief.plant.logic.routes[id].id, brief.plant.id_of(cab)),
      live(computer.brake.released) && value(computer.legs[id].state.proceed) && !permitted, {scope}, {id});
}

}  // namespace

void claim_running(Brief& brief, CabId cab) {
  for (const RouteId leg : brief.network.legs.ids()) claim_leg_end(brief, cab, leg);
  for (const ZoneId zone : brief.network.zones.ids()) {
    for (const Destination towards : railway::destinations) Running(brief, cab, zone, towards).claim();
  }
}

}  // namespace tappet::verify::prove::switch_box
