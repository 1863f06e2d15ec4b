#include "faultinject/reaction.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace tappet::faultinject {

using bus::simulated::Direction;
using railway::RouteId;

bool severed(const Injector& injector, bus::NodeId from, bus::NodeId to) {
  const Affliction& sender = injector.affliction(from);
  if (sender.cut(bus::Port::field)) return true;
  return from != to && std::ranges::all_of(bus::channels, [&](bus::Port channel) {
           return sender.cut(channel, Direction::send) || injector.affliction(channel).cut(channel) ||
                  injector.affliction(to).cut(channel, Direction::receive);
         });
}

ReactionWatch::ReactionWatch(const nodes::YardNode& yard, const Injector& injector)
    : yard_(&yard), injector_(&injector) {}

void ReactionWatch::observe() {
  const statecharts::Logic& logic = yard_->installation().logic;
  if (revision_ != injector_->revision()) find_losses();
  for (auto& [route, loss] : losses_) {
    const bool was_lit = loss.lit;
    loss.lit =
        lamp_lit(route) && (was_lit || yard_->workstation().picture().holds(logic.route_indications[route].proceed));
    if (!was_lit && !loss.lit) continue;

    const std::uint64_t taken = yard_->rounds() - loss.since + (loss.lit ? 1 : 0);
    worst_ = std::max(worst_, taken);
    if (taken <= index_of(logic.timing.reaction_rounds()) || loss.reported) continue;
    loss.reported = true;
    breaches_.push_back(fmt::format("fail-silent: route {} showed proceed more than {} rounds after it lost {}",
                                    logic.routes[route].id, index_of(logic.timing.reaction_rounds()),
                                    logic.model.objects[loss.object].id));
  }
}

void ReactionWatch::find_losses() {
  revision_ = injector_->revision();
  const nodes::Installation& installation = yard_->installation();
  for (const RouteId route : installation.logic.routes.ids()) {
    const statecharts::RouteIndications& shown = installation.logic.route_indications[route];
    const auto lost = std::ranges::find_if(shown.needs, [&](nodes::ObjectId object) {
      return severed(*injector_, installation.node_of(object), installation.node_of(shown.owner));
    });
    if (lost == shown.needs.end()) {
      losses_.erase(route);
    } else {
      losses_.try_emplace(route, Loss{yard_->rounds(), *lost});
    }
  }
}

bool ReactionWatch::lamp_lit(RouteId route) const {
  const railway::Yard& yard = yard_->yard();
  const railway::Limit& entry = yard_->installation().logic.routes[route].entry;
  if (const auto* signal = std::get_if<railway::SignalId>(&entry)) return yard.aspect(*signal) != railway::Aspect::stop;
  const auto place = std::get<railway::PlaceId>(entry);
  return yard.layout().places[place].kind == railway::PlaceKind::line_end && yard.admitting(place);
}

}  // namespace tappet::faultinject
