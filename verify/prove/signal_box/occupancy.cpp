// Exclusive occupancy. Each route has a train, which stands for any that the route ever lets go. It is told by one fact
// for its signal and one for each section, "has yet to leave it". So it may run at any speed that the premises allow,
// and stop for good anywhere.
//
// Until it has left the junction, its route is outstanding, and the box grants no other. From when its rear has passed
// the signal, the section under that rear keeps at stop every signal that leads there.

#include <fmt/core.h>

#include <array>

#include "railway/path.hpp"
#include "statecharts/boundary.hpp"
#include "statecharts/signal_box/network.hpp"
#include "verify/prove/properties.hpp"
#include "verify/prove/signal_box/hand_back.hpp"
#include "verify/prove/signal_box/meetings.hpp"
#include "verify/prove/signal_box/signal_box.hpp"

namespace tappet::verify::prove::signal_box {
namespace {

using statecharts::signal_box::Network;
using statecharts::signal_box::Resource;

/// The claims about the train of one route. Place 0 is its signal, and the sections follow from 1.
class Train {
 public:
  Train(Survey& survey, Claims& claims, Meetings& meetings, const Network& network, RouteId route)
      : survey_(survey),
        claims_(claims),
        meetings_(meetings),
        network_(network),
        route_(route),
        row_(survey.logic.routes[route]),
        signal_(survey.logic.route_indications[route].owner),
        junction_end_(network.links[route].junction.size()),
        name_("the train of route " + row_.id) {}

  void add_all(Waits& waits) {
    add_premises();
    const ClaimId kept = add_route_kept(waits.of_approach(route_));
    for (const RouteId other : network_.boxes[network_.links[route_].box].routes) add_exclusion(other, kept);
    for (const railway::PointSetting setting : listed_points(row_)) {
      add_property("no-derailment",
                   fmt::format("{} is not driven until {} has left the junction", survey_.words(setting.point), name_),
                   [inside = yet_to_leave(junction_end_), driven = survey_.is_driven(setting.point)](Observer& at) {
                     return inside(at) && driven(at);
                   },
                   {kept, meetings_.stillness(route_, setting.point)}, {route_}, {setting.point});
    }
  }

 private:
  [[nodiscard]] std::size_t last() const { return row_.sections.size(); }
  [[nodiscard]] Device device_at(std::size_t place) const {
    return place == 0 ? statecharts::entrance_of(row_) : Device(row_.sections[place - 1]);
  }
  [[nodiscard]] std::string words(std::size_t place) const { return survey_.words(device_at(place)); }
  [[nodiscard]] Fact yet_to_leave(std::size_t place) const {
    return [fact = fmt::format("{} has yet to leave {}", name_, words(place))](Observer& at) { return at.train(fact); };
  }
  [[nodiscard]] Fact rear_in(std::size_t place) const {
    return [here = yet_to_leave(place), before = yet_to_leave(place - 1)](Observer& at) {
      return here(at) && !before(at);
    };
  }
  [[nodiscard]] VariableId of_signal(std::string_view name) const {
    return find_variable(survey_.model, signal_, name).value();
  }

  ClaimId add(Standing standing, std::string sentence, Fact broken, Argument argument = {}) {
    const ClaimId id = claims_.add({standing, "trains", std::move(sentence), std::move(broken), std::move(argument)});
    if (standing == Standing::premise) premises_.push_back(id);
    return id;
  }

  void add_property(const char* rule, std::string sentence, Fact broken, std::vector<ClaimId> uses,
                    std::vector<RouteId> routes, std::vector<Device> devices) {
    claims_.add({Standing::property,
                 rule,
                 std::move(sentence),
                 std::move(broken),
                 {.uses = std::move(uses)},
                 std::move(routes),
                 std::move(devices),
                 premises_});
  }

  void add_premises() {
    for (std::size_t place = 0; place <= last(); ++place) {
      starts_.push_back(
          add(Standing::premise, fmt::format("{} sets out for {} only on a proceed aspect", name_, words(place)),
              [here = yet_to_leave(place), outside = yet_to_leave(0), set = survey_.is_set(route_)](Observer& at) {
                const Bit sets_out = here(at) && !at.circuit().earlier(here(at));
                return sets_out && !(at.circuit().earlier(set(at)) && outside(at));
              }));
      if (place == 0) continue;
      add(Standing::premise, fmt::format("{} leaves {} before {}", name_, words(place - 1), words(place)),
          [before = yet_to_leave(place - 1), here = yet_to_leave(place)](Observer& at) {
            return before(at) && !here(at);
          });
      sightings_[place] =
          add(Standing::premise,
              fmt::format("{} has not lately read clear when the rear of {} is in it", words(place), name_),
              [inside = rear_in(place), clear = survey_.line(device_at(place), Line::clear).value(),
               rounds = survey_.window()](Observer& at) {
                const Bit is_inside = inside(at);
                return is_inside && !at.circuit().throughout(!at.live(clear), rounds);
              });
    }
    stopping_ =
        add(Standing::premise, name_ + " has entered or stopped before any wait for it ends",
            [approaching = yet_to_leave(0), waits = std::array{of_signal("release time"), of_signal("approach clear"),
                                                               of_signal("trains stand")}](Observer& at) {
              Bit ended;
              for (const VariableId wait : waits) ended = ended || at.live(wait);
              return ended && approaching(at);
            });
  }

