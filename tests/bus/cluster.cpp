#include "cluster.hpp"

#include <algorithm>
#include <cstring>

namespace tappet::bus::testing {
namespace {

struct Payload {
  Duration made;  // In true time.
  Round round;
};

}  // namespace

class Cluster::ToyNode final : public Process, Application {
 public:
  ToyNode(Cluster& cluster, std::size_t node, const simulated::Boot& boot)
      : cluster_(cluster),
        member_(cluster.members[node]),
        born_(cluster.network.now()),
        shown_(cluster.members.size()),
        endpoint_(member_.schedule, options(node, boot), *this, boot.now) {}

  void receive(Instant now, Port port, Bytes bytes, Outbox& outbox) override {
    endpoint_.receive(now, port, bytes, outbox);
  }

  void wake(Instant now, Outbox& outbox) override { endpoint_.wake(now, outbox); }
  [[nodiscard]] Instant next_deadline() const override { return endpoint_.next_deadline(); }
  Endpoint& endpoint() { return endpoint_; }

 private:
  EndpointOptions options(std::size_t node, const simulated::Boot& boot) {
    EndpointOptions options{.self = static_cast<NodeId>(node),
                            .keys = member_.keys,
                            .incarnation = boot.incarnation,
                            .notices = [this](const std::string& line) { member_.notices.push_back(line); },
                            .shared_decoder = cluster_.decoder_};
    const std::size_t count = cluster_.members.size();
    for (std::size_t ahead = 0; ahead < std::min(count, cluster_.options_.neighbours); ++ahead) {
      options.subscriptions.push_back(static_cast<NodeId>((node + ahead) % count));
    }
    return options;
  }

  bool step(const Step& step, std::span<std::byte> payload) override {
    ++member_.tally.steps;
    member_.tally.missed += step.missed;
    check_pace(step);
    std::size_t changes = 0;
    for (std::size_t index = 0; index < step.views.size(); ++index) {
      const Duration made = check_view(step, step.views[index]);
      if (made == std::exchange(shown_[index], made)) continue;
      require(changes < step.changed.size() && step.changed[changes] == index, "a change is reported");
      ++changes;
    }
    require(changes == step.changed.size(), "only changes are reported");
    const Payload own{cluster_.network.now(), step.round};
    std::memcpy(payload.data(), &own, sizeof own);
    return !member_.declines;
  }

  void check_pace(const Step& step) {
    const Duration round = cluster_.schedule.round;
    // A clock that was set back cannot measure the pace; the endpoint reports that as missed rounds.
    const bool set_back = endpoint_.health().resynchronisations != resynchronisations_ && step.now < earliest_;
    if (set_back) earliest_ = long_ago;
    resynchronisations_ = endpoint_.health().resynchronisations;
    require(step.now >= earliest_ - round, "steps come no faster than rounds");
    earliest_ = std::max(earliest_, step.now) + (round * 98 / 100);
    if (last_round_ && step.round != *last_round_ + 1) require(step.missed > 0, "missed rounds are reported");
    last_round_ = step.round;
  }

  Duration check_view(const Step& step, const View& view) {
    Tally& tally = member_.tally;
    Payload seen{};
    std::memcpy(&seen, view.payload.data(), sizeof seen);
    ++tally.views;
    member_.sees[index_of(view.peer)] = !view.silent;
    if (view.silent) {
      ++tally.silent;
      require(seen.made == 0s && seen.round == Round{}, "a silent view is zero");
      return 0s;
    }
    Duration& newest = member_.newest[index_of(view.peer)];
    require(seen.made >= newest, "views never go back");
    require(seen.made >= born_, "a restarted reader sees nothing from before");
    require(view.age <= cluster_.schedule.hold, "a view is kept no longer than the hold");
    newest = seen.made;
    tally.aged += view.age > 0 ? 1 : 0;
    tally.inexact += step.round - seen.round - 1 != view.age ? 1 : 0;
    tally.oldest = std::max(tally.oldest, cluster_.network.now() - seen.made);
    return seen.made;
  }

