#include "nodes/workstation.hpp"

#include "base/bytes.hpp"

namespace tappet::nodes {

using railway::RouteId;
using railway::RouteState;

RouteState state_of(const statecharts::RouteIndications& route, const runtime::Picture& picture) {
  if (picture.holds(route.idle)) return RouteState::idle;
  if (picture.holds(route.setting)) return RouteState::setting;
  if (picture.holds(route.proceed)) return RouteState::proceed;
  if (picture.holds(route.stopped)) return RouteState::stopped;
  return picture.holds(route.releasing) ? RouteState::releasing : RouteState::unknown;
}

Workstation::Workstation(const Installation& installation, const statecharts::Source& source)
    : installation_(&installation),
      node_(installation.node_of(source.object)),
      picture_(installation.logic.model),
      desk_(installation.logic, source) {}

std::vector<bus::NodeId> Workstation::subscriptions() const {
  std::vector<bus::NodeId> nodes;
  for (const bus::NodeId node : installation_->schedule.slots.ids()) nodes.push_back(node);
  return nodes;
}

bool Workstation::step(const bus::Step& step, std::span<std::byte> payload) {
  for (const std::size_t changed : step.changed) {
    const bus::View& view = step.views[changed];
    show(view.peer, view.silent ? bus::Bytes{} : view.payload);
  }
  desk_.step(picture_, step.missed);
  if (!followed_.empty() && !step.changed.empty()) follow_automatic_routes();
  for (const auto& listener : listeners_) listener(step);
  copy_bytes(desk_.image(), payload);
  return true;
}

void Workstation::show(bus::NodeId node, bus::Bytes payload) {
  for (const ObjectId object : installation_->objects_on[node]) {
    const std::size_t size = installation_->logic.model.objects[object].image_size;
    picture_.show(object, payload.empty() ? payload : payload.subspan(installation_->placements[object].offset, size));
  }
}

void Workstation::restart() {
  for (const bus::NodeId node : installation_->schedule.slots.ids()) show(node, {});
  desk_.forget_commands();
  followed_.clear();
}

void Workstation::request(RouteId route) {
  const statecharts::RouteIndications& shown = installation_->logic.route_indications[route];
  const bool prepares =
      !picture_.holds(shown.prepared) && std::ranges::all_of(shown.preparation, [&](const Order& order) {
        return picture_.holds(installation_->logic.traffic.commands.at(order).permitted);
      });
  for (const Order& order : shown.preparation) {
    if (prepares && !desk_.pending(order)) desk_.give(order);
  }
  if (shown.automatic) {
    followed_[route] = picture_.holds(shown.proceed) ? RouteState::proceed : RouteState::setting;
  } else {
    desk_.give({Verb::set, route}, prepares ? shown.settable : runtime::Term::always());
  }
}

void Workstation::cancel(RouteId route) {
  followed_.erase(route);
  if (!installation_->logic.route_indications[route].automatic) desk_.give({Verb::cancel, route});
}

void Workstation::follow_automatic_routes() {
  const statecharts::Logic& logic = installation_->logic;
  const railway::Layout& layout = installation_->station.layout;
  const auto occupied = [&](railway::SectionId block) { return picture_.holds(logic.devices.at(block).occupied); };
  for (auto& [route, state] : followed_) {
    const railway::Route& row = logic.routes[route];
    const railway::Heading approach = layout.signals[std::get<railway::SignalId>(row.entry)].heading;
    if (state == RouteState::releasing || (state == RouteState::proceed && occupied(row.sections.front()))) {
      state = occupied(layout.tracks[approach.track].section.value()) ? RouteState::releasing : RouteState::idle;
    } else {
      state = picture_.holds(logic.route_indications[route].proceed) ? RouteState::proceed : RouteState::setting;
    }
  }
  std::erase_if(followed_, [](const auto& each) { return each.second == RouteState::idle; });
}

void Workstation::emergency_release(RouteId route) {
  followed_.erase(route);
  if (installation_->logic.route_indications[route].automatic) return;
  desk_.give({Verb::release, route});
  desk_.give({Verb::confirm_release, route});
}

RouteState Workstation::state(RouteId route) const {
  if (installation_->logic.route_indications[route].automatic) {
    if (picture_.silent(installation_->logic.route_indications[route].owner)) return RouteState::unknown;
    return followed_.contains(route) ? followed_.at(route) : RouteState::idle;
  }
  if (desk_.busy() && desk_.pending({Verb::set, route})) return RouteState::setting;
  return state_of(installation_->logic.route_indications[route], picture_);
}

bool Workstation::settable(RouteId route) const {
  return picture_.holds(installation_->logic.route_indications[route].settable);
}

bool Workstation::reachable(RouteId route) const {
  return picture_.holds(installation_->logic.route_indications[route].reachable);
}

}  // namespace tappet::nodes
