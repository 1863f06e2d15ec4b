#include "railway/layout_builder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <unordered_map>
#include <utility>

#include "base/error.hpp"
#include "base/text.hpp"
#include "railway/limits.hpp"
#include "railway/lists.hpp"
#include "railway/walk.hpp"

namespace tappet::railway {
namespace {

constexpr Metres inside_slip{1};

bool has_leg(const Layout& layout, Leg leg) {
  const Place& place = layout.places[leg.place];
  switch (place.kind) {
    case PlaceKind::joint: return leg.index < 2;
    case PlaceKind::point: return leg.index < 3 && !(leg.index == normal_leg && layout.points[*place.point].derailer);
    case PlaceKind::diamond: return leg.index < 4;
    default: return leg.index == 0;
  }
}

bool is_anonymous(PlaceKind kind) { return kind == PlaceKind::joint || kind == PlaceKind::diamond; }

std::string_view kind_name(PlaceKind kind) {
  constexpr std::array names{"joint", "point", "diamond", "buffer stop", "line end"};
  return names.at(index_of(kind));
}

std::string describe(const Layout& layout, const Place& place) {
  const bool derailer = place.point && layout.points[*place.point].derailer;
  const std::string_view kind = derailer ? "derailer" : kind_name(place.kind);
  return place.id.empty() ? fmt::format("a {}", kind) : fmt::format("{} {}", kind, place.id);
}

std::string describe(const Layout& layout, std::optional<SectionId> section) {
  return section ? "section " + layout.sections[*section].id : "no section";
}

bool is_finite(Coordinates at) { return std::isfinite(at.x) && std::isfinite(at.y); }

}  // namespace

std::string describe(const Layout& layout, Leg leg) {
  const Place& place = layout.places[leg.place];
  if (place.kind == PlaceKind::point && leg.index <= reverse_leg) {
    constexpr std::array names{"toe", "normal leg", "reverse leg"};
    return fmt::format("the {} of {}", names.at(leg.index), describe(layout, place));
  }
  if (place.kind == PlaceKind::diamond) return fmt::format("leg {} of {}", leg.index + 1, describe(layout, place));
  return (place.kind == PlaceKind::joint ? "one side of " : "") + describe(layout, place);
}

void require_usable_id(const Element& element, std::string_view kind, const std::string& file) {
  const std::string& id = element.id;
  if (id.empty()) throw InputError({file, element.line}, fmt::format("a {} has no id; give it one", kind));
  if (id.size() > limits::id_bytes || trimmed(id) != id ||
      std::ranges::any_of(id, [](unsigned char byte) { return byte < ' ' || byte == 0x7F; })) {
    throw InputError({file, element.line},
                     fmt::format("{} cannot be the id of a {}: an id is one line of at most {} bytes, with no control "
                                 "characters and no spaces around it",
                                 in_quotes(id), kind, limits::id_bytes));
  }
}

void LayoutBuilder::refuse(const Element& element, const std::string& message) const {
  throw InputError({file_, element.line}, message);
}

void LayoutBuilder::claim_id(const Element& element, std::string_view kind) {
  require_usable_id(element, kind, file_);
  if (!ids_.insert(element.id).second) {
    refuse(element, fmt::format("{} {} has the id of another element; give each its own", kind, element.id));
  }
  if (layout_.sections.size() + layout_.points.size() + layout_.signals.size() + layout_.crossings.size() >
      limits::objects) {
    refuse(element,
           fmt::format(
               "the station has more than the limit of {} sections, points, signals and level crossings; divide it",
               limits::objects));
  }
}

std::string LayoutBuilder::free_id(const std::string& wanted) const {
  std::string id = wanted;
  for (std::size_t count = 2; ids_.contains(id); ++count) id = fmt::format("{}~{}", wanted, count);
  return id;
}

PlaceId LayoutBuilder::add_place(const Element& element, PlaceKind kind, std::optional<Coordinates> at) {
  if (layout_.places.size() >= limits::places) {
    refuse(element,
           fmt::format("the station has more than the limit of {} joints, points and ends; divide it", limits::places));
  }
  if (at && !is_finite(*at)) refuse(element, fmt::format("the coordinates of {} are not numbers", element.id));
  if (!is_anonymous(kind)) claim_id(element, kind_name(kind));
  const PlaceId place = layout_.places.add({element, kind, {}, {}, at});
  if (kind == PlaceKind::point) layout_.places[place].point = layout_.points.add({element, place});
  return place;
}

PlaceId LayoutBuilder::add_derailer(const Element& element, std::optional<Coordinates> at) {
  const PlaceId place = add_place(element, PlaceKind::point, at);
  layout_.points[point_at(place)].derailer = true;
  return place;
}

Slip LayoutBuilder::add_slip_points(const Element& element, std::optional<Coordinates> at) {
  require_usable_id(element, "slip", file_);
  const auto half = [&](const char* suffix) {
    const std::string name = element.name.empty() ? "" : element.name + suffix;
    return point_at(add_place({free_id(element.id + suffix), name, element.line}, PlaceKind::point, at));
  };
  return {.points = {half(".a"), half(".b")}};
}

Slip LayoutBuilder::add_double_slip(const Element& element, std::optional<SectionId> section,
                                    std::optional<Coordinates> at) {
  Slip slip = add_slip_points(element, at);
  const PlaceId a = layout_.points[slip.points[0]].place;
  const PlaceId b = layout_.points[slip.points[1]].place;
  slip.legs = {{{a, normal_leg}, {b, normal_leg}, {a, reverse_leg}, {b, reverse_leg}}};
  slip.tracks = {add_track({a, toe_leg}, {b, toe_leg}, inside_slip, section)};
  return slip;
}

Slip LayoutBuilder::add_single_slip(const Element& element, std::optional<SectionId> section,
                                    std::optional<Coordinates> at) {
  Slip slip = add_slip_points(element, at);
  const PlaceId a = layout_.points[slip.points[0]].place;
  const PlaceId b = layout_.points[slip.points[1]].place;
  const PlaceId diamond = add_place(element, PlaceKind::diamond, at);
  slip.legs = {{{a, toe_leg}, {diamond, 1}, {diamond, 2}, {b, toe_leg}}};
  slip.tracks = {add_track({a, normal_leg}, {diamond, 0}, inside_slip, section),
                 add_track({diamond, 3}, {b, normal_leg}, inside_slip, section),
                 add_track({a, reverse_leg}, {b, reverse_leg}, inside_slip * 2, section)};
  return slip;
}

void LayoutBuilder::attach(Leg leg, Heading arrival) {
  Place& place = layout_.places[leg.place];
  if (!has_leg(layout_, leg)) refuse(place, describe(layout_, place) + " has a track at a leg that it does not have");
  if (place.legs[leg.index]) refuse(place, describe(layout_, leg) + " has two tracks; it takes one");
  place.legs[leg.index] = arrival;
}

TrackId LayoutBuilder::add_track(Leg first, Leg second, Metres length, std::optional<SectionId> section,
                                 std::vector<Coordinates> bends) {
  const auto refuse_track = [&](const std::string& fault) {
    refuse(layout_.places[first.place],
           fmt::format("the track from {} to {} {}", describe(layout_, first), describe(layout_, second), fault));
  };
  if (!(length >= Metres{0} && length <= limits::longest_track)) {
    refuse_track(fmt::format("is {} m long; give a length from 0 to {} m", length.value, limits::longest_track.value));
  }
  if (!std::ranges::all_of(bends, is_finite)) refuse_track("has coordinates that are not numbers");
  const TrackId track = layout_.tracks.add(
      {{first.place, second.place}, std::max(length, limits::shortest_track), section, std::move(bends)});
  attach(first, {track, End::first});
  attach(second, {track, End::second});
  return track;
}

SectionId LayoutBuilder::add_section(const Element& element) {
  const SectionId section = layout_.sections.add({element});
  claim_id(element, "section");
  return section;
}

SignalId LayoutBuilder::add_signal(const Element& element, Heading heading, SignalKind kind) {
  const SignalId signal = layout_.signals.add({element, kind, heading});
  claim_id(element, "signal");
  return signal;
}

CrossingId LayoutBuilder::add_level_crossing(const LevelCrossing& crossing) {
  const CrossingId id = layout_.crossings.add(crossing);
  claim_id(crossing, "level crossing");
  if (crossing.places.empty() || crossing.places.size() > limits::crossed_tracks) {
    refuse(crossing, fmt::format("level crossing {} must cross from 1 to {} tracks; name a joint on each", crossing.id,
                                 limits::crossed_tracks));
  }
  for (const PlaceId each : crossing.places) {
    Place& place = layout_.places[each];
    if (place.kind != PlaceKind::joint) {
      refuse(crossing,
             fmt::format("level crossing {} lies on {}; move it to a joint", crossing.id, describe(layout_, place)));
    }
    if (place.crossing) {
      refuse(crossing, fmt::format("level crossing {} lies at {}, where {} is already; give each a joint of its own",
                                   crossing.id, describe(layout_, place), layout_.crossings[*place.crossing].id));
    }
    place.crossing = id;
  }
  return id;
}

void LayoutBuilder::couple(PointId one, PointId other) {
  std::vector<PointId> group{one, other};
  for (const PointId point : {one, other}) {
    group.insert(group.end(), layout_.points[point].coupled.begin(), layout_.points[point].coupled.end());
  }
  sort_unique(group);
  if (group.size() > limits::coupled_points) {
    refuse(layout_.points[one], fmt::format("point {} is one of more than the limit of {} coupled points",
                                            layout_.points[one].id, limits::coupled_points));
  }
  for (const PointId point : group) {
    layout_.points[point].coupled = group;
    std::erase(layout_.points[point].coupled, point);
  }
}

void LayoutBuilder::name_places() {
  std::vector<Place*> unnamed;
  for (Place& place : layout_.places) {
    if (!is_anonymous(place.kind)) continue;
    if (!place.id.empty()) require_usable_id(place, kind_name(place.kind), file_);
    if (place.id.empty() || !ids_.insert(place.id).second) unnamed.push_back(&place);
  }
  std::unordered_map<std::string, std::size_t> used;
  for (Place* place : unnamed) {
    const std::string stem = place->id.empty() ? (place->kind == PlaceKind::joint ? "J" : "X") : place->id + "~";
    do {
      place->id = fmt::format("{}{}", stem, ++used[stem]);
    } while (!ids_.insert(place->id).second);
  }
}

void LayoutBuilder::require_whole(PlaceId id) const {
  const Place& place = layout_.places[id];
  for (std::size_t index = 0; index < place.legs.size(); ++index) {
    const Leg leg{id, index};
    if (!has_leg(layout_, leg)) continue;
    if (!place.legs[index]) {
      refuse(place, describe(layout_, leg) + " has no track; lead one to it, if only from a buffer stop or line end");
    }
    const auto first = layout_.tracks[place.legs[0]->track].section;
    const auto here = layout_.tracks[place.legs[index]->track].section;
    if (place.kind != PlaceKind::joint && here != first) {
      refuse(place, fmt::format("{} has one leg in {} and another in {}; sections meet only at joints, so put all its "
                                "legs in one section",
                                describe(layout_, place), describe(layout_, first), describe(layout_, here)));
    }
  }
}

void LayoutBuilder::require_connected(SectionId id) const {
  const Section& section = layout_.sections[id];
  if (section.tracks.empty()) refuse(section, fmt::format("section {} has no track; give it some", section.id));
  std::vector<TrackId> open{section.tracks.front()};
  std::unordered_set<TrackId> reached{open.front()};
  while (!open.empty()) {
    const Track& track = layout_.tracks[open.back()];
    open.pop_back();
    for (const PlaceId end : track.ends) {
      for (const auto& leg : layout_.places[end].legs) {
        if (leg && layout_.tracks[leg->track].section == id && reached.insert(leg->track).second) {
          open.push_back(leg->track);
        }
      }
    }
  }
  if (reached.size() < section.tracks.size()) {
    refuse(section, fmt::format("section {} is in pieces that do not touch; make each piece a section", section.id));
  }
}

void LayoutBuilder::require_well_placed(const Signal& signal) const {
  if (signal.repeats &&
      (signal.kind != SignalKind::distant || layout_.signals[*signal.repeats].kind != SignalKind::main)) {
    refuse(signal, fmt::format("signal {} cannot repeat {}: only a distant signal repeats, and only a main signal",
                               signal.id, layout_.signals[*signal.repeats].id));
  }
  if (signal.kind != SignalKind::main) return;
  const Place& place = layout_.places[place_ahead(layout_, signal.heading)];
  if (place.kind == PlaceKind::point || place.kind == PlaceKind::diamond) {
    refuse(signal, fmt::format("signal {} stands on {}; move it to a joint", signal.id, describe(layout_, place)));
  }
  const auto in_rear = layout_.tracks[signal.heading.track].section;
  for (const Way& way : ways_on(layout_, signal.heading)) {
    if (in_rear && layout_.tracks[way.heading.track].section == in_rear) {
      refuse(signal, fmt::format("signal {} stands inside {}, where nothing detects a train passing it; divide the "
                                 "section there",
                                 signal.id, describe(layout_, in_rear)));
    }
  }
}

void LayoutBuilder::require_well_placed(const LevelCrossing& crossing) const {
  for (const PlaceId id : crossing.places) {
    const Place& place = layout_.places[id];
    const auto one = layout_.tracks[place.legs[0].value().track].section;
    const auto other = layout_.tracks[place.legs[1].value().track].section;
    if (one && one == other) continue;
    refuse(crossing,
           fmt::format("level crossing {} has {} on one side of {} and {} on the other; put both sides in "
                       "one section, which detects a train on the road",
                       crossing.id, describe(layout_, one), describe(layout_, place), describe(layout_, other)));
  }
}

Layout LayoutBuilder::finish() {
  if (layout_.tracks.empty()) refuse({}, "the station has no track");
  for (const TrackId track : layout_.tracks.ids()) {
    if (const auto section = layout_.tracks[track].section) layout_.sections[*section].tracks.push_back(track);
  }
  for (const PlaceId place : layout_.places.ids()) require_whole(place);
  for (const SectionId section : layout_.sections.ids()) require_connected(section);
  for (const LevelCrossing& crossing : layout_.crossings) require_well_placed(crossing);

  std::map<Heading, const Signal*> standing;
  for (const Signal& signal : layout_.signals) {
    require_well_placed(signal);
    if (signal.kind != SignalKind::main) continue;
    if (const auto [first, alone] = standing.emplace(signal.heading, &signal); !alone) {
      refuse(signal, fmt::format("signals {} and {} stand in one place and face the same way; remove one",
                                 first->second->id, signal.id));
    }
  }
  name_places();
  ids_.clear();
  return std::exchange(layout_, {});
}

}  // namespace tappet::railway
