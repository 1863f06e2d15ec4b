#include "faultinject/test_train.hpp"

#include <algorithm>
#include <utility>

namespace tappet::faultinject {

bool TestTrain::bring_to(railway::RouteId route) {
  const statecharts::Logic& logic = yard_->installation().logic;
  if (logic.computers.empty()) return true;
  const std::optional<railway::CabId> cab = working_cab();
  if (!cab) return false;

  if (const auto* marker = std::get_if<railway::SignalId>(&logic.routes[route].entry)) {
    railway::Yard& yard = yard_->yard();
    if (spoken_for(yard.layout().signals[*marker].heading.track)) return false;
    train_ = yard.place_train(*marker, cab);
    if (!train_) return false;
    const auto in_the_way = [&](const railway::Stretch& stretch) { return spoken_for(stretch.heading.track); };
    if (std::ranges::any_of(yard.find(*train_)->body, in_the_way)) {
      yard.remove(*std::exchange(train_, std::nullopt));
      return false;
    }
  }
  in_use_ = true;
  return true;
}

void TestTrain::take_away() {
  if (!std::exchange(in_use_, false)) return;
  if (train_ && yard_->yard().find(*train_) != nullptr) yard_->yard().remove(*train_);
  train_.reset();
  free_from_ = yard_->now() + (4 * yard_->installation().logic.timing.reaction_bound());
}

/// A line end that has been ordered and is not yet admitting is about to take the first of them.
std::optional<railway::CabId> TestTrain::working_cab() const {
  const statecharts::Logic& logic = yard_->installation().logic;
  auto promised = std::ranges::count_if(logic.routes.ids(), [&](railway::RouteId route) {
    const auto* line_end = std::get_if<railway::PlaceId>(&logic.routes[route].entry);
    const railway::RouteState state = signaller_->state(route);
    return line_end != nullptr && !yard_->yard().admitting(*line_end) &&
           (state == railway::RouteState::setting || state == railway::RouteState::proceed);
  });
  for (const railway::CabId cab : logic.computers.ids()) {
    const bool working = yard_->yard().cabs()[cab].spare() && !signaller_->picture().silent(logic.computers[cab]);
    if (working && promised-- == 0) return cab;
  }
  return std::nullopt;
}

/// Some route that runs over the track, or starts from it, is ordered or has a train on it.
bool TestTrain::spoken_for(railway::TrackId track) const {
  const statecharts::Logic& logic = yard_->installation().logic;
  const railway::Yard& yard = yard_->yard();
  const auto section_of = [&](railway::TrackId each) { return yard.layout().tracks[each].section.value(); };
  const auto has_train = [&](railway::SectionId section) {
    return std::ranges::any_of(yard.trains(), [&](const railway::Train& train) {
      return train.id != train_ && std::ranges::any_of(train.body, [&](const railway::Stretch& stretch) {
               return section_of(stretch.heading.track) == section;
             });
    });
  };
  return std::ranges::any_of(logic.routes.ids(), [&](railway::RouteId id) {
    const railway::Route& route = logic.routes[id];
    const auto* marker = std::get_if<railway::SignalId>(&route.entry);
    const bool over_it = std::ranges::count(route.sections, section_of(track)) > 0;
    const bool from_it =
        marker != nullptr && section_of(yard.layout().signals[*marker].heading.track) == section_of(track);
    const railway::RouteState state = signaller_->state(id);
    const bool ordered = state != railway::RouteState::idle && state != railway::RouteState::unknown;
    return ((over_it || from_it) && ordered) || (over_it && std::ranges::any_of(route.sections, has_train));
  });
}

}  // namespace tappet::faultinject
