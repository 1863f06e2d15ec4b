#include <doctest/doctest.h>

#include "base/random.hpp"
#include "bus/time/agreement.hpp"
#include "cluster.hpp"

namespace tappet::bus::testing {
namespace {

/// Gives every process a clock up to 10 s out and 500 ppm fast or slow, and starts them in any order within 3 s.
void start_in_disorder(Cluster& cluster, Random& random) {
  simulated::Network& network = cluster.network;
  for (const ProcessId id : IdRange<ProcessId>(cluster.members.size() + channels.size())) {
    network.step_clock(id, from_seconds(random.between(-10, 10)));
    network.set_drift(id, random.chance(0.5) ? 500 : -500);
    network.at(from_seconds(random.between(0, 3)), [&network, id] { network.start(id); });
  }
}

/// The widest spread of the honest clocks over 20 runs of 10 nodes, in which node 0 lies.
Duration precision(double stall_chance) {
  Duration worst{};
  for (std::uint64_t seed = 1; seed <= 20; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    Cluster cluster({.nodes = 10, .seed = seed, .neighbours = 3});
    start_in_disorder(cluster, random);
    cluster.network.set_drift(cluster.id(0), random.pick(std::array{-200'000., -15'000., 15'000., 30'000., 200'000.}));
    for (const ProcessId id : IdRange<ProcessId>(12)) cluster.network.set_stalls(id, stall_chance, 30ms);
    cluster.run_for(6s);
    for (int sample = 0; sample < 500; ++sample) {
      const Tally tally = cluster.watch(61ms, 1);
      worst = std::max(worst, cluster.spread(1));
      REQUIRE(tally.steps >= (stall_chance == 0 ? 9 : 0));
      for (std::size_t node = 1; node < 8; ++node) REQUIRE(cluster.members[node].tally.silent == 0);
      if (stall_chance == 0) REQUIRE(tally.missed + cluster.members[1].tally.aged == 0);
    }
    CHECK(cluster.breach == "");
  }
  return worst;
}

}  // namespace

TEST_CASE("time: clocks 10 s apart, drifting 500 ppm, one lying, hold their slots at this precision") {
  const Duration quiet = precision(0);
  const Duration busy = precision(0.1);
  MESSAGE("precision: ", quiet / 1us, " us on a quiet host, ", busy / 1us, " us on a busy one");
  CHECK(quiet < 2ms);
  CHECK(busy < 2ms);
}

TEST_CASE("time: a cluster starts in any order, within two seconds of its last process") {
  for (std::uint64_t seed = 1; seed <= 100; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    Cluster cluster({.nodes = 1 + random.below(12), .seed = seed, .neighbours = 3});
    start_in_disorder(cluster, random);
    cluster.run_for(5s);
    CHECK(cluster.is_perfect());
  }
}

TEST_CASE("time: a node whose clock lies falls silent, and comes back when it stops") {
  for (const double drift : {-200'000., 200'000.}) {
    Cluster cluster;
    cluster.start();
    cluster.network.set_drift(cluster.id(0), drift);
    cluster.run_for(2s);
    const Tally others = cluster.watch(5s, 1);
    CHECK(cluster.members[0].tally.steps == 0);
    CHECK(others.silent == others.steps);
    CHECK(others.aged + others.missed == 0);
    CHECK(mentions(cluster.members[0].notices, "lost the global time"));
    cluster.network.set_drift(cluster.id(0), 0);
    cluster.run_for(2s);
    CHECK(cluster.is_perfect());
  }
}

TEST_CASE("time: a clock that steps either way disturbs only its own node") {
  for (const Duration step : std::array<Duration, 6>{-1h, -70ms, 20ms, 70ms, 400ms, 1h}) {
    CAPTURE(step.count());
    Cluster cluster;
    cluster.start();
    cluster.network.step_clock(cluster.id(0), step);
    CHECK(cluster.watch(2s, 1).missed == 0);
    CHECK(cluster.is_perfect());
    cluster.network.step_clock(cluster.id(Port::channel_a), step);
    CHECK(cluster.is_perfect());
  }
}

TEST_CASE("time: two halves each keep working through a partition, and then merge") {
  for (const Duration apart : std::array<Duration, 5>{0s, 10s, 30s, 60s, 200s}) {
    CAPTURE(apart.count());
    Cluster cluster({.nodes = 6});
    cluster.start();
    const auto partition = [&](double loss) {
      for (std::size_t node = 0; node < 6; ++node) {
        cluster.network.set_drift(cluster.id(node), node < 3 ? -500 : 500);
        for (const Direction direction : {Direction::send, Direction::receive}) {
          cluster.network.impair(cluster.id(node), channels[node / 3], direction, {.loss = loss});
        }
      }
    };
    partition(1);
    CHECK(cluster.watch(1s + apart).missed == 0);
    CHECK(cluster.members[0].sees == std::vector{true, true, true, false, false, false});
    CHECK(cluster.members[5].sees == std::vector{false, false, false, true, true, true});
    CHECK(cluster.spread() >= apart / 2000);
    partition(0);
    cluster.run_for(2s);
    CHECK(cluster.is_perfect());
    CHECK(cluster.spread() < 1ms);
  }
}

TEST_CASE("time: a slow channel does not shift a node's clock") {
  Cluster cluster;
  cluster.network.impair(cluster.id(0), Port::channel_a, Direction::receive, {.delay = 20ms});
  cluster.start();
  cluster.run_for(2s);
  CHECK(cluster.spread() < 1ms);
}

TEST_CASE("time: the average ignores a third of the clocks at either end") {
  std::array<Duration, 7> errors{1h, 3ms, -1h, 1ms, 2h, 2ms, 0ms};
  CHECK(fault_tolerant_average(errors) == 2ms);
}

TEST_CASE("time: an election prefers a working cluster, then numbers, then the first slot") {
  const auto winner = [](std::vector<Vote> votes) { return elect(votes, 50ms); };
  const auto running = [](Duration offset, int node) { return Vote{offset, static_cast<NodeId>(node), true}; };
  const auto joining = [](Duration offset, int node) { return Vote{offset, static_cast<NodeId>(node), false}; };
  CHECK(winner({joining(1s, 0), joining(1s, 1), joining(1s, 2), running(2s, 3), running(2s, 4)}) == 2s);
  CHECK(winner({running(1s, 0), joining(2s, 1), joining(2s, 2)}) == 2s);
  CHECK(winner({joining(1s, 0), running(2s, 1)}) == 2s);
  CHECK(winner({running(1s, 1), running(2s, 0), running(3s, 2)}) == 2s);
}

}  // namespace tappet::bus::testing
