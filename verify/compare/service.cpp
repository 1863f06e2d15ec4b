#include "verify/compare/service.hpp"

#include <algorithm>
#include <utility>

#include "faultinject/simulation.hpp"

namespace tappet::verify::compare {
namespace {

Running running_of(const nodes::Installation& installation, const faultinject::Scenario& scenario) {
  const auto simulation = simulate(installation, scenario);
  nodes::YardNode& node = simulation->trial().yard();
  const railway::Yard& yard = node.yard();
  const Duration round = installation.logic.timing.round;
  std::vector<railway::PlaceId> line_ends;
  for (const railway::PlaceId place : yard.layout().places.ids()) {
    if (yard.layout().places[place].kind == railway::PlaceKind::line_end) line_ends.push_back(place);
  }

  // Traffic begins once a dead controller is known to be dead, or its first request would race with the failure.
  std::optional<railway::Traffic> traffic = std::exchange(node.traffic(), std::nullopt);
  Running running;
  node.listen([&] {
    if (traffic && yard.now() > installation.logic.timing.reaction_bound()) {
      for (const railway::PlacedTrain& train : installation.station.trains) node.yard().place_train(train.signal);
      node.traffic() = std::exchange(traffic, std::nullopt);
    }
    for (const railway::Train& train : yard.trains()) {
      running.trains = std::max<std::uint64_t>(running.trains, index_of(train.id));
      running.train_time += round;
      running.distance += train.speed * round;
      if (!train.standing_since) continue;
      running.waiting += round;
      running.longest_wait = std::max(running.longest_wait, yard.now() - *train.standing_since);
    }
    for (const railway::PlaceId end : line_ends) {
      const Duration queued = round * static_cast<Duration::rep>(yard.waiting(end));
      running.train_time += queued;
      running.waiting += queued;
    }
  });
  const faultinject::Verdict verdict = simulation->run_to_end();
  running.length = verdict.length;
  running.completed = verdict.trains_completed;
  for (const railway::Hazard& hazard : verdict.hazards) running.hazards.push_back(hazard.sentence);
  return running;
}

}  // namespace

double Service::lost_in(const Outage& outage) const {
  return healthy.distance.value > 0 ? 1 - (outage.running.distance.value / healthy.distance.value) : 0;
}

Service service_of(const nodes::Installation& installation, const faultinject::Scenario& scenario,
                   std::size_t most_outages) {
  Service service{load_of(installation), running_of(installation, scenario)};

  faultinject::Scenario played = scenario;
  // A scenario that waits for its trains would otherwise give a crippled station longer.
  played.length = service.healthy.length;
  played.faults.push_back({.kind = &faultinject::fault_kind("kill")});
  const std::vector<std::size_t> lost = routes_lost_with_each(installation);
  const std::size_t samples = std::min(lost.size(), most_outages);
  for (std::size_t sample = 0; sample < samples; ++sample) {
    const auto node = static_cast<bus::NodeId>(sample * lost.size() / samples);
    // An object's id wins over a node's name, and is never ambiguous.
    played.faults.back().target = installation.logic.model.objects[installation.objects_on[node].front()].id;
    service.outages.push_back(
        {installation.schedule.slots[node].name, lost[index_of(node)], running_of(installation, played)});
  }
  return service;
}

}  // namespace tappet::verify::compare
