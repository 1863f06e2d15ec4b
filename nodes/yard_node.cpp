#include "nodes/yard_node.hpp"

#include <algorithm>

#include "base/random.hpp"
#include "statecharts/boundary.hpp"

namespace tappet::nodes {
namespace {

using railway::Device;
using railway::RouteId;
using railway::RouteState;

/// On the nodes' clocks. After this the railway starts without whatever has not come up.
constexpr Duration longest_start = std::chrono::seconds(30);
constexpr std::uint64_t rounds_between_confirmations = 600;

std::uint64_t mix(std::initializer_list<std::uint64_t> numbers) {
  std::uint64_t hash = 0;
  for (const std::uint64_t number : numbers) hash = Random(hash ^ number).next();
  return hash;
}

std::uint64_t hash_of(const auto& element) {
  return mix({element.index(), std::visit([](auto id) { return index_of(id); }, element)});
}

std::uint64_t state_of(const railway::Yard& yard, Device device) {
  if (const auto* section = std::get_if<railway::SectionId>(&device)) return yard.occupied(*section) ? 1 : 0;
  if (const auto* signal = std::get_if<railway::SignalId>(&device)) return index_of(yard.aspect(*signal));
  if (const auto* place = std::get_if<railway::PlaceId>(&device)) return yard.admitting(*place) ? 1 : 0;
  if (const auto* crossing = std::get_if<railway::CrossingId>(&device)) {
    const railway::RoadReading& road = yard.road(*crossing);
    return mix({road.lit, road.down, road.up, road.in_time});
  }
  const auto detected = yard.detected(std::get<railway::PointId>(device));
  return detected ? 1 + index_of(*detected) : 0;
}

}  // namespace

YardNode::YardNode(const Installation& installation, std::optional<std::uint64_t> traffic_seed)
    : installation_(&installation),
      trackside_(installation),
      oracle_(trackside_.yard(), installation.logic.timing.reaction_bound()),
      line_watch_(installation.station.layout, installation.logic),
      workstation_(installation, installation.logic.traffic),
      at_proceed_(installation.station.layout.signals.size()) {
  if (traffic_seed) traffic_.emplace(installation.station, *traffic_seed);
}

void YardNode::tick() {
  if (started_) ++rounds_;
  trackside_.advance(installation_->logic.timing.round * static_cast<Duration::rep>(rounds_));
  line_watch_.observe(yard(), workstation_.picture(), oracle_);
  oracle_.observe(yard());
  if (!started_) {
    wait_for_start();
    if (!started_) return;
    // A scenario without automatic traffic brings its own trains.
    for (const railway::PlacedTrain& train : installation_->station.trains) {
      if (traffic_) yard().place_train(train.signal);
    }
  }

  keep_account();
  if (traffic_) traffic_->step(yard(), workstation_);
  if (traffic_ && rounds_ % rounds_between_confirmations == 0) {
    vouch_for_standing_trains();
    restore_directions();
  }
  if (!sending_.empty()) ask_for_lines();
  for (const auto& listener : listeners_) listener();
}

void YardNode::wait_for_start() {
  const statecharts::Logic& logic = installation_->logic;
  const runtime::Picture& picture = workstation_.picture();
  const bool all_heard =
      std::ranges::none_of(logic.model.objects.ids(), [&](ObjectId object) { return picture.silent(object); });
  rounds_all_heard_ = all_heard ? rounds_all_heard_ + 1 : 0;

  bool all_idle = true;
  std::set<Device> restarted;
  for (const RouteId route : logic.routes.ids()) {
    const RouteState state = workstation_.state(route);
    all_idle = all_idle && state == RouteState::idle;
    if (state == RouteState::unknown && !picture.silent(logic.route_indications[route].owner)) {
      restarted.insert(statecharts::entrance_of(logic.routes[route]));
    }
  }
  if (!workstation_.desk().busy()) {
    for (const Device entrance : restarted) workstation_.desk().give({Verb::confirm_standing, entrance});
  }

  // Sections count as vacant only after the release delay. Then each route withdraws, rests, and hears its locks ready.
  const std::size_t settling = index_of(
      logic.timing.rounds_in(installation_->station.settings.release_delay + (5 * logic.timing.reaction_bound())));
  const auto most_rounds = settling + static_cast<std::size_t>(longest_start / installation_->schedule.round);
  started_ =
      (all_idle && rounds_all_heard_ > settling && !workstation_.desk().busy()) || ++rounds_waited_ > most_rounds;
}

void YardNode::keep_account() {
  // A sum, because the order of changes within a round depends on how the objects are packed.
  std::uint64_t happenings = 0;
  for (const railway::TrainEvent& event : yard().events()) {
    happenings += mix({index_of(event.kind), index_of(event.train), hash_of(event.at)});
  }
  for (const Device device : yard().changed()) {
    happenings += mix({hash_of(device), state_of(yard(), device)});
    const auto* signal = std::get_if<railway::SignalId>(&device);
    if (signal == nullptr || yard().layout().signals[*signal].kind != railway::SignalKind::main) continue;
    const bool proceed = yard().lamps(*signal).proceed;
    if (proceed && !at_proceed_[*signal]) ++routes_set_;
    at_proceed_[*signal] = proceed;
  }
  if (happenings != 0) digest_ = mix({digest_, rounds_, happenings});
}

void YardNode::send_train(railway::PlaceId line_end) {
  yard().offer_train(line_end);
  if (std::ranges::count(sending_, line_end) == 0) sending_.push_back(line_end);
}

void YardNode::ask_for_lines() {
  const statecharts::Logic& logic = installation_->logic;
  std::erase_if(sending_, [&](railway::PlaceId line_end) { return yard().waiting(line_end) == 0; });
  if (traffic_ || workstation_.desk().busy()) return;
  for (const railway::PlaceId line_end : sending_) {
    for (const RouteId route : logic.routes.ids()) {
      if (logic.routes[route].entry != railway::Limit(line_end)) continue;
      const statecharts::RouteIndications& shown = logic.route_indications[route];
      const RouteState state = workstation_.state(route);
      if ((state == RouteState::idle && workstation_.picture().holds(shown.settable)) ||
          (state == RouteState::stopped && workstation_.picture().holds(shown.proved))) {
        workstation_.request(route);
        break;
      }
    }
  }
}

/// A wave of release stops at a standing train. Like a signaller who has spoken to the drivers, the traffic then tells
/// the signal that they stand; but never one that has only just restarted, which a train may still be running towards.
void YardNode::vouch_for_standing_trains() {
  const statecharts::Logic& logic = installation_->logic;
  std::set<railway::SectionId> busy;
  for (const railway::Train& train : yard().trains()) {
    for (const railway::Stretch& stretch : train.body) {
      const auto section = yard().layout().tracks[stretch.heading.track].section;
      if (section && !train.standing_since) busy.insert(*section);
    }
  }
  std::map<Device, bool> still;
  for (const RouteId route : logic.routes.ids()) {
    const RouteState state = workstation_.state(route);
    if (state == RouteState::idle || logic.route_indications[route].automatic) continue;
    const bool moving =
        std::ranges::any_of(logic.routes[route].sections, [&](auto section) { return busy.contains(section); });
    still.try_emplace(statecharts::entrance_of(logic.routes[route]), true).first->second &=
        state == RouteState::releasing && !moving;
  }
  for (const auto& [entrance, all_stand] : still) {
    const Order order{Verb::confirm_standing, entrance};
    if (all_stand && workstation_.picture().holds(logic.traffic.commands.at(order).permitted))
      workstation_.desk().give(order);
  }
}

void YardNode::restore_directions() {
  const statecharts::Logic& logic = installation_->logic;
  const railway::Layout& layout = yard().layout();
  const runtime::Picture& picture = workstation_.picture();
  for (const railway::Direction direction : directions_of(layout)) {
    const Order restore{Verb::restore, home_of(layout, direction)};
    if (!picture.holds(logic.traffic.commands.at(restore).permitted) || state_of(logic, direction.line, picture).known)
      continue;
    const std::vector<railway::Heading> tracks = tracks_along(layout, direction);
    const auto sent = [&](const railway::Train& train) {
      return std::ranges::count(tracks, train.body.back().heading) > 0;
    };
    if (std::ranges::none_of(yard().trains(), sent)) continue;
    const Order receive{Verb::receive, home_of(layout, opposite(direction))};
    workstation_.desk().give(restore);
    workstation_.desk().give(receive, logic.traffic.commands.at(receive).permitted);
  }
}

}  // namespace tappet::nodes
