#include "nodes/monitor/supervisor.hpp"

#include <doctest/doctest.h>

#include <algorithm>

#include "faultinject/story.hpp"

namespace tappet::faultinject {
namespace {

using nodes::monitor::Breach;
using nodes::monitor::Supervisor;
using Shown = statecharts::DeviceIndications;

/// A true picture of the passing loop with S1-S3 set, in which single values are then forged.
class Forgery {
 public:
  Forgery() : picture_(with_route_set()), supervisor_(loop().station.layout, loop().logic) {}

  void forge(runtime::Term term, bool value) {
    const runtime::Model& model = loop().logic.model;
    const runtime::Variable& variable = model.variables[term.variable()];
    std::vector<std::byte> image(picture_.image(variable.object).begin(), picture_.image(variable.object).end());
    runtime::set_bit(image, variable.bit - (model.objects[variable.object].image_start * 8), value);
    picture_.show(variable.object, image);
  }
  void forge(const std::string& id, runtime::Term Shown::* indication, bool value) {
    forge(shown(id).*indication, value);
  }
  void silence(const std::string& id) { picture_.show(shown(id).object, {}); }

  /// The sentences of what is caught in so many rounds, one to a line.
  std::string watch(std::uint64_t rounds, const std::string& stale = "", std::uint64_t missed = 0) {
    std::string caught;
    const auto fresh = [&](runtime::ObjectId object) { return loop().logic.model.objects[object].id != stale; };
    for (std::uint64_t round = 0; round < rounds; ++round) {
      for (const Breach& breach : supervisor_.observe(picture_, fresh, missed)) caught += breach.sentence + "\n";
    }
    return caught;
  }
  bool catches(const std::string& words) { return watch(patience()).find(words) != std::string::npos; }
  [[nodiscard]] std::uint64_t patience() const { return supervisor_.patience(); }

  static const nodes::Installation& loop() { return story::passing_loop(); }

 private:
  static const Shown& shown(const std::string& id) {
    return loop().logic.devices.at(device_named(loop().station.layout, id, {}));
  }

  static runtime::Picture with_route_set() {
    const auto simulation = simulate_logic(
        loop(), parse_scenario("tappet_scenario: 1\nsteps: [{set: S1-S3}, {expect: {S1: caution}, after: 2s}]", ""));
    REQUIRE(simulation->run_to_end().all_is_well());
    return simulation->trial().signaller().picture();
  }

  runtime::Picture picture_;
  Supervisor supervisor_;
};

TEST_CASE_FIXTURE(Forgery, "supervisor: each rule catches a forged value") {
  REQUIRE(watch(100).empty());
  SUBCASE("a point that has lost its lie") {
    forge("P1", &Shown::normal, false);
    CHECK(catches("signal S1 shows proceed, but point P1 does not lie for the move"));
  }
  SUBCASE("a section that is both clear and occupied") {
    forge("T4", &Shown::occupied, true);
    CHECK(catches("contradiction: section T4"));
  }
  SUBCASE("a lock that is gone") {
    forge(std::ranges::find(loop().logic.locks, route_named(loop().logic, "S1-S3", {}),
                            &statecharts::LockIndication::route)
              ->held,
          false);
    CHECK(catches("route-locking"));
  }
  SUBCASE("an opposing signal") {
    forge("S4", &Shown::proceed, true);
    const std::string caught = watch(patience());
    CHECK(caught.find("signal S4 shows proceed, but none of its routes is set") != std::string::npos);
    CHECK(caught.find("leads over section T2 too") != std::string::npos);
    CHECK(caught.find("flank-protection") != std::string::npos);
  }
  SUBCASE("a conflicting route") {
    forge("S2", &Shown::proceed, true);
    forge(loop().logic.route_indications[route_named(loop().logic, "S2-S4", {})].proceed, true);
    CHECK(catches("conflict: routes S1-S3 and S2-S4 both show proceed"));
  }
  SUBCASE("a distant signal that is clear before a stop") {
    forge("S1", &Shown::proceed, false);
    forge("S1", &Shown::at_stop, true);
    CHECK(catches("aspects: signal S7 shows clear, but signal S1 is at stop"));
  }
}

TEST_CASE_FIXTURE(Forgery, "supervisor: only an unbroken run of fresh frames is evidence") {
  forge("T2", &Shown::clear, false);
  CHECK(watch(100, "T2").empty());
  CHECK(watch(100, "S1").empty());
  CHECK(watch(100, "", 1).empty());
  CHECK(watch(patience() - 1).empty());
  SUBCASE("and is told once") {
    CHECK(watch(100) == "signal-control: signal S1 shows proceed, but section T2 is not clear\n");
  }
  SUBCASE("which silence ends") {
    silence("T2");
    CHECK(watch(100).empty());
  }
}

}  // namespace
}  // namespace tappet::faultinject