  /// The lemma that the route is outstanding until the train has left the junction. The premise on braking is used
  /// only together with `waits`, which say what ends a wait.
  ClaimId add_route_kept(std::vector<ClaimId> waits) {
    const CellId node = survey_.chart_of(route_);
    const VariableId secure = of_signal("secure");
    Scope approach{.cells = {node}};
    approach.keep(survey_.model, survey_.writer(secure));

    waits.insert(waits.end(), {starts_[0], stopping_});
    Argument argument{{{node}, {survey_.pin(node, "finished")}}, {meetings_.vouching(route_), starts_[junction_end_]}};
    argument.uses.push_back(
        add(Standing::lemma, fmt::format("the signal is not taken as secure while {} approaches", name_),
            [approaching = yet_to_leave(0), secure](Observer& at) { return approaching(at) && at.live(secure); },
            {approach, std::move(waits)}));
    for (std::size_t place = 1; place <= junction_end_; ++place) {
      const CellId circuit = survey_.writer(survey_.logic.devices.at(device_at(place)).clear.variable());
      argument.uses.push_back(
          add(Standing::lemma, fmt::format("{} is not seen vacant under the rear of {}", words(place), name_),
              [inside = rear_in(place), vacant = survey_.state(circuit, "vacant"), signal = signal_](Observer& at) {
                return inside(at) && at.steps(signal) && at.view(signal, vacant);
              },
              {{{circuit}, {survey_.pin(circuit, "clear")}}, {sightings_.at(place)}}));
    }
    return add(
        Standing::lemma, fmt::format("route {} is outstanding until its train has left the junction", row_.id),
        [inside = yet_to_leave(junction_end_), outstanding = meetings_.outstanding(route_)](Observer& at) {
          return inside(at) && !outstanding(at);
        },
        std::move(argument));
  }

  /// The lemma that a route is not set into the section under the train's rear.
  ClaimId add_not_followed(RouteId other, std::size_t place) {
    const VariableId clear = survey_.line(device_at(place), Line::clear).value();
    return add(
        Standing::lemma,
        fmt::format("route {} is not set while the rear of {} is in {}", survey_.routes[other].id, name_, words(place)),
        [inside = rear_in(place), set = survey_.is_set(other)](Observer& at) { return inside(at) && set(at); },
        {survey_.ways_to(survey_.chart_of(other), {clear}), {sightings_.at(place)}});
  }

  /// A second train would need a proceed aspect. The one that this train has yet to pass is its own, since the resource
  /// in rear holds no other.
  void add_exclusion(RouteId other, ClaimId kept) {
    const Resource& resource = network_.resources[network_.links[route_].resource];
    const bool same_resource = network_.links[other].resource == network_.links[route_].resource;
    const bool again = other == route_;
    const std::size_t end = same_resource ? last() : junction_end_;

    std::vector<ClaimId> uses;
    if (!again) {
      uses = meetings_.apart(route_, other);
      uses.push_back(kept);
    }
    for (std::size_t place = again ? 1 : junction_end_ + 1; place <= end; ++place) {
      uses.push_back(add_not_followed(other, place));
    }
    const std::string where = same_resource ? "resource " + resource.name : "the junction";
    add_property("exclusive-occupancy",
                 again
                     ? fmt::format("route {} lets no train follow its own until that has left {}", row_.id, where)
                     : fmt::format("route {} is not set until {} has left {}", survey_.routes[other].id, name_, where),
                 [inside = yet_to_leave(end), approaching = yet_to_leave(0), set = survey_.is_set(other),
                  again](Observer& at) { return inside(at) && set(at) && !(again ? approaching(at) : Bit(false)); },
                 std::move(uses), again ? std::vector{route_} : std::vector{route_, other}, {});
  }

  Survey& survey_;
  Claims& claims_;
  Meetings& meetings_;
  const Network& network_;
  RouteId route_;
  const railway::Route& row_;
  ObjectId signal_;
  std::size_t junction_end_;
  std::string name_;

  std::vector<ClaimId> premises_;
  std::vector<ClaimId> starts_;  ///< By place, as are the sightings.
  std::map<std::size_t, ClaimId> sightings_;
  ClaimId stopping_{};
};

}  // namespace

Claims claims_of(const railway::Station& station, const statecharts::Logic& logic, bool /*with_trains*/) {
  Claims claims;
  Survey survey(station, logic);
  Meetings meetings(survey, claims);
  Waits waits(station, survey, claims);
  const Network network = statecharts::signal_box::network_of(station.layout, logic.routes);

  for (const RouteId route : logic.routes.ids()) Train(survey, claims, meetings, network, route).add_all(waits);
  for (const Resource& resource : network.resources) add_hand_back(survey, claims, meetings, waits, resource);
  add_table_properties(
      survey, claims,
      Reasoning{
          [&](RouteId one, RouteId other) { return Argument{.uses = meetings.apart(one, other)}; },
          [&](RouteId route, railway::PointId point) { return Argument{.uses = {meetings.stillness(route, point)}}; }});
  return claims;
}

}  // namespace tappet::verify::prove::signal_box
