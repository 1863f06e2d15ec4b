#include <doctest/doctest.h>
#include <malloc.h>

#include "base/random.hpp"
#include "cluster.hpp"

namespace tappet::bus::testing {
namespace {

/// Applies one fault of any kind to one process.
void add_fault(Cluster& cluster, Random& random) {
  simulated::Network& network = cluster.network;
  const auto id = static_cast<ProcessId>(random.below(cluster.members.size() + channels.size()));
  const Port port = random.pick(channels);
  const auto up_to = [&](Duration longest) { return from_seconds(random.between(0, in_seconds(longest))); };
  const auto sometimes = [&](double most) { return random.chance(0.4) ? random.between(0, most) : 0; };
  const Direction direction = random.chance(0.5) ? Direction::send : Direction::receive;
  const Impairment impairment{sometimes(0.6),
                              sometimes(1),
                              sometimes(0.5),
                              sometimes(1),
                              from_seconds(sometimes(0.5)),
                              from_seconds(sometimes(0.3))};
  switch (random.below(11)) {
    case 0: network.kill(id); break;
    case 1: network.start(id); break;
    case 2:
      network.pause(id);
      network.at(network.now() + up_to(1s), [&network, id] { network.resume(id); });
      break;
    case 3:
      network.step_clock(id, (random.chance(0.5) ? 1 : -1) * (60ms + up_to(random.chance(0.5) ? 300ms : 20s)));
      break;
    case 4: network.set_drift(id, random.between(-200'000, 200'000)); break;
    case 5: network.impair(id, port, direction, impairment); break;
    case 6:
      for (const Port channel : channels) network.impair(id, channel, direction, impairment);
      break;
    case 7:
      for (const Port channel : channels) network.impair(id, channel, direction, {.loss = 1});
      break;
    case 8: network.set_noise(id, port, {sometimes(200), sometimes(200)}); break;
    case 9: network.set_stalls(id, 0.1, up_to(100ms)); break;
    default: network.impair(id, port, direction, {}); break;
  }
}

void end_faults(Cluster& cluster) {
  simulated::Network& network = cluster.network;
  for (const ProcessId id : IdRange<ProcessId>(cluster.members.size() + channels.size())) {
    if (network.process(id) == nullptr) network.start(id);
    network.resume(id);
    network.set_drift(id, 0);
    network.set_stalls(id, 0, 0s);
    for (const Port channel : channels) {
      network.set_noise(id, channel, {});
      network.impair(id, channel, Direction::send, {});
      network.impair(id, channel, Direction::receive, {});
    }
  }
}

void plan_faults(Cluster& cluster, Random& random, Duration duration) {
  for (std::size_t count = 1 + random.below(16); count > 0; --count) {
    const Duration time = cluster.network.now() + from_seconds(random.between(0, in_seconds(duration)));
    cluster.network.at(time, [&] { add_fault(cluster, random); });
  }
}

std::uint64_t digest_of_faulty_run(std::uint64_t seed, bool shared_decoder) {
  Cluster cluster({.seed = seed, .shared_decoder = shared_decoder});
  std::string traffic;
  cluster.network.tap(
      [&](ProcessId, Port, Bytes bytes) { traffic.append(reinterpret_cast<const char*>(bytes.data()), bytes.size()); });
  cluster.start();
  Random random(seed);
  plan_faults(cluster, random, 4s);
  cluster.run_for(6s);
  for (const Cluster::Member& member : cluster.members) {
    for (const Duration made : member.newest) traffic += format_duration(made);
  }
  return hash_of(traffic);
}

}  // namespace

TEST_CASE("contract: with no loss, each step sees every peer's round before, whatever the slots") {
  for (const std::size_t nodes : {1U, 2U, 3U, 20U, 120U}) {
    CAPTURE(nodes);
    Cluster cluster({.nodes = nodes});
    cluster.start();
    CHECK(cluster.is_perfect());
  }
}

TEST_CASE("contract: a dead peer is kept for exactly the hold, and is then silent") {
  Cluster cluster;
  cluster.start();
  cluster.network.kill(cluster.id(0));
  const Tally tally = cluster.watch(1s, 1);
  CHECK(tally.aged == 4 * cluster.schedule.hold);
  CHECK(tally.inexact == 0);
  CHECK(tally.missed == 0);
  CHECK(cluster.members[1].sees == std::vector{false, true, true, true, true});
  CHECK(cluster.endpoint(1).health().views_lost == 1);
}

TEST_CASE("contract: a node that declines to publish falls silent, and is back in the round after it resumes") {
  Cluster cluster;
  cluster.start();
  cluster.members[0].declines = true;
  cluster.run_for(1s);
  CHECK_FALSE(cluster.members[1].sees[0]);
  CHECK(cluster.members[0].sees[1]);
  cluster.members[0].declines = false;
  cluster.run_for(2 * cluster.schedule.round);
  CHECK(cluster.is_perfect());
}

TEST_CASE("contract: a process that wakes from a pause trusts nothing that it held, and is told what it missed") {
  Cluster cluster;
  cluster.start();
  cluster.network.pause(cluster.id(0));
  cluster.run_for(100ms);  // These rounds' relays wait in its queue.
  cluster.impair(0, Direction::receive, {.loss = 1});
  cluster.run_for(900ms);
  cluster.network.resume(cluster.id(0));
  cluster.watch(1ms);
  const Tally& woken = cluster.members[0].tally;
  CHECK(woken.steps == 1);
  CHECK(woken.silent == woken.views);
  CHECK(woken.missed >= 19);
  CHECK(woken.missed <= 20);
}

TEST_CASE("contract: a paused node is back within four rounds, and a restarted one within a second") {
  Cluster cluster;
  cluster.start();
  cluster.network.pause(cluster.id(2));
  cluster.run_for(3s);
  cluster.network.resume(cluster.id(2));
  cluster.run_for(4 * cluster.schedule.round);
  CHECK(cluster.is_perfect());
  for (const Cluster::Member& member : cluster.members) {
    cluster.network.start(member.id);
    cluster.run_for(1s);
    CHECK(cluster.is_perfect());
  }
}

TEST_CASE("contract: the last survivor keeps stepping, and a crowd of restarted nodes joins it") {
  Cluster cluster({.nodes = 9});
  cluster.start();
  for (std::size_t node = 0; node < 8; ++node) cluster.network.kill(cluster.id(node));
  CHECK(cluster.watch(1s).steps == 20);
  for (std::size_t node = 0; node < 8; ++node) cluster.network.start(cluster.id(node));
  cluster.run_for(1s);
  CHECK(cluster.is_perfect());
  CHECK(cluster.endpoint(8).health().missed_rounds == 0);
}

TEST_CASE("contract: losing either coupler costs no round") {
  Cluster cluster;
  cluster.start();
  for (const Port channel : channels) {
    cluster.network.kill(cluster.id(channel));
    CHECK(cluster.is_perfect());
    CHECK_FALSE(cluster.endpoint(0).channel_status(channel).up);
    CHECK(cluster.endpoint(0).channel_status(channel).members.empty());
    cluster.network.start(cluster.id(channel));
    CHECK(cluster.is_perfect());
    CHECK(cluster.endpoint(0).channel_status(channel).up);
  }
  CHECK(mentions(cluster.members[0].notices, "channel B is down"));
}

TEST_CASE("contract: membership and each node's health are visible on the bus") {
  Cluster cluster;
  cluster.start();
  cluster.network.kill(cluster.id(4));
  cluster.network.impair(cluster.id(1), Port::channel_b, Direction::receive, {.corruption = 1});
  cluster.network.impair(cluster.id(1), Port::channel_b, Direction::send, {.corruption = 1});
  cluster.run_for(2s);
  const Endpoint& monitor = cluster.endpoint(0);
  CHECK_FALSE(monitor.peer_status(NodeId{4}).member);
  const PeerStatus ailing = monitor.peer_status(NodeId{1});
  CHECK(ailing.member);
  CHECK(ailing.health.channel_up == std::array{true, false});
  CHECK(ailing.health.rejections[Cause::bad_code] > 0);
  CHECK(monitor.channel_status(Port::channel_a).members == std::vector{NodeId{0}, NodeId{1}, NodeId{2}, NodeId{3}});
  CHECK(monitor.channel_status(Port::channel_b).members == std::vector{NodeId{0}, NodeId{2}, NodeId{3}});
  CHECK(monitor.channel_status(Port::channel_b).rejections[Cause::bad_code] > 0);
}

TEST_CASE("contract: ten minutes of late wake-ups and tenfold junk lose no peer") {
  Cluster cluster({.nodes = 8, .neighbours = 4});
  cluster.start();
  for (const Cluster::Member& member : cluster.members) {
    cluster.network.set_stalls(member.id, 0.1, 30ms);
    cluster.network.set_drift(member.id, index_of(member.id) % 2 == 0 ? 500 : -500);
  }
  for (const Port channel : channels) {
    cluster.network.set_noise(cluster.id(0), channel, {.junk_per_second = 1600});
    cluster.network.set_stalls(cluster.id(channel), 0.002, 30ms);  // For each of 90 messages a round.
  }
  const Tally tally = cluster.watch(10min);
  CHECK(cluster.breach == "");
  CHECK(tally.silent == 0);
  CHECK(tally.aged * 100 < tally.views);
  CHECK(cluster.coupler(Port::channel_a).rejections().total() > 900'000);
  CHECK(cluster.coupler_notices.size() < 400);
}

TEST_CASE("contract: 1,000 runs of mixed faults never break it, and each recovers fully") {
  for (std::uint64_t seed = 1; seed <= 1000; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    Cluster cluster({.nodes = 2 + random.below(7), .seed = seed, .neighbours = 4});
    cluster.start();
    plan_faults(cluster, random, 4s);
    const Tally tally = cluster.watch(5s);
    CHECK(tally.oldest <= cluster.schedule.proof_life() * 5 / 4);  // The slowest clock runs at four fifths.
    end_faults(cluster);
    cluster.run_for(4s);
    CHECK(cluster.is_perfect());
    REQUIRE(cluster.breach == "");
  }
}

TEST_CASE("contract: the toy application notices a breach") {
  Cluster cluster;
  cluster.start();
  cluster.members[1].newest[0] = 1h;
  CHECK_FALSE(cluster.is_perfect());
  CHECK(cluster.breach.ends_with("views never go back"));
}

TEST_CASE("simulation: a seed reproduces a run, and the shared decoder changes nothing") {
  for (std::uint64_t seed = 1; seed <= 20; ++seed) {
    CAPTURE(seed);
    CHECK(digest_of_faulty_run(seed, true) == digest_of_faulty_run(seed, false));
  }
  CHECK(digest_of_faulty_run(1, true) != digest_of_faulty_run(2, true));
}

TEST_CASE("simulation: memory stays flat") {
  Cluster cluster({.nodes = 12, .neighbours = 2});
  cluster.start();
  cluster.run_for(1min);
  const std::size_t before = ::mallinfo2().uordblks;
  cluster.run_for(2min);
  CHECK(::mallinfo2().uordblks == before);
}

}  // namespace tappet::bus::testing
