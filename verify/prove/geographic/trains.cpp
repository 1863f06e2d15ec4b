// Trains in the proof. Each route has one, which stands for any train that the route ever lets through. It is told by a
// fact for each section of the path, "is short of it": some of the train has yet to pass into that section. So it may
// be of any length, run at any speed that the premises allow, and stop for good anywhere.
//
// The argument follows the wave of release. A lock stands for as long as the train needs it, given that its leader
// does, and given that the signal never takes the route for unused.

#include "verify/prove/geographic/trains.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "railway/crossings.hpp"
#include "railway/path.hpp"
#include "statecharts/boundary.hpp"

namespace tappet::verify::prove::geographic {
namespace {

using Lock = Handshakes::Lock;
using statecharts::Role;

/// The claims about the train of one route.
class Train {
 public:
  Train(Survey& survey, Claims& claims, Handshakes& handshakes, RouteId route)
      : survey_(survey),
        claims_(claims),
        handshakes_(handshakes),
        route_(route),
        sections_(survey.routes[route].sections),
        chart_(survey.chart_of(route)),
        signal_(survey.logic.route_indications[route].owner),
        name_("the train of route " + survey.routes[route].id) {
    for (std::size_t place = 0; place < sections_.size(); ++place) add_movement(place);
    add_stopping();
    add_confirmation();
    approach_ = add_approach();
    route_kept_ = add_route_kept();
  }

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::vector<ClaimId>& premises() const { return premises_; }

  /// The train has yet to leave this section of the path or, if it is the last, to come wholly into it.
  [[nodiscard]] Fact needs(std::size_t place) const { return short_of(std::min(place + 1, last())); }

  /// Where on the path the train stops needing the device. What protects the route is needed to the end.
  [[nodiscard]] std::size_t place_of(Device device) const {
    if (const auto* crossing = std::get_if<railway::CrossingId>(&device)) {
      return last_section_over(survey_.layout, survey_.routes[route_], *crossing);
    }
    std::optional<railway::SectionId> section;
    if (const auto* itself = std::get_if<railway::SectionId>(&device)) section = *itself;
    if (const auto* point = std::get_if<railway::PointId>(&device)) {
      const auto& on_path = survey_.routes[route_].points;
      if (std::ranges::count(on_path, *point, &railway::PointSetting::point) > 0) {
        section = section_of(survey_.layout, *point);
      }
    }
    const auto found = std::find(sections_.rbegin(), sections_.rend(), section);
    return found == sections_.rend() ? last() : static_cast<std::size_t>(sections_.rend() - found) - 1;
  }

  /// The route's lock on the device that is kept longest, the overlap's apart. Null if there is none.
  [[nodiscard]] Lock lock_on(Device device) const {
    Lock longest = nullptr;
    for (const Lock lock : survey_.locks(route_, device)) {
      const bool protects = lock->role == Role::flank || lock->role == Role::held_at_stop;
      if (lock->role == Role::path || lock->role == Role::crossing || (protects && longest == nullptr)) longest = lock;
    }
    return longest;
  }

  /// The lemma that the lock stands while the train needs that place.
  ClaimId lock_kept(Lock lock, std::size_t place) {
    if (const auto found = kept_.find({lock, place}); found != kept_.end()) return found->second;
    const std::size_t limit = std::min(place + 1, last());
    Argument argument{handshakes_.handshake_scope(lock), {route_kept_, starts_[limit]}};
    if (survey_.settings.release == railway::Release::sectional) {
      argument.scope.pins.insert(handshakes_.pin(chart_, "finished"));
    } else {
      argument.uses.push_back(not_left(lock));
    }
    if (limit != last()) argument.uses.push_back(orders_[limit]);

    const bool on_path = std::holds_alternative<railway::SectionId>(lock->device);
    if (on_path && place != last()) {
      argument.scope.add(track_circuit(place));
      argument.uses.push_back(occupations_[place]);
    }
    if (const Lock leader = handshakes_.leader_of(lock); leader == nullptr) {
      argument.uses.insert(argument.uses.end(), {approach_, stopping_});
      if (limit > 0) argument.uses.push_back(starts_[0]);
    } else {
      argument.uses.push_back(handshakes_.succession(lock));
      argument.uses.push_back(lock_kept(leader, on_path && place > 0 ? place - 1 : place));
    }
    return kept_[{lock, place}] = add(
               Standing::lemma, fmt::format("{} stands while {} needs it", handshakes_.words(lock), name_),
               [needs = needs(place), stands = handshakes_.stands(lock)](Observer& at) {
                 return needs(at) && !stands(at);
               },
               std::move(argument));
  }

 private:
  [[nodiscard]] std::size_t last() const { return sections_.size() - 1; }

