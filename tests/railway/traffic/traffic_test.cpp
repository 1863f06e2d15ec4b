#include "railway/traffic/traffic.hpp"

#include <doctest/doctest.h>

#include <algorithm>

#include "ideal_interlocking.hpp"
#include "railway/generate.hpp"
#include "railway/read.hpp"
#include "railway/yard/oracle.hpp"

namespace tappet::railway {
namespace {

using namespace std::chrono_literals;

constexpr std::uint64_t seeds = 24;

Station passing_loop() { return read_station("examples/passing-loop.yaml"); }

/// Traffic, the ideal interlocking, the yard and the oracle, run together.
struct Railway {
  explicit Railway(const Station& station = passing_loop(), std::uint64_t seed = 1)
      : yard(station), oracle(yard, 1s), interlocking(station, yard), traffic(station, seed) {}

  void run(Duration time) {
    for (const Duration end = yard.now() + time; yard.now() < end;) {
      yard.advance(yard.now() + 500ms);
      oracle.observe(yard);
      interlocking.step();
      traffic.step(yard, interlocking);
      most_trains = std::max(most_trains, yard.trains().size());
      for (const TrainEvent& event : yard.events()) log.push_back(event);
    }
  }

  std::uint64_t completed_in(Duration time) {
    const std::uint64_t before = yard.trains_completed();
    run(time);
    return yard.trains_completed() - before;
  }

  /// The proof that nothing was deadlocked: with no new trains, every train completes and every route is freed.
  void check_empties() {
    traffic.set_admitting(false);
    for (int minutes = 0; minutes < 180 && !traffic.at_rest(); ++minutes) run(1min);
    CHECK(traffic.at_rest());
    CHECK(yard.trains().empty());
    CHECK(count(TrainEventKind::removed) == 0);
    for (const Hazard& hazard : oracle.hazards()) FAIL_CHECK(hazard.sentence);
  }

  [[nodiscard]] std::ptrdiff_t count(TrainEventKind kind) const {
    return std::ranges::count(log, kind, &TrainEvent::kind);
  }

  template <class Id, class T>
  static Id named(const Indexed<Id, T>& elements, std::string_view id) {
    return static_cast<Id>(std::ranges::find(elements, id, &Element::id) - elements.begin());
  }
  [[nodiscard]] SignalId signal(std::string_view id) const { return named(yard.layout().signals, id); }

