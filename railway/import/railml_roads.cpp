// Level crossings in railML. Both versions may give a road over several tracks as one element for each track.

#include "railway/import/railml_roads.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

namespace tappet::railway::foreign {
namespace {

/// Two spots of one road that are closer than this on a track are its two kerbs, or one spot given twice.
constexpr Metres widest_road{30};

/// Gathers the elements of each road, which is known by a key; one with an empty key is a road by itself.
class Roads {
 public:
  void add(const std::string& key, const Element& element, const std::vector<Spot>& spots, RoadProtection protection) {
    const std::size_t index = key.empty() ? roads_.size() : by_key_.try_emplace(key, roads_.size()).first->second;
    const bool is_part = index < roads_.size();
    if (!is_part) roads_.push_back({element, {}, protection});
    Road& road = roads_[index];
    for (const Spot spot : spots) {
      const auto is_there = [&](Spot known) {
        return known.run == spot.run &&
               std::max(known.offset, spot.offset) - std::min(known.offset, spot.offset) <= widest_road;
      };
      if (std::ranges::none_of(road.spots, is_there)) road.spots.push_back(spot);
    }
    // The first element may only gather the others.
    if (spots.empty() && is_part) road.unplaced.push_back(element);
    // Where the parts disagree, the fuller protection is the one to prove.
    if (road.protection == RoadProtection::unstated) road.protection = protection;
    if (protection != RoadProtection::unstated) road.protection = std::max(road.protection, protection);
  }

  void enter_in(Plan& plan) const {
    for (const Road& road : roads_) {
      const bool guarded = road.protection != RoadProtection::none;
      if (!road.spots.empty() || !guarded) plan.add_level_crossing(road.element, road.spots, road.protection);
      if (!guarded) continue;
      for (const Element& lost : road.spots.empty() ? std::vector{road.element} : road.unplaced) {
        plan.remarks.blame(Severity::error, lost,
                           fmt::format("level crossing {} is left out, so signals would clear without it being closed; "
                                       "give it a <spotLocation> on a net element of the Micro level",
                                       lost.id));
      }
    }
  }

 private:
  struct Road {
    Element element;
    std::vector<Spot> spots;
    RoadProtection protection{};
    std::vector<Element> unplaced;
  };
  std::vector<Road> roads_;
  std::map<std::string, std::size_t> by_key_;
};

/// The attribute is free text. "La" and "Ba" are the Norwegian codes for lights and for barriers.
RoadProtection railml2_protection(const XmlElement& crossing) {
  if (crossing.is("protection", {"none", "passive", "unprotected"})) return RoadProtection::none;
  if (crossing.is("protection", {"light", "lights", "La"})) return RoadProtection::lights;
  const bool barriers = crossing.is("protection", {"barrier", "barriers", "halfBarrier", "fullBarrier", "Ba", "1/2Ba"});
  return barriers ? RoadProtection::barriers : RoadProtection::unstated;
}

RoadProtection railml3_protection(const XmlElement& crossing) {
  const XmlElement& protection = crossing.child("protection");
  const auto has = [&](std::string_view part) { return !protection[part].empty() && !protection.is(part, "none"); };
  if (has("barriers")) return RoadProtection::barriers;
  if (has("lights")) return RoadProtection::lights;
  if (protection.is("hasActiveProtection", {"false", "0"})) return RoadProtection::none;
  if (!protection.is("barriers", "none")) return RoadProtection::unstated;
  const bool passive = protection.is("lights", "none") && !protection.is("hasActiveProtection", {"true", "1"});
  return passive ? RoadProtection::none : RoadProtection::lights;
}

}  // namespace

void read_railml2_roads(const std::vector<Railml2Track>& tracks, Plan& plan) {
  Roads roads;
  for (const Railml2Track& track : tracks) {
    for (const XmlElement& each : track.element->members("levelCrossings", "levelCrossing")) {
      const std::string_view name = each["code"].empty() ? each["name"] : each["code"];
      const std::optional<double> mileage = each.number("absPos");
      roads.add(name.empty() || !mileage ? "" : fmt::format("{} {}", *mileage, name), each.identity(),
                {track.spot_of(each)}, railml2_protection(each));
    }
  }
  roads.enter_in(plan);
}

void read_railml3_roads(const XmlElement& root, const NetElements& net, Plan& plan) {
  XmlElements elements = root.below("levelCrossingIS");
  std::ranges::stable_partition(elements, [](const XmlElement& each) { return each["belongsToParent"].empty(); });
  Roads roads;
  std::set<std::string_view> ids;
  for (const XmlElement& each : elements) {
    std::string_view key = each["belongsToParent"];
    // An id that is repeated does not make two roads one.
    if (key.empty() && ids.insert(each["id"]).second) key = each["id"];
    std::vector<Spot> spots;
    for (const NetElements::Location& location : net.locate_all(each)) spots.push_back(location.spot);
    roads.add(std::string(key), each.identity(), spots, railml3_protection(each));
  }
  roads.enter_in(plan);
}

}  // namespace tappet::railway::foreign
