// One test for each threat of EN 50159, and for the guardians.
#include <doctest/doctest.h>

#include <algorithm>

#include "bus/wire/decoder.hpp"
#include "cluster.hpp"

namespace tappet::bus::testing {
namespace {

using Message = std::vector<std::byte>;

std::vector<Message> record(Cluster& cluster, ProcessId sender, Duration duration) {
  std::vector<Message> messages;
  cluster.network.tap([&](ProcessId from, Port port, Bytes bytes) {
    if (from == sender && port == Port::channel_a) messages.emplace_back(bytes.begin(), bytes.end());
  });
  cluster.run_for(duration);
  cluster.network.tap({});
  return messages;
}

/// A faulty coupler on channel A: it holds the admission key, and rewrites each relay before the nodes get it.
class RogueCoupler {
 public:
  using Rewrite = std::function<void(Relay&, std::vector<Message>& frames)>;

  RogueCoupler(Cluster& cluster, Rewrite rewrite)
      : cluster_(cluster),
        decoder_(cluster.schedule, {.admission = cluster.keys.admission}),
        rewrite_(std::move(rewrite)) {
    cluster.network.impair(cluster.id(Port::channel_a), Port::channel_a, Direction::send, {.loss = 1});
    cluster.network.tap([this](ProcessId from, Port, Bytes bytes) {
      if (from == cluster_.id(Port::channel_a)) forward(bytes);
    });
  }

 private:
  void forward(Bytes bytes) {
    Relay relay = *decoder_.relay(Port::channel_a, bytes).message;
    std::vector<Message> frames;
    for (std::size_t position = 0; position < relay.entries.size(); ++position) {
      const Bytes frame = bytes.subspan(relay.offsets[position], relay.entries[position].size);
      frames.emplace_back(frame.begin(), frame.end());
    }
    rewrite_(relay, frames);
    for (std::size_t position = 0; position < frames.size(); ++position)
      relay.entries[position].size = frames[position].size();

    Message message(4096);
    const std::size_t size = wire::encode(relay, cluster_.schedule.round, std::span(message).subspan(wire::label_size));
    const wire::Seal seal(cluster_.keys.admission, configuration_hash(cluster_.schedule));
    message.resize(seal.close(wire::Kind::relay, 0, message, size).whole.size());
    for (const Message& frame : frames) message.insert(message.end(), frame.begin(), frame.end());
    for (const Cluster::Member& member : cluster_.members) cluster_.network.inject(member.id, Port::channel_a, message);
  }

  Cluster& cluster_;
  Decoder decoder_;
  Rewrite rewrite_;
};

/// A settled cluster with only channel A, so that the other channel cannot hide what a test does to this one.
struct OneChannel : Cluster {
  OneChannel() {
    start();
    network.kill(id(Port::channel_b));
    run_for(1s);
  }

