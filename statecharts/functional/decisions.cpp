// The middle of a sweep: each row of the control table in turn is summarised, reserved or opened, and given up.
// A row sees what the rows above it have just taken, so of two rivals asked for in one sweep the upper one wins.

#include "railway/crossings.hpp"
#include "statecharts/functional/sweep.hpp"

namespace tappet::statecharts::functional {
namespace {

using railway::PointId;
using railway::SectionId;
using railway::SignalId;

constexpr Duration time_to_confirm = std::chrono::seconds(20);

class Decision {
 public:
  Decision(Sweep& sweep, RouteId id)
      : sweep_(sweep),
        wiring_(sweep.wiring),
        id_(id),
        route_(sweep.logic.routes[id]),
        record_(sweep.routes[id]),
        state_(record_.state),
        entry_(sweep.signals.at(entrance_of(route_))),
        subject_("route " + route_.id) {}

  void wire() {
    summarise();
    time_the_stand();
    reserve_and_open();
    follow_train();
    give_up_the_rest();
    indicate();
  }

 private:
  [[nodiscard]] bool strict() const { return sweep_.protocol == Protocol::strict; }
  [[nodiscard]] bool sectional() const {
    return !strict() && sweep_.station.settings.release == railway::Release::sectional;
  }
  [[nodiscard]] const SectionImage& section(std::size_t index) const { return sweep_.sections[route_.sections[index]]; }

  Condition series(const std::string& part, const std::string& predicate, const Contacts& contacts) {
    return sweep_.relay(subject_, part, predicate, wiring_.all_of(contacts));
  }

  /// For a column that most rows lack.
  Condition if_any(const std::string& part, const std::string& predicate, const Contacts& contacts) {
    return contacts.empty() ? wiring_.constant(true) : series(part, predicate, contacts);
  }

  /// The first `count` sections of the path.
  Condition vacant(std::size_t count) {
    Contacts contacts;
    for (std::size_t index = 0; index < count; ++index) contacts.push_back(section(index).vacant);
    return wiring_.all_of(contacts);
  }

  /// conflict.
  Contacts exclusions() {
    Contacts contacts;
    for (const auto& [rival, stage] : sweep_.table[id_].excluded_by) {
      contacts.push_back(strict() ? sweep_.routes[rival].state.free : sweep_.routes[rival].given_up(stage));
    }
    return contacts;
  }

  /// The strict protocol opens a route only towards a signal at stop, and so lets the route in rear go first.
  Condition in_turn() {
    if (!strict()) return wiring_.constant(true);
    const auto* exit = std::get_if<SignalId>(&route_.exit);
    Contacts contacts{exit != nullptr ? sweep_.signals.at(*exit).red : wiring_.constant(true)};
    for (const RouteId rear : sweep_.routes.ids()) {
      if (rear != id_ && sweep_.logic.routes[rear].exit == route_.entry)
        contacts.push_back(!sweep_.routes[rear].state.reserved);
    }
    return state_.open || wiring_.all_of(contacts);
  }

  /// The summarising variables: each stands for one column of the row.
  void summarise() {
    Contacts vacant, clear, settable, set, red, unbarred, closable, closed;
    for (const Holding& holding : sweep_.table[id_].holdings) {
      const bool only_protects = holding.role == Role::flank || holding.role == Role::held_at_stop;
      if (!only_protects) unbarred.push_back(sweep_.unbarred.at(holding.device));
      if (const auto* each = std::get_if<SectionId>(&holding.device)) {
        vacant.push_back(sweep_.sections[*each].vacant);
        clear.push_back(sweep_.sections[*each].clear);
      } else if (holding.position) {
        const PointRecord& point = sweep_.points[std::get<PointId>(holding.device)];
        set.push_back(point.lies(*holding.position));
        settable.push_back(set.back() || point.may_move);
      } else if (const auto* crossing = std::get_if<railway::CrossingId>(&holding.device)) {
        closable.push_back(sweep_.roads[*crossing].sound);
        closed.push_back(sweep_.roads[*crossing].closure.proved);
      } else if (holding.role == Role::held_at_stop) {
        red.push_back(sweep_.signals.at(holding.device).red);
      }
    }
    unbarred_ = series("unbarred", "is free of bars", unbarred);
    const Condition protection = series("signals red", "has its protecting signals at stop", red);
    // A signal that cannot show stop must not show proceed.
    const Condition entry_red = std::holds_alternative<SignalId>(route_.entry) ? entry_.red : wiring_.constant(true);
    may_reserve_ =
        series("may reserve", "can be reserved",
               {series("unopposed", "is free of conflicts", exclusions()), series("track vacant", "is vacant", vacant),
                series("points available", "can have its points", settable), protection, entry_red, unbarred_,
                if_any("roads available", "can have its roads closed", closable)});
    may_open_ =
        series("may open", "can be opened",
               {series("track clear", "is clear", clear), series("points set", "has its points set", set), protection,
                unbarred_, !entry_.setting.faulty, in_turn(), if_any("roads closed", "has its roads closed", closed)});
  }

