// Why trains are kept apart, in four steps:
//
//   a train that needs a zone has not disowned its holding there        (the computer alone)
//   a holding that was secured, and not disowned since, is fixed        (one computer and one box)
//   a holding is fixed for one train at a time, and its points are still (the box alone)
//   a computer gives authority only on holdings that it has secured     (the computer alone)

#include <fmt/core.h>

#include <algorithm>

#include "verify/prove/switch_box/brief.hpp"

namespace tappet::verify::prove::switch_box {
namespace {

class Separation {
 public:
  explicit Separation(Brief& brief) : brief_(brief), plant_(brief.plant), network_(brief.network) {}

  void claim() {
    for (const HoldingId holding : network_.holdings.ids()) claim_holding(holding);
    for (const RouteId leg : network_.legs.ids()) {
      for (const CabId cab : plant_.computers.ids()) {
        for (const HoldingId holding : network_.holdings_for(network_.legs[leg])) claim_reliance(leg, cab, holding);
      }
    }
    for (const RouteId leg : network_.legs.ids()) {
      for (const CabId cab : plant_.computers.ids()) {
        for (std::size_t stride = 0; stride < network_.legs[leg].strides.size(); ++stride)
          claim_train(leg, cab, stride);
      }
    }
  }

 private:
  [[nodiscard]] const model::UseParts& use(HoldingId holding, CabId cab) const {
    return plant_.computers[cab].uses[holding];
  }
  [[nodiscard]] const auto& grant(HoldingId holding, CabId cab) const { return plant_.grants[holding][cab].state; }
  [[nodiscard]] Fact expires(HoldingId holding, CabId cab) const { return live(plant_.grants[holding][cab].expired); }
  [[nodiscard]] Fact authority(RouteId leg, CabId cab) const {
    return live(plant_.computers[cab].legs[leg].state.proceed);
  }

  /// As the computer sees it. It lasts through pauses and restarts of either side.
  [[nodiscard]] Fact stands(HoldingId holding, CabId cab) const {
    return since(live(use(holding, cab).secured), !live(use(holding, cab).disowns) && !expires(holding, cab));
  }
  /// As the box sees it.
  [[nodiscard]] Fact fixed(HoldingId holding, CabId cab) const {
    return since(value(grant(holding, cab).locked), value(grant(holding, cab).held));
  }

  void keep_timing(Scope& scope, HoldingId holding, CabId cab) const {
    brief_.keep_feeders(scope, use(holding, cab).matured);
    brief_.keep(scope, use(holding, cab).secured);
    brief_.keep(scope, use(holding, cab).disowns, {});
  }

  void claim_holding(HoldingId holding) {
    const std::string& words = network_.holdings[holding].words;
    Scope arbiter;
    for (const CabId cab : plant_.computers.ids()) {
      Scope scope;
      keep_timing(scope, holding, cab);
      brief_.keep(scope, grant(holding, cab).held, {"disowned", "expired"});
      brief_.keep(scope, plant_.grants[holding][cab].expired);
      handshakes_[{holding, cab}] =
          brief_.lemma(fmt::format("while {} relies on {}, the box keeps it", plant_.id_of(cab), words),
                       stands(holding, cab) && !fixed(holding, cab), {scope});
      brief_.keep(arbiter, grant(holding, cab).held, {"grantable"});
    }
    for (const CabId one : plant_.computers.ids()) {
      for (const CabId other : IdRange<CabId>(index_of(one))) {
        const std::string both = fmt::format("both {} and {}", plant_.id_of(other), plant_.id_of(one));
        const ClaimId alone = brief_.lemma(fmt::format("the box never keeps {} for {}", words, both),
                                           fixed(holding, one) && fixed(holding, other), {arbiter});
        exclusions_[{holding, other, one}] = exclusions_[{holding, one, other}] =
            brief_.property("exclusion", fmt::format("{} never rely on {}", both, words),
                            stands(holding, one) && stands(holding, other),
                            {{}, {handshakes_.at({holding, one}), handshakes_.at({holding, other}), alone}}, {},
                            {plant_.object_of(network_.holdings[holding].box), plant_.computers[one].object,
                             plant_.computers[other].object});
      }
    }
    const std::optional<ZoneId> zone = network_.holdings[holding].zone;
    if (!zone) return;
    for (const CabId cab : plant_.computers.ids()) {
      for (const railway::PointId point : network_.zones[*zone].points) claim_stillness(holding, cab, point, arbiter);
      for (const railway::CrossingId road : network_.zones[*zone].crossings) claim_closure(holding, cab, road);
    }
  }

