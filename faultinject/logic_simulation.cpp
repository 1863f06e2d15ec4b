// The bus reduced to its contract: a payload arrives in the next round or not at all, and a view is kept through
// `hold` missed rounds. Work is done only where a payload has changed or a frame has been missed: a controller
// with nothing to do sleeps, and is taken to repeat its last frame and renew its leases until news, a timer or a
// fault rouses it.

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <utility>

#include "base/bytes.hpp"
#include "faultinject/simulation.hpp"

namespace tappet::faultinject {
namespace {

using bus::NodeId;
using bus::Port;
using bus::simulated::Direction;

constexpr std::uint64_t never = UINT64_MAX;
/// Leases that are counted from here stand for a renewal in every round.
constexpr Duration far_future = Duration::max() / 2;

/// Stands for a set of a payload's bytes. It may stand for others too, which costs time and changes nothing.
using ByteMask = std::uint64_t;
constexpr ByteMask every_byte = UINT64_MAX;
constexpr ByteMask mask_of(std::size_t byte) { return ByteMask{1} << (byte % 64); }

ByteMask bytes_read(const nodes::ControllerPlan& plan, std::size_t subscription) {
  ByteMask mask = 0;
  for (const nodes::ControllerPlan::Part& part : plan.subscriptions[subscription].parts) {
    for (const std::uint32_t byte : plan.slice.heard[part.heard].bytes) mask |= mask_of(part.offset + byte);
  }
  return mask;
}

ByteMask bytes_differing(bus::Bytes one, bus::Bytes other) {
  ByteMask mask = 0;
  for (std::size_t start = 0; start < one.size(); start += 64) {
    const std::size_t count = std::min<std::size_t>(64, one.size() - start);
    if (same_bytes(one.subspan(start, count), other.subspan(start, count))) continue;
    for (std::size_t byte = start; byte < start + count; ++byte) mask |= one[byte] != other[byte] ? mask_of(byte) : 0;
  }
  return mask;
}

struct Reader {
  NodeId node{};
  std::uint32_t view = 0;
  ByteMask reads = every_byte;
};

struct Node {
  std::optional<nodes::Controller> controller;
  nodes::Workstation* workstation = nullptr;
  Affliction affliction;
  bool field_cut = false;
  bool channel_a_cut = false;

  std::vector<bus::View> views;
  std::vector<std::size_t> changed_views;  ///< Since a workstation last stepped.

  std::vector<Reader> readers;
  std::vector<std::byte> payload;  ///< As last sent. Views point into it, so it changes only between steps.
  std::vector<std::byte> next_payload;
  bool sent = false;  ///< In this round.
  bool unsent_change = true;
  bool new_payload = false;   ///< In this round.
  bool reader_behind = true;  ///< Some reader's view may change even if the payload does not.
  bool undelivered = false;   ///< Since the last delivery it has begun or ceased to send.

  std::vector<std::byte> readings;  ///< The yard's last reply.
  bool news = true;                 ///< The yard has other readings than those.
  bool unsensed = true;
  std::uint64_t last_reply = 0;  ///< Its round; 0 for none.
  std::uint64_t last_step = 0;
  bus::Bytes leases;          ///< As last given to the yard; empty if all are off.
  bool leases_stale = false;  ///< The age of a view has changed since then.
  bool leases_open = false;   ///< The yard counts them from the far future.

  std::optional<std::uint64_t> asleep_since;  ///< The round of a sleeping controller's last step.
  std::uint64_t sleeps_through = never;
};

class LogicSimulation final : public Simulation, public Cluster {
 public:
  LogicSimulation(const nodes::Installation& installation, const Scenario& scenario, const nodes::Voice& voice,
                  Stepping stepping)
      : installation_(&installation),
        plain_(stepping == Stepping::plain),
        hold_(installation.schedule.hold),
        trial_(installation, scenario, *this, voice),
        nodes_(installation.schedule.slots.size()),
        awake_((nodes_.size() + 63) / 64) {
    nodes_[installation.yard_node()].workstation = &trial_.yard().workstation();
    nodes_[installation.monitor_node()].workstation = &trial_.signaller();
    for (const NodeId id : nodes_.ids()) {
      Node& node = nodes_[id];
      node.payload.resize(installation.schedule.slots[id].payload_size);
      node.next_payload = node.payload;
      for (const NodeId peer : peers_of(id)) {
        const auto view = static_cast<std::uint32_t>(node.views.size());
        nodes_[peer].readers.push_back(
            {id, view, is_controller(id) ? bytes_read(installation.controllers[id], view) : every_byte});
        node.views.push_back({.peer = peer});
      }
    }
    for (const NodeId id : nodes_.ids()) start(id);
  }