  /// The last section may have failed occupied, and so seem entered while the train is still in the one before.
  void time_the_stand() {
    if (record_.path.empty()) return;
    const std::size_t last = record_.path.size() - 1;
    const Duration run_in = section(last).running_time + (last > 0 ? section(last - 1).running_time : Duration::zero());
    const Instance<TenureChart>& berth = record_.path.back();
    stood_ =
        wiring_.timer(sweep_.centre, subject_ + ": train stands", "the train on " + subject_ + " has had time to stop",
                      (berth.visited || berth.free) && section(last).occupied,
                      sweep_.logic.timing.rounds_in(run_in + sweep_.station.settings.overlap_release));
  }

  Condition order(Verb verb, Condition guard) { return answer(sweep_, {verb, id_}, guard); }

  /// emergency-release. Gives whether it is confirmed, and whether its time has run out.
  std::pair<Condition, Condition> emergency() {
    const auto chart =
        wiring_.declare<OverrideChart>(sweep_.centre, subject_ + ": emergency", "the emergency release of " + subject_);
    const Condition held_for_train = state_.promised || state_.trailing;
    wiring_.connect<OverrideChart>(
        chart, {.asked = order(Verb::release, held_for_train && !chart.confirmed),
                .confirmed = order(Verb::confirm_release, held_for_train && chart.asked),
                .lapsed = sweep_.timer(subject_, "confirmation time", "has had no confirmation of its release",
                                       chart.asked, time_to_confirm),
                .pointless = !held_for_train});
    return {chart.confirmed, sweep_.timer(subject_, "emergency time", "has waited the emergency release time",
                                          chart.confirmed, sweep_.station.settings.emergency_release)};
  }

  Condition done() {
    Contacts given_up;
    for (const Stage stage : sweep_.table[id_].stages) given_up.push_back(record_.given_up(stage));
    const std::size_t length = route_.sections.size();
    // A standing train is protected by its own occupation. Short of the berth, the operator's word alone is not enough.
    Contacts excused{state_.recovering || state_.flushing, entry_.all_stand};
    for (std::size_t index = 0; index + 1 < length; ++index)
      excused.push_back(section(index).vacant || section(index).stood_in);
    const Condition ended = wiring_.all_of(given_up) || wiring_.all_of(excused);
    if (sectional() || length == 0) return ended;

    Contacts left{state_.closing, entry_.red, vacant(length - 1), record_.path.back().visited,
                  section(length - 1).vacant || stood_};
    for (std::size_t index = 0; index + 1 < length; ++index) left.push_back(record_.path[index].bridged);
    return ended || wiring_.all_of(left);
  }

  void reserve_and_open() {
    const Condition requested = order(Verb::set, may_reserve_ && (state_.free || (state_.dropped && may_open_)));
    const Condition revocable = state_.reserved || state_.dropped || state_.revoked;
    const Condition cancelled = order(Verb::cancel, strict() ? revocable : revocable || state_.open);
    const auto [overriding, overridden] = emergency();
    // A point may have to finish another throw before it can begin, and fail, this one.
    const Duration allowed = 2 * (sweep_.station.settings.point_timeout + (2 * sweep_.logic.timing.reaction_bound())) +
                             crossing_wait(sweep_.station.settings, route_);
    const Condition late =
        sweep_.timer(subject_, "setting time", "has been setting for too long", state_.reserved, allowed);
    wiring_.connect<ReservationChart>(
        state_, {.requested = requested,
                 .revoked = cancelled || overriding,
                 .untenable = !may_reserve_ || late,
                 .may_open = may_open_,
                 .train_in = route_.sections.empty() ? wiring_.constant(false) : section(0).occupied,
                 .closed_off = entry_.closed_off,
                 .unused = vacant(route_.sections.size()),
                 .overruled = overridden || (state_.recovering && (entry_.outwaited || entry_.all_stand)),
                 .done = done()});
  }

