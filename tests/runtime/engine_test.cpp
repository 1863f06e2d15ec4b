#include "runtime/engine.hpp"

#include <doctest/doctest.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/random.hpp"
#include "runtime/mutation.hpp"
#include "runtime/picture.hpp"
#include "runtime/toy.hpp"
#include "runtime/wiring.hpp"

using namespace tappet;
using namespace tappet::runtime;

namespace {

/// A porter who turns the key after three rounds of knocking, and a door that reads him.
struct House {
  House() {
    Wiring wiring;
    porter = wiring.add_object("porter");
    door = wiring.add_object("door");
    const Condition knocking = wiring.input(porter, "knock", "someone is knocking");
    const Condition fire = wiring.input(door, "fire", "the house is on fire");
    const auto machine = wiring.declare<Door>(door, "door", "the door");
    const Condition roused = wiring.timer(porter, "roused", "the porter is roused", knocking, Rounds{3});
    const Condition willing = wiring.wire(door, "willing", "the door can be opened", roused && !fire);
    wiring.connect<Door>(machine, {.key = willing, .push = knocking, .alarm = fire});
    const Condition was_open = wiring.declare(porter, "was open", "the door has been open");
    wiring.define(was_open, was_open || machine.open);
    may_open = willing.term();
    model = wiring.finish();
  }

  [[nodiscard]] VariableId variable(ObjectId object, const char* name) const {
    return find_variable(model, object, name).value();
  }

  ObjectId porter{};
  ObjectId door{};
  Term may_open;
  Model model;
};

/// The whole house on one engine.
struct Running {
  explicit Running(const House& built)
      : house(built), slice(slice_of(house.model, std::array{house.porter, house.door})) {}

  void set(ObjectId object, const char* name, bool value) {
    engine.sense(address_in(slice, house.model, house.variable(object, name)), value);
  }
  bool is(ObjectId object, const char* name) const { return picture.value(house.variable(object, name)); }

  void step(int rounds = 1) {
    for (int round = 0; round < rounds; ++round) {
      engine.step();
      for (const ImagePlace& own : slice.hosted)
        picture.show(own.object, engine.published().subspan(own.start, own.size));
      for (std::size_t index = 0; index < slice.heard.size(); ++index) {
        engine.hear(index, picture.image(slice.heard[index].object));
      }
    }
  }

  const House& house;
  Slice slice;
  Engine engine{slice};
  Picture picture{house.model};
};

}  // namespace

TEST_CASE("a variable has exactly one writer, and a chart has every input") {
  Wiring wiring;
  const ObjectId object = wiring.add_object("A");
  const Condition variable = wiring.declare(object, "x", "x");
  SUBCASE("none") { CHECK_THROWS_WITH((void)wiring.finish(), doctest::Contains("\"x\" of A has no writer")); }
  SUBCASE("two") {
    wiring.define(variable, wiring.constant(true));
    CHECK_THROWS_WITH(wiring.define(variable, variable), doctest::Contains("\"x\" of A has two writers"));
  }
  SUBCASE("an input left out") {
    CHECK_THROWS_AS(wiring.connect<Door>(wiring.declare<Door>(object, "d", "d"), {.key = variable}), BrokenInvariant);
  }
}

TEST_CASE("another object's value arrives a round later, and an earlier cell's at once") {
  const House house;
  Running running(house);
  running.set(house.porter, "knock", true);
  running.step(3);
  CHECK_FALSE(running.is(house.porter, "roused"));
  running.step();
  CHECK(running.is(house.porter, "roused"));
  CHECK(running.is(house.door, "door.locked"));
  running.step();
  CHECK(running.is(house.door, "door.unlocked"));
  running.step();
  CHECK(running.is(house.door, "door.open"));
}

TEST_CASE("a timer starts again from nothing when its condition breaks") {
  const House house;
  Running running(house);
  for (const bool knock : {true, true, true, false, true, true, true}) {
    running.set(house.porter, "knock", knock);
    running.step();
    CHECK_FALSE(running.is(house.porter, "roused"));
  }
}

TEST_CASE("running only the stirred cells gives the same values as running them all") {
  const House house;
  Running lazy(house);
  Running plain(house);
  Random random(1);
  for (int round = 0; round < 3000; ++round) {
    if (random.chance(0.2)) {
      const bool fire = random.chance(0.2);
      const bool knock = random.chance(0.6);
      for (Running* each : {&lazy, &plain}) {
        each->set(house.door, "fire", fire);
        each->set(house.porter, "knock", knock);
      }
    }
    plain.engine.stir_all();
    plain.step();
    lazy.step();
    REQUIRE(std::ranges::equal(lazy.picture.bytes(), plain.picture.bytes()));
  }
  CHECK(lazy.is(house.porter, "was open"));
}

TEST_CASE("a false condition is explained through its wires, and silence is named") {
  const House house;
  Running running(house);
  running.set(house.door, "fire", true);
  running.step();
  using Reasons = std::vector<std::string>;
  CHECK(running.picture.why_not(house.may_open) == Reasons{"the porter is not roused", "the house is on fire"});
  running.picture.show(house.porter, {});
  CHECK(running.picture.why_not(house.may_open) == Reasons{"porter is silent", "the house is on fire"});
}

TEST_CASE("a mutant lacks one check") {
  House house;
  const CellId willing = house.model.variables[house.may_open.variable()].writer.value();
  const std::vector<Mutation> mutations = mutations_of(house.model, willing);
  REQUIRE(mutations.size() == 2);
  CHECK(describe(house.model, mutations[0]) == "door: willing, without: the porter is roused");
  apply(mutations[0], house.model);
  CHECK(describe(house.model, house.model.cells[willing].inputs[0]) == "the house is not on fire");
}