  [[nodiscard]] Fact short_of(std::size_t place) const {
    const auto visits = std::count(sections_.begin(), sections_.begin() + std::ptrdiff_t(place), sections_[place]);
    return [fact = fmt::format("{} is short of {}{}", name_, survey_.words(sections_[place]),
                               visits > 0 ? " again" : "")](Observer& at) { return at.train(fact); };
  }

  /// The rear of the train is in this section, which is not the last.
  [[nodiscard]] Fact rear_in(std::size_t place) const {
    return [next = short_of(place + 1), here = short_of(place)](Observer& at) { return next(at) && !here(at); };
  }

  [[nodiscard]] VariableId clear_line(std::size_t place) const {
    return survey_.line(sections_[place], Line::clear).value();
  }
  [[nodiscard]] CellId circuit_of(std::size_t place) const {
    return survey_.writer(survey_.logic.devices.at(sections_[place]).clear.variable());
  }
  [[nodiscard]] Scope track_circuit(std::size_t place) const {
    return {{circuit_of(place)}, {handshakes_.pin(circuit_of(place), "clear")}};
  }
  [[nodiscard]] VariableId of_entrance(const std::string& name) const {
    const Device entrance = statecharts::entrance_of(survey_.routes[route_]);
    const bool shares_object = std::holds_alternative<railway::PlaceId>(entrance);
    const std::string prefix = shares_object ? device_element(survey_.layout, entrance).id + " " : "";
    return find_variable(survey_.model, signal_, prefix + name).value();
  }
  /// As the route's chart reads it.
  [[nodiscard]] Fact seen(VariableId variable) const {
    return [variable, signal = signal_](Observer& at) { return at.seen(signal, variable); };
  }
  /// The signal steps, and up to the last round had not withdrawn the route since it was set.
  [[nodiscard]] Fact outstanding() const {
    return [proceed = handshakes_.state(chart_, "proceed"), withdrawing = handshakes_.state(chart_, "withdrawing"),
            signal = signal_](Observer& at) {
      const Bit set = at.value(proceed);
      return at.steps(signal) && at.circuit().earlier(at.circuit().since(set, !at.value(withdrawing)));
    };
  }

  ClaimId add(Standing standing, std::string sentence, Fact broken, Argument argument = {}) {
    const ClaimId id = claims_.add({standing, "trains", std::move(sentence), std::move(broken), std::move(argument)});
    if (standing == Standing::premise) premises_.push_back(id);
    return id;
  }

  /// The premises on how the train comes to one section, and is detected in it.
  void add_movement(std::size_t place) {
    const std::string section = survey_.words(sections_[place]);
    const Fact here = short_of(place);
    const Fact before = short_of(place > 0 ? place - 1 : 0);
    starts_.push_back(add(Standing::premise, fmt::format("{} sets out for {} only on a proceed aspect", name_, section),
                          [here, before, set = survey_.is_set(route_)](Observer& at) {
                            const Bit sets_out = here(at) && !at.circuit().earlier(here(at));
                            return sets_out && !(at.circuit().earlier(set(at)) && before(at));
                          }));
    if (place == last()) return;

    orders_.push_back(add(Standing::premise, fmt::format("{} comes to {} before its last section", name_, section),
                          [here, end = short_of(last())](Observer& at) { return here(at) && !end(at); }));
    add(Standing::premise, fmt::format("{} does not leap over {}", name_, section),
        [here, next = short_of(place + 1), end = short_of(last())](Observer& at) {
          return (here(at) || at.circuit().earlier(here(at))) && end(at) && !next(at);
        });
    const auto detected_for = [&](std::uint32_t rounds) {
      return add(
          Standing::premise,
          fmt::format("{} has not read clear for {} rounds when the rear of {} is in it", section, rounds, name_),
          [inside = rear_in(place), clear = clear_line(place), rounds](Observer& at) {
            const Bit is_inside = inside(at);
            return is_inside && !at.circuit().throughout(!at.live(clear), rounds);
          });
    };
    occupations_.push_back(detected_for(1));
    sightings_.push_back(detected_for(survey_.window()));
  }

  /// The premise behind approach locking, which `check` holds against the station's speeds and times.
  void add_stopping() {
    std::vector<VariableId> waits{of_entrance("release time"), of_entrance("approach clear")};
    for (const Lock lock : survey_.locks(route_)) {
      for (const CellId timer : handshakes_.timers_of(lock))
        waits.push_back(survey_.model.cells[timer].outputs.front());
    }
    stopping_ = add(Standing::premise, name_ + " has entered or stopped before any wait for it ends",
                    [approaching = short_of(0), waits](Observer& at) {
                      Bit ended;
                      for (const VariableId wait : waits) ended = ended || at.live(wait);
                      return ended && approaching(at);
                    });
  }

