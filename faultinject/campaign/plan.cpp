#include "faultinject/campaign/plan.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/text.hpp"
#include "faultinject/campaign/script.hpp"
#include "faultinject/campaign/workers.hpp"

namespace tappet::faultinject {
namespace {

using nodes::ObjectId;
using railway::RouteId;

constexpr std::size_t most_random_faults = 5;

std::string type_of(railway::Device device) { return std::string(railway::device_kinds.at(device.index())); }

/// The other channel hides it, so the logic runs as if there were no fault, whatever the phase.
bool on_one_channel(const Target& target, const FaultKind& kind) {
  return target.type == "coupler" || kind.effect == Effect::cut_a || kind.effect == Effect::cut_b;
}

bool can_suffer(const railway::Layout& layout, const Target& target, const FaultKind& kind) {
  if (kind.effect == Effect::equipment) return target.device && applies_to(kind.equipment, *target.device, layout);
  if (target.object) return target.has_node;
  const bool halts = kind.effect == Effect::kill || kind.effect == Effect::restart || kind.effect == Effect::pause;
  return halts || (kind.group == FaultClass::bus && target.type == "coupler");
}

Random random_for(std::uint64_t seed, std::uint64_t serial) {
  return Random(Random(seed).next() ^ Random(~serial).next());
}

}  // namespace

Plan::Plan(const nodes::Installation& installation, Campaign campaign, std::size_t threads)
    : installation_(&installation), campaign_(std::move(campaign)) {
  if (campaign_.kinds.empty()) {
    for (const FaultKind& kind : fault_kinds()) {
      if (kind.group == campaign_.faults) campaign_.kinds.push_back(&kind);
    }
  }
  add_targets();
  if (campaign_.method == Method::singles) add_singles_at_rest();

  const bool strikes_the_whole = !blows_on_the_whole().empty();
  Indexed<RouteId, std::optional<std::vector<Phase>>> rehearsed(installation.logic.routes.size());
  for_each_in_parallel(rehearsed.size(), threads, [&](std::size_t index) {
    const auto route = static_cast<RouteId>(index);
    if (strikes_the_whole || !blows_on(installation.logic.route_indications[route].footprint).empty())
      rehearsed[route] = phases_of(installation, route);
  });
  for (const RouteId route : rehearsed.ids()) {
    std::optional<std::vector<Phase>>& found = rehearsed[route];
    if (!found) continue;
    std::vector<PhaseId> phases;
    for (Phase& phase : *found) phases.push_back(phases_.add(std::move(phase)));
    if (campaign_.method == Method::singles) add_singles(route, phases);
    if (campaign_.method == Method::pairs) add_pairs(route, phases);
  }
  if (campaign_.method == Method::random && !phases_.empty()) {
    while (entries_.size() < campaign_.runs) add({});
  }
  if (campaign_.sample) keep_sample(entries_, *campaign_.sample, campaign_.seed);
}

void Plan::add_targets() {
  const statecharts::Logic& logic = installation_->logic;
  const railway::Layout& layout = installation_->station.layout;
  targets_of_ = decltype(targets_of_)(logic.controlled_objects());
  for (const ObjectId object : targets_of_.ids())
    targets_of_[object].push_back(targets_.add({logic.model.objects[object].id, "controller", object}));
  for (const auto& [device, shown] : logic.devices) {
    const std::string& id = device_element(layout, device).id;
    const auto* place = std::get_if<railway::PlaceId>(&device);
    if (place != nullptr && layout.places[*place].kind != railway::PlaceKind::line_end) continue;
    Target& own = targets_[targets_of_[shown.object].front()];
    if (own.id == id) {
      own = {id, type_of(device), shown.object, device};
    } else {
      targets_of_[shown.object].push_back(targets_.add({id, type_of(device), shown.object, device, false}));
    }
  }
  targets_.add({"coupler-a", "coupler"});
  targets_.add({"coupler-b", "coupler"});
  targets_.add({"couplers", "both couplers"});
  targets_.add({"all", "every node"});

  std::vector<std::string_view> ids;
  for (const Target& target : targets_) ids.emplace_back(target.id);
  for (const std::string& id : campaign_.objects.value_or(std::vector<std::string>{})) {
    if (std::ranges::count(ids, id) == 0)
      throw InputError(fmt::format("the station has no object {}{}", in_quotes(id), suggestion(id, ids)));
  }
}

bool Plan::wanted(TargetId id) const {
  if (!campaign_.objects) return true;
  const Target& target = targets_[id];
  return std::ranges::count(*campaign_.objects, target.id) > 0 ||
         (target.object &&
          std::ranges::count(*campaign_.objects, installation_->logic.model.objects[*target.object].id) > 0);
}

std::vector<Blow> Plan::blows_on(TargetId target) const {
  std::vector<Blow> blows;
  if (!wanted(target)) return blows;
  for (const FaultKind* kind : campaign_.kinds) {
    if (kind->effect == Effect::equipment && !installation_->logic.can_meet(kind->equipment)) continue;
    if (can_suffer(installation_->station.layout, targets_[target], *kind)) blows.push_back({target, kind});
  }
  return blows;
}

std::vector<Blow> Plan::blows_on(const std::vector<ObjectId>& objects) const {
  std::vector<Blow> blows;
  for (const ObjectId object : objects) {
    for (const TargetId target : targets_of_[object]) std::ranges::copy(blows_on(target), std::back_inserter(blows));
  }
  return blows;
}

std::vector<Blow> Plan::blows_on_the_whole() const {
  std::vector<Blow> blows;
  for (const TargetId target : targets_.ids()) {
    if (!targets_[target].object) std::ranges::copy(blows_on(target), std::back_inserter(blows));
  }
  return blows;
}

void Plan::add(PhaseId phase, Blow first, Blow second) {
  if (entries_.size() == most_runs)
    throw InputError(fmt::format("this campaign has over {} runs; narrow it with --objects or --kinds", most_runs));
  entries_.push_back({static_cast<std::uint32_t>(entries_.size()), phase, first, second});
}

void Plan::add_in_turn(const std::vector<PhaseId>& phases, Blow first, Blow second) {
  if (!campaign_.every_phase) {
    add(phases[turn_++ % phases.size()], first, second);
    return;
  }
  for (const PhaseId phase : phases) add(phase, first, second);
}

void Plan::add_singles_at_rest() {
  for (Phase& rest : phases_at_rest(*installation_)) {
    const bool first = phases_.empty();
    const PhaseId phase = phases_.add(std::move(rest));
    for (const TargetId target : targets_.ids()) {
      for (const Blow blow : blows_on(target)) {
        // How the points lie decides which routes are lost with them.
        if (first || !on_one_channel(targets_[target], *blow.kind)) add(phase, blow);
      }
    }
  }
}

void Plan::add_singles(RouteId route, const std::vector<PhaseId>& phases) {
  const statecharts::RouteIndications& shown = installation_->logic.route_indications[route];
  if (campaign_.faults != FaultClass::bus) {
    for (const PhaseId phase : phases) add(phase);
    add(phases_.add(operator_tour(*installation_, route)));
  }

  std::vector<Blow> blows = blows_on(shown.footprint);
  std::ranges::copy(blows_on_the_whole(), std::back_inserter(blows));
  for (const Blow blow : blows) {
    const Target& target = targets_[blow.target];
    // An object that the route only reads is either heard or not, however it came to fall silent. But one
    // that prepares the route has a memory to lose.
    const bool only_read = target.object && std::ranges::count(shown.needs, *target.object) == 0 &&
                           std::ranges::none_of(shown.preparation, [&](const statecharts::Order& order) {
                             return target.device == std::get<railway::Device>(order.target);
                           });
    const bool like_kill = blow.kind->group == FaultClass::fail_silent && blow.kind->effect != Effect::kill;
    if (blow.kind->group == FaultClass::bus || on_one_channel(target, *blow.kind) || (only_read && like_kill)) {
      add_in_turn(phases, blow);
      continue;
    }
    for (const PhaseId phase : phases) add(phase, blow);
  }
}

void Plan::add_pairs(RouteId route, const std::vector<PhaseId>& phases) {
  std::vector<Blow> blows = blows_on(installation_->logic.route_indications[route].footprint);
  for (const Blow blow : blows_on_the_whole()) {
    if (targets_[blow.target].type == "coupler" && blow.kind->effect != Effect::pause &&
        blow.kind->effect != Effect::restart)
      blows.push_back(blow);
  }
  // Target by target, so that the pairs of kinds on any two take consecutive turns, and so meet all the phases.
  std::vector<std::vector<Blow>> by_target;
  for (const Blow blow : blows) {
    if (by_target.empty() || by_target.back().front().target != blow.target) by_target.emplace_back();
    by_target.back().push_back(blow);
  }
  for (std::size_t one = 0; one < by_target.size(); ++one) {
    for (std::size_t other = one; other < by_target.size(); ++other) {
      for (const Blow first : by_target[one]) {
        for (const Blow second : by_target[other]) {
          if (one != other || first < second) add_in_turn(phases, first, second);
        }
      }
    }
  }
}

Run Plan::outline(std::size_t number) const {
  const Entry& entry = entries_.at(number);
  if (campaign_.method == Method::random) return random_run(entry.serial);
  Run run{entry.phase};
  for (const Blow blow : {entry.first, entry.second}) {
    if (blow.kind != nullptr) run.blows.push_back(blow);
  }
  return run;
}

Run Plan::run(std::size_t number) const {
  Run run = outline(number);
  if (campaign_.method == Method::random) return run;
  std::vector<Fault> faults;
  faults.reserve(run.blows.size());
  for (const Blow blow : run.blows) faults.push_back({blow.kind, targets_[blow.target].id});
  run.scenario = systematic_script(*installation_, phases_[run.phase.value()], faults,
                                   random_for(campaign_.seed, entries_[number].serial));
  return run;
}

Run Plan::random_run(std::uint64_t serial) const {
  Random random = random_for(campaign_.seed, serial);
  const auto phase = static_cast<PhaseId>(random.below(phases_.size()));
  std::vector<Blow> near = blows_on(installation_->logic.route_indications[phases_[phase].route.value()].footprint);
  std::ranges::copy(blows_on_the_whole(), std::back_inserter(near));

  // Each run has only some of the kinds. With all of them always, the drastic ones would hide the subtle ones.
  std::vector<const FaultKind*> mix{random.pick(near).kind};
  for (const FaultKind* kind : campaign_.kinds) {
    if (random.chance(0.3)) mix.push_back(kind);
  }
  std::erase_if(near, [&](Blow blow) { return std::ranges::count(mix, blow.kind) == 0; });

  Run run{phase};
  std::vector<Fault> faults;
  for (std::size_t left = 1 + random.below(most_random_faults); left > 0; --left) {
    Blow blow = random.pick(near);
    const std::vector<Blow> anywhere = blows_on(static_cast<TargetId>(random.below(targets_.size())));
    if (!anywhere.empty() && random.chance(0.2)) blow = random.pick(anywhere);
    run.blows.push_back(blow);
    faults.push_back({blow.kind, targets_[blow.target].id});
  }
  // A busy station takes minutes to fill, which is dear on the simulated bus.
  if (!needs_bus(faults) && random.chance(0.3)) run.phase.reset();
  run.scenario = random_script(*installation_, run.phase ? &phases_[phase] : nullptr, faults, random);
  return run;
}

std::string Plan::describe(const Run& run) const {
  std::vector<std::string> blows;
  blows.reserve(run.blows.size());
  for (const Blow blow : run.blows) blows.push_back(fmt::format("{} {}", blow.kind->name, targets_[blow.target].id));
  const std::string what = blows.empty() ? "no fault" : joined(blows, " and ");
  if (!run.phase) return what + ", in automatic traffic";
  const Phase& phase = phases_[*run.phase];
  if (!phase.route) return fmt::format("{}, {}", what, phase.name);
  return fmt::format("{}, during {}: {}", what, installation_->logic.routes[*phase.route].id, phase.name);
}

}  // namespace tappet::faultinject
