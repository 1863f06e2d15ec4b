#include "verify/compare/improviser.hpp"

#include <algorithm>
#include <set>

#include "railway/crossings.hpp"
#include "statecharts/boundary.hpp"
#include "verify/compare/episodes.hpp"

namespace tappet::verify::compare {
namespace {

using railway::PointId;
using railway::Position;
using railway::RouteId;
using statecharts::Line;
using statecharts::RouteIndications;
using statecharts::Verb;

constexpr std::size_t most_routes = 10;
constexpr std::size_t most_plots = 5;

/// One route, and some of those that conflict with it, lead to it or lead on from it.
std::vector<RouteId> neighbourhood(const Indexed<RouteId, railway::Route>& routes, Random& random) {
  const auto centre = static_cast<RouteId>(random.below(routes.size()));
  std::vector<RouteId> near = routes[centre].conflicts;
  random.shuffle(near);
  near.resize(std::min(near.size(), most_routes / 2));
  for (const RouteId id : routes.ids()) {
    if (routes[id].entry == routes[centre].exit || routes[id].exit == routes[centre].entry) near.push_back(id);
  }
  random.shuffle(near);
  near.resize(std::min(near.size(), most_routes - 2));
  near.push_back(centre);
  near.push_back(static_cast<RouteId>(random.below(routes.size())));
  return near;
}

}  // namespace

Improviser::Improviser(const Cosimulation& models, Random& random)
    : models_(&models),
      logic_(&models.specimen().logic()),
      random_(&random),
      routes_(neighbourhood(logic_->routes, random)),
      fault_rate_(random.between(0, 0.3)) {
  std::set<Device> devices;
  for (const statecharts::LockIndication& lock : logic_->locks) {
    if (std::ranges::find(routes_, lock.route) != routes_.end()) devices.insert(lock.device);
  }
  for (const RouteId route : routes_) devices.insert(statecharts::entrance_of(logic_->routes[route]));
  // Distant signals and the sections of an approach belong to no route.
  auto stranger = logic_->devices.begin();
  std::advance(stranger, random.below(logic_->devices.size()));
  devices.insert(stranger->first);
  devices_.assign(devices.begin(), devices.end());
  for (const Device device : devices_) {
    if (const auto* point = std::get_if<PointId>(&device)) points_.push_back(*point);
  }
}

Stimulus Improviser::next() {
  if (random_->chance(0.6)) {
    if (const auto answer = answer_of_a_point()) return *answer;
  }
  if (random_->chance(0.2)) return wait();
  if (plots_.empty() || (plots_.size() < most_plots && random_->chance(0.3))) plots_.push_back(new_plot());

  Plot& plot = plots_[random_->below(plots_.size())];
  if (plot.size() > 1 && random_->chance(0.02)) plot.pop_front();
  const Stimulus stimulus = plot.front();
  plot.pop_front();
  std::erase_if(plots_, [](const Plot& each) { return each.empty(); });
  return stimulus;
}

Improviser::Plot Improviser::new_plot() {
  if (random_->chance(fault_rate_)) return random_->chance(0.05) ? restart() : fault();
  const std::size_t draw = random_->below(100);
  if (draw < 45) return request();
  if (draw < 75) return train();
  return draw < 94 || points_.empty() ? withdrawal() : throwing();
}

RouteId Improviser::route_that(Term RouteIndications::* indication) {
  std::vector<RouteId> fitting = routes_;
  std::erase_if(fitting,
                [&](RouteId id) { return !models_->specimen().holds(logic_->route_indications[id].*indication); });
  return random_->pick(fitting.empty() || random_->chance(0.1) ? routes_ : fitting);
}

Improviser::Plot Improviser::request() {
  const RouteId id = route_that(random_->chance(0.85) ? &RouteIndications::settable : &RouteIndications::stopped);
  Plot plot{{Order{Verb::set, id}}};
  const Duration closing = crossing_wait(models_->station().settings, logic_->routes[id]);
  if (closing > Duration::zero() && random_->chance(0.7)) plot.push_back({Wait{closing}});
  return plot;
}

Improviser::Plot Improviser::train() {
  const RouteId id = route_that(&RouteIndications::proceed);
  const railway::Route& route = logic_->routes[id];
  const bool invited = models_->specimen().holds(logic_->route_indications[id].proceed);
  if (route.sections.empty() || (!invited && random_->chance(0.85))) return request();

  const Episode passage = train_through(route);
  Plot plot(passage.begin(), passage.end());
  // A long train occupies a third section before it clears the first.
  for (std::size_t step = 2; step + 1 < plot.size(); step += 2) {
    if (random_->chance(0.2)) std::swap(plot[step], plot[step + 1]);
  }
  plot.push_back(wait());
  plot.push_back({Reading{route.sections.back()}});
  return plot;
}

Improviser::Plot Improviser::withdrawal() {
  constexpr std::array states{&RouteIndications::proceed, &RouteIndications::stopped, &RouteIndications::setting};
  if (random_->chance(0.6)) return {{Order{Verb::cancel, route_that(random_->pick(states))}}};
  const RouteId id = route_that(random_->chance(0.8) ? &RouteIndications::releasing : &RouteIndications::stopped);
  Plot plot{{Order{Verb::release, id}}, {Order{Verb::confirm_release, id}}};
  if (random_->chance(0.5)) plot.push_back({Wait{models_->station().settings.emergency_release}});
  if (random_->chance(0.2))
    plot.push_back({Order{Verb::confirm_standing, statecharts::entrance_of(logic_->routes[id])}});
  return plot;
}

Improviser::Plot Improviser::fault() {
  const Device device = random_->pick(devices_);
  if (random_->chance(0.25) && models_->specimen().desk().bars.contains(device))
    return {{Bar{device}}, {Bar{device, false}}};
  if (const auto* section = std::get_if<railway::SectionId>(&device)) {
    return {{Reading{*section, random_->chance(0.7) ? Occupancy::occupied : Occupancy::unknown}}, {Reading{*section}}};
  }
  if (const auto* point = std::get_if<PointId>(&device)) {
    const Position was = models_->field().points[*point].value_or(Position::normal);
    return {{Detection{*point, random_->chance(0.7) ? std::nullopt : std::optional(opposite(was))}},
            {Detection{*point, was}}};
  }
  if (const auto* crossing = std::get_if<railway::CrossingId>(&device)) {
    const railway::RoadReading reading{random_->chance(0.7), random_->chance(0.6), random_->chance(0.25),
                                       random_->chance(0.6)};
    return {{RoadChange{*crossing, reading}}, wait(), {RoadChange{*crossing}}};
  }
  return {{LampChange{device, random_->chance(0.6) ? LampHealth::dark : LampHealth::stuck_at_proceed}},
          {LampChange{device}}};
}

Improviser::Plot Improviser::throwing() {
  return {{Order{random_->chance(0.5) ? Verb::throw_normal : Verb::throw_reverse, random_->pick(points_)}}};
}

Improviser::Plot Improviser::restart() {
  Plot plot{{Restart{}}};
  for (const RouteId id : routes_) {
    if (random_->chance(0.4))
      plot.push_back({Order{Verb::confirm_standing, statecharts::entrance_of(logic_->routes[id])}});
  }
  plot.push_back({Wait{models_->station().settings.approach_release}});
  return plot;
}

/// Up to twice one of the station's times, so that each timer is met both running and run out.
Stimulus Improviser::wait() {
  const railway::Settings& settings = models_->station().settings;
  const std::array times{settings.release_delay, settings.release_delay,    settings.release_delay,
                         settings.point_timeout, settings.approach_release, settings.overlap_release};
  const std::size_t rounds = index_of(logic_->timing.rounds_in(2 * random_->pick(times)));
  return {Wait{logic_->timing.round * static_cast<Duration::rep>(1 + random_->below(rounds + 1))}};
}

std::optional<Stimulus> Improviser::answer_of_a_point() {
  std::vector<Detection> due;
  for (const PointId point : points_) {
    if (models_->specimen().output(point, Line::drive_normal)) due.push_back({point, Position::normal});
    if (models_->specimen().output(point, Line::drive_reverse)) due.push_back({point, Position::reverse});
  }
  if (due.empty()) return std::nullopt;
  Detection answer = random_->pick(due);
  if (models_->field().points[answer.point] && random_->chance(0.3)) answer.position.reset();
  return Stimulus{answer};
}

}  // namespace tappet::verify::compare