  void add_confirmation() {
    confirmation_ = add(Standing::premise, name_ + " runs no further once the operator has confirmed that it stands",
                        [running = short_of(last()), approaching = short_of(0), told = of_entrance("trains stand")](
                            Observer& at) { return at.live(told) && (running(at) || approaching(at)); });
  }

  ClaimId add_approach() {
    const Pin secure = handshakes_.pin(chart_, "secure");
    const Pin waited = handshakes_.pin(chart_, "waited");
    const CellId lamp = survey_.writer(of_entrance("lamp.permissive"));
    Scope scope{{chart_, lamp}, {secure, waited, handshakes_.pin(chart_, "proved"), handshakes_.pin(lamp, "wanted")}};
    for (const char* wire : {"at stop", "secure"}) scope.keep(survey_.model, survey_.writer(of_entrance(wire)));
    return add(Standing::lemma, fmt::format("the signal is not taken as secure while {} approaches", name_),
               [approaching = short_of(0), secure, waited, signal = signal_](Observer& at) {
                 return approaching(at) && at.steps(signal) && (at.pin(secure) || at.pin(waited));
               },
               {scope, {starts_[0], stopping_, confirmation_}});
  }

  /// The lemma that the signal never finds the route empty or unused while the train needs any of it.
  ClaimId add_route_kept() {
    const Pin secure = handshakes_.pin(chart_, "secure");
    const Pin empty = handshakes_.pin(chart_, "empty");
    const Pin vouched = handshakes_.pin(chart_, "vouched");
    Argument argument{{.pins = {empty, vouched}}, {approach_, confirmation_}};
    for (std::size_t place = 0; place < last(); ++place) {
      vacancies_.push_back(
          add(Standing::lemma,
              fmt::format("{} is not seen vacant under the rear of {}", survey_.words(sections_[place]), name_),
              [inside = rear_in(place), vacant = seen(handshakes_.state(circuit_of(place), "vacant")),
               signal = signal_](Observer& at) { return inside(at) && at.steps(signal) && vacant(at); },
              {track_circuit(place), {sightings_[place]}}));
      argument.uses.push_back(vacancies_.back());
    }
    for (const Lock lock : survey_.locks(route_)) {
      const auto state = [&](const char* name) { return seen(handshakes_.state(handshakes_.cell_of(lock), name)); };
      argument.uses.push_back(add(
          Standing::lemma, handshakes_.words(lock) + " does not vouch for a route that is outstanding",
          [outstanding = outstanding(), ready = state("ready"), granted = state("granted"), drained = state("drained")](
              Observer& at) { return outstanding(at) && (ready(at) || granted(at) || drained(at)); },
          {handshakes_.pair_scope(lock)}));
    }
    return add(
        Standing::lemma, fmt::format("the signal does not take its route as unused by {}", name_),
        [needs = short_of(last()), outstanding = outstanding(), secure, empty, vouched](Observer& at) {
          return needs(at) && outstanding(at) && ((at.pin(secure) && at.pin(empty)) || at.pin(vouched));
        },
        std::move(argument));
  }

  /// Where whole routes are released, the signal may also find that the train has left, and withdraw every lock at
  /// once. This lemma says that it does not while the train needs any of the route.
  ClaimId not_left(Lock lock) {
    if (const auto found = not_left_.find(lock); found != not_left_.end()) return found->second;
    const Pin finished = handshakes_.pin(chart_, "finished");
    Argument argument{{{chart_}, {finished}}, {approach_, starts_[0]}};
    std::ranges::copy(vacancies_, std::back_inserter(argument.uses));
    return not_left_[lock] = add(
               Standing::lemma,
               fmt::format("the route is not finished without {} while {} needs it", handshakes_.words(lock), name_),
               [needs = short_of(last()), released = seen(handshakes_.state(handshakes_.cell_of(lock), "released")),
                finished, signal = signal_](Observer& at) {
                 return needs(at) && at.steps(signal) && at.pin(finished) && !released(at);
               },
               std::move(argument));
  }

  Survey& survey_;
  Claims& claims_;
  Handshakes& handshakes_;
  RouteId route_;
  const std::vector<railway::SectionId>& sections_;
  CellId chart_;
  ObjectId signal_;
  std::string name_;