  void run_round() override {
    ++round_;
    stepped_at_ = trial_.yard().now();
    stepped_.clear();
    for (std::size_t word = 0; word < awake_.size(); ++word) {
      for (std::uint64_t left = awake_[word]; left != 0; left &= left - 1) {
        stepped_.push_back(static_cast<NodeId>((word * 64) + static_cast<std::size_t>(std::countr_zero(left))));
        step(stepped_.back());
      }
    }
    for (const NodeId id : stepped_) {
      Node& node = nodes_[id];
      if (node.new_payload || node.undelivered || node.reader_behind || plain_) deliver(id, node);
      if (node.controller) sleep_if_idle(id, node);
    }
    trial_.yard().tick();
    for (const NodeId id : trial_.yard().trackside().news()) {
      nodes_[id].news = true;
      rouse(id);
    }
    if (round_ >= next_alarm_) ring_alarms();
  }

  Trial& trial() override { return trial_; }

  void watch_transitions(runtime::Engine::TransitionWatcher watcher) override {
    watcher_ = std::move(watcher);
    for (Node& node : nodes_) {
      if (node.controller) node.controller->engine().watch(watcher_);
    }
  }

  void require(const Fault& fault) const override {
    if (fault.kind->group != FaultClass::bus) return;
    throw InputError(fault.origin,
                     fmt::format("the fault {} needs the simulated bus; run without logic-only", to_string(fault)));
  }

  void afflict(Host host, const Affliction& affliction) override {
    for (const NodeId id : nodes_.ids()) {
      rouse(id);
      if (nodes_[id].leases_open) command(id, nodes_[id], 1);
    }
    if (const auto* channel = std::get_if<Port>(&host)) {
      channel_cut_[index_of(*channel)] = affliction.cut(*channel);
    } else {
      const NodeId id = std::get<NodeId>(host);
      const bool restarts = nodes_[id].affliction.dead && !affliction.dead;
      nodes_[id].affliction = affliction;
      nodes_[id].field_cut = affliction.cut(Port::field);
      nodes_[id].channel_a_cut = affliction.cut(Port::channel_a);
      if (restarts) start(id);
    }
    // A delivery that finds a reader out of reach keeps this set, until that reader has given the sender up.
    for (Node& node : nodes_) node.reader_behind = true;
  }

  void step_clock(Host /*host*/, Duration /*step*/) override {}

 private:
  [[nodiscard]] std::vector<NodeId> peers_of(NodeId id) const {
    if (nodes_[id].workstation != nullptr) return nodes_[id].workstation->subscriptions();
    return is_controller(id) ? installation_->controllers[id].peers() : std::vector<NodeId>{};
  }

  [[nodiscard]] bool is_controller(NodeId id) const { return index_of(id) < installation_->controllers.size(); }

  void start(NodeId id) {
    Node& node = nodes_[id];
    if (is_controller(id)) node.controller.emplace(installation_->controllers[id], hold_).engine().watch(watcher_);
    if (node.workstation != nullptr) node.workstation->restart();
    for (bus::View& view : node.views) view = {.peer = view.peer};
    node.changed_views.clear();
    node.leases = {};
    node.unsent_change = node.news = node.unsensed = true;
    node.last_reply = 0;
    node.last_step = round_;
    rouse(id);
  }

  void step(NodeId id) {
    Node& node = nodes_[id];
    const bool sent_before = std::exchange(node.sent, false);
    if (!node.affliction.halted()) {
      if (node.controller) step_controller(id, node);
      if (node.workstation != nullptr) step_workstation(node);
    }
    node.undelivered = node.sent != sent_before;
  }

  void sleep_if_idle(NodeId id, Node& node) {
    if (node.reader_behind || plain_) return;
    if (!node.affliction.halted()) {
      if (node.leases_stale || !node.sent || node.unsensed || node.field_cut) return;
      const std::uint64_t idle = node.controller->engine().idle_rounds();
      if (idle == 0) return;
      if (!node.leases.empty()) {
        trial_.yard().trackside().command(id, node.leases, far_future);
        node.leases_open = true;
      }
      node.asleep_since = round_;
      node.sleeps_through = round_ + std::min(idle, never - round_);
      next_alarm_ = std::min(next_alarm_, node.sleeps_through);
    }
    awake_[index_of(id) / 64] &= ~(std::uint64_t{1} << (index_of(id) % 64));
  }

  /// Only once the round's steps are over.
  void rouse(NodeId id) {
    Node& node = nodes_[id];
    awake_[index_of(id) / 64] |= std::uint64_t{1} << (index_of(id) % 64);
    if (!node.asleep_since) return;
    node.controller->engine().skip(round_ - *node.asleep_since);
    node.last_reply = round_;
    node.asleep_since.reset();
  }

  void ring_alarms() {
    next_alarm_ = never;
    for (const NodeId id : nodes_.ids()) {
      if (!nodes_[id].asleep_since) continue;
      if (nodes_[id].sleeps_through <= round_) {
        rouse(id);
      } else {
        next_alarm_ = std::min(next_alarm_, nodes_[id].sleeps_through);
      }
    }
  }

