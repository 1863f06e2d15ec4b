#include "bus/simulated/network.hpp"

#include <algorithm>
#include <map>
#include <optional>

#include "base/error.hpp"
#include "base/random.hpp"
#include "bus/simulated/agenda.hpp"
#include "bus/simulated/message_pool.hpp"
#include "bus/time/drifting_clock.hpp"

namespace tappet::bus::simulated {
namespace {

constexpr ProcessId nobody{0xffffffff};
constexpr ProcessId every_node{0xfffffffe};
constexpr std::size_t longest_backlog = 4096;
constexpr Duration no_alarm = Duration::max();

/// A message on its way. Whoever has the parcel holds the message once.
struct Parcel {
  MessageId message{};
  ProcessId from = nobody;
  Port port{};
};

enum class Happening : std::uint8_t { arrival, delivery, alarm, end_of_stall, action };

struct Event {
  Happening what{};
  ProcessId process{};
  Parcel parcel;
};

struct Wire {
  std::array<std::optional<Impairment>, 2> impairments;  // By direction.
  std::uint64_t noise_setting = 0;                       // Counts changes, so that earlier noise stops.
  std::optional<MessageId> last_sent;
};

struct Host {
  Factory factory;
  std::unique_ptr<Process> process;
  bool started_before = false;
  DriftingClock clock;
  Instant deadline = never;
  Duration alarm = no_alarm;  // Alarms for any other time are stale.

  bool paused = false;
  bool stalled = false;
  double stall_chance = 0;
  Duration longest_stall{};
  std::vector<Parcel> backlog;

  std::array<Wire, port_count> wires;
};

struct Star {
  ProcessId hub = nobody;
  std::vector<ProcessId> nodes;
};

}  // namespace

class Network::World final : Outbox {
 public:
  World(std::uint64_t seed, Duration latency) : random_(seed), incarnations_(random_.fork()), latency_(latency) {}

  Host& host(ProcessId id) { return *hosts_[id]; }
  [[nodiscard]] Duration now() const { return now_; }

  ProcessId add(const std::vector<Port>& ports, std::optional<Port> hub_of, Factory factory) {
    const ProcessId id = hosts_.add(std::make_unique<Host>(Host{std::move(factory)}));
    for (const Port port : ports) {
      Star& star = stars_[index_of(port)];
      const bool hub = port == hub_of;
      ensure(!hub || star.hub == nobody, "a port has one hub");
      if (hub) star.hub = id;
      if (!hub) star.nodes.push_back(id);
    }
    return id;
  }

  void start(ProcessId id) {
    kill(id);
    Host& it = host(id);
    it.process = it.factory({it.clock.read(now_), Incarnation{incarnations_.next()}, !it.started_before});
    it.started_before = true;
    set_alarm(id);
  }

  void kill(ProcessId id) {
    Host& it = host(id);
    it.process.reset();
    it.paused = false;
    it.deadline = never;
    it.alarm = no_alarm;
    for (const Parcel& parcel : it.backlog) messages_.release(parcel.message);
    it.backlog.clear();
  }

  /// Has the process look at its backlog and its clock again, if it can.
  void nudge(ProcessId id) {
    if (host(id).process && !host(id).stalled) stall(id, Duration::zero());
  }

  void set_noise(ProcessId id, Port port, const Noise& noise) {
    const std::uint64_t setting = ++host(id).wires[index_of(port)].noise_setting;
    if (noise.babble_per_second + noise.junk_per_second > 0) make_noise(id, port, noise, setting);
  }

  void tap(std::function<void(ProcessId, Port, Bytes)> observer) { observer_ = std::move(observer); }

  void inject(ProcessId to, Port port, Bytes bytes) {
    agenda_.add(now_, {Happening::delivery, to, {messages_.make(bytes), nobody, port}});
  }

  void at(Duration time, std::function<void()> action) {
    time = std::max(time, now_);
    actions_.emplace(time, std::move(action));
    agenda_.add(time, {Happening::action});
  }

  void run_until(Duration time) {
    for (Agenda<Event>::Item item; agenda_.take(time, item);) {
      now_ = item.time;
      const auto& [what, id, parcel] = item.event;
      switch (what) {
        case Happening::arrival: arrive(id, parcel); break;
        case Happening::delivery: deliver(id, parcel); break;
        case Happening::alarm: ring(id); break;
        case Happening::end_of_stall: catch_up(id); break;
        case Happening::action: actions_.extract(actions_.begin()).mapped()(); break;
      }
      if (what == Happening::arrival || what == Happening::delivery) messages_.release(parcel.message);
    }
    now_ = std::max(now_, time);
  }