  /// sectional-release.
  void follow_train() {
    Condition rear_free = (sectional() ? state_.closing : state_.flushing) && entry_.red;
    Condition rear_visited = wiring_.constant(true);
    for (std::size_t index = 0; index < record_.path.size(); ++index) {
      const Instance<TenureChart>& tenure = record_.path[index];
      const SectionImage& here = section(index);
      const bool last = index + 1 == record_.path.size();
      // A train may stay in the last section for good.
      const Condition passed = last ? tenure.visited || (here.vacant && state_.flushing)
                                    : here.vacant && (tenure.bridged || state_.flushing);
      wiring_.connect<TenureChart>(
          tenure, {.take = state_.reserved || state_.open,
                   .give_up = state_.free || (rear_free && passed),
                   .front_in = rear_visited && here.occupied,
                   .front_out = last ? wiring_.constant(false) : here.occupied && section(index + 1).occupied});
      rear_free = tenure.free;
      rear_visited = tenure.visited || tenure.free || here.occupied;
    }
  }

  /// flank-protection and overlap.
  [[nodiscard]] Condition outlived(Stage stage) const {
    if (record_.path.empty()) return state_.flushing;
    const Instance<TenureChart>& berth = record_.path.back();
    const SectionImage& image = section(record_.path.size() - 1);
    const Condition at_rest = berth.free && (image.vacant || stood_);
    if (stage == protection_stage(route_)) return image.plain ? berth.free : at_rest;
    // A train longer than its berth has stopped too, though the sections behind it stay held.
    return at_rest || (state_.closing && berth.visited && stood_);
  }

  void give_up_the_rest() {
    for (const auto& [stage, latch] : record_.beyond) {
      wiring_.connect<LatchChart>(latch, {.take = state_.reserved, .give_up = state_.free || outlived(stage)});
    }
  }

  void indicate() {
    sweep_.logic.route_indications.add({.idle = state_.free.term(),
                                        .setting = state_.reserved.term(),
                                        .proceed = state_.open.term(),
                                        .stopped = state_.dropped.term(),
                                        .releasing = (state_.revoked || state_.taken || state_.closing).term(),
                                        .settable = (state_.free && may_reserve_).term(),
                                        .feasible = may_reserve_.term(),
                                        .proved = may_open_.term(),
                                        .reachable = unbarred_.term(),
                                        .owner = sweep_.centre,
                                        .needs = {sweep_.centre},
                                        .footprint = {sweep_.centre}});
  }

  Sweep& sweep_;
  runtime::Wiring& wiring_;
  RouteId id_;
  const railway::Route& route_;
  const RouteRecord& record_;
  const Instance<ReservationChart>& state_;
  const SignalRecord& entry_;
  std::string subject_;
  Condition unbarred_;
  Condition may_reserve_;
  Condition may_open_;
  Condition stood_;
};

/// The word that all trains stand is kept only while this signal stays at stop and has a route to recover.
void note_standing(Sweep& sweep, Device device, SignalRecord& signal) {
  Contacts needing;
  for (const RouteId route : signal.routes) {
    needing.push_back(sweep.routes[route].state.recovering || sweep.routes[route].state.flushing);
  }
  const std::string words = sweep.words(device);
  const Condition awaited = signal.red && sweep.wiring.any_of(needing);
  const Condition told = answer(sweep, {Verb::confirm_standing, device}, awaited);
  signal.all_stand =
      sweep.wiring.declare(sweep.centre, words + ": all stand", words + " has been told that all trains stand");
  sweep.wiring.define(signal.all_stand, (told || signal.all_stand) && awaited);
}

}  // namespace

void decide(Sweep& sweep) {
  for (auto& [device, signal] : sweep.signals) {
    if (!signal.routes.empty()) note_standing(sweep, device, signal);
  }
  for (const RouteId id : sweep.routes.ids()) Decision(sweep, id).wire();
}

}  // namespace tappet::statecharts::functional
