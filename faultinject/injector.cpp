#include "faultinject/injector.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "statecharts/boundary.hpp"

namespace tappet::faultinject {
namespace {

using bus::Port;
using bus::simulated::Direction;
using bus::simulated::Impairment;

[[noreturn]] void refuse(const Fault& fault, const std::string& why) {
  throw InputError(fault.origin, fmt::format("fault {}: {}", in_quotes(to_string(fault)), why));
}

void add_effect(const Fault& fault, Affliction& affliction) {
  const auto cut = [&](std::initializer_list<Port> ports, std::initializer_list<Direction> directions) {
    for (const Port port : ports) {
      for (const Direction direction : directions) affliction.wires[index_of(port)][index_of(direction)].loss = 1;
    }
  };
  const auto worsen = [&](auto Impairment::* measure, auto amount) {
    for (auto& wire : affliction.wires) {
      for (Impairment& one_way : wire) one_way.*measure = std::max(one_way.*measure, amount);
    }
  };
  switch (fault.kind->effect) {
    case Effect::kill:
    case Effect::restart: affliction.dead = true; break;
    case Effect::pause: affliction.paused = true; break;
    case Effect::omit_send: cut({Port::channel_a, Port::channel_b}, {Direction::send}); break;
    case Effect::omit_receive: cut({Port::channel_a, Port::channel_b}, {Direction::receive}); break;
    case Effect::cut_a: cut({Port::channel_a}, {Direction::send, Direction::receive}); break;
    case Effect::cut_b: cut({Port::channel_b}, {Direction::send, Direction::receive}); break;
    case Effect::cut_field: cut({Port::field}, {Direction::send, Direction::receive}); break;
    case Effect::delay: worsen(&Impairment::delay, from_seconds(fault.strength())); break;
    case Effect::reorder: worsen(&Impairment::jitter, from_seconds(fault.strength())); break;
    case Effect::loss: worsen(&Impairment::loss, fault.strength()); break;
    case Effect::duplicate: worsen(&Impairment::duplication, fault.strength()); break;
    case Effect::corrupt: worsen(&Impairment::corruption, fault.strength()); break;
    case Effect::replay: worsen(&Impairment::replay, fault.strength()); break;
    case Effect::babble: affliction.noise.babble_per_second += fault.strength(); break;
    case Effect::junk: affliction.noise.junk_per_second += fault.strength(); break;
    case Effect::drift: affliction.drift_ppm = fault.strength(); break;
    case Effect::clock_step:
    case Effect::equipment: break;
  }
}

}  // namespace

Injector::Injector(nodes::YardNode& yard, Cluster& cluster, Announcer announcer)
    : yard_(&yard), cluster_(&cluster), announcer_(std::move(announcer)) {}

Duration Injector::Planned::due() const {
  if (stage == Stage::coming) return fault.at;
  if (stage == Stage::over || (!fault.lasting && !fault.kind->momentary())) return Duration::max();
  return fault.at + fault.lasting.value_or(Duration::zero());
}

Injector::Planned Injector::resolve(const Fault& fault) const {
  if (fault.kind->effect != Effect::equipment) {
    cluster_->require(fault);
    return {fault, hosts_named(fault)};
  }
  const railway::Layout& layout = yard_->yard().layout();
  const railway::Device device = device_named(layout, fault.target, fault.origin);
  if (!applies_to(fault.kind->equipment, device, layout)) {
    refuse(fault, statecharts::words_for(layout, device) + " cannot fail in that way");
  }
  if (!yard_->installation().logic.can_meet(fault.kind->equipment)) {
    refuse(fault, yard_->yard().cabs().empty() ? "this model does not supervise speed" : "this model has no lamps");
  }
  return {fault, {}, device};
}

std::vector<Host> Injector::hosts_named(const Fault& fault) const {
  const nodes::Installation& installation = yard_->installation();
  if (const auto node = installation.find_node(fault.target)) {
    if (*node == installation.yard_node())
      refuse(fault, "that node is the railway itself; choose an object or a coupler");
    return {*node};
  }
  if (fault.target == "coupler-a") return {Port::channel_a};
  if (fault.target == "coupler-b") return {Port::channel_b};

  std::vector<Host> hosts{Port::channel_a, Port::channel_b};
  if (fault.target == "couplers") return hosts;
  for (const bus::NodeId controller : installation.controllers.ids()) hosts.emplace_back(controller);
  if (fault.target == "all") return hosts;

  std::vector<std::string_view> known{"coupler-a", "coupler-b", "couplers", "all"};
  for (const runtime::Object& object : installation.logic.model.objects) known.emplace_back(object.id);
  refuse(fault, fmt::format("there is no object, node or coupler {}{}", in_quotes(fault.target),
                            suggestion(fault.target, known)));
}

void Injector::add(const Fault& fault) {
  faults_.push_back(resolve(fault));
  next_due_ = std::min(next_due_, fault.at);
}

void Injector::apply_due() {
  const Duration now = yard_->now();
  if (now < next_due_) return;
  next_due_ = Duration::max();
  for (Planned& planned : faults_) {
    if (planned.stage == Stage::coming && planned.due() <= now) change(planned, Stage::active);
    if (planned.due() <= now) change(planned, Stage::over);
    next_due_ = std::min(next_due_, planned.due());
  }
  std::erase_if(faults_, [](const Planned& planned) { return planned.stage == Stage::over; });
}

void Injector::repair_all() {
  for (Planned& planned : faults_) {
    if (planned.stage == Stage::active) change(planned, Stage::over);
  }
  next_due_ = Duration::zero();
}

void Injector::repair(const std::string& target) {
  for (Planned& planned : faults_) {
    if (planned.stage == Stage::active && planned.fault.target == target) change(planned, Stage::over);
  }
  next_due_ = Duration::zero();
}

void Injector::change(Planned& planned, Stage stage) {
  planned.stage = stage;
  const Fault& fault = planned.fault;
  const bool begins = stage == Stage::active;
  if (announcer_ && (begins || fault.at != yard_->now())) {
    announcer_(fmt::format("{}: {} {}", begins ? "FAULT" : "REPAIRED", fault.kind->name, fault.target));
  }

  if (begins) strikes_.push_back({fault.kind, planned.hosts, planned.device});
  for (const Host host : planned.hosts) {
    if (begins && fault.kind->effect == Effect::clock_step) cluster_->step_clock(host, from_seconds(fault.strength()));
    reassess(host);
  }
  if (!planned.device) return;
  ++revision_;
  const auto same = std::ranges::count_if(faults_, [&](const Planned& other) {
    return other.stage == Stage::active && other.fault.kind == fault.kind && other.device == planned.device;
  });
  if (begins && same == 1) yard_->yard().set_fault(fault.kind->equipment, *planned.device);
  if (same == 0) yard_->yard().repair(fault.kind->equipment, *planned.device);
}

void Injector::reassess(Host host) {
  afflictions_.erase(host);
  for (const Planned& planned : faults_) {
    if (planned.stage == Stage::active && std::ranges::count(planned.hosts, host) > 0)
      add_effect(planned.fault, afflictions_[host]);
  }
  ++revision_;
  cluster_->afflict(host, affliction(host));
}

std::vector<Fault> Injector::active() const {
  std::vector<Fault> faults;
  for (const Planned& planned : faults_) {
    if (planned.stage == Stage::active) faults.push_back(planned.fault);
  }
  return faults;
}

const Affliction& Injector::affliction(Host host) const {
  const auto found = afflictions_.find(host);
  return found == afflictions_.end() ? health_ : found->second;
}

}  // namespace tappet::faultinject
