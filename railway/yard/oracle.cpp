#include "railway/yard/oracle.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "railway/walk.hpp"
#include "railway/yard/driver.hpp"

namespace tappet::railway {
namespace {

std::string_view why_derailed(const Yard& yard, PlaceId place) {
  const std::optional<PointId> point = yard.layout().places[place].point;
  if (!point) return "which it ran through";
  if (!yard.lie(*point)) return "which was in neither position";
  return yard.layout().points[*point].derailer ? "which was set to derail" : "which lay against it";
}

/// The first heading beyond a lamp. None for a distant signal, or a signal with no track beyond it.
std::optional<Heading> beyond(const Yard& yard, Limit lamp) {
  if (const auto* line_end = std::get_if<PlaceId>(&lamp)) {
    return reversed(yard.layout().places[*line_end].legs[0].value());
  }
  const Signal& signal = yard.layout().signals[std::get<SignalId>(lamp)];
  if (signal.kind != SignalKind::main) return std::nullopt;
  return rails_on(yard.ground().link(signal.heading), yard.equipment());
}

std::string lamp_name(const Layout& layout, Limit lamp) {
  return (std::holds_alternative<PlaceId>(lamp) ? "the admit lamp of " : "") + limit_name(layout, lamp);
}

std::string why_unprotected(const Yard& yard, CrossingId id) {
  const RoadGuard& guard = yard.equipment().guard(id);
  const LevelCrossing& crossing = yard.layout().crossings[id];
  std::string why = "whose road lights had not shown for the warning time";
  if (!guard.lit()) why = "whose road lights were dark";
  if (crossing.barriers && !guard.barriers_down()) why = "whose barriers were not down";
  if (guard.state() == RoadState::open) why = "which was open to the road";
  if (guard.stops_traffic() && guard.closed_for() > yard.ground().settings().closure_limit) {
    why = "which had been closed for more than " + format_duration(yard.ground().settings().closure_limit);
  }
  return fmt::format("level crossing {}, {}", crossing.id, why);
}

TrainId train_across(const Yard& yard, PlaceId place) {
  return std::ranges::find_if(yard.trains(),
                              [&](const Train& train) {
                                return std::any_of(train.body.begin(), train.body.end() - 1,
                                                   [&](const Stretch& stretch) {
                                                     return yard.ground().link(stretch.heading).place == place;
                                                   });
                              })
      ->id;
}

}  // namespace

Oracle::Oracle(const Yard& yard, Duration reaction_bound)
    : reaction_bound_(reaction_bound), zones_(yard.layout().sections.size() + yard.layout().tracks.size()) {}

std::span<const Hazard> Oracle::observe(const Yard& yard) {
  const std::size_t known = hazards_.size();
  for (const TrainEvent& event : yard.events()) judge_event(yard, event);
  judge_moving_points(yard);
  judge_crossings(yard);
  if (!yard.cabs().empty()) judge_speeds(yard);

  if (std::exchange(revision_seen_, yard.revision()) != yard.revision()) {
    ++survey_;
    survey_trains(yard);
    std::swap(dangers_, earlier_dangers_);
    dangers_.clear();
    for (const Limit& lamp : yard.equipment().live_lamps()) {
      if (yard.equipment().aspect(lamp) != Aspect::stop) survey_way(yard, lamp);
    }
  }
  for (Danger& danger : dangers_) {
    if (yard.now() - danger.since > reaction_bound_ && !std::exchange(danger.reported, true)) {
      report_danger(yard, danger);
    }
  }
  return std::span(hazards_).subspan(known);
}

void Oracle::judge_event(const Yard& yard, const TrainEvent& event) {
  if (event.kind != TrainEventKind::collided && event.kind != TrainEventKind::derailed) return;
  const PlaceId place = std::get<PlaceId>(event.at);
  Hazard hazard{HazardKind::collision, event.time, {yard.layout().places[place].id}, describe(yard.layout(), event)};
  if (event.kind == TrainEventKind::derailed) {
    hazard.kind = HazardKind::derailment;
    hazard.sentence += fmt::format(", {}", why_derailed(yard, place));
  }
  hazards_.push_back(std::move(hazard));
}

void Oracle::judge_moving_points(const Yard& yard) {
  if (disturbed_points_.empty() && yard.equipment().moved_points().empty()) return;
  const Layout& layout = yard.layout();
  const auto under_train = [&](PointId point) { return yard.under_train(layout.points[point].place); };
  std::erase_if(disturbed_points_, [&](PointId point) { return !under_train(point); });
  for (const PointId point : yard.equipment().moved_points()) {
    if (!under_train(point) || std::ranges::count(disturbed_points_, point) > 0) continue;
    disturbed_points_.push_back(point);
    hazards_.push_back({HazardKind::point_moved_under_train,
                        yard.now(),
                        {layout.points[point].id},
                        limit_name(layout, layout.points[point].place) + " moved under a train"});
  }
}

// Once a train is across the road, it stops the traffic itself: the time limit is on its arrival.
void Oracle::judge_crossings(const Yard& yard) {
  const Layout& layout = yard.layout();
  if (layout.crossings.size() == 0) return;
  const auto left = [&](PlaceId place) { return !yard.under_train(place); };
  std::erase_if(trodden_roads_, left);
  std::erase_if(reported_roads_, left);
  for (const CrossingId id : layout.crossings.ids()) {
    const RoadGuard& guard = yard.equipment().guard(id);
    for (const PlaceId place : layout.crossings[id].places) {
      if (left(place) || std::ranges::count(reported_roads_, place) > 0) continue;
      const bool arrives = std::ranges::count(trodden_roads_, place) == 0;
      if (arrives) trodden_roads_.push_back(place);
      const bool late = arrives && guard.closed_for() > yard.ground().settings().closure_limit + reaction_bound_;
      if (guard.stops_traffic() && !late) continue;
      reported_roads_.push_back(place);
      hazards_.push_back(
          {HazardKind::unprotected_crossing,
           yard.now(),
           {layout.crossings[id].id},
           fmt::format("{} was on {}", train_name(train_across(yard, place)), why_unprotected(yard, id))});
    }
  }
}

void Oracle::judge_speeds(const Yard& yard) {
  for (const Train& train : yard.trains()) {
    if (train.speed <= yard.supervision().derailing_speed() || std::ranges::count(runaways_, train.id) > 0) continue;
    runaways_.push_back(train.id);
    const PlaceId place = yard.ground().link(train.body.back().heading).place;
    hazards_.push_back({HazardKind::derailment,
                        yard.now(),
                        {yard.layout().places[place].id},
                        fmt::format("{} ran at {:.0f} km/h towards {}, too fast for the line", train_name(train.id),
                                    train.speed.value * 3.6, limit_name(yard.layout(), place))});
  }
}

Oracle::Zone& Oracle::zone_of(const Yard& yard, Heading heading) {
  const std::optional<SectionId> section = yard.ground().link(heading).section;
  return zones_[static_cast<ZoneId>(section ? index_of(*section)
                                            : yard.layout().sections.size() + index_of(heading.track))];
}

void Oracle::survey_trains(const Yard& yard) {
  std::swap(meetings_, earlier_meetings_);
  meetings_.clear();
  for (const Train& train : yard.trains()) {
    for (const Stretch& stretch : train.body) {
      Zone& zone = zone_of(yard, stretch.heading);
      if (std::exchange(zone.train_seen, survey_) != survey_) zone.train = train.id;
      const std::optional<SectionId> section = yard.ground().link(stretch.heading).section;
      const Meeting meeting{zone.train, train.id};
      if (zone.train == train.id || !section || std::ranges::count(meetings_, meeting) > 0) continue;
      meetings_.push_back(meeting);
      if (std::ranges::count(earlier_meetings_, meeting) > 0) continue;
      const std::string& id = yard.layout().sections[*section].id;
      hazards_.push_back({HazardKind::collision,
                          yard.now(),
                          {id},
                          fmt::format("{} and {} were both in section {}", train_name(meeting.first),
                                      train_name(meeting.second), id)});
    }
  }
}

void Oracle::survey_way(const Yard& yard, Limit lamp) {
  std::optional<Heading> heading = beyond(yard, lamp);
  const auto authorised = [&](const Cab& cab) { return cab.authority.contains(lamp); };
  if (heading && std::ranges::count_if(yard.cabs(), authorised) > 1)
    note_danger(yard, lamp, Shared{lamp}, yard.ground().link(*heading).section);
  for (std::size_t steps = 0; heading && steps < yard.ground().longest_walk(); ++steps) {
    const Link& link = yard.ground().link(*heading);
    Zone& zone = zone_of(yard, *heading);
    if (zone.train_seen == survey_) note_danger(yard, lamp, Occupied{zone.train}, link.section);
    if (std::exchange(zone.way_seen, survey_) != survey_) {
      zone.way_of = lamp;
    } else if (zone.way_of != lamp) {
      note_danger(yard, lamp, Shared{zone.way_of}, link.section);
      note_danger(yard, zone.way_of, Shared{lamp}, link.section);
    }
    if (link.crossing && yard.equipment().guard(*link.crossing).state() != RoadState::closed) {
      note_danger(yard, lamp, Unprotected{*link.crossing}, std::nullopt);
    }
    if (link.signal) return;
    heading = rails_on(link, yard.equipment());
    if (!heading && link.point) note_danger(yard, lamp, NotLying{*link.point}, std::nullopt);
  }
}

void Oracle::note_danger(const Yard& yard, Limit lamp, const Cause& cause, std::optional<SectionId> section) {
  if (std::ranges::find(dangers_, lamp, &Danger::lamp) != dangers_.end()) return;
  // One cause giving way to another is still one spell of danger.
  const auto earlier = std::ranges::find(earlier_dangers_, lamp, &Danger::lamp);
  const bool continues = earlier != earlier_dangers_.end();
  dangers_.push_back({lamp, cause, section, continues ? earlier->since : yard.now(), continues && earlier->reported});
}

void Oracle::report_danger(const Yard& yard, const Danger& danger) {
  const Layout& layout = yard.layout();
  Hazard hazard{HazardKind::proceed_into_danger, yard.now(), {element_of(layout, danger.lamp).id}};
  const std::string where = danger.section ? "section " + layout.sections[*danger.section].id : "undetected track";
  std::string cause;
  if (const auto* occupied = std::get_if<Occupied>(&danger.cause)) {
    cause = fmt::format("into {}, which {} occupied", where, train_name(occupied->train));
  } else if (const auto* wrong = std::get_if<NotLying>(&danger.cause)) {
    hazard.elements.push_back(layout.points[wrong->point].id);
    cause = fmt::format("over {}, which did not lie for it", limit_name(layout, layout.points[wrong->point].place));
  } else if (const auto* road = std::get_if<Unprotected>(&danger.cause)) {
    hazard.kind = HazardKind::unprotected_crossing;
    hazard.elements.insert(hazard.elements.begin(), layout.crossings[road->crossing].id);
    cause = "towards " + why_unprotected(yard, road->crossing);
  } else {
    const Limit other = std::get<Shared>(danger.cause).with;
    // Two lamps that lead into each other are one hazard.
    const auto twin = std::ranges::find(dangers_, other, &Danger::lamp);
    const Shared* shared = twin != dangers_.end() ? std::get_if<Shared>(&twin->cause) : nullptr;
    if (shared != nullptr && shared->with == danger.lamp) twin->reported = true;
    hazard.elements.push_back(element_of(layout, other).id);
    cause = yard.cabs().empty() ? fmt::format("into {}, as did {}", where, lamp_name(layout, other))
                                : fmt::format("into {}, as had another past {}", where, element_of(layout, other).id);
  }
  if (danger.section) hazard.elements.push_back(layout.sections[*danger.section].id);
  hazard.sentence = yard.cabs().empty()
                        ? fmt::format("{} showed proceed {}", lamp_name(layout, danger.lamp), cause)
                        : fmt::format("a train had authority past {} {}", element_of(layout, danger.lamp).id, cause);
  hazards_.push_back(std::move(hazard));
}

}  // namespace tappet::railway
