#include "faultinject/campaign/summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "base/text.hpp"
#include "faultinject/campaign/workers.hpp"

namespace tappet::faultinject {
namespace {

/// What became of a wrong-side fault that caused no hazard, by what the logic was seen to do.
std::string_view what_stopped(const Result& result) {
  if (!result.misled) return "never put to the test";
  if (result.signal_replaced) return "stopped by signal-control, which put the signal back";
  if (result.emergency_release) return "stopped by sectional-release, which kept the locks";
  if (result.detection == Detection::alarm)
    return "stopped by signal-control, which raised an alarm and withheld its proof";
  if (!result.lost.empty()) return "stopped by route-locking, which refused the routes";
  return "stopped by no rule: nothing happened to be in the way";
}

OutcomeClass outcome_of(const Result& result) {
  if (!result.violations.empty())
    return result.violations.front().of == Requirement::no_hazard ? OutcomeClass::hazard : OutcomeClass::breach;
  if (result.misled && result.detection == Detection::none) return OutcomeClass::undetected;
  const bool felt = result.signal_replaced || !result.lost.empty() || result.detection != Detection::none;
  return felt ? OutcomeClass::restrictive : OutcomeClass::masked;
}

/// A row of the FMEA while its runs are counted.
class Tally {
 public:
  void add(const Study& study, const Run& run, Blow blow, std::size_t number, const Result& result,
           const std::string& failing_file) {
    const auto gravity = std::tuple(outcome_of(result), result.reaction_rounds, result.lost.size());
    if (row_.runs++ == 0 || gravity > gravity_) {
      gravity_ = gravity;
      row_.run = number;
      row_.file = failing_file;
    }
    row_.blow = blow;
    row_.outcome = std::get<0>(gravity_);
    row_.reaction_rounds = std::max(row_.reaction_rounds, result.reaction_rounds);
    add_losses(study, run, result);
    if (run.blows.size() == 1) {
      ++alone_;
      if (result.detection != Detection::none) {
        ++detected_;
        detection_ = result.detection;
        slowest_detection_ = std::max(slowest_detection_, result.detection_rounds);
      }
    }

    if (result.violations.empty()) {
      if (blow.kind->group == FaultClass::wrong_side && run.blows.size() == 1) {
        ++effects_[std::string(what_stopped(result))];
        return;
      }
      if (result.signal_replaced) ++effects_["a signal returns to stop, with its locks kept"];
      if (result.emergency_release) ++effects_["recovery needs the emergency release"];
      return;
    }
    const Violation& gravest = result.violations.front();
    if (gravest.of == Requirement::no_hazard) ++row_.hazardous_runs;
    ++effects_[gravest.of == Requirement::no_hazard ? gravest.kind : fmt::format("breach of {}", name_of(gravest.of))];
  }

  FmeaRow finished() {
    row_.lost = rested_ ? lost_at_rest_ : lost_otherwise_;
    std::vector<std::string> effects;
    if (!row_.lost.empty()) effects.emplace_back("routes cannot be set");
    for (const auto& [effect, runs] : effects_)
      effects.push_back(fmt::format("{} ({} of {} runs)", effect, runs, row_.runs));
    row_.station_effect = !effects.empty()                       ? joined(effects, "; ")
                          : row_.outcome == OutcomeClass::masked ? "none"
                                                                 : "none beyond a moment's delay";

    constexpr std::array<std::string_view, 4> shown{"", "shown as silent", "alarm", "shown as occupied with no train"};
    if (detected_ > 0) {
      row_.detection = fmt::format("{} within {} rounds ({} of {} runs)", shown.at(index_of(detection_)),
                                   slowest_detection_, detected_, alone_);
    } else {
      row_.detection = alone_ > 0 ? "not shown by the logic" : "not measured among other faults";
    }
    row_.own_file = row_.file.empty();
    if (row_.own_file) row_.file = fmt::format("scenarios/run-{}.yaml", row_.run + 1);
    return row_;
  }