  [[nodiscard]] std::uint32_t rejected(std::size_t node, Cause cause) const {
    return endpoint(node).health().rejections[cause];
  }
  [[nodiscard]] std::uint32_t guarded(Cause cause) const { return coupler(Port::channel_a).rejections()[cause]; }
};

}  // namespace

TEST_CASE_FIXTURE(OneChannel, "repetition: replayed frames and relays are counted and change nothing") {
  impair(0, Direction::send, {.duplication = 1, .replay = 1, .replay_within = 300ms});
  impair(1, Direction::receive, {.duplication = 1, .replay = 1, .replay_within = 300ms});
  CHECK(is_perfect());
  CHECK(guarded(Cause::repeated) >= 30);
  CHECK(rejected(1, Cause::repeated) >= 30);
}

TEST_CASE_FIXTURE(OneChannel, "repetition: a coupler that repeats a frame cannot keep its sender's view alive") {
  Message first;
  const RogueCoupler rogue(*this, [&](Relay&, std::vector<Message>& frames) {
    if (first.empty()) first = frames[0];
    frames[0] = first;
  });
  run_for(schedule.round * (schedule.hold + 3));
  CHECK(members[1].sees == std::vector{false, true, true, true, true});
  CHECK(rejected(1, Cause::repeated) > 0);
}

TEST_CASE_FIXTURE(OneChannel, "repetition: a restarted node believes nothing in a recording of the whole bus") {
  const std::vector<Message> relays = record(*this, id(Port::channel_a), 3s);
  network.kill(id(Port::channel_a));
  network.start(id(0));
  for (Duration time = network.now(); const Message& relay : relays) {
    network.at(time += schedule.round, [&] { network.inject(id(0), Port::channel_a, relay); });
  }
  watch(3s);
  CHECK(members[0].sees == std::vector{true, false, false, false, false});
  CHECK(rejected(0, Cause::unproved) + rejected(0, Cause::early) > 200);
  CHECK(breach == "");
}

TEST_CASE_FIXTURE(OneChannel, "repetition: a recording of a node's last life does not take its slot") {
  const std::vector<Message> frames = record(*this, id(0), 1s);
  network.start(id(0));
  run_for(1s);
  const std::uint32_t before = guarded(Cause::unproved);
  for (Duration time = network.now(); const Message& frame : frames) {
    network.at(time += 40ms, [&] { network.inject(id(Port::channel_a), Port::channel_a, frame); });
  }
  CHECK(is_perfect());
  CHECK(guarded(Cause::unproved) == before + frames.size());
}

TEST_CASE_FIXTURE(OneChannel, "deletion: lost frames show as age, and then as silence") {
  impair(0, Direction::send, {.loss = 1});
  CHECK(watch(1s, 1).aged == 4 * schedule.hold);
  CHECK_FALSE(members[1].sees[0]);
  CHECK(members[0].sees == std::vector{true, false, false, false, false});
}

TEST_CASE_FIXTURE(OneChannel, "insertion: junk takes no slot and reaches no view") {
  network.set_noise(id(0), Port::channel_a, {.junk_per_second = 1000});
  network.set_noise(id(Port::channel_a), Port::channel_a, {.junk_per_second = 1000});
  CHECK(is_perfect());
  CHECK(guarded(Cause::malformed) > 300);
  CHECK(rejected(1, Cause::malformed) > 300);
  CHECK(members[1].notices.size() < 10);
}

TEST_CASE_FIXTURE(OneChannel, "resequencing: a frame that was overtaken is dropped") {
  Message delayed;
  const RogueCoupler rogue(*this, [&](Relay& relay, std::vector<Message>& frames) {
    if (relay.serial % 2 != 0) return;
    std::swap(frames[0], delayed);  // Every other frame comes two rounds late, after its successor.
    if (frames[0].empty()) frames[0] = delayed;
  });
  const Tally tally = watch(2s, 1);
  CHECK(breach == "");
  CHECK(tally.aged > 0);
  CHECK(tally.inexact == 0);
  CHECK(rejected(1, Cause::repeated) >= 15);
}

TEST_CASE_FIXTURE(OneChannel, "corruption: no flipped bit of a frame or a relay is accepted") {
  Decoder decoder(schedule, keys);
  const auto accepts_frame = [&](const Message& bytes) { return decoder.admission(bytes).message != nullptr; };
  const auto accepts_relay = [&](const Message& bytes) {
    const Relay* const relay = decoder.relay(Port::channel_a, bytes).message;
    for (std::size_t position = 0; relay != nullptr && position < relay->entries.size(); ++position) {
      if (decoder.frame(*relay, position, bytes).message == nullptr) return false;
    }
    return relay != nullptr;
  };
  const auto flips_accepted = [](Message message, const auto& accepts) {
    REQUIRE(accepts(message));
    int count = 0;
    for (std::size_t bit = 0; bit < 8 * message.size(); ++bit) {
      message[bit / 8] ^= std::byte{1} << (bit % 8);
      count += accepts(message) ? 1 : 0;
      message[bit / 8] ^= std::byte{1} << (bit % 8);
    }
    return count;
  };
  CHECK(flips_accepted(record(*this, id(0), 1s).back(), accepts_frame) == 0);
  CHECK(flips_accepted(record(*this, id(Port::channel_a), 1s).back(), accepts_relay) == 0);
}

TEST_CASE_FIXTURE(OneChannel, "delay: a steady delay shows as age, and a longer one as silence") {
  impair(0, Direction::receive, {.delay = 2 * schedule.round});
  run_for(5s);
  watch(1s);
  CHECK(members[0].tally.aged == 4 * members[0].tally.steps);
  CHECK(members[0].tally.inexact == 0);
  impair(0, Direction::receive, {.delay = schedule.round * (schedule.hold + 2)});
  CHECK(watch(5s).oldest <= schedule.round * (schedule.hold + 2));
  CHECK(members[0].sees == std::vector{true, false, false, false, false});
  CHECK(rejected(0, Cause::late) > 0);
}

TEST_CASE_FIXTURE(OneChannel, "delay: frames that a fast clock dated ahead are not believed when their date comes") {
  impair(0, Direction::receive, {.loss = 1});
  impair(0, Direction::send, {.delay = 2s});
  network.step_clock(id(0), 2s);
  CHECK(watch(5s, 1).oldest <= schedule.proof_life());
  CHECK(rejected(1, Cause::unproved) > 20);
}

TEST_CASE_FIXTURE(OneChannel, "masquerade: a coupler can neither forge a frame nor pass one off as another node's") {
  const wire::Seal own_seal(keys.admission, configuration_hash(schedule));
  const RogueCoupler rogue(*this, [&](Relay&, std::vector<Message>& frames) {
    frames[0] = frames[3];
    own_seal.close(wire::Kind::frame, 1, frames[1], frames[1].size() - wire::envelope_size);
  });
  run_for(1s);
  CHECK(members[2].sees == std::vector{false, false, true, true, true});
  CHECK(rejected(2, Cause::malformed) > 0);
  CHECK(rejected(2, Cause::wrong_key) > 0);
}

TEST_CASE("masquerade: a node with another key or configuration is shut out, and the log says why") {
  Cluster cluster;
  std::string_view reason = "another key";
  const std::vector<std::string>* log = &cluster.coupler_notices;
  SUBCASE("admission key") { cluster.members[0].keys.admission = key_from_seed(9); }
  SUBCASE("frame key") {
    cluster.members[0].keys.frame = key_from_seed(9);
    log = &cluster.members[1].notices;
  }
  SUBCASE("configuration") {
    cluster.members[0].schedule.application = 9;
    reason = "another configuration";
  }
  cluster.start();
  const Tally others = cluster.watch(1s, 1);
  CHECK(others.silent == others.steps);
  CHECK(cluster.members[0].sees == std::vector{true, false, false, false, false});
  CHECK(mentions(*log, "claims to be from N0"));
  CHECK(mentions(*log, reason));
  CHECK(mentions(cluster.members[0].notices, reason));
}

TEST_CASE_FIXTURE(OneChannel, "guardian: a babbling node gets one frame a round") {
  Decoder decoder(schedule, keys);
  const Message last = record(*this, id(0), 1s).back();
  wire::Frame frame = static_cast<const wire::Frame&>(*decoder.admission(last).message);
  const wire::Seal frame_seal(keys.frame, configuration_hash(schedule));
  const wire::Seal admission_seal(keys.admission, configuration_hash(schedule));
  network.kill(id(0));
  for (int count = 0; count < 100; ++count) {
    ++frame.sequence;
    Message message(512);
    const std::span<std::byte> inner = std::span(message).subspan(wire::label_size);
    const std::size_t size = wire::encode(frame, schedule.round, inner.subspan(wire::label_size));
    const std::size_t sealed = frame_seal.close(wire::Kind::frame, 0, inner, size).whole.size();
    network.inject(id(Port::channel_a), Port::channel_a,
                   admission_seal.close(wire::Kind::admission, 0, message, sealed).whole);
  }
  CHECK(record(*this, id(Port::channel_a), 10 * schedule.round).size() <= 11);
  CHECK(guarded(Cause::babbling) == 100);
  CHECK(mentions(coupler_notices, "N0: the node is babbling"));
}

TEST_CASE_FIXTURE(OneChannel, "guardian: a node outside its slot is no member, and costs the others nothing") {
  const std::uint32_t before = guarded(Cause::off_slot);
  impair(0, Direction::send, {.delay = 2 * schedule.round});
  run_for(1s);
  const Tally others = watch(1s, 1);
  CHECK(others.silent == others.steps);
  CHECK(others.aged == 0);
  CHECK(guarded(Cause::off_slot) > before + 30);
  CHECK(endpoint(1).channel_status(Port::channel_a).members.size() == 4);
}

}  // namespace tappet::bus::testing
