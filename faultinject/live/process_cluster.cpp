#include "faultinject/live/process_cluster.hpp"

#include <fmt/core.h>
#include <sys/socket.h>

#include <csignal>

#include "base/text.hpp"
#include "nodes/launch/invocation.hpp"
#include "nodes/launch/slice_file.hpp"

namespace tappet::faultinject {

namespace launch = nodes::launch;
using bus::Port;

ProcessCluster::ProcessCluster(const nodes::Installation& installation, std::string program, std::uint64_t seed)
    : installation_(&installation), program_(std::move(program)), random_(seed) {
  launch::require_launchable(installation);
  for (const Port channel : bus::channels) members_[channel];
  for (const bus::NodeId controller : installation.controllers.ids()) members_[controller];
}

ProcessCluster::~ProcessCluster() {
  // All at once, rather than each after the one before has gone.
  for (const auto& [host, member] : members_) {
    if (member.child) member.child->signal(SIGKILL);
  }
}

void ProcessCluster::start(const bus::zeromq::Address& field) {
  field_ = field;
  for (auto& [host, member] : members_) spawn(host, member);
  for (auto& [host, member] : members_) member.child->await_start();
}

bus::zeromq::ChannelAddress ProcessCluster::address(Port channel) const {
  const auto& [frames, relays] = ports_.at(index_of(channel));
  return {.frames_port = frames.number(), .relays_port = relays.number()};
}

nodes::Attachment ProcessCluster::attachment() const {
  return {.keys = keys_, .field_key = field_key_, .incarnation = bus::generate_incarnation()};
}

std::string ProcessCluster::name_of(Host host) const {
  if (const auto* node = std::get_if<bus::NodeId>(&host)) return installation_->schedule.slots[*node].name;
  return std::string(launch::coupler_name(std::get<Port>(host)));
}

std::vector<std::string> ProcessCluster::arguments_for(Host host, launch::Handover& handover) const {
  launch::Surroundings given{
      .channels = {launch::to_text(address(Port::channel_a)), launch::to_text(address(Port::channel_b))},
      .field = launch::to_text(field_),
      .admission_key = handover.key(keys_.admission)};
  if (const auto* channel = std::get_if<Port>(&host)) {
    return coupler_arguments(*channel, handover.file(launch::encode_slice(installation_->schedule, nullptr)), given);
  }
  given.frame_key = handover.key(keys_.frame);
  given.field_key = handover.key(field_key_);
  const nodes::ControllerPlan& plan = installation_->controllers[std::get<bus::NodeId>(host)];
  return controller_arguments(handover.file(launch::encode_slice(installation_->schedule, &plan)), given);
}

void ProcessCluster::spawn(Host host, Member& member) {
  if (member.child && std::holds_alternative<bus::NodeId>(host)) dying_.push_back(std::move(member.child));
  member.child.reset();  // A coupler's last life must have let go of its ports.
  member.order.clock_steps = {};
  member.order.seed = random_.next();

  std::array<int, 2> ends{};
  launch::require_of_host(::socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends.data()) == 0, "open a socket");
  launch::Handover handover;
  member.orders.emplace(ends[0]);
  const int theirs = handover.adopt(ends[1]);
  tell(member);

  std::vector<std::string> arguments = arguments_for(host, handover);
  arguments.insert(arguments.begin() + 1, {"--name=" + name_of(host), fmt::format("--orders={}", theirs)});
  arguments.insert(arguments.begin(), "tappet");
  member.child = std::make_unique<launch::Child>(program_, std::move(arguments), handover);
}

void ProcessCluster::tell(const Member& member) {
  // A stopped process reads nothing, and is told when it goes on. One that has ended has nothing to be told.
  if (member.order.affliction.halted()) return;
  ::send(member.orders->number(), &member.order, sizeof member.order, MSG_DONTWAIT | MSG_NOSIGNAL);
}

std::vector<std::string> ProcessCluster::take_losses() {
  std::erase_if(dying_, [](const auto& child) { return child->ending().has_value(); });
  std::vector<std::string> losses;
  for (auto& [host, member] : members_) {
    const auto ending = member.child ? member.child->ending() : std::nullopt;
    if (!ending) continue;
    member.child.reset();
    if (!member.order.affliction.dead)
      losses.push_back(fmt::format("the process of {} has ended with {}", name_of(host), *ending));
  }
  return losses;
}

void ProcessCluster::require(const Fault& fault) const {
  if (installation_->find_node(fault.target) != installation_->monitor_node()) return;
  throw InputError(fault.origin,
                   fmt::format("fault {}: in a live run the monitor shares the railway's process; try this fault with "
                               "`tappet sim`, or in the containers of `tappet deploy`",
                               in_quotes(to_string(fault))));
}

void ProcessCluster::afflict(Host host, const Affliction& affliction) {
  Member& member = members_.at(host);
  const bool was_dead = std::exchange(member.order.affliction, affliction).dead;
  if (affliction.dead) {
    if (member.child) member.child->signal(SIGKILL);
    return;
  }
  if (was_dead || !member.child) {
    spawn(host, member);
  } else {
    tell(member);
  }
  member.child->signal(affliction.paused ? SIGSTOP : SIGCONT);
}

void ProcessCluster::step_clock(Host host, Duration step) {
  Member& member = members_.at(host);
  member.order.clock_steps += step;
  tell(member);
}

}  // namespace tappet::faultinject