  /// As ControllerProcess does it.
  void step_controller(NodeId id, Node& node) {
    const std::uint64_t age = node.last_reply == 0 ? UINT32_MAX : round_ - node.last_reply;
    const bool known = age <= hold_ + 1;
    if (plain_) node.controller->engine().stir_all();
    if (node.unsensed || !known || plain_) node.controller->sense(known ? bus::Bytes(node.readings) : bus::Bytes{});
    node.unsensed = !known;

    const bool changed = node.controller->step();
    node.unsent_change |= changed;
    if (age == 1) {
      node.sent = true;
      node.new_payload = std::exchange(node.unsent_change, false);
      if (node.new_payload) copy_bytes(node.controller->payload(), node.next_payload);
    }
    if (node.field_cut) return;

    if (changed || !node.leases.empty() || age != 1 || plain_) {
      node.leases = node.controller->leases(node.views);
      command(id, node, age);
      if (std::ranges::all_of(node.leases, [](std::byte lease) { return lease == std::byte{}; })) node.leases = {};
    }
    node.leases_stale = false;
    if (std::exchange(node.news, false) || plain_) {
      const bus::Bytes readings = trial_.yard().trackside().readings(id);
      node.readings.assign(readings.begin(), readings.end());
      node.unsensed = true;
    }
    node.last_reply = round_;
  }

  /// Gives the yard the leases of this round's step, for which the yard's last reply was `age` rounds old.
  void command(NodeId id, Node& node, std::uint64_t age) {
    const Duration round = installation_->logic.timing.round;
    const auto rounds_ago = static_cast<Duration::rep>(std::min<std::uint64_t>(age, hold_ + 3));
    trial_.yard().trackside().command(id, node.leases, stepped_at_ + (round / 2) - (round * rounds_ago));
    node.leases_open = false;
  }

  void step_workstation(Node& node) {
    node.workstation->step({.now = bus::Instant(installation_->schedule.round * static_cast<Duration::rep>(round_)),
                            .round = bus::Round{static_cast<std::int64_t>(round_)},
                            .missed = round_ - std::exchange(node.last_step, round_) - 1,
                            .views = node.views,
                            .changed = node.changed_views},
                           node.next_payload);
    node.changed_views.clear();
    node.sent = true;
    node.new_payload = !same_bytes(node.next_payload, node.payload);
  }

  [[nodiscard]] bool arrives(NodeId from, NodeId to) const {
    if (!nodes_[from].sent || nodes_[to].affliction.halted()) return false;
    if (!channel_cut_[0] && !nodes_[from].channel_a_cut && !nodes_[to].channel_a_cut) return true;
    return from == to || std::ranges::any_of(bus::channels, [&](Port channel) {
             return !channel_cut_[index_of(channel)] && !nodes_[from].affliction.cut(channel, Direction::send) &&
                    !nodes_[to].affliction.cut(channel, Direction::receive);
           });
  }

  void deliver(NodeId id, Node& node) {
    const ByteMask changed = node.new_payload ? bytes_differing(node.next_payload, node.payload) : 0;
    if (changed != 0) copy_bytes(node.next_payload, node.payload);
    // If only the payload has changed, each view stays as fresh or as silent as it is.
    const bool steady = !std::exchange(node.reader_behind, false) && !node.undelivered && !plain_;
    for (const Reader& reader : node.readers) {
      if (steady && (reader.reads & changed) == 0) continue;
      bus::View& view = nodes_[reader.node].views[reader.view];
      if (arrives(id, reader.node)) {
        const bool differs = node.new_payload || view.silent || view.age > 0 || plain_;
        if (view.age > 0) note_new_age(reader.node);
        view = {.peer = id, .silent = false, .payload = node.payload};
        if (differs) tell(reader, node.payload);
        continue;
      }
      if (view.silent) continue;
      node.reader_behind = true;
      note_new_age(reader.node);
      if (++view.age <= hold_) continue;
      view = {.peer = id};
      tell(reader, {});
    }
    node.new_payload = false;
  }

  /// A lease is the shorter for the age of the views behind it.
  void note_new_age(NodeId reader) {
    if (nodes_[reader].leases.empty()) return;
    nodes_[reader].leases_stale = true;
    rouse(reader);
  }

  void tell(const Reader& reader, bus::Bytes payload) {
    Node& node = nodes_[reader.node];
    if (node.controller) {
      node.controller->hear(reader.view, payload);
      if (node.controller->engine().idle_rounds() == 0) rouse(reader.node);
    } else {
      node.changed_views.push_back(reader.view);
    }
  }

  const nodes::Installation* installation_;
  bool plain_;
  std::uint32_t hold_;
  runtime::Engine::TransitionWatcher watcher_;
  Trial trial_;
  Indexed<NodeId, Node> nodes_;
  std::vector<std::uint64_t> awake_;  ///< One bit a node.
  std::vector<NodeId> stepped_;
  std::uint64_t next_alarm_ = never;
  std::array<bool, 2> channel_cut_{};
  std::uint64_t round_ = 0;
  Duration stepped_at_{};  ///< The yard's time during this round's steps.
};

}  // namespace

std::unique_ptr<Simulation> simulate_logic(const nodes::Installation& installation, const Scenario& scenario,
                                           const nodes::Voice& voice, Stepping stepping) {
  return std::make_unique<LogicSimulation>(installation, scenario, voice, stepping);
}

}  // namespace tappet::faultinject