  [[nodiscard]] Fact driven(railway::PointId point) const {
    return live(plant_.points[point].machine.moving_normal) || live(plant_.points[point].machine.moving_reverse);
  }

  void claim_stillness(HoldingId lock, CabId cab, railway::PointId point, Scope scope) {
    brief_.keep(scope, grant(lock, cab).held, {"ready"});
    brief_.keep_feeders(scope, plant_.points[point].machine.moving, "to_normal");
    brief_.keep_feeders(scope, plant_.points[point].machine.moving, "to_reverse");
    stillness_[{point, cab}] = brief_.lemma(fmt::format("point {} is not driven while its box is locked for {}",
                                                        plant_.layout.points[point].id, plant_.id_of(cab)),
                                            fixed(lock, cab) && driven(point), {scope});
  }

  void claim_closure(HoldingId lock, CabId cab, railway::CrossingId road) {
    const Condition released = plant_.crossings[road].barrier.released;
    const model::ComputerParts& computer = plant_.computers[cab];
    Scope scope;
    brief_.keep(scope, released, {"wanted"});
    brief_.keep(scope, grant(lock, cab).held, {});
    brief_.keep(scope, computer.halted, {});
    brief_.property(
        "level-crossing",
        fmt::format("level crossing {} begins to open while {} relies on its lock only for a halted train",
                    plant_.layout.crossings[road].id, plant_.id_of(cab)),
        stands(lock, cab) && live(released) && !earlier(value(released)) && !brief_.lately(live(computer.halted)),
        {scope, {handshakes_.at({lock, cab})}}, {}, {plant_.object_of(network_.holdings[lock].box), computer.object});
  }

  void claim_reliance(RouteId leg, CabId cab, HoldingId holding) {
    Scope scope;
    keep_timing(scope, holding, cab);
    brief_.keep(scope, use(holding, cab).disowns);
    brief_.keep(scope, grant(holding, cab).held, {});
    brief_.keep(scope, plant_.grants[holding][cab].expired);
    brief_.keep(scope, plant_.computers[cab].legs[leg].state.proceed, {"proved"});
    reliances_[{leg, cab, holding}] =
        brief_.property("can-move",
                        fmt::format("{} has authority on route {} only while it has secured {}", plant_.id_of(cab),
                                    plant_.logic.routes[leg].id, network_.holdings[holding].words),
                        authority(leg, cab) && !stands(holding, cab), {scope}, {leg});
  }

  /// The train needs a zone of its leg from the authority on, for as long as its cab says any of these:
  /// nothing; that it has not entered the leg, and may yet; or that it is in the zone, or on the way to it.
  [[nodiscard]] Fact needs(RouteId id, CabId cab, std::size_t last) const {
    const model::Leg& leg = network_.legs[id];
    const model::ComputerParts& computer = plant_.computers[cab];
    const Fact reported = live(computer.located);
    const Fact onward = brief_.faces(cab, leg.towards);

    const Fact can_stop =
        leg.berth ? value(computer.standing) || value(computer.short_of.at(leg.entry)) : constant(true);
    const Fact enters = reported && onward && brief_.inside(cab, leg.strides.front().zone);
    const Fact stops = reported && can_stop && !brief_.lately(authority(id, cab));
    const Fact may_enter = since(authority(id, cab), !enters && !stops);

    Fact on_the_way = constant(false);
    for (const model::Stride& stride : std::span(leg.strides).first(last + 1)) {
      on_the_way = on_the_way || brief_.inside(cab, stride.zone);
      for (const auto [setting, facing] : stride.points) {
        const Condition away = plant_.points[setting.point].detected[index_of(opposite(setting.position))];
        if (facing && &stride != &leg.strides[last]) on_the_way = on_the_way && !brief_.lately(live(away));
      }
    }
    const HoldingId holding = network_.zones[leg.strides[last].zone].holding[leg.towards];
    return since(authority(id, cab), (!reported || may_enter || (onward && on_the_way)) && !expires(holding, cab));
  }