 private:
  void send(Port port, Bytes bytes) override {
    if (observer_) observer_(acting_, port, bytes);
    const MessageId message = messages_.make(bytes);
    std::optional<MessageId>& last_sent = host(acting_).wires[index_of(port)].last_sent;
    transmit({message, acting_, port}, port == Port::field ? answering_ : every_node);
    if (last_sent) messages_.release(*last_sent);
    last_sent = message;
  }

  void transmit(const Parcel& parcel, ProcessId hub_sends_to) {
    const ProcessId hub = stars_[index_of(parcel.port)].hub;
    const ProcessId to = parcel.from == hub ? hub_sends_to : hub;
    if (to == nobody) return;
    const Event event{Happening::arrival, to, parcel};
    if (const auto& impairment =
            host(parcel.from).wires[index_of(parcel.port)].impairments[index_of(Direction::send)]) {
      add_impaired(event, now_ + latency_, *impairment);
    } else {
      messages_.hold(parcel.message);
      agenda_.append(now_ + latency_, event);
    }
  }

  void add_impaired(const Event& event, Duration time, const Impairment& impairment) {
    const auto add_copy = [&](Duration spread) {
      Event copy = event;
      const MessageId message = event.parcel.message;
      copy.parcel.message = random_.chance(impairment.corruption) ? damaged(message) : messages_.hold(message);
      agenda_.add(time + impairment.delay + up_to(spread), copy);
    };
    if (!random_.chance(impairment.loss)) add_copy(impairment.jitter);
    if (random_.chance(impairment.duplication)) add_copy(impairment.jitter);
    if (random_.chance(impairment.replay)) add_copy(impairment.replay_within);
  }

  Duration up_to(Duration longest) { return Duration(random_.below(static_cast<std::size_t>(longest.count()) + 1)); }

  MessageId damaged(MessageId message) {
    const Bytes bytes = messages_[message];
    scratch_.assign(bytes.begin(), bytes.end());
    if (!bytes.empty()) {
      const std::size_t place = random_.below(bytes.size());
      scratch_[place] ^= std::byte{1} << random_.below(8);
      if (random_.chance(0.2)) scratch_.resize(place);
    }
    return messages_.make(scratch_);
  }

  MessageId junk() {
    scratch_.resize(random_.below(400));
    for (std::byte& byte : scratch_) byte = static_cast<std::byte>(random_.next());
    return messages_.make(scratch_);
  }

  void make_noise(ProcessId id, Port port, const Noise& noise, std::uint64_t setting) {
    const Host& it = host(id);
    const Wire& wire = it.wires[index_of(port)];
    if (wire.noise_setting != setting) return;
    const double rate = noise.babble_per_second + noise.junk_per_second;
    at(now_ + Duration(1) + up_to(from_seconds(2 / rate)), [=, this] { make_noise(id, port, noise, setting); });
    if (!it.process || it.paused) return;

    const bool babble = random_.chance(noise.babble_per_second / rate);
    if (babble && !wire.last_sent) return;
    MessageId message{};
    if (babble) {
      message = messages_.hold(*wire.last_sent);
    } else {
      message = wire.last_sent && random_.chance(0.5) ? damaged(*wire.last_sent) : junk();
    }
    transmit({message, id, port}, every_node);
    messages_.release(message);
  }

  void arrive(ProcessId to, const Parcel& parcel) {
    if (to == every_node) {
      for (const ProcessId node : stars_[index_of(parcel.port)].nodes) arrive(node, parcel);
    } else if (const auto& impairment =
                   host(to).wires[index_of(parcel.port)].impairments[index_of(Direction::receive)]) {
      add_impaired({Happening::delivery, to, parcel}, now_, *impairment);
    } else {
      deliver(to, parcel);
    }
  }

  void deliver(ProcessId id, const Parcel& parcel) {
    Host& it = host(id);
    if (!it.process) return;
    if (can_act(id)) {
      hand_over(id, parcel);
      set_alarm(id);
    } else if (it.backlog.size() < longest_backlog) {
      messages_.hold(parcel.message);
      it.backlog.push_back(parcel);
    }
  }

  void hand_over(ProcessId id, const Parcel& parcel) {
    acting_ = id;
    answering_ = parcel.from;
    host(id).process->receive(host(id).clock.read(now_), parcel.port, messages_[parcel.message], *this);
  }

  bool can_act(ProcessId id) {
    const Host& it = host(id);
    if (it.stall_chance > 0 && !it.stalled && random_.chance(it.stall_chance)) stall(id, up_to(it.longest_stall));
    return !it.paused && !it.stalled;
  }