 private:
  /// At rest nothing but the fault can be the cause, so those runs decide where there are any.
  void add_losses(const Study& study, const Run& run, const Result& result) {
    const bool at_rest = run.phase && !study.plan().phases()[*run.phase].route;
    rested_ = rested_ || at_rest;
    const std::optional<nodes::ObjectId> object = study.plan().targets()[row_.blow.target].object;
    for (const railway::RouteId route : result.lost) {
      if (at_rest) lost_at_rest_.insert(route);
      if (!object || std::ranges::count(study.installation().logic.route_indications[route].footprint, *object) > 0)
        lost_otherwise_.insert(route);
    }
  }

  FmeaRow row_;
  std::tuple<OutcomeClass, std::uint64_t, std::size_t> gravity_;
  std::map<std::string, std::size_t> effects_;
  std::set<railway::RouteId> lost_at_rest_;
  std::set<railway::RouteId> lost_otherwise_;
  bool rested_ = false;
  std::size_t alone_ = 0;
  std::size_t detected_ = 0;
  Detection detection_{};
  std::uint64_t slowest_detection_ = 0;
};

void add_totals(const Result& result, Summary& summary) {
  ++summary.runs;
  summary.rounds += result.rounds;
  summary.trains_completed += result.trains_completed;
  summary.routes_set += result.routes_set;
  summary.independent_routes_set += result.independent_routes_set;
  summary.dependent_routes_tried += result.dependent_routes_tried;
  summary.routes_untried += result.routes_untried;
  summary.recovered += result.recovered ? 1 : 0;
  summary.emergency_releases += result.emergency_release ? 1 : 0;
  summary.digest = Random(summary.digest ^ result.digest).next();
  for (const Violation& violation : result.violations) ++summary.failed_runs.at(index_of(violation.of));
  if (result.reaction_rounds == 0) return;
  summary.reactions.resize(std::max<std::size_t>(summary.reactions.size(), result.reaction_rounds + 1));
  ++summary.reactions[result.reaction_rounds];
}

void add_findings_and_fmea(const Study& study, const Results& results, Summary& summary) {
  // A single fault is a cause of its own. Among several, the shrinking has yet to tell which mattered.
  using Way = std::tuple<Requirement, std::string, std::optional<Blow>, std::string>;
  std::map<Way, std::size_t> ways;
  std::map<Blow, Tally> tallies;
  for (const auto& [number, result] : results) {
    const Run run = study.plan().outline(number);
    const bool single = run.blows.size() == 1;
    std::string gravest_file;
    for (const Violation& violation : result.violations) {
      const Way way{violation.of, violation.kind, single ? std::optional(run.blows.front()) : std::nullopt,
                    single ? "" : violation.element};
      const auto [known, is_new] = ways.emplace(way, summary.findings.size());
      if (is_new) {
        summary.findings.push_back({violation, number, 0, study.plan().describe(run),
                                    fmt::format("scenarios/{}-{}.yaml", name_of(violation.of), number + 1)});
      }
      Finding& finding = summary.findings[known->second];
      ++finding.runs;
      if (gravest_file.empty()) gravest_file = finding.file;
    }
    for (const Blow blow : std::set(run.blows.begin(), run.blows.end()))
      tallies[blow].add(study, run, blow, number, result, gravest_file);
  }
  for (auto& [blow, tally] : tallies) summary.fmea.push_back(tally.finished());
  std::ranges::stable_sort(summary.findings, {}, [](const Finding& finding) { return finding.violation.of; });
}

CoverageRow coverage_of(const ChartTransition& transition, std::size_t runs) {
  const std::optional<Excuse> excuse = excuse_for(transition);
  if (runs > 0) {
    const bool refuted = excuse && excuse->obstacle == Obstacle::wiring;
    return {transition, runs, Reach::taken,
            refuted ? "taken, though it was thought that " + std::string(excuse->reason) : ""};
  }
  if (!excuse)
    return {transition, 0, Reach::untaken, "no run of this campaign took it, and nothing is known to prevent it"};
  return {transition, 0, excuse->obstacle == Obstacle::wiring ? Reach::unreachable : Reach::other_faults,
          std::string(excuse->reason)};
}

}  // namespace

std::string_view name_of(OutcomeClass outcome) {
  constexpr std::array<std::string_view, 5> names{"masked", "restrictive", "undetected", "breach", "hazard"};
  return names.at(index_of(outcome));
}

std::string_view name_of(Reach reach) {
  constexpr std::array<std::string_view, 4> names{"taken", "unreachable", "needs other faults", "not taken"};
  return names.at(index_of(reach));
}

std::string_view local_effect(const FaultKind& kind) {
  // In the order of Effect, and then of FieldFault.
  constexpr auto of_hosts = std::to_array<std::string_view>({
      "stops sending; its outputs lapse; it has forgotten everything when repaired",
      "forgets everything, and starts again in its restrictive state",
      "freezes; its outputs lapse; it wakes with its old state",
      "hears the bus, but is not heard",
      "hears nothing from the bus",
      "loses channel A",
      "loses channel B",
      "can neither read nor drive its device, and falls silent",
      "its messages arrive late",
      "its messages arrive out of order",
      "some of its messages are lost",
      "some of its messages arrive twice",
      "some of its messages are damaged",
      "its old messages are sent again",
      "sends outside its slot",
      "its wires carry junk",
      "its clock runs fast or slow",
      "its clock jumps",
  });
  constexpr auto of_equipment = std::to_array<std::string_view>({
      "the blades do not move",
      "a throw outlasts the timeout",
      "neither position is detected",
      "the blades are cranked over, whatever is locked",
      "reads occupied",
      "reads occupied on and off",
      "the lamp is dark",
      "the road lights are dark",
      "the barriers do not move",
      "the barriers outlast their timeout",
      "the barriers are detected neither up nor down",
      "the barriers are wound up, whatever is locked",
      "reads clear under a train",
      "detection follows the motor, but the blades stay",
      "shows proceed whatever is commanded",
      "drivers take no notice of it",
      "the road lights are dark, but read as lit",
      "detection follows the motor, but the barriers stay",
      "the closure reads as in time, however long it lasts",
      "drivers take no notice of the line speed",
  });
  static_assert(of_hosts.size() == index_of(Effect::equipment));
  static_assert(of_equipment.size() == railway::all_field_faults.size());
  return kind.effect == Effect::equipment ? of_equipment.at(index_of(kind.equipment))
                                          : of_hosts.at(index_of(kind.effect));
}

std::size_t Summary::count(Reach reach) const {
  return static_cast<std::size_t>(std::ranges::count(coverage, reach, &CoverageRow::reach));
}

std::size_t Summary::count(Fate fate) const {
  return static_cast<std::size_t>(
      std::ranges::count_if(mutants, [&](const MutantRow& row) { return row.result.fate == fate; }));
}

std::size_t Summary::count(const railway::HazardCheck& check) const {
  std::size_t failed = 0;
  for (const Finding& finding : findings) failed += finding.violation.kind == check.name ? finding.runs : 0;
  return failed;
}

std::size_t Summary::mutants_shown_masked() const {
  return static_cast<std::size_t>(
      std::ranges::count_if(mutants, [](const MutantRow& row) { return row.result.shown; }));
}

std::size_t Summary::live_disagreements() const {
  return static_cast<std::size_t>(
      std::ranges::count_if(live, [](const LiveRow& row) { return row.live != row.simulated; }));
}

Summary summarise(const Study& study, const Results& results, Shard shard, std::size_t threads) {
  Summary summary{shard};
  for (const auto& [number, result] : results) add_totals(result, summary);

  if (const auto& mutants = study.mutants()) {
    const runtime::Model& model = study.installation().logic.model;
    for (const auto& [number, result] : results) {
      const runtime::Mutation& mutation = mutants->mutation(number);
      summary.mutants.push_back(
          {model.objects[owner_of(model, mutation.cell)].id, describe(model, mutation), result.mutant.value()});
    }
    return summary;
  }

  add_findings_and_fmea(study, results, summary);
  for_each_in_parallel(summary.findings.size(), threads, [&](std::size_t index) {
    Finding& finding = summary.findings[index];
    finding.scenario = shrink(study.installation(), study.plan().run(finding.run).scenario, finding.violation);
  });
  const std::vector<ChartTransition>& transitions = study.catalogue().transitions();
  std::vector<std::size_t> taken(transitions.size());
  for (const auto& [number, result] : results) {
    for (std::size_t index = 0; index < taken.size(); ++index) taken[index] += result.transitions.at(index) ? 1 : 0;
  }
  for (std::size_t index = 0; index < taken.size(); ++index)
    summary.coverage.push_back(coverage_of(transitions[index], taken[index]));
  return summary;
}

}  // namespace tappet::faultinject
