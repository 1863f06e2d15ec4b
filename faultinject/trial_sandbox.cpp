#include "faultinject/trial_sandbox.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "nodes/names.hpp"
#include "nodes/sentences.hpp"

namespace tappet::faultinject {
namespace {

using nodes::monitor::Experiment;
using nodes::monitor::Topic;

/// Entries wait here while the monitor is dead.
constexpr std::size_t most_entries_waiting = 10'000;
constexpr std::size_t most_faults = 1000;

nodes::monitor::TrainMark mark_of(const railway::Train& train) {
  const railway::Stretch& front = train.body.back();
  const double length = std::max((front.to - front.from).value, 1e-6);
  return {train.id, front.heading, static_cast<float>(std::clamp((train.front - front.from).value / length, 0.0, 1.0)),
          static_cast<float>(train.speed.value), train.wrecked};
}

std::vector<std::string> kinds_of_device_for(railway::FieldFault fault) {
  const std::array<std::pair<railway::Device, const char*>, 6> kinds{{{railway::SectionId{}, "section"},
                                                                      {railway::PointId{}, "point"},
                                                                      {railway::SignalId{}, "signal"},
                                                                      {railway::SignalId{}, "distant"},
                                                                      {railway::PlaceId{}, "line-end"},
                                                                      {railway::CrossingId{}, "level-crossing"}}};
  std::vector<std::string> names;
  for (const auto& [device, name] : kinds) {
    if (applies_to(fault, device)) names.emplace_back(name);
  }
  return names;
}

}  // namespace

TrialSandbox::TrialSandbox(Trial& trial) : trial_(&trial) {
  trial.yard().listen([this] { observe_yard(); });
  trial.listen([this](const std::string& sentence) {
    // Failures are logged as findings, from the director's list.
    if (sentence.starts_with("FAILED: ")) return;
    log(sentence.starts_with("FAULT: ") || sentence.starts_with("REPAIRED: ") ? Topic::fault : Topic::note, sentence);
  });
}

std::vector<nodes::monitor::FaultChoice> TrialSandbox::fault_choices() const {
  std::vector<nodes::monitor::FaultChoice> choices;
  for (const FaultKind& kind : fault_kinds()) {
    nodes::monitor::FaultChoice choice{std::string(kind.name), std::string(name_of(kind.group)), {"node"}};
    if (kind.effect == Effect::equipment) {
      if (!trial_->yard().installation().logic.can_meet(kind.equipment)) continue;
      choice.targets = kinds_of_device_for(kind.equipment);
    } else {
      try {
        trial_->injector().check({&kind, trial_->yard().installation().schedule.slots[bus::NodeId{}].name});
      } catch (const InputError&) {
        continue;  // This driver cannot cause it.
      }
    }
    choices.push_back(std::move(choice));
  }
  return choices;
}

void TrialSandbox::perform(const Experiment& experiment) {
  if (!trial_->yard().started()) throw InputError("the interlocking is still starting");
  switch (experiment.kind) {
    case Experiment::Kind::train: add_train(experiment.subject); break;
    case Experiment::Kind::traffic: trial_->director().switch_traffic(experiment.subject == "on"); break;
    case Experiment::Kind::fault: inject(experiment); break;
    case Experiment::Kind::repair:
      if (std::ranges::count(trial_->injector().active(), experiment.subject, &Fault::target) == 0)
        throw InputError("it has no fault");
      trial_->injector().repair(experiment.subject);
  }
}

void TrialSandbox::add_train(const std::string& place) {
  nodes::YardNode& yard = trial_->yard();
  const railway::Limit where = nodes::limit_named(yard.yard().layout(), place, {});
  if (const auto* signal = std::get_if<railway::SignalId>(&where)) {
    require_unlocked_berth(*signal);
    if (!yard.yard().place_train(*signal)) throw InputError("there is no room for a train there");
    return;
  }
  const auto end = std::get<railway::PlaceId>(where);
  if (!yard.installation().admits_trains(end)) throw InputError("it is not a line end with a signal inward");
  yard.send_train(end);
  log(Topic::train, fmt::format("a train waits outside {} until the line is free", place));
}

// A train that appeared in front of another would be a hazard of the user's making, blamed on the interlocking.
void TrialSandbox::require_unlocked_berth(railway::SignalId signal) const {
  const nodes::Installation& installation = trial_->yard().installation();
  const railway::Layout& layout = installation.station.layout;
  const auto berth = layout.tracks[layout.signals[signal].heading.track].section;
  for (const statecharts::LockIndication& lock : installation.logic.locks) {
    if (berth && lock.device == railway::Device(*berth) && trial_->yard().workstation().picture().holds(lock.held))
      throw InputError(fmt::format("route {} is set over that track", installation.logic.routes[lock.route].id));
  }
}

void TrialSandbox::inject(const Experiment& experiment) {
  const nodes::Installation& installation = trial_->yard().installation();
  if (installation.find_node(experiment.subject) == installation.monitor_node())
    throw InputError("that node is this monitor, which could then not be told to repair itself");
  if (trial_->injector().active().size() >= most_faults) throw InputError("too many faults stand; repair some");
  Fault fault = parse_fault(experiment.fault + ":target@0s");
  fault.target = experiment.subject;
  fault.at = now();
  trial_->injector().add(fault);
}

void TrialSandbox::report(nodes::monitor::Moment& moment, nodes::monitor::Notices& notices) {
  nodes::YardNode& yard = trial_->yard();
  for (const railway::Train& train : yard.yard().trains()) moment.trains.push_back(mark_of(train));
  moment.entries.insert(moment.entries.begin(), entries_.begin(), entries_.end());
  entries_.clear();
  for (const Fault& fault : trial_->injector().active())
    notices.faults.push_back({std::string(fault.kind->name), fault.target});
  notices.starting = !yard.started();
  notices.traffic = yard.traffic() && yard.traffic()->admitting();
}

void TrialSandbox::conclude() { tell_failures(trial_->verdict().failures); }

void TrialSandbox::observe_yard() {
  const nodes::YardNode& yard = trial_->yard();
  for (const railway::TrainEvent& event : yard.yard().events())
    log(Topic::train, nodes::train_sentence(yard.yard().layout(), yard.installation().logic, event));
  for (const auto& hazards = yard.oracle().hazards(); hazards_told_ < hazards.size(); ++hazards_told_)
    log(Topic::finding, "hazard: " + hazards[hazards_told_].sentence);
  tell_failures(trial_->director().failures());
}

// A verdict's failures begin with the director's.
void TrialSandbox::tell_failures(const std::vector<std::string>& failures) {
  for (; failures_told_ < failures.size(); ++failures_told_) log(Topic::finding, "failed: " + failures[failures_told_]);
}

void TrialSandbox::log(Topic topic, std::string text) {
  if (entries_.size() < most_entries_waiting || topic == Topic::finding) entries_.push_back({topic, std::move(text)});
}

}  // namespace tappet::faultinject
