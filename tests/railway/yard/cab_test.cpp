#include <doctest/doctest.h>

#include "railway/read.hpp"
#include "railway/yard/oracle.hpp"

namespace tappet::railway::cab_test {
namespace {

using namespace std::chrono_literals;

constexpr Duration reaction = 350ms;
constexpr SignalId home{0};
constexpr CabId first{0};
constexpr CabId second{1};

/// The local line, with a train in the first cab at the western home marker.
struct FittedLine {
  FittedLine() {
    yard.fit_cabs(2, reaction);
    train = yard.place_train(home, first).value();
  }

  void run_for(Duration time) {
    for (const Duration end = yard.now() + time; yard.now() < end;) {
      yard.advance(yard.now() + 50ms);
      oracle.observe(yard);
    }
  }
  [[nodiscard]] double speed() const { return yard.find(train)->speed.value; }

  Yard yard{read_station("examples/switch-box.yaml")};
  Oracle oracle{yard, reaction};
  TrainId train{};
};

TEST_CASE("cab: a train needs its own authority and its brake released, and stops when the release runs out") {
  FittedLine line;
  line.yard.release_brake(first, 5s);
  line.yard.authorise(second, home, 5s);
  line.run_for(5s);
  CHECK(line.speed() == 0);

  line.yard.authorise(first, home, 20s);
  line.run_for(5s);
  CHECK(line.speed() == 0);

  line.yard.release_brake(first, 15s);
  line.run_for(5s);
  CHECK(line.speed() > 3);
  line.run_for(6s);
  CHECK(line.speed() == 0);
}

TEST_CASE("cab: two authorities past one marker are a hazard, and one is not") {
  FittedLine line;
  line.yard.authorise(first, home, 10s);
  line.run_for(2s);
  CHECK(line.oracle.hazards().empty());

  line.yard.authorise(second, home, 10s);
  line.run_for(2s);
  REQUIRE(line.oracle.hazards().size() == 1);
  CHECK(line.oracle.hazards().front().kind == HazardKind::proceed_into_danger);
}

}  // namespace
}  // namespace tappet::railway::cab_test