  ClaimId claim_keeping(RouteId id, CabId cab, std::size_t last, HoldingId holding, const std::string& train) {
    const model::ComputerParts& computer = plant_.computers[cab];
    Scope scope;
    brief_.keep(scope, computer.legs[id].state.proceed, {"entered", "secure"});
    brief_.keep(scope, computer.legs[id].lapsed);
    brief_.keep(scope, computer.brake.in_service, {"standing"});
    brief_.keep_feeders(scope, computer.brake.in_service, "settled");
    brief_.keep(scope, use(holding, cab).disowns);
    for (const model::Stride& stride : std::span(network_.legs[id].strides).first(last + 1)) {
      brief_.keep(scope, computer.on[stride.zone]);
      for (const auto [setting, facing] : stride.points) {
        if (facing)
          brief_.keep(scope, plant_.points[setting.point].machine.normal, {"detected_normal", "detected_reverse"});
      }
    }
    return brief_.property("release", fmt::format("while {}, it keeps {}", train, network_.holdings[holding].words),
                           needs(id, cab, last) && live(use(holding, cab).disowns), {scope}, {id});
  }

  void claim_train(RouteId id, CabId cab, std::size_t last) {
    const model::Leg& leg = network_.legs[id];
    const model::Stride& stride = leg.strides[last];
    const model::Zone& zone = network_.zones[stride.zone];
    const HoldingId holding = zone.holding[leg.towards];
    const std::string train =
        fmt::format("the train of {} needs {} for route {}", plant_.id_of(cab), zone.name, plant_.logic.routes[id].id);
    const ClaimId keeping = claim_keeping(id, cab, last, holding, train);
    const ClaimId standing =
        brief_.lemma(fmt::format("while {}, it relies on the box", train),
                     needs(id, cab, last) && !stands(holding, cab), {{}, {keeping, reliances_.at({id, cab, holding})}});
    const Fact needed = needs(id, cab, last);

    for (const model::PointOnPath& point : stride.points) {
      const ClaimId property = brief_.property(
          "no-derailment",
          fmt::format("while {}, point {} is not driven", train, plant_.layout.points[point.setting.point].id),
          needed && driven(point.setting.point),
          {{}, {standing, handshakes_.at({holding, cab}), stillness_.at({point.setting.point, cab})}}, {id});
      brief_.claims[property].devices = {point.setting.point};
    }
    for (const CabId other : plant_.computers.ids()) {
      for (const RouteId rival : network_.legs.ids()) {
        if (other == cab || std::ranges::count(network_.legs[rival].strides, stride.zone, &model::Stride::zone) == 0)
          continue;
        brief_.property("no-collision",
                        fmt::format("while {}, {} has no authority on route {}", train, plant_.id_of(other),
                                    plant_.logic.routes[rival].id),
                        needed && authority(rival, other),
                        {{}, {standing, reliances_.at({rival, other, holding}), exclusions_.at({holding, cab, other})}},
                        {id, rival});
      }
    }
  }

  Brief& brief_;
  const model::Plant& plant_;
  const model::Network& network_;
  std::map<std::pair<HoldingId, CabId>, ClaimId> handshakes_;
  std::map<std::tuple<HoldingId, CabId, CabId>, ClaimId> exclusions_;
  std::map<std::pair<railway::PointId, CabId>, ClaimId> stillness_;
  std::map<std::tuple<RouteId, CabId, HoldingId>, ClaimId> reliances_;
};

}  // namespace

void claim_separation(Brief& brief) { Separation(brief).claim(); }

}  // namespace tappet::verify::prove::switch_box
