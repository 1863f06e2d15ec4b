#include <map>

#include "bus/coupler.hpp"
#include "faultinject/simulation.hpp"
#include "nodes/controller_process.hpp"
#include "nodes/yard_process.hpp"

namespace tappet::faultinject {
namespace {

using bus::Port;
using bus::simulated::Boot;
using bus::simulated::Direction;
using bus::simulated::ProcessId;

class BusSimulation final : public Simulation, public Cluster {
 public:
  BusSimulation(const nodes::Installation& installation, const Scenario& scenario, const nodes::Voice& voice)
      : installation_(&installation),
        keys_{bus::key_from_seed(1), bus::key_from_seed(2)},
        decoder_(make_shared_decoder(installation.schedule, keys_)),
        field_memory_(make_shared_memory(field_key_, configuration_hash(installation.schedule))),
        trial_(installation, scenario, *this, voice),
        network_(scenario.seed.value_or(default_seed)) {
    add_couplers();
    add_controllers();
    add_workstations();
    for (const auto& [host, process] : processes_) network_.start(process);
  }

  void run_round() override {
    // The yard ticks half-way through each round.
    const Duration round = installation_->schedule.round;
    network_.run_until((round * rounds_++) + (round * 3 / 4));
  }

  Trial& trial() override { return trial_; }

  void watch_transitions(runtime::Engine::TransitionWatcher watcher) override {
    watcher_ = std::move(watcher);
    for (const bus::NodeId node : installation_->controllers.ids()) {
      auto* process = dynamic_cast<nodes::ControllerProcess*>(network_.process(processes_.at(node)));
      if (process != nullptr) process->controller().engine().watch(watcher_);
    }
  }

  void require(const Fault& /*fault*/) const override {}

  // Faults are started from inside the yard's process, which must have returned first.
  void afflict(Host host, const Affliction& affliction) override {
    network_.at(network_.now(), [this, id = processes_.at(host), affliction] { apply(id, affliction); });
  }

  void step_clock(Host host, Duration step) override {
    network_.at(network_.now(), [this, id = processes_.at(host), step] { network_.step_clock(id, step); });
  }

 private:
  [[nodiscard]] nodes::Attachment attachment(const Boot& boot) const {
    return {.keys = keys_,
            .field_key = field_key_,
            .incarnation = boot.incarnation,
            .shared_decoder = decoder_,
            .shared_memory = field_memory_,
            .proposed_time = boot.first ? std::optional(Duration::zero()) : std::nullopt};
  }

  void add_couplers() {
    for (const Port channel : bus::channels) {
      processes_[channel] = network_.add_hub(channel, [this, channel](const Boot& boot) {
        return std::make_unique<bus::Coupler>(
            installation_->schedule, bus::CouplerOptions{channel, keys_.admission, boot.incarnation, {}, decoder_},
            boot.now);
      });
    }
  }

  void add_controllers() {
    for (const nodes::ControllerPlan& plan : installation_->controllers) {
      processes_[plan.self] =
          network_.add_node({Port::channel_a, Port::channel_b, Port::field}, [this, &plan](const Boot& boot) {
            auto process =
                std::make_unique<nodes::ControllerProcess>(installation_->schedule, plan, attachment(boot), boot.now);
            process->controller().engine().watch(watcher_);
            return process;
          });
    }
  }

  void add_workstations() {
    processes_[installation_->yard_node()] =
        network_.add_hub(Port::field,
                         [this](const Boot& boot) {
                           return std::make_unique<nodes::YardProcess>(trial_.yard(), attachment(boot), boot.now);
                         },
                         {Port::channel_a, Port::channel_b});
    processes_[installation_->monitor_node()] =
        network_.add_node({Port::channel_a, Port::channel_b}, [this](const Boot& boot) {
          nodes::Workstation& signaller = trial_.signaller();
          signaller.restart();
          auto endpoint = std::make_unique<bus::Endpoint>(
              installation_->schedule, attachment(boot).for_endpoint(signaller.node(), signaller.subscriptions()),
              signaller, boot.now);
          signaller.attach(*endpoint);
          return endpoint;
        });
  }

  void apply(ProcessId id, const Affliction& affliction) {
    const bool alive = network_.process(id) != nullptr;
    if (affliction.dead && alive) network_.kill(id);
    if (!affliction.dead && !alive) network_.start(id);
    if (!affliction.dead && affliction.paused && !network_.paused(id)) network_.pause(id);
    if (!affliction.dead && !affliction.paused && network_.paused(id)) network_.resume(id);
    network_.set_drift(id, affliction.drift_ppm);
    for (const Port port : {Port::channel_a, Port::channel_b, Port::field}) {
      network_.set_noise(id, port, affliction.noise);
      for (const Direction direction : {Direction::send, Direction::receive}) {
        network_.impair(id, port, direction, affliction.wires[index_of(port)][index_of(direction)]);
      }
    }
  }

  const nodes::Installation* installation_;
  bus::Keys keys_;
  bus::Key field_key_ = bus::key_from_seed(3);
  std::shared_ptr<bus::Decoder> decoder_;
  std::shared_ptr<bus::ExchangeMemory> field_memory_;
  runtime::Engine::TransitionWatcher watcher_;
  Trial trial_;
  bus::simulated::Network network_;
  std::map<Host, ProcessId> processes_;
  Duration::rep rounds_ = 0;
};

}  // namespace

std::unique_ptr<Simulation> simulate_bus(const nodes::Installation& installation, const Scenario& scenario,
                                         const nodes::Voice& voice) {
  return std::make_unique<BusSimulation>(installation, scenario, voice);
}

}  // namespace tappet::faultinject