  void require(bool holds, const char* rule) {
    if (holds || !cluster_.breach.empty()) return;
    cluster_.breach =
        "node " + std::to_string(index_of(member_.id)) + " at " + format_duration(cluster_.network.now()) + ": " + rule;
  }

  Cluster& cluster_;
  Member& member_;
  Duration born_;
  std::vector<Duration> shown_;
  Instant earliest_ = long_ago;
  std::optional<Round> last_round_;
  std::uint32_t resynchronisations_ = 0;
  Endpoint endpoint_;
};

Cluster::Cluster(const ClusterOptions& options) : network(options.seed), options_(options) {
  for (std::size_t node = 0; node < options.nodes; ++node) {
    schedule.slots.add({"N" + std::to_string(node), sizeof(Payload) + (node % 3 * 11)});
  }
  if (options.shared_decoder) decoder_ = make_shared_decoder(schedule, keys);
  for (std::size_t node = 0; node < options.nodes; ++node) {
    const ProcessId id = network.add_node(
        {Port::channel_a, Port::channel_b},
        [this, node](const simulated::Boot& boot) { return std::make_unique<ToyNode>(*this, node, boot); });
    members.push_back({.id = id,
                       .schedule = schedule,
                       .keys = keys,
                       .sees = std::vector<bool>(options.nodes),
                       .newest = std::vector<Duration>(options.nodes)});
  }
  for (const Port channel : channels) {
    couplers[index_of(channel)] = network.add_hub(channel, [this, channel](const simulated::Boot& boot) {
      const NoticeSink notices = [this](const std::string& line) { coupler_notices.push_back(line); };
      return std::make_unique<Coupler>(
          schedule, CouplerOptions{channel, keys.admission, boot.incarnation, notices, decoder_}, boot.now);
    });
  }
}

void Cluster::start() {
  for (const ProcessId coupler : couplers) network.start(coupler);
  for (const Member& member : members) network.start(member.id);
  run_for(1500ms);
}

void Cluster::impair(std::size_t node, Direction direction, const Impairment& impairment) {
  for (const Port channel : channels) network.impair(id(node), channel, direction, impairment);
}

Endpoint& Cluster::endpoint(std::size_t node) const {
  return dynamic_cast<ToyNode&>(*network.process(id(node))).endpoint();
}
Coupler& Cluster::coupler(Port channel) const { return dynamic_cast<Coupler&>(*network.process(id(channel))); }

Tally Cluster::watch(Duration duration, std::size_t first) {
  for (Member& member : members) member.tally = {};
  run_for(duration);
  Tally sum;
  for (std::size_t node = first; node < members.size(); ++node) {
    const Tally& each = members[node].tally;
    sum = {sum.steps + each.steps,           sum.missed + each.missed, sum.views + each.views,
           sum.silent + each.silent,         sum.aged + each.aged,     sum.inexact + each.inexact,
           std::max(sum.oldest, each.oldest)};
  }
  return sum;
}

bool Cluster::is_perfect() {
  const Tally tally = watch(1s);
  const auto kept_up = [&](const Member& member) {
    return std::cmp_greater_equal(member.tally.steps + 1, 1s / schedule.round);
  };
  return breach.empty() && std::ranges::all_of(members, kept_up) &&
         tally.missed + tally.silent + tally.aged + tally.inexact == 0;
}

Duration Cluster::spread(std::size_t first) const {
  Duration least = Duration::max();
  Duration most = Duration::min();
  for (std::size_t node = first; node < members.size(); ++node) {
    const Duration time = endpoint(node).global_time(network.local_time(id(node)));
    least = std::min(least, time);
    most = std::max(most, time);
  }
  return most - least;
}

bool mentions(const std::vector<std::string>& notices, std::string_view words) {
  return std::ranges::any_of(notices, [&](const std::string& line) { return line.find(words) != std::string::npos; });
}

}  // namespace tappet::bus::testing
