#include "railway/import/sections.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/text.hpp"
#include "railway/import/groups.hpp"

namespace tappet::railway::foreign {
namespace {

/// Tracks that hang together, and the places on and around them.
struct Region {
  std::vector<TrackId> tracks;
  std::set<PlaceId> places;
  Metres length;
};

/// By their first track.
using Regions = std::map<TrackId, Region>;

Groups<TrackId> connect(const Layout& layout, const Indexed<PlaceId, Border>& borders, bool Border::* stop) {
  Groups<TrackId> groups(layout.tracks.size());
  for (const PlaceId id : layout.places.ids()) {
    if (borders[id].*stop) continue;
    for (const std::optional<Heading>& leg : layout.places[id].legs) {
      if (leg) groups.join(leg->track, layout.places[id].legs[0]->track);
    }
  }
  return groups;
}

Regions regions_of(const Layout& layout, Groups<TrackId>& groups) {
  Regions regions;
  for (const TrackId id : layout.tracks.ids()) {
    Region& region = regions[groups.of(id)];
    region.tracks.push_back(id);
    region.places.insert(layout.tracks[id].ends.begin(), layout.tracks[id].ends.end());
    region.length += layout.tracks[id].length;
  }
  return regions;
}

std::string derived_name(const Layout& layout, const Indexed<PlaceId, Border>& borders, const Region& region) {
  std::set<std::string> points;
  std::set<std::string> diamonds;
  std::set<std::string> labels;
  for (const PlaceId id : region.places) {
    const Place& place = layout.places[id];
    if (place.point) points.insert(place.id);
    if (place.kind == PlaceKind::diamond) diamonds.insert(place.id);
    if (borders[id].divides) labels.insert(borders[id].label);
  }
  if (!points.empty()) return *points.begin() + ".T";
  if (!diamonds.empty()) return *diamonds.begin() + ".T";
  if (labels.size() < 2) return (labels.empty() ? "circle" : *labels.begin()) + ".T";
  return joined({labels.begin(), labels.end()}, "_");
}

/// Finds the zone, the track between the file's own detectors, that each stated section means.
class Zones {
 public:
  Zones(const Layout& layout, const Indexed<PlaceId, Border>& borders)
      : groups_(connect(layout, borders, &Border::in_file)) {
    for (const auto& [zone, region] : regions_of(layout, groups_)) {
      for (const PlaceId place : region.places) {
        for (const FeatureId feature : borders[place].features) {
          limits_[zone].insert(feature);
          beside_[feature].push_back(zone);
        }
      }
    }
  }

  TrackId of(TrackId track) { return groups_.of(track); }

  /// The tightest fit among the zones that no section has taken yet.
  std::optional<TrackId> take(const StatedSection& section) {
    if (section.limits.empty()) return std::nullopt;
    const std::vector<TrackId>& candidates = beside_[section.limits.front()];
    if (section.limits.size() == 1 && candidates.size() > 1) return std::nullopt;
    std::optional<TrackId> best;
    for (const TrackId zone : candidates) {
      const std::set<FeatureId>& limits = limits_[zone];
      const bool fits = std::ranges::all_of(section.limits, [&](FeatureId limit) { return limits.contains(limit); });
      if (fits && !taken_.contains(zone) && (!best || limits.size() < limits_[*best].size())) best = zone;
    }
    if (best) taken_.insert(*best);
    return best;
  }

 private:
  Groups<TrackId> groups_;
  std::map<TrackId, std::set<FeatureId>> limits_;
  std::map<FeatureId, std::vector<TrackId>> beside_;
  std::set<TrackId> taken_;
};

}  // namespace

Indexed<StatedSectionId, std::vector<SectionId>> add_sections(Plan& plan, const Indexed<PlaceId, Border>& borders,
                                                              bool use_stated, Ids& ids, LayoutBuilder& builder) {
  const Layout& layout = builder.layout();
  Groups<TrackId> groups = connect(layout, borders, &Border::divides);
  const Regions regions = regions_of(layout, groups);
  Zones zones(layout, borders);
  std::map<TrackId, std::vector<const Region*>> parts_of_zone;
  for (const auto& [first, region] : regions) parts_of_zone[zones.of(first)].push_back(&region);

  const auto add = [&](const Region& region, Element element) {
    element.id = ids.take(element.id.empty() ? derived_name(layout, borders, region) : element.id);
    const SectionId section = builder.add_section(element);
    for (const TrackId track : region.tracks) builder.set_section(track, section);
    return section;
  };

  Indexed<StatedSectionId, std::vector<SectionId>> made(plan.sections.size());
  for (const StatedSectionId id : plan.sections.ids()) {
    const StatedSection& stated = plan.sections[id];
    const std::optional<TrackId> zone = use_stated ? zones.take(stated) : std::nullopt;
    if (!zone) {
      plan.remarks.list(Severity::warning,
                        use_stated ? "sections whose limits enclose no track of their own, replaced by derived ones"
                                   : "sections of the file that are replaced by derived ones",
                        stated);
      continue;
    }
    const std::vector<const Region*>& parts = parts_of_zone[*zone];
    const Region* longest = std::ranges::max(parts, {}, [](const Region* part) { return part->length.value; });
    for (const Region* part : parts)
      made[id].push_back(add(*part, part == longest ? static_cast<const Element&>(stated) : Element{}));
  }

  const std::size_t stated_count = layout.sections.size();
  for (const auto& [first, region] : regions) {
    if (!layout.tracks[first].section) add(region, {});
  }
  if (use_stated && layout.sections.size() > stated_count) {
    plan.remarks.say(Severity::note,
                     fmt::format("sections that the file does not name are derived from its detectors: {} of {}",
                                 layout.sections.size() - stated_count, layout.sections.size()));
  }
  return made;
}

}  // namespace tappet::railway::foreign
