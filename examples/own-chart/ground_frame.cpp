// A chart of one's own on the bus: the lock of a ground frame, which is free only while the signal box releases it.
//
// The box and the frame are two nodes on ZeroMQ. They are threads here for brevity, and could be on two machines.
// When the box stops, its variables read as false at the frame, which locks again.

#include <atomic>
#include <cstdio>
#include <thread>

#include "bus/coupler.hpp"
#include "bus/endpoint.hpp"
#include "bus/zeromq/driver.hpp"
#include "runtime/engine.hpp"
#include "runtime/statechart.hpp"
#include "runtime/wiring.hpp"

namespace {

namespace bus = tappet::bus;
namespace runtime = tappet::runtime;
namespace sc = boost::statechart;
using namespace std::chrono_literals;

// The chart: named booleans in, states out.

struct FrameLock {
  template <class T>
  struct Inputs {
    T released;
  };
  template <class T>
  struct States {
    T locked, free;
  };
  static const runtime::Chart& chart();
};

struct Locked;
using Machine = runtime::StateMachine<FrameLock, Locked>;

struct Locked : runtime::State<Locked, Machine, &Machine::States::locked> {
  using State::State;
  sc::result react(const Machine::Step& step);
};
struct Free : runtime::State<Free, Machine, &Machine::States::free> {
  using State::State;
  sc::result react(const Machine::Step& step) { return step.released ? discard_event() : transit<Locked>(); }
};
sc::result Locked::react(const Machine::Step& step) { return step.released ? transit<Free>() : discard_event(); }

const runtime::Chart& FrameLock::chart() {
  static const runtime::Chart chart = Machine::describe("frame lock", {"released"}, {"locked", "free"});
  return chart;
}

// The nodes. Each object has the slot of its own number.

using Couplers = std::array<bus::zeromq::ChannelAddress, 2>;

/// Runs a process on a thread for as long as it lives.
struct Running {
  Running(bus::zeromq::Driver& its, bus::Process& process) : driver(&its), thread([&] { its.run(process); }) {}
  ~Running() { driver->stop(); }

  bus::zeromq::Driver* driver;
  std::jthread thread;
};

struct Hub {
  Hub(const bus::Schedule& schedule, const bus::Keys& keys, bus::Port channel)
      : address(driver.open_channel(channel, {})),
        coupler(schedule, {channel, keys.admission, bus::generate_incarnation()}, driver.now()) {}

  bus::zeromq::Driver driver;
  bus::zeromq::ChannelAddress address;
  bus::Coupler coupler;
  Running running{driver, coupler};
};

class Node final : public bus::Application {
 public:
  Node(const runtime::Model& model, runtime::VariableId watched, const bus::Schedule& schedule, const bus::Keys& keys,
       const Couplers& couplers)
      : slice_(slice_of(model, std::array{model.variables[watched].object})),
        watched_(address_in(slice_, model, watched)),
        endpoint_(schedule, {node_of(slice_.hosted.front().object), peers(), keys, bus::generate_incarnation()}, *this,
                  driver_.now()) {
    for (const bus::Port channel : bus::channels) driver_.join_channel(channel, couplers[tappet::index_of(channel)]);
    running_.emplace(driver_, endpoint_);
  }

  bool step(const bus::Step& step, std::span<std::byte> payload) override {
    for (const std::size_t view : step.changed) engine_.hear(view, step.views[view].payload);
    engine_.step();
    std::ranges::copy(engine_.published(), payload.begin());
    value_ = engine_.value(watched_);
    value_.notify_all();
    return true;
  }

  void wait_until(bool value) const { value_.wait(!value); }

 private:
  static bus::NodeId node_of(runtime::ObjectId object) { return static_cast<bus::NodeId>(object); }

  [[nodiscard]] std::vector<bus::NodeId> peers() const {
    std::vector<bus::NodeId> nodes(slice_.heard.size());
    std::ranges::transform(slice_.heard, nodes.begin(), node_of, &runtime::Excerpt::object);
    return nodes;
  }

  runtime::Slice slice_;
  runtime::Engine engine_{slice_};
  runtime::VariableId watched_;
  std::atomic<bool> value_ = false;
  bus::zeromq::Driver driver_;
  bus::Endpoint endpoint_;
  std::optional<Running> running_;
};

void demonstrate() {
  runtime::Wiring wiring;
  const runtime::ObjectId box = wiring.add_object("box");
  const runtime::ObjectId frame = wiring.add_object("frame");
  const runtime::Condition release =
      wiring.timer(box, "release", "the frame is released", wiring.constant(true), runtime::Rounds{10});
  const auto lock = wiring.declare<FrameLock>(frame, "lock", "the ground frame");
  wiring.connect<FrameLock>(lock, {.released = release});
  const runtime::VariableId released = release.variable();
  const runtime::VariableId free = lock.free.variable();
  const runtime::Model model = wiring.finish();

  bus::Schedule schedule{.round = 100ms};
  for (const runtime::Object& object : model.objects) schedule.slots.add({object.id, object.image_size});
  const bus::Keys keys{bus::generate_key(), bus::generate_key()};
  const Hub channel_a(schedule, keys, bus::Port::channel_a);
  const Hub channel_b(schedule, keys, bus::Port::channel_b);
  const Couplers couplers{channel_a.address, channel_b.address};

  const Node frame_node(model, free, schedule, keys, couplers);
  {
    const Node box_node(model, released, schedule, keys, couplers);
    frame_node.wait_until(true);
    std::puts("the box has released the frame, and the frame is free");
  }
  frame_node.wait_until(false);
  std::puts("the box is silent, and the frame is locked");
}

}  // namespace

int main() {
  try {
    demonstrate();
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