  void stall(ProcessId id, Duration duration) {
    host(id).stalled = true;
    agenda_.add(now_ + duration, {Happening::end_of_stall, id});
  }

  void catch_up(ProcessId id) {
    Host& it = host(id);
    it.stalled = false;
    if (!it.process || it.paused) return;
    for (const Parcel& parcel : it.backlog) hand_over(id, parcel);
    for (const Parcel& parcel : it.backlog) messages_.release(parcel.message);
    it.backlog.clear();
    wake(id);
  }

  void ring(ProcessId id) {
    if (host(id).alarm == now_ && can_act(id)) wake(id);
  }

  void wake(ProcessId id) {
    Host& it = host(id);
    acting_ = id;
    answering_ = nobody;
    it.deadline = never;
    it.alarm = no_alarm;
    it.process->wake(it.clock.read(now_), *this);
    // A process whose deadline stays in the past must not stop time.
    set_alarm(id, std::chrono::microseconds(1));
  }

  void set_alarm(ProcessId id, Duration if_overdue = {}) {
    Host& it = host(id);
    const Instant deadline = it.process->next_deadline();
    if (deadline == it.deadline) return;
    it.deadline = deadline;
    Duration alarm = no_alarm;
    if (deadline != never)
      alarm = deadline <= it.clock.read(now_) ? now_ + if_overdue : std::max(now_, it.clock.reaches(deadline));
    if (alarm != no_alarm && alarm != it.alarm) agenda_.add(alarm, {Happening::alarm, id});
    it.alarm = alarm;
  }

  Random random_;
  Random incarnations_;
  Duration latency_;
  Duration now_{};
  Agenda<Event> agenda_;
  std::multimap<Duration, std::function<void()>> actions_;
  MessagePool messages_;
  std::vector<std::byte> scratch_;
  std::array<Star, port_count> stars_;
  Indexed<ProcessId, std::unique_ptr<Host>> hosts_;
  std::function<void(ProcessId, Port, Bytes)> observer_;
  ProcessId acting_ = nobody;
  ProcessId answering_ = nobody;
};

Network::Network(std::uint64_t seed, Duration latency) : world_(std::make_unique<World>(seed, latency)) {}
Network::~Network() = default;

ProcessId Network::add_hub(Port port, Factory factory, std::vector<Port> also_on) {
  also_on.push_back(port);
  return world_->add(also_on, port, std::move(factory));
}

ProcessId Network::add_node(const std::vector<Port>& ports, Factory factory) {
  return world_->add(ports, std::nullopt, std::move(factory));
}

void Network::start(ProcessId id) { world_->start(id); }
void Network::kill(ProcessId id) { world_->kill(id); }
void Network::pause(ProcessId id) { world_->host(id).paused = process(id) != nullptr; }

void Network::resume(ProcessId id) {
  world_->host(id).paused = false;
  world_->nudge(id);
}

void Network::set_stalls(ProcessId id, double chance, Duration longest) {
  world_->host(id).stall_chance = chance;
  world_->host(id).longest_stall = longest;
}

void Network::step_clock(ProcessId id, Duration step) {
  world_->host(id).clock.step(step);
  world_->nudge(id);
}

void Network::set_drift(ProcessId id, double ppm) {
  world_->host(id).clock.set_drift(now(), ppm);
  world_->nudge(id);
}

void Network::impair(ProcessId id, Port port, Direction direction, const Impairment& impairment) {
  ensure(std::min({impairment.delay, impairment.jitter, impairment.replay_within}) >= Duration::zero(),
         "no delay is negative");
  world_->host(id).wires[index_of(port)].impairments[index_of(direction)] =
      impairment == Impairment{} ? std::nullopt : std::optional(impairment);
}

void Network::set_noise(ProcessId id, Port port, const Noise& noise) { world_->set_noise(id, port, noise); }
void Network::tap(std::function<void(ProcessId, Port, Bytes)> observer) { world_->tap(std::move(observer)); }
void Network::inject(ProcessId to, Port port, Bytes bytes) { world_->inject(to, port, bytes); }
void Network::at(Duration time, std::function<void()> action) { world_->at(time, std::move(action)); }
void Network::run_until(Duration time) { world_->run_until(time); }
Duration Network::now() const { return world_->now(); }
Instant Network::local_time(ProcessId id) const { return world_->host(id).clock.read(now()); }
Process* Network::process(ProcessId id) const { return world_->host(id).process.get(); }
bool Network::paused(ProcessId id) const { return world_->host(id).paused; }

}  // namespace tappet::bus::simulated
