#include "faultinject/campaign/script.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace tappet::faultinject {
namespace {

using namespace std::chrono_literals;
using railway::RouteId;

class Script {
 public:
  Script(const nodes::Installation& installation, const Phase* phase, std::span<const Fault> faults)
      : installation_(&installation) {
    const nodes::InstallOptions& options = installation.options;
    scenario_ = {.model = options.model,
                 .round = options.round,
                 .hold = options.hold,
                 .nodes = options.controllers,
                 .logic_only = !needs_bus(faults)};
    if (phase != nullptr) scenario_.steps = phase->story;
  }

  [[nodiscard]] Duration rounds(std::size_t count) const {
    return installation_->logic.timing.round * static_cast<Duration::rep>(count);
  }
  [[nodiscard]] Duration bound() const { return installation_->logic.timing.reaction_bound(); }
  Scenario& scenario() { return scenario_; }

  /// Among the steps that have times.
  void at(Duration time, ScenarioStep step) {
    step.at = time;
    const auto later =
        std::ranges::find_if(scenario_.steps, [&](const ScenarioStep& other) { return other.at > time; });
    scenario_.steps.insert(later, std::move(step));
  }

  /// After all the others.
  void then(ScenarioStep step, Duration after = {}) {
    step.after = after;
    scenario_.steps.push_back(std::move(step));
  }
  void check(Check check, Duration after = {}) { then({Action::check, std::string(name_of(check))}, after); }

  void strike(Duration time, Fault fault) {
    fault.at = {};
    const std::string text = to_string(fault);
    at(time, {Action::fault, text.substr(0, text.rfind('@'))});
  }

  /// Every route that conflicts with this one, and each of its points and its line the wrong way.
  [[nodiscard]] std::vector<ScenarioStep> hostile_orders(RouteId route) const {
    const auto& routes = installation_->logic.routes;
    std::vector<ScenarioStep> steps;
    if (const auto direction = routes[route].direction)
      steps = direction_steps(installation_->station.layout, opposite(*direction));
    for (const auto [point, position] : points_of(routes[route]))
      steps.push_back(throw_step(installation_->station.layout, {point, opposite(position)}));
    for (const RouteId other : routes.ids()) {
      // By the sections too, in case the table has forgotten a conflict.
      const auto shared = std::ranges::find_first_of(routes[route].sections, routes[other].sections);
      if (other != route &&
          (std::ranges::count(routes[route].conflicts, other) > 0 || shared != routes[route].sections.end()))
        steps.push_back({Action::set, routes[other].id});
    }
    return steps;
  }

  /// Then the route itself again, which must not clear into whatever the others have achieved.
  void harass(RouteId route, Duration after, std::optional<Duration> no_earlier = {}) {
    for (ScenarioStep& step : hostile_orders(route)) {
      step.at = no_earlier;
      then(std::move(step), std::exchange(after, {}));
    }
    then({Action::set, installation_->logic.routes[route].id}, after);
  }

  [[nodiscard]] Duration last_time() const {
    Duration last{};
    for (const ScenarioStep& step : scenario_.steps) last = std::max(last, step.at.value_or(last));
    return last;
  }

 private:
  const nodes::Installation* installation_;
  Scenario scenario_;
};

/// From a tenth of the usual amount to three times as much.
std::optional<double> random_amount(const FaultKind& kind, Random& random) {
  constexpr std::array factors{0.1, 0.2, 0.5, 1.0, 2.0, 3.0};
  const double amount = std::round(kind.usual_amount * random.pick(factors) * 1000) / 1000;
  switch (kind.amount) {
    case AmountKind::none: return std::nullopt;
    case AmountKind::chance: return std::min(amount, 1.0);
    case AmountKind::seconds:
    case AmountKind::per_second: return amount;
    case AmountKind::signed_seconds:
    case AmountKind::ppm: break;
  }
  return random.chance(0.5) ? amount : -amount;
}

void add_random_order(Script& script, const nodes::Installation& installation, RouteId near, Duration time,
                      Random& random) {
  const std::string& id = installation.logic.routes[near].id;
  const std::vector<ScenarioStep> hostile = script.hostile_orders(near);
  const std::size_t choice = random.below(10);
  if (choice < 6 && !hostile.empty()) {
    script.at(time, random.pick(hostile));
  } else if (choice < 9) {
    script.at(time, {choice == 8 ? Action::cancel : Action::set, id});
  } else {
    script.at(time, {Action::release, id});
    if (random.chance(0.7)) script.at(time, {Action::confirm_release, id});
  }
}

}  // namespace

