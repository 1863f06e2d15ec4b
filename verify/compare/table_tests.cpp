#include "railway/conflicts.hpp"
#include "railway/crossings.hpp"
#include "railway/walk.hpp"
#include "statecharts/boundary.hpp"
#include "verify/compare/episodes.hpp"

namespace tappet::verify::compare {
namespace {

using namespace std::chrono_literals;
using railway::Route;
using railway::RouteId;
using statecharts::Verb;

Episode chain(std::initializer_list<Episode> parts) {
  Episode whole;
  for (const Episode& part : parts) whole.insert(whole.end(), part.begin(), part.end());
  return whole;
}

/// The request, and the answer of healthy points and level crossings.
Episode setting(const railway::Station& station, const statecharts::Logic& logic, RouteId id) {
  Episode episode{{Order{Verb::set, id}}};
  for (const auto [point, position] : needed_points(station.layout, logic.routes[id]))
    episode.push_back({Detection{point, position}});
  if (!logic.routes[id].crossings.empty()) episode.push_back({Wait{crossing_wait(station.settings, logic.routes[id])}});
  return episode;
}

/// How to make one condition false, and true again.
struct Falsification {
  Episode spoil;
  Episode mend;
};

std::vector<Falsification> falsifications(const railway::Station& station, const statecharts::Logic& logic,
                                          RouteId id) {
  const Route& route = logic.routes[id];
  std::vector<Falsification> all;
  const auto bar = [&](railway::Device device) { all.push_back({{{Bar{device}}}, {{Bar{device, false}}}}); };
  const auto block = [&](railway::SectionId section, Occupancy how) {
    all.push_back({{{Reading{section, how}}}, {{Reading{section}}}});
  };
  const auto fail = [&](railway::Device lamp) {
    for (const LampHealth health : {LampHealth::dark, LampHealth::stuck_at_proceed}) {
      all.push_back({{{LampChange{lamp, health}}}, {{LampChange{lamp}}}});
    }
  };

  for (const auto* sections : {&route.sections, &route.overlap_sections}) {
    for (const railway::SectionId section : *sections) {
      block(section, Occupancy::occupied);
      block(section, Occupancy::unknown);
      bar(section);
    }
  }
  for (const auto [point, position] : needed_points(station.layout, route)) {
    const Stimulus wrong{Detection{point, opposite(position)}};
    const Stimulus right{Detection{point, position}};
    all.push_back({{{Detection{point}}}, {right}});
    all.push_back({{wrong}, {right}});
    bar(point);
    if (const auto section = section_of(station.layout, point)) {
      all.push_back({{wrong, {Reading{*section, Occupancy::occupied}}}, {{Reading{*section}}, right}});
    }
  }
  for (const railway::CrossingId crossing : route.crossings) {
    using Road = railway::RoadReading;
    const Stimulus time_to_close{Wait{crossing_wait(station.settings, route)}};
    for (const Road reading :
         {Road{.down = true}, Road{.lit = true}, Road{.lit = true, .up = true},
          Road{.lit = true, .down = true, .up = true}, Road{.lit = true, .down = true, .in_time = false}}) {
      all.push_back({{{RoadChange{crossing, reading}}}, {time_to_close, {RoadChange{crossing}}, time_to_close}});
    }
    bar(crossing);
  }
  for (const railway::SignalId signal : route.held_signals) fail(signal);
  fail(statecharts::entrance_of(route));
  if (const auto* signal = std::get_if<railway::SignalId>(&route.entry)) bar(*signal);
  for (const RouteId rival : route.conflicts)
    all.push_back({setting(station, logic, rival), {{Order{Verb::cancel, rival}}}});
  return all;
}

}  // namespace

Episode train_through(const Route& route) {
  Episode episode;
  for (std::size_t index = 0; index < route.sections.size(); ++index) {
    episode.push_back({Reading{route.sections[index], Occupancy::occupied}});
    if (index > 0) episode.push_back({Reading{route.sections[index - 1]}});
  }
  return episode;
}

std::vector<Episode> table_tests(const railway::Station& station, const statecharts::Logic& logic, RouteId route) {
  const railway::Settings& settings = station.settings;
  const Route& row = logic.routes[route];
  const Episode set = setting(station, logic, route);
  const Episode request{set.front()};
  const Episode cancel{{Order{Verb::cancel, route}}};
  const Episode pause{{Wait{settings.release_delay + 1s}}};
  const Episode long_wait{{Wait{settings.approach_release + settings.overlap_release + settings.emergency_release}}};
  const Episode emergency{{Order{Verb::release, route}}, {Order{Verb::confirm_release, route}}};

  std::vector<Episode> tests{chain({set, train_through(row), long_wait}), chain({set, cancel, long_wait})};
  if (!row.sections.empty()) {
    const Episode flicker{{Reading{row.sections.front(), Occupancy::occupied}}, {Reading{row.sections.front()}}};
    tests.push_back(chain({set, flicker, long_wait, emergency, long_wait}));
  }
  for (const auto& [spoil, mend] : falsifications(station, logic, route)) {
    tests.push_back(chain({spoil, request, pause, mend, pause, set}));
    tests.push_back(chain({set, spoil, mend, pause, request, cancel}));
  }
  return tests;
}

}  // namespace tappet::verify::compare
