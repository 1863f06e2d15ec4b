#include "faultinject/reaction.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace tappet::faultinject {
namespace {

using bus::simulated::Direction;
using railway::FieldFault;
using railway::RouteId;

/// A device of the route that a fault keeps from reading as the route needs it.
std::optional<railway::Device> unproved_device(const railway::Yard& yard, const railway::Route& route) {
  std::optional<railway::Device> found;
  const auto look = [&](railway::Device device, FieldFault fault, FieldFault hidden_by) {
    if (yard.equipment().has_fault(fault, device) && !yard.equipment().has_fault(hidden_by, device)) found = device;
  };
  for (const auto* sections : {&route.sections, &route.overlap_sections}) {
    for (const auto section : *sections) look(section, FieldFault::section_occupied, FieldFault::section_clear);
  }
  for (const auto* points : {&route.points, &route.overlap_points, &route.flank_points}) {
    for (const auto setting : *points)
      look(setting.point, FieldFault::point_undetected, FieldFault::point_falsely_detected);
  }
  for (const auto signal : route.held_signals) look(signal, FieldFault::lamp_out, FieldFault::lamp_stuck_at_proceed);
  for (const auto crossing : route.crossings) {
    look(crossing, FieldFault::road_lights_out, FieldFault::road_lights_falsely_proved);
    look(crossing, FieldFault::barriers_undetected, FieldFault::barriers_falsely_detected);
  }
  return found;
}

}  // namespace

bool severed(const Injector& injector, bus::NodeId from, bus::NodeId to) {
  const Affliction& sender = injector.affliction(from);
  if (sender.cut(bus::Port::field)) return true;
  return from != to && std::ranges::all_of(bus::channels, [&](bus::Port channel) {
           return sender.cut(channel, Direction::send) || injector.affliction(channel).cut(channel) ||
                  injector.affliction(to).cut(channel, Direction::receive);
         });
}

std::optional<nodes::ObjectId> silent_need(const nodes::Installation& installation, const Injector& injector,
                                           RouteId route) {
  if (!injector.any_afflicted()) return std::nullopt;
  const statecharts::RouteIndications& shown = installation.logic.route_indications[route];
  const auto& computers = installation.logic.computers;
  const auto lost = std::ranges::find_if(shown.needs, [&](nodes::ObjectId object) {
    const auto cut_off = [&](nodes::ObjectId reader) {
      return severed(injector, installation.node_of(object), installation.node_of(reader));
    };
    return computers.empty() ? cut_off(shown.owner) : std::ranges::all_of(computers, cut_off);
  });
  return lost != shown.needs.end() ? std::optional(*lost) : std::nullopt;
}

bool lamp_lit(const railway::Yard& yard, const railway::Route& route) {
  if (const auto* signal = std::get_if<railway::SignalId>(&route.entry))
    return yard.aspect(*signal) != railway::Aspect::stop;
  const auto place = std::get<railway::PlaceId>(route.entry);
  return yard.layout().places[place].kind == railway::PlaceKind::line_end && yard.admitting(place);
}

ReactionWatch::ReactionWatch(const nodes::YardNode& yard, const Injector& injector)
    : yard_(&yard), injector_(&injector) {}

void ReactionWatch::observe() {
  const statecharts::Logic& logic = yard_->installation().logic;
  if (revision_ != injector_->revision()) find_losses();
  // The lamps change seldom, and only one that is lit has anything to time.
  if (!any_lit_ && yard_revision_ == yard_->yard().revision() && yard_->yard().changed().empty()) return;
  yard_revision_ = yard_->yard().revision();
  any_lit_ = false;
  for (auto& [route, loss] : losses_) {
    const bool lit = lamp_lit(yard_->yard(), logic.routes[route]);
    any_lit_ = any_lit_ || lit;
    const bool was_lit = loss.lit;
    loss.lit = lit && (was_lit || yard_->workstation().picture().holds(logic.route_indications[route].proceed));
    if (!was_lit && !loss.lit) continue;

    const std::uint64_t taken = yard_->rounds() - loss.since + (loss.lit ? 1 : 0);
    worst_ = std::max(worst_, taken);
    if (taken <= index_of(logic.timing.reaction_rounds()) || loss.reported) continue;
    loss.reported = true;
    breaches_.push_back(fmt::format("fail-silent: route {} showed proceed more than {} rounds after it lost {}",
                                    logic.routes[route].id, index_of(logic.timing.reaction_rounds()), loss.what));
  }
}

void ReactionWatch::find_losses() {
  revision_ = injector_->revision();
  any_lit_ = true;
  const nodes::Installation& installation = yard_->installation();
  for (const RouteId route : installation.logic.routes.ids()) {
    if (const auto object = silent_need(installation, *injector_, route)) {
      losses_.try_emplace(route, Loss{yard_->rounds(), installation.logic.model.objects[*object].id});
    } else if (const auto device = unproved_device(yard_->yard(), installation.logic.routes[route])) {
      losses_.try_emplace(route, Loss{yard_->rounds(), device_element(yard_->yard().layout(), *device).id});
    } else {
      losses_.erase(route);
    }
  }
}

}  // namespace tappet::faultinject
