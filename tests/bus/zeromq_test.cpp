#include <doctest/doctest.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <thread>

#include "base/error.hpp"
#include "bus/coupler.hpp"
#include "bus/endpoint.hpp"
#include "bus/zeromq/driver.hpp"

namespace tappet::bus::zeromq {
namespace {

using namespace std::chrono_literals;

/// Runs a process on a thread for as long as it lives.
class Running {
 public:
  Running(Driver& driver, Process& process) : driver_(driver), thread_([&] { driver.run(process); }) {}
  ~Running() { driver_.stop(); }

 private:
  Driver& driver_;
  std::jthread thread_;
};

bool eventually(const std::function<bool()>& condition) {
  for (int tries = 0; tries < 6000 && !condition(); ++tries) std::this_thread::sleep_for(10ms);
  return condition();
}

struct LiveCoupler {
  LiveCoupler(const Schedule& schedule, const Keys& keys, Port channel, const ChannelAddress& wanted)
      : address(driver.open_channel(channel, wanted)),
        coupler(schedule, {channel, keys.admission, generate_incarnation()}, driver.now()) {}

  Driver driver;
  ChannelAddress address;
  Coupler coupler;
  Running running{driver, coupler};
};

struct LiveNode final : Application {
  LiveNode(const Schedule& schedule, const Keys& keys, int node, const std::array<ChannelAddress, 2>& addresses)
      : driver({.clock_offset = node * 10s, .clock_drift_ppm = (node - 1) * 500.}),
        endpoint(schedule, {static_cast<NodeId>(node), {NodeId{0}, NodeId{1}, NodeId{2}}, keys, generate_incarnation()},
                 *this, driver.now()) {
    for (const Port channel : channels) driver.join_channel(channel, addresses[index_of(channel)]);
    running.emplace(driver, endpoint);
  }

  bool step(const Step& step, std::span<std::byte> /*payload*/) override {
    full_steps = std::ranges::any_of(step.views, &View::silent) ? 0 : full_steps + 1;
    return true;
  }

  std::atomic<int> full_steps = 0;  ///< In a row, with no peer silent.
  Driver driver;
  Endpoint endpoint;
  std::optional<Running> running;
};

/// Sends its message every 10 ms, and counts the replies that are and are not the same.
struct Caller final : Process {
  explicit Caller(std::byte name) : message(8, name) {}

  void receive(Instant /*now*/, Port /*port*/, Bytes bytes, Outbox& /*outbox*/) override {
    ++(std::ranges::equal(bytes, message) ? own : strange);
  }
  void wake(Instant now, Outbox& outbox) override {
    outbox.send(Port::field, message);
    deadline = now + 10ms;
  }
  [[nodiscard]] Instant next_deadline() const override { return deadline; }

  std::vector<std::byte> message;
  Instant deadline;
  std::atomic<int> own = 0;
  std::atomic<int> strange = 0;
};

struct Mirror final : Process {
  void receive(Instant /*now*/, Port port, Bytes bytes, Outbox& outbox) override {
    outbox.send(port,
                oversized.exchange(false) ? std::vector<std::byte>(2000) : std::vector(bytes.begin(), bytes.end()));
  }
  void wake(Instant /*now*/, Outbox& /*outbox*/) override {}
  [[nodiscard]] Instant next_deadline() const override { return never; }

  std::atomic<bool> oversized = false;
};

}  // namespace

TEST_CASE("zeromq: nodes with clocks 10 s apart form a bus on loopback, and outlive each coupler in turn") {
  Schedule schedule{.round = 30ms, .hold = 8};
  for (const char* name : {"S1", "P1", "T1"}) schedule.slots.add({name, 5});
  const Keys keys{generate_key(), generate_key()};
  std::array<std::optional<LiveCoupler>, 2> couplers;
  for (const Port channel : channels) couplers[index_of(channel)].emplace(schedule, keys, channel, ChannelAddress{});
  const std::array addresses{couplers[0]->address, couplers[1]->address};
  std::array<LiveNode, 3> nodes{
      {{schedule, keys, 0, addresses}, {schedule, keys, 1, addresses}, {schedule, keys, 2, addresses}}};
  const auto all_hear_all = [&] {
    for (LiveNode& node : nodes) node.full_steps = 0;
    return eventually(
        [&] { return std::ranges::all_of(nodes, [](const LiveNode& node) { return node.full_steps > 15; }); });
  };

  CHECK(all_hear_all());
  couplers[0].reset();
  CHECK(all_hear_all());
  couplers[0].emplace(schedule, keys, Port::channel_a, addresses[0]);
  couplers[1].reset();
  CHECK(all_hear_all());
}

TEST_CASE("zeromq: the field server answers each caller, and a connection ended by an oversized message returns") {
  Driver server;
  const Address address = server.open_field({});
  Mirror mirror;
  const Running serving(server, mirror);
  std::array<Driver, 2> drivers{Driver({.largest_message = 1000}), Driver({.largest_message = 1000})};
  std::array<Caller, 2> callers{Caller(std::byte{1}), Caller(std::byte{2})};
  for (Driver& driver : drivers) driver.join_field(address);
  const Running first(drivers[0], callers[0]);
  const Running second(drivers[1], callers[1]);
  const auto both_answered = [&] {
    for (Caller& caller : callers) caller.own = 0;
    return eventually([&] { return callers[0].own > 10 && callers[1].own > 10; });
  };

  CHECK(both_answered());
  mirror.oversized = true;
  REQUIRE(eventually([&] { return !mirror.oversized; }));
  CHECK(both_answered());
  CHECK(callers[0].strange + callers[1].strange == 0);
}

TEST_CASE("zeromq: a run ends at its time, on a signal, or when a watched descriptor says so") {
  Driver driver({.stop_on_signals = true});
  Mirror idle;
  const Instant until = driver.now() + 20ms;
  driver.run(idle, until);
  CHECK(driver.now() >= until);
  CHECK_FALSE(driver.stopped());

  REQUIRE(std::raise(SIGTERM) == 0);
  driver.run(idle, driver.now() + 1min);
  CHECK(driver.stopped());

  std::array<int, 2> pipe{};
  REQUIRE(::pipe(pipe.data()) == 0);
  ::close(pipe[1]);
  driver.watch(pipe[0], [&] {
    driver.stop();
    return false;
  });
  driver.run(idle, driver.now() + 1min);
  CHECK(driver.stopped());
  ::close(pipe[0]);
}

TEST_CASE("zeromq: a host name or an occupied port is refused with its cause") {
  Driver driver;
  CHECK_THROWS_WITH_AS(driver.join_field({"localhost", 1}), doctest::Contains("numeric"), InputError);
  const Address taken = driver.open_field({});
  CHECK_THROWS_WITH_AS(Driver().open_field(taken), doctest::Contains("cannot listen"), InputError);
}

}  // namespace tappet::bus::zeromq
