#include "faultinject/campaign/result.hpp"

#include <algorithm>
#include <array>

#include "faultinject/simulation.hpp"

namespace tappet::faultinject {
namespace {

using railway::FieldFault;

Requirement requirement_of(Check check) {
  constexpr std::array requirements{Requirement::independence, Requirement::fail_silent, Requirement::recovery};
  return requirements.at(index_of(check));
}

/// Watches a run as someone at the panel would, who also knows the truth.
class Witness {
 public:
  Witness(Trial& trial, const Playing& playing, Result& result)
      : trial_(&trial), playing_(&playing), result_(&result) {}

  void look() {
    note_violations();
    const auto& strikes = trial_->injector().strikes();
    if (strikes.empty()) return;
    if (!struck_) struck_ = trial_->yard().rounds();
    if (playing_->target == nullptr) return;
    if (playing_->kind->group == FaultClass::wrong_side && !result_->misled)
      result_->misled = misleads(playing_->target->device.value());

    const runtime::Picture& picture = trial_->yard().workstation().picture();
    if (std::exchange(revision_, picture.revision()) == picture.revision()) return;
    if (result_->detection == Detection::none) {
      result_->detection = detection(picture);
      result_->detection_rounds = result_->detection != Detection::none ? trial_->yard().rounds() - *struck_ : 0;
    }
    result_->signal_replaced =
        result_->signal_replaced || trial_->reactions().worst() > 0 ||
        std::ranges::any_of(trial_->yard().installation().logic.route_indications,
                            [&](const statecharts::RouteIndications& route) { return picture.holds(route.stopped); });
  }

 private:
  void note(Violation violation) {
    if (std::ranges::count(result_->violations, violation.of, &Violation::of) == 0)
      result_->violations.push_back(std::move(violation));
  }

  void note_violations() {
    const auto& breaches = trial_->director().examination().breaches;
    for (; breaches_ < breaches.size(); ++breaches_) {
      const Breach& breach = breaches[breaches_];
      note({requirement_of(breach.check), "", breach.element, trial_->yard().now(), breach.sentence});
    }
    if (const auto& late = trial_->reactions().breaches(); !late.empty() && !std::exchange(late_, true))
      note({Requirement::reaction, "", "", trial_->yard().now(), late.front()});
    if (const auto& hazards = trial_->yard().oracle().hazards(); !hazards.empty()) {
      const railway::Hazard& first = hazards.front();
      note({Requirement::no_hazard, std::string(name_of(first.kind)), first.elements.front(), first.time,
            first.sentence});
    }
  }

  [[nodiscard]] Detection detection(const runtime::Picture& picture) const {
    const statecharts::Logic& logic = trial_->yard().installation().logic;
    const Target& target = *playing_->target;
    if (picture.silent(target.object.value_or(nodes::ObjectId{}))) return Detection::silence;
    if (!target.device) return Detection::none;
    const statecharts::DeviceIndications& shown = logic.devices.at(*target.device);
    if (picture.holds(shown.alarm)) return Detection::alarm;
    // A healthy track circuit also reads occupied for a round after its train has been taken away.
    const FieldFault fault = playing_->kind->equipment;
    if (fault != FieldFault::section_occupied && fault != FieldFault::section_flickering) return Detection::none;
    const auto* section = std::get_if<railway::SectionId>(&*target.device);
    const railway::Yard& yard = trial_->yard().yard();
    const bool phantom = section != nullptr && yard.occupied(*section) && !yard.equipment().shunted(*section);
    return phantom && picture.holds(shown.occupied) ? Detection::occupation : Detection::none;
  }

  [[nodiscard]] bool misleads(railway::Device device) const {
    const railway::Yard& yard = trial_->yard().yard();
    switch (playing_->kind->equipment) {
      case FieldFault::section_clear: {
        const auto section = std::get<railway::SectionId>(device);
        return yard.equipment().shunted(section) && !yard.occupied(section);
      }
      case FieldFault::point_falsely_detected:
        return yard.detected(std::get<railway::PointId>(device)) != yard.lie(std::get<railway::PointId>(device));
      case FieldFault::signal_passed_at_stop:
        return std::ranges::any_of(yard.events(), [&](const railway::TrainEvent& event) {
          return event.kind == railway::TrainEventKind::passed_at_stop && device_of(event.at) == device;
        });
      case FieldFault::road_lights_falsely_proved:
      case FieldFault::barriers_falsely_detected:
      case FieldFault::closure_timer_stuck: {
        const railway::RoadGuard& guard = yard.equipment().guard(std::get<railway::CrossingId>(device));
        const railway::RoadReading& reading = guard.reading();
        return reading.lit != guard.lit() || reading.down != guard.barriers_down() ||
               (reading.in_time && guard.state() == railway::RoadState::overdue);
      }
      default: return true;
    }
  }

  Trial* trial_;
  const Playing* playing_;
  Result* result_;
  std::optional<std::uint64_t> struck_;
  std::uint64_t revision_ = 0;
  std::size_t breaches_ = 0;
  bool late_ = false;
};

}  // namespace

std::string_view name_of(Requirement requirement) {
  constexpr std::array<std::string_view, requirement_count> names{"hazard", "fail-silent", "reaction", "independence",
                                                                  "recovery"};
  return names.at(index_of(requirement));
}

std::string_view name_of(Fate fate) {
  constexpr std::array<std::string_view, 4> names{"caught", "masked", "survived", "unexercised"};
  return names.at(index_of(fate));
}

Result play(const nodes::Installation& installation, const Scenario& scenario, const Playing& playing) {
  Result result;
  const std::unique_ptr<Simulation> simulation = simulate(installation, scenario);
  if (playing.catalogue != nullptr) {
    result.transitions.resize(playing.catalogue->transitions().size());
    simulation->watch_transitions([&](const runtime::Chart& chart, runtime::StateSet from, runtime::StateSet to) {
      result.transitions[playing.catalogue->find(chart, from, to)] = true;
    });
  }
  Trial& trial = simulation->trial();
  Witness witness(trial, playing, result);
  while (!trial.finished() && trial.yard().oracle().hazards().empty()) {
    simulation->run_round();
    witness.look();
    if (playing.each_round) playing.each_round(trial);
  }

  const Examination& examination = trial.director().examination();
  result.rounds = trial.yard().rounds();
  result.trains_completed = trial.yard().yard().trains_completed();
  result.routes_set = trial.yard().routes_set();
  result.independent_routes_set = examination.independent_routes_set;
  result.dependent_routes_tried = examination.dependent_routes_tried;
  result.routes_untried = examination.untried.size();
  result.reaction_rounds = trial.reactions().worst();
  result.digest = trial.yard().digest();
  result.emergency_release = examination.emergency_release;
  result.recovered = examination.recovered;
  result.lost.assign(examination.lost.begin(), examination.lost.end());
  std::ranges::sort(result.violations, {}, &Violation::of);
  return result;
}

}  // namespace tappet::faultinject