  Yard yard;
  Oracle oracle;
  IdealInterlocking interlocking;
  Traffic traffic;
  std::vector<TrainEvent> log;
  std::size_t most_trains = 0;
};

TEST_CASE_FIXTURE(Railway, "traffic: on the passing loop trains cross, run through and use every route") {
  bool crossed = false;
  while (yard.now() < 2h) {
    run(5s);
    const auto trains = yard.trains();
    crossed = crossed || (yard.occupied(named(yard.layout().sections, "T3")) &&
                          yard.occupied(named(yard.layout().sections, "T4")) &&
                          trains[0].body[0].heading.towards != trains[1].body[0].heading.towards);
  }
  CHECK(crossed);
  CHECK(yard.trains_completed() > 40);
  CHECK(interlocking.routes_run.size() == interlocking.routes.size());
  CHECK(interlocking.clear_aspects > 5);
  CHECK(interlocking.refusals == 0);
  CHECK(interlocking.emergency_releases == 0);
  CHECK(count(TrainEventKind::passed_at_stop) == 0);
  check_empties();
}

TEST_CASE("traffic: the seed decides the run") {
  const auto story = [](std::uint64_t seed) {
    Railway railway(passing_loop(), seed);
    railway.run(20min);
    std::string text;
    for (const TrainEvent& event : railway.log) text += describe(railway.yard.layout(), event);
    return text;
  };
  CHECK(story(1) == story(1));
  CHECK(story(1) != story(2));
}

TEST_CASE("traffic: trains from both ends of a single line never deadlock, even if they are too long to cross") {
  for (const double length : {100, 320, 700}) {
    CAPTURE(length);
    Railway railway(generate_passing_loops(5, {.train_length = {length}}));
    CHECK(railway.completed_in(1h) >= 8);
    CHECK(railway.most_trains >= 3);
    railway.check_empties();
  }
}

TEST_CASE("traffic: generated stations keep moving and can always be emptied") {
  std::ptrdiff_t reversals = 0;
  std::ptrdiff_t placings = 0;
  for (std::uint64_t seed = 1; seed <= seeds; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Settings settings{.train_length = {random.pick(std::array{40.0, 100.0, 100.0, 250.0})},
                            .overlap = {random.pick(std::array{0.0, 50.0, 50.0, 180.0})},
                            .release = random.chance(0.2) ? Release::whole_route : Release::sectional};
    Railway railway(generate_station(seed, 20 + random.below(130), settings), seed);
    railway.run(40min);
    railway.check_empties();
    CHECK(railway.yard.trains_completed() >= 3);
    reversals += railway.count(TrainEventKind::reversed);
    placings += railway.count(TrainEventKind::placed);
  }
  CHECK(reversals > 0);
  CHECK(placings > 0);
}

TEST_CASE("traffic: in time it uses every usable route") {
  Railway railway(generate_station(2, 80));
  railway.run(6h);
  std::size_t usable = 0;
  for (const RouteId route : railway.interlocking.routes.ids()) usable += railway.traffic.usable(route) ? 1U : 0U;
  CHECK(usable > railway.interlocking.routes.size() * 3 / 4);
  CHECK(railway.interlocking.routes_run.size() == usable);
}

TEST_CASE("traffic: generated stations recover from field faults and silent signals") {
  for (std::uint64_t seed = 1; seed <= seeds / 2; ++seed) {
    CAPTURE(seed);
    Railway railway(generate_station(seed, 70), seed);
    const Layout& layout = railway.yard.layout();
    Random random(seed);
    for (int spell = 0; spell < 8; ++spell) {
      const Device point = static_cast<PointId>(random.below(layout.points.size()));
      const Device section = static_cast<SectionId>(random.below(layout.sections.size()));
      const FieldFault fault =
          random.pick(std::array{FieldFault::point_stuck, FieldFault::point_slow, FieldFault::point_undetected});
      railway.yard.set_fault(fault, point);
      railway.yard.set_fault(FieldFault::section_occupied, section);
      railway.interlocking.silent = {static_cast<SignalId>(random.below(layout.signals.size()))};
      railway.run(from_seconds(random.between(5, 600)));
      railway.yard.repair(fault, point);
      railway.yard.repair(FieldFault::section_occupied, section);
    }
    railway.interlocking.silent.clear();
    railway.check_empties();
  }
}

TEST_CASE_FIXTURE(Railway, "traffic: trains keep running on the routes that a fault leaves") {
  SUBCASE("the loop's signals are silent") { interlocking.silent = {signal("S5"), signal("S6")}; }

  SUBCASE("a platform reads occupied") {
    yard.set_fault(FieldFault::section_occupied, named(yard.layout().sections, "T3"));
  }
  CHECK(completed_in(1h) >= 10);
  CHECK(completed_in(1h) >= 10);
}

TEST_CASE("traffic: trains that were to cross at a point that has stuck get out of each other's way") {
  for (std::uint64_t seed = 1; seed <= 8; ++seed) {
    CAPTURE(seed);
    Railway railway(passing_loop(), seed);
    railway.yard.set_fault(FieldFault::point_stuck, Railway::named(railway.yard.layout().points, "P1"));
    CHECK(railway.completed_in(1h) >= 8);
  }
}

TEST_CASE_FIXTURE(Railway,
                  "traffic: when its route is refused as two trains come to cross, a train takes the other track") {
  traffic.set_admitting(false);
  interlocking.always_refused = {named(interlocking.routes, "S1-S3")};
  yard.place_train(signal("S1"));
  yard.place_train(signal("S2"));
  CHECK(completed_in(20min) == 2);
  CHECK(interlocking.refusals > 0);
  CHECK(interlocking.routes_run.contains(named(interlocking.routes, "S1-S5")));
}

TEST_CASE_FIXTURE(Railway, "traffic: routes that do not release are freed by emergency release") {
  interlocking.releases_normally = false;
  CHECK(completed_in(1h) >= 5);
  CHECK(interlocking.emergency_releases > 0);
  check_empties();
}

TEST_CASE_FIXTURE(Railway, "traffic: it takes over trains that others placed") {
  traffic.set_admitting(false);
  yard.place_train(signal("S1"));
  run(1s);
  yard.place_train(signal("S6"));
  run(1s);
  check_empties();
  CHECK(yard.trains_completed() == 2);
}

TEST_CASE_FIXTURE(Railway, "traffic: a train that a failure has cut off turns back") {
  traffic.set_admitting(false);
  yard.place_train(signal("S3"));
  interlocking.silent = {signal("S3")};
  CHECK(completed_in(10min) == 1);
  CHECK(count(TrainEventKind::reversed) == 1);
}

TEST_CASE_FIXTURE(Railway, "traffic: a train that can go neither way is reported as stalled") {
  yard.place_train(signal("S3"));
  interlocking.silent = {signal("S3"), signal("S4")};
  run(9min);
  CHECK_FALSE(Traffic::stalled(yard, 10min));
  run(2min);
  CHECK(Traffic::stalled(yard, 10min) == TrainId{1});
}

TEST_CASE_FIXTURE(Railway, "traffic: the journey to a route begins with an admission") {
  std::vector<std::string> ids;
  for (const RouteId route : traffic.journey_to(named(interlocking.routes, "S5-East"))) {
    ids.push_back(interlocking.routes[route].id);
  }
  CHECK(ids == std::vector<std::string>{"West-S1", "S1-S5", "S5-East"});
}

TEST_CASE("traffic: a route that does not lead to its exit is left alone") {
  Station station = passing_loop();
  const RouteId broken = Railway::named(station.routes, "S1-S5");
  station.routes[broken].points.clear();
  Railway railway(station);
  CHECK(railway.completed_in(30min) >= 5);
  CHECK_FALSE(railway.traffic.usable(broken));
  CHECK(railway.traffic.journey_to(broken).empty());
  CHECK_FALSE(railway.interlocking.routes_run.contains(broken));
}

}  // namespace
}  // namespace tappet::railway
