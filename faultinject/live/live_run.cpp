#include "faultinject/live/live_run.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "faultinject/live/process_cluster.hpp"
#include "nodes/launch/invocation.hpp"
#include "nodes/yard_process.hpp"

namespace tappet::faultinject {
namespace {

using namespace std::chrono_literals;
using bus::Instant;
using bus::Port;

constexpr Duration housekeeping_period = 250ms;

/// Noise is no excuse: the bus must keep time through it.
bool delays_frames(const Affliction& affliction) {
  return affliction.halted() || affliction.wires != Affliction{}.wires || affliction.drift_ppm != 0;
}

std::string advice_for(const nodes::Installation& installation) {
  const nodes::InstallOptions& options = installation.options;
  const std::size_t nodes = installation.controllers.size();
  return fmt::format(
      "this host does not hold a round of {}, so healthy nodes fall silent and their signals go to stop; "
      "try --round {}{}{}",
      format_duration(options.round), format_duration(2 * options.round),
      options.speed > 1 ? fmt::format(" --speed {}", options.speed / 2) : "",
      nodes > 1 ? fmt::format(", or --nodes {}", (nodes + 3) / 4) : "");
}

}  // namespace

/// The yard and the signaller are two nodes on one pair of connections.
class LiveRun::Supervisor final : bus::Process, Cluster {
 public:
  Supervisor(const nodes::Installation& installation, const Scenario& scenario, LiveOptions options)
      : installation_(&installation),
        options_(std::move(options)),
        driver_({.largest_message = nodes::launch::message_limit(installation.schedule), .stop_on_signals = true}),
        cluster_(installation, nodes::launch::this_program, scenario.seed.value_or(default_seed)),
        trial_(installation, scenario, *this, options_.voice),
        punctuality_(trial_.yard(), [this](bus::NodeId controller) { return excused(controller); }),
        signaller_(installation.schedule,
                   cluster_.attachment().for_endpoint(trial_.signaller().node(), trial_.signaller().subscriptions()),
                   trial_.signaller(), driver_.now()) {
    trial_.yard().listen([this] {
      finished_ = finished_ || (!options_.endless && trial_.finished());
      if (finished_) driver_.stop();
    });
  }

  [[nodiscard]] Trial& trial() { return trial_; }
  [[nodiscard]] const bus::Endpoint& signaller_endpoint() const { return signaller_; }
  void stop() { driver_.stop(); }

  LiveVerdict run_to_end() {
    ensure(!yard_, "a live run runs once");
    say(fmt::format("starting {} controllers and 2 couplers, each a process, with a round of {}",
                    installation_->controllers.size(), format_duration(installation_->schedule.round)));
    cluster_.start(driver_.open_field({}));
    for (const Port channel : bus::channels) driver_.join_channel(channel, cluster_.address(channel));
    yard_.emplace(trial_.yard(), cluster_.attachment(), driver_.now());
    do {
      driver_.run(*this, driver_.now() + housekeeping_period);
      keep_house();
    } while (!driver_.stopped());
    return {trial_.verdict(), punctuality_.counts(), !finished_, advice_};
  }

 private:
  void receive(Instant now, Port port, bus::Bytes bytes, bus::Outbox& outbox) override {
    yard_->receive(now, port, bytes, outbox);
    signaller_.receive(now, port, bytes, outbox);
  }

  void wake(Instant now, bus::Outbox& outbox) override {
    if (now >= yard_->next_deadline()) yard_->wake(now, outbox);
    if (now >= signaller_.next_deadline()) signaller_.wake(now, outbox);
  }

  [[nodiscard]] Instant next_deadline() const override {
    return std::min(yard_->next_deadline(), signaller_.next_deadline());
  }

  void require(const Fault& fault) const override { cluster_.require(fault); }

  void afflict(Host host, const Affliction& affliction) override {
    cluster_.afflict(host, affliction);
    // A restart is over before the next round could show it.
    for (const bus::NodeId controller : installation_->controllers.ids()) {
      if (excused(controller)) punctuality_.disturb(controller);
    }
  }

  void step_clock(Host host, Duration step) override {
    cluster_.step_clock(host, step);
    for (const bus::NodeId controller : installation_->controllers.ids()) {
      if (host == Host(controller) || std::holds_alternative<Port>(host)) punctuality_.disturb(controller);
    }
  }

  [[nodiscard]] bool excused(bus::NodeId controller) {
    const auto ails = [&](Host host) {
      return cluster_.gone(host) || delays_frames(trial_.injector().affliction(host));
    };
    return ails(controller) || std::ranges::all_of(bus::channels, ails);
  }

  void keep_house() {
    // A process that somebody else has killed is seen to be silent before it is seen to have ended.
    const std::vector<std::string> losses = cluster_.take_losses();
    const std::uint64_t silences = punctuality_.counts().false_silences;
    const bool overloaded = std::exchange(silences_seen_, silences) != silences && losses.empty();
    for (const std::string& loss : losses) say(loss);
    if (!overloaded || !advice_.empty()) return;
    advice_ = advice_for(*installation_);
    say("WARNING: " + advice_);
  }

  void say(const std::string& sentence) {
    if (options_.voice) options_.voice(trial_.yard().now(), sentence);
  }

  const nodes::Installation* installation_;
  LiveOptions options_;
  bus::zeromq::Driver driver_;
  ProcessCluster cluster_;
  Trial trial_;
  PunctualityWatch punctuality_;
  bus::Endpoint signaller_;
  std::optional<nodes::YardProcess> yard_;
  bool finished_ = false;
  std::uint64_t silences_seen_ = 0;
  std::string advice_;
};

LiveRun::LiveRun(const nodes::Installation& installation, const Scenario& scenario, LiveOptions options)
    : supervisor_(std::make_unique<Supervisor>(installation, scenario, std::move(options))) {}
LiveRun::~LiveRun() = default;

Trial& LiveRun::trial() { return supervisor_->trial(); }
const bus::Endpoint& LiveRun::signaller_endpoint() const { return supervisor_->signaller_endpoint(); }
LiveVerdict LiveRun::run_to_end() { return supervisor_->run_to_end(); }
void LiveRun::stop() { supervisor_->stop(); }

}  // namespace tappet::faultinject