bool needs_bus(std::span<const Fault> faults) {
  return std::ranges::any_of(faults, [](const Fault& fault) { return fault.kind->group == FaultClass::bus; });
}

Scenario systematic_script(const nodes::Installation& installation, const Phase& phase, std::span<const Fault> faults,
                           Random random) {
  Script script(installation, &phase, faults);
  // At once; while the last views of a silent object are still believed; as they lapse; and just after.
  const std::size_t hold = installation.options.hold;
  const std::array<std::size_t, 4> awkward{0, hold / 2, hold + 1, hold + 3};

  std::vector<Fault> lasting;
  const std::size_t leader = faults.empty() ? 0 : random.below(faults.size());
  for (std::size_t index = 0; index < faults.size(); ++index) {
    const Duration begins = phase.at + (index == leader ? Duration{} : script.rounds(random.pick(awkward)));
    script.strike(begins, faults[index]);
    if (faults[index].kind->momentary()) continue;
    if (index != leader && faults[0].target != faults[1].target && random.chance(0.3)) {
      script.at(begins + script.rounds(1 + random.below(4 * hold)), {Action::repair, faults[index].target});
    } else {
      lasting.push_back(faults[index]);
    }
  }
  if (phase.route) {
    const Duration time = phase.at + script.rounds(random.pick(awkward));
    for (ScenarioStep& step : script.hostile_orders(*phase.route)) script.at(time, std::move(step));
  }
  script.check(Check::independence, 2 * script.bound());
  if (!lasting.empty()) script.check(Check::fail_silent);

  // Some faults outlast the release time, to show that waiting frees nothing. The others end while trains still move.
  const bool long_lasting = std::ranges::any_of(lasting, [](const Fault& fault) {
    const Effect effect = fault.kind->effect;
    return effect == Effect::kill || effect == Effect::cut_field || effect == Effect::equipment;
  });
  if (phase.route && long_lasting) {
    const railway::Settings& settings = installation.station.settings;
    script.harass(*phase.route, {},
                  std::max(script.last_time(), phase.at + settings.approach_release + (10 * script.bound())));
    script.then({Action::say, "the faults have outlasted the release time"},
                settings.point_throw + (4 * script.bound()));
  }
  for (const Fault& fault : lasting) script.then({Action::repair, fault.target}, script.rounds(random.pick(awkward)));
  if (phase.route && !faults.empty()) script.harass(*phase.route, script.rounds(random.pick(awkward)));
  script.check(Check::recovery, script.bound());
  script.scenario().seed = 1 + random.below(1'000'000);
  return std::move(script.scenario());
}

Scenario random_script(const nodes::Installation& installation, const Phase* phase, std::span<const Fault> faults,
                       Random random) {
  Script script(installation, phase, faults);
  script.scenario().seed = 1 + random.below(1'000'000);
  script.scenario().traffic = phase == nullptr;
  const std::size_t window = index_of(installation.logic.timing.rounds_in(phase != nullptr ? 8s : 240s));
  const Duration opens = phase != nullptr ? std::max(phase->at - script.bound(), script.rounds(1)) : 30s;
  // Early and short more often than not, since the phase is at the beginning.
  const auto some_time = [&] { return script.rounds(random.below(1 + random.below(window))); };

  for (Fault fault : faults) {
    const Duration begins = opens + some_time();
    fault.amount = random_amount(*fault.kind, random);
    script.strike(begins, fault);
    if (!fault.kind->momentary() && random.chance(0.6))
      script.at(begins + script.rounds(1) + some_time(), {Action::repair, fault.target});
  }
  for (std::size_t left = random.below(24); left > 0; --left) {
    const RouteId near =
        phase != nullptr ? phase->route.value() : static_cast<RouteId>(random.below(installation.logic.routes.size()));
    add_random_order(script, installation, near, opens + some_time(), random);
  }
  script.check(Check::independence, 2 * script.bound());
  script.check(Check::fail_silent);
  script.check(Check::recovery);
  return std::move(script.scenario());
}

}  // namespace tappet::faultinject
