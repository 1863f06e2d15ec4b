#include "faultinject/examiner.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "faultinject/reaction.hpp"
#include "faultinject/trouble.hpp"

namespace tappet::faultinject {
namespace {

using namespace std::chrono_literals;
using nodes::ObjectId;
using railway::RouteId;
using railway::RouteState;

/// A signaller looks at the panel this often. It is less than a lamp stays lit for a waiting train.
constexpr std::uint64_t rounds_between_thoughts = 4;
constexpr std::uint32_t bounds_to_rejoin = 100;
constexpr Duration longest_run_out = 30min;

/// A report must not say that a recovery needed an order which the model never accepts.
bool has_emergency_release(const statecharts::Logic& logic, RouteId route) {
  const auto& commands = logic.operators.front().commands;
  const auto line = commands.find({nodes::Verb::release, route});
  return line != commands.end() && line->second.permitted != runtime::Term::never();
}

}  // namespace

Examiner::Examiner(nodes::YardNode& yard, nodes::Workstation& signaller, Injector& injector)
    : yard_(&yard),
      signaller_(&signaller),
      injector_(&injector),
      logic_(&yard.installation().logic),
      prober_(yard, signaller) {}

void Examiner::watch_trains() {
  for (const railway::TrainEvent& event : yard_->yard().events()) {
    using Kind = railway::TrainEventKind;
    if (event.kind == Kind::entered || event.kind == Kind::passed) have_run_.insert(event.train);
    if (event.kind == Kind::completed || event.kind == Kind::removed) have_run_.erase(event.train);
  }
}

void Examiner::begin(Check check) {
  check_ = check;
  yard_->traffic().reset();
  if (check == Check::recovery) {
    injector_->repair_all();
    examination_.recovered = false;
    disturbed_.clear();
    enter(Stage::rejoining);
    return;
  }

  const auto trouble = troubled();
  std::vector<RouteId> routes;
  cut_off_.clear();
  for (const RouteId route : logic_->routes.ids()) {
    if (reads_trouble(route, trouble) != (check == Check::fail_silent)) continue;
    routes.push_back(route);
    if (check == Check::fail_silent && silent_need(yard_->installation(), *injector_, route)) cut_off_.insert(route);
  }
  prober_.begin(routes, check == Check::independence ? patience() : Duration::zero(), trouble);
  enter(Stage::trying);
}

void Examiner::enter(Stage stage) {
  stage_ = stage;
  since_ = next_effort_ = yard_->now();
  picture_seen_ = UINT64_MAX;
}

Indexed<ObjectId, bool> Examiner::troubled() const {
  auto trouble = troubled_by(yard_->installation(), std::span(injector_->strikes()).subspan(strikes_mended_));
  for (const railway::Device device : signaller_->desk().bars()) trouble[logic_->devices.at(device).object] = true;
  return trouble;
}

bool Examiner::reads_trouble(RouteId route, const Indexed<ObjectId, bool>& troubled) const {
  return std::ranges::any_of(logic_->route_indications[route].footprint,
                             [&](ObjectId object) -> bool { return troubled[object]; });
}

/// Long enough for a section to become vacant behind a train, and a point to finish someone else's throw.
Duration Examiner::patience() const {
  const railway::Settings& settings = yard_->installation().station.settings;
  return settings.release_delay + settings.point_timeout + (10 * logic_->timing.reaction_bound());
}

bool Examiner::think() {
  next_thought_ = yard_->rounds() + rounds_between_thoughts;
  switch (stage_) {
    case Stage::rejoining: return rejoin();
    case Stage::running_out: return run_out();
    case Stage::clearing_up: return clear_up();
    case Stage::settling: return settle();
    case Stage::trying:
    case Stage::retrying: break;
  }
  for (const Prober::Result& result : prober_.advance()) judge(result);
  if (!prober_.finished()) return false;
  if (stage_ == Stage::trying) return true;
  enter(Stage::settling);
  return false;
}

void Examiner::judge(const Prober::Result& result) {
  const std::string& id = logic_->routes[result.route].id;
  const bool set = result.finding == Prober::Finding::set;
  const auto breach = [&](const std::string& what) {
    examination_.breaches.push_back({check_, id, fmt::format("{}: route {} {}", name_of(check_), id, what)});
  };
  if (result.finding == Prober::Finding::no_train) {
    examination_.untried.push_back(result.route);
    return;
  }
  if (result.finding == Prober::Finding::passed_over) {
    // The station was at rest when the tries began, so nothing can rightly be in the way.
    if (check_ == Check::recovery && yard_->yard().trains().empty())
      breach("is in conflict with a route that stays locked");
    return;
  }
  switch (check_) {
    case Check::independence:
      if (set) ++examination_.independent_routes_set;
      if (!set && !reads_trouble(result.route, troubled()))
        breach("reads nothing that has failed, but cannot be set: " + result.reason);
      break;
    case Check::fail_silent: {
      ++examination_.dependent_routes_tried;
      if (!set) examination_.lost.insert(result.route);
      const auto silent = set && cut_off_.contains(result.route)
                              ? silent_need(yard_->installation(), *injector_, result.route)
                              : std::nullopt;
      if (silent) breach(fmt::format("was set while {} was silent", logic_->model.objects[*silent].id));
      break;
    }
    case Check::recovery:
      if (!set) breach("cannot be set after the repair: " + result.reason);
      break;
  }
}

bool Examiner::give_up_after(Duration limit, const Breach& breach) {
  if (yard_->now() - since_ <= limit) return false;
  examination_.breaches.push_back(
      {Check::recovery, breach.element, fmt::format("recovery: {} after {}", breach.sentence, format_duration(limit))});
  return true;
}

/// Every object is heard again. Signals that fell to stop are then asked to clear, so that their trains go on.
bool Examiner::rejoin() {
  for (const ObjectId object : IdRange<ObjectId>(logic_->controlled_objects())) {
    if (!signaller_->picture().silent(object)) continue;
    const std::string& id = logic_->model.objects[object].id;
    return give_up_after(bounds_to_rejoin * logic_->timing.reaction_bound(),
                         {.element = id, .sentence = id + " is still silent"});
  }
  for (const RouteId route : logic_->routes.ids()) {
    if (signaller_->state(route) != RouteState::idle) disturbed_.insert(route);
    if (signaller_->state(route) == RouteState::stopped) signaller_->request(route);
  }
  for (const railway::PlaceId place : yard_->yard().layout().places.ids()) yard_->yard().withdraw_trains(place);
  enter(Stage::running_out);
  return false;
}

/// Trains run as far as their signals let them. Those that then stand are taken away, as at a terminus.
bool Examiner::run_out() {
  railway::Yard& yard = yard_->yard();
  const auto moving = std::ranges::find_if(yard.trains(), [&](const railway::Train& train) {
    return !train.standing_since || yard.now() - *train.standing_since < 3 * logic_->timing.reaction_bound();
  });
  if (moving != yard.trains().end()) {
    const std::string name = train_name(moving->id);
    return give_up_after(longest_run_out, {.element = name, .sentence = name + " is still running"});
  }
  if (signaller_->desk().busy() && yard.now() - since_ < 4 * patience()) return false;

  while (!yard.trains().empty()) {
    const railway::Train& train = yard.trains().front();
    if (!train.wrecked && have_run_.contains(train.id)) {
      yard.complete(train.id);
    } else {
      yard.remove(train.id);
    }
  }
  enter(Stage::clearing_up);
  return false;
}

bool Examiner::clear_up() {
  const bool news = std::exchange(picture_seen_, signaller_->picture().revision()) != signaller_->picture().revision();
  if (!news && yard_->now() < next_effort_) return false;
  if (const auto wrong = unrest(false)) {
    if (yard_->now() >= next_effort_) free_routes();
    const railway::Settings& settings = yard_->installation().station.settings;
    return give_up_after(2 * (settings.approach_release + settings.emergency_release + (2 * patience())), *wrong);
  }

  const auto trouble = troubled();
  std::vector<RouteId> routes;
  for (const RouteId route : logic_->routes.ids()) {
    const auto& needs = logic_->route_indications[route].needs;
    const auto barred = [&](railway::Device device) {
      return std::ranges::count(logic_->route_indications[route].footprint, logic_->devices.at(device).object) > 0;
    };
    const bool affected = disturbed_.contains(route) ||
                          std::ranges::any_of(needs, [&](ObjectId object) -> bool { return trouble[object]; });
    if (affected && std::ranges::none_of(signaller_->desk().bars(), barred)) routes.push_back(route);
  }
  prober_.begin(routes, patience(), {trouble.size(), false});
  enter(Stage::retrying);
  return false;
}

/// With what an operator has: cancelling, confirming that all trains stand, and at last the emergency release.
void Examiner::free_routes() {
  const bool ordinary_means_spent = yard_->now() - since_ >= patience();
  next_effort_ = yard_->now() + (patience() / 2);
  bool restarted = false;
  for (const RouteId route : logic_->routes.ids()) {
    const RouteState state = signaller_->state(route);
    if (state == RouteState::idle) continue;
    disturbed_.insert(route);
    restarted = restarted || state == RouteState::unknown || state == RouteState::releasing;
    if (state == RouteState::releasing && ordinary_means_spent && has_emergency_release(*logic_, route)) {
      examination_.emergency_release = true;
      signaller_->emergency_release(route);
    } else if (state != RouteState::unknown && state != RouteState::releasing) {
      signaller_->cancel(route);
    }
  }
  if (!restarted) return;
  for (const RouteId route : disturbed_) {
    const nodes::Order order{nodes::Verb::confirm_standing, device_of(logic_->routes[route].entry)};
    if (signaller_->state(route) != RouteState::idle && !signaller_->desk().pending(order))
      signaller_->desk().give(order);
  }
}

bool Examiner::settle() {
  const bool news = std::exchange(picture_seen_, signaller_->picture().revision()) != signaller_->picture().revision();
  const Duration limit = yard_->installation().station.settings.approach_release + patience();
  if (!news && yard_->now() - since_ <= limit) return false;
  if (const auto wrong = unrest(true)) return give_up_after(limit, *wrong);
  examination_.recovered = true;
  strikes_mended_ = injector_->strikes().size();
  return true;
}

/// The first thing on the panel that would not be there in a station at rest.
std::optional<Breach> Examiner::unrest(bool with_alarms) const {
  const runtime::Picture& picture = signaller_->picture();
  const railway::Layout& layout = yard_->yard().layout();
  const auto wrong = [](const std::string& id, std::string sentence) {
    return Breach{Check::recovery, id, std::move(sentence)};
  };
  for (const RouteId route : logic_->routes.ids()) {
    const std::string& id = logic_->routes[route].id;
    if (signaller_->state(route) != RouteState::idle) return wrong(id, "route " + id + " is still not released");
  }
  for (const statecharts::LockIndication& lock : logic_->locks) {
    if (!picture.holds(lock.held)) continue;
    const std::string& id = device_element(layout, lock.device).id;
    return wrong(id, fmt::format("{} is still locked for route {}", id, logic_->routes[lock.route].id));
  }
  for (const auto& [device, shown] : logic_->devices) {
    const std::string& id = device_element(layout, device).id;
    if (picture.silent(shown.object)) return wrong(id, id + " is silent again");
    if (with_alarms && picture.holds(shown.alarm)) return wrong(id, id + " still shows an alarm");
  }
  for (const railway::BlockLineId line : layout.lines.ids()) {
    const std::string& id = layout.lines[line].id;
    if (!nodes::state_of(*logic_, line, picture).known)
      return wrong(id, "the direction of line " + id + " is still unknown");
  }
  return std::nullopt;
}

}  // namespace tappet::faultinject