  std::vector<ClaimId> premises_;
  // These five by place on the path.
  std::vector<ClaimId> starts_;
  std::vector<ClaimId> orders_;
  std::vector<ClaimId> occupations_;
  std::vector<ClaimId> sightings_;
  std::vector<ClaimId> vacancies_;
  ClaimId stopping_{};
  ClaimId confirmation_{};
  ClaimId approach_{};
  ClaimId route_kept_{};
  std::map<Lock, ClaimId> not_left_;
  std::map<std::pair<Lock, std::size_t>, ClaimId> kept_;
};

void add_held_for_train(Survey& survey, Claims& claims, Handshakes& handshakes, RouteId route, Train& train) {
  const railway::Route& row = survey.routes[route];
  std::set<Device> devices(row.sections.begin(), row.sections.end());
  devices.insert(row.held_signals.begin(), row.held_signals.end());
  for (const railway::PointSetting setting : row.points) devices.insert(setting.point);
  for (const railway::PointSetting setting : row.flank_points) {
    // One that is only coupled to a point of the overlap is freed with the overlap.
    const auto in_overlap = [&](railway::PointId partner) {
      return position_in(row.overlap_points, partner).has_value();
    };
    if (std::ranges::none_of(survey.layout.points[setting.point].coupled, in_overlap)) devices.insert(setting.point);
  }

  for (const Device device : devices) {
    const std::size_t place = train.place_of(device);
    const auto* point = std::get_if<railway::PointId>(&device);
    Argument argument;
    if (const Lock lock = train.lock_on(device)) {
      argument.uses.push_back(train.lock_kept(lock, place));
      if (point != nullptr) argument.uses.push_back(handshakes.stillness(lock));
    }
    const Fact upset = point != nullptr ? survey.is_driven(*point)
                                        : [held = survey.is_held(route, device)](Observer& at) { return !held(at); };
    claims.add({Standing::property,
                point != nullptr ? "no-derailment" : "sectional-release",
                fmt::format("{} is {} while {} needs it", survey.words(device),
                            point != nullptr ? "not driven" : "locked", train.name()),
                [needs = train.needs(place), upset](Observer& at) { return needs(at) && upset(at); },
                argument,
                {route},
                {device},
                train.premises()});
  }
}

void add_closed_for_train(Survey& survey, Claims& claims, Handshakes& handshakes, RouteId route, Train& train) {
  for (const railway::CrossingId crossing : survey.routes[route].crossings) {
    const std::size_t place = train.place_of(crossing);
    Argument argument;
    if (const Lock lock = train.lock_on(crossing))
      argument.uses = {train.lock_kept(lock, place), handshakes.stillness(lock)};
    claims.add({Standing::property,
                "level-crossing",
                fmt::format("{} is not held open while {} needs it", survey.words(crossing), train.name()),
                [needs = train.needs(place), opened = survey.is_driven(crossing)](Observer& at) {
                  return needs(at) && opened(at);
                },
                argument,
                {route},
                {crossing},
                train.premises()});
  }
}

}  // namespace

void add_train_claims(Survey& survey, Claims& claims, Handshakes& handshakes) {
  std::map<RouteId, Train> trains;
  std::map<railway::SectionId, std::set<RouteId>> users;
  for (const RouteId route : survey.routes.ids()) {
    // A train on a line holds no locks: the line's own requirements speak of it.
    if (survey.routes[route].sections.empty() || survey.logic.route_indications[route].automatic) continue;
    Train& train = trains.try_emplace(route, survey, claims, handshakes, route).first->second;
    add_held_for_train(survey, claims, handshakes, route, train);
    add_closed_for_train(survey, claims, handshakes, route, train);
    for (const railway::SectionId section : survey.routes[route].sections) users[section].insert(route);
  }

  const auto add_no_collision = [&](railway::SectionId section, RouteId one, RouteId other) {
    Train& ours = trains.at(one);
    Train& theirs = trains.at(other);
    Claim claim{Standing::property,
                "no-collision",
                fmt::format("{} and {} never both need {}", ours.name(), theirs.name(), survey.words(section)),
                [first = ours.needs(ours.place_of(section)),
                 second = theirs.needs(theirs.place_of(section))](Observer& at) { return first(at) && second(at); },
                {},
                {one, other},
                {section},
                ours.premises()};
    std::ranges::copy(theirs.premises(), std::back_inserter(claim.premises));
    const Lock our_lock = ours.lock_on(section);
    const Lock their_lock = theirs.lock_on(section);
    if (our_lock != nullptr && their_lock != nullptr) {
      claim.argument.uses = {ours.lock_kept(our_lock, ours.place_of(section)),
                             theirs.lock_kept(their_lock, theirs.place_of(section)),
                             handshakes.exclusion(our_lock, their_lock)};
    }
    claims.add(std::move(claim));
  };
  for (const auto& [section, routes] : users) {
    for (auto one = routes.begin(); one != routes.end(); ++one) {
      for (auto other = std::next(one); other != routes.end(); ++other) add_no_collision(section, *one, *other);
    }
  }
}

}  // namespace tappet::verify::prove::geographic
