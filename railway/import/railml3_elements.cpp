// A <netElement> need not state its length, and a position on it may be given in metres, as a share of its length or as
// a mileage. Exporters differ in all of this, so each is looked for in every place where the format allows it.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "railway/import/railml3.hpp"

namespace tappet::railway::foreign {
namespace {

constexpr Metres assumed_length{100};

using Polyline = std::vector<Coordinates>;

struct Sketch {
  const XmlElement* element = nullptr;
  std::optional<double> length;
  Polyline line;
};

/// By id.
using Sketches = std::map<std::string_view, Sketch>;

double length_of(const Polyline& line) {
  double sum = 0;
  for (std::size_t i = 1; i < line.size(); ++i) sum += std::hypot(line[i].x - line[i - 1].x, line[i].y - line[i - 1].y);
  return sum;
}

Polyline polyline_of(const XmlElements& points, double y_sign) {
  Polyline line;
  for (const XmlElement& point : points) {
    const auto x = point.number("x");
    const auto y = point.number("y");
    if (x && y) line.push_back({*x, *y * y_sign});
  }
  return line;
}

std::vector<Anchor> drawing_of(const Polyline& line, Metres length) {
  const double whole = length_of(line);
  if (whole == 0) return {};
  std::vector<Anchor> drawing{{{}, line.front()}};
  double so_far = 0;
  for (std::size_t i = 1; i < line.size(); ++i) {
    so_far += length_of({line[i - 1], line[i]});
    drawing.push_back({length * (so_far / whole), line[i]});
  }
  return drawing;
}

/// The mileages at which the element begins and ends, in that system's units.
std::optional<std::array<double, 2>> mileages_of(const XmlElement& element, std::string_view system) {
  std::array<std::optional<double>, 2> ends;
  for (const XmlElement& place : element.below("intrinsicCoordinate")) {
    const auto share = place.number("intrinsicCoord");
    if (share != 0.0 && share != 1.0) continue;
    for (const XmlElement& mileage : place.each("linearCoordinate")) {
      if (mileage["positioningSystemRef"] == system) ends[share == 0.0 ? 0 : 1] = mileage.number("measure");
    }
  }
  if (!ends[0] || !ends[1] || *ends[0] == *ends[1]) return std::nullopt;
  return std::array{*ends[0], *ends[1]};
}

XmlElements micro_elements(const XmlElement& root) {
  std::set<std::string_view> micro;
  std::set<std::string_view> coarse;
  for (const XmlElement& level : root.below("level")) {
    for (const XmlElement& resource : level.each("networkResource")) {
      (level.is("descriptionLevel", {"Meso", "Macro"}) ? coarse : micro).insert(resource["ref"]);
    }
  }
  XmlElements elements = root.below("netElement");
  std::erase_if(elements, [&](const XmlElement& element) {
    const bool has_parts = !element.below("elementPart").empty();
    return !micro.contains(element["id"]) && (has_parts || coarse.contains(element["id"]));
  });
  return elements;
}

void draw(const XmlElement& root, Sketches& sketches) {
  for (const XmlElement& projection : root.below("linearElementProjection")) {
    const auto found = sketches.find(projection["refersToElement"]);
    if (found != sketches.end() && found->second.line.empty()) {
      found->second.line = polyline_of(projection.each("coordinate"), 1);
    }
  }
  if (std::ranges::any_of(sketches, [](const auto& entry) { return !entry.second.line.empty(); })) return;
  for (auto& [id, sketch] : sketches) sketch.line = polyline_of(sketch.element->below("geometricCoordinate"), -1);
}

/// What is left of a track's length is shared among its elements that have none, as the drawing shares it.
void share_track_length(const XmlElement& track, Sketches& sketches) {
  std::optional<double> rest = track.child("length").number("value");
  if (!rest) return;
  std::vector<Sketch*> open;
  for (const XmlElement& part : track.child("linearLocation").each("associatedNetElement")) {
    const auto found = sketches.find(part["netElementRef"]);
    if (found == sketches.end()) return;
    if (found->second.length) {
      *rest -= *found->second.length;
    } else {
      open.push_back(&found->second);
    }
  }
  if (*rest <= 0) return;
  const bool drawn = std::ranges::all_of(open, [](const Sketch* sketch) { return length_of(sketch->line) > 0; });
  const auto weight = [&](const Sketch* sketch) { return drawn ? length_of(sketch->line) : 1.0; };
  double whole = 0;
  for (const Sketch* sketch : open) whole += weight(sketch);
  for (Sketch* sketch : open) sketch->length = *rest * weight(sketch) / whole;
}

using Units = std::map<std::string_view, double>;  ///< Metres in the unit of each mileage system.

Units units_of(const XmlElement& root) {
  Units units;
  for (const XmlElement& system : root.below("linearPositioningSystem")) {
    if (system.is("units", {"m", "metre", "metres", "meter", "meters"})) units.emplace(system["id"], 1);
    if (system.is("units", {"km", "kilometre", "kilometres", "kilometer", "kilometers"}))
      units.emplace(system["id"], 1000);
  }
  return units;
}

Metres length_of(const Sketch& sketch, const Units& units, Remarks& remarks) {
  if (sketch.length) return {*sketch.length};
  for (const XmlElement& mileage : sketch.element->below("linearCoordinate")) {
    const auto unit = units.find(mileage["positioningSystemRef"]);
    if (unit == units.end()) continue;
    if (const auto ends = mileages_of(*sketch.element, unit->first))
      return {std::abs((*ends)[1] - (*ends)[0]) * unit->second};
    break;
  }
  const double drawn = length_of(sketch.line);
  remarks.list(Severity::warning,
               drawn > 0 ? "net elements without a length, measured on the drawing as if in metres"
                         : fmt::format("net elements without a length, taken as {:g} m", assumed_length.value),
               sketch.element->identity());
  return drawn > 0 ? Metres{drawn} : assumed_length;
}

}  // namespace

NetElements::NetElements(const XmlElement& root, Plan& plan) : plan_(plan) {
  const XmlElements elements = micro_elements(root);
  if (elements.empty()) {
    root.fail("it has no <netElement> on the Micro level; an interlocking needs every track and switch");
  }
  Sketches sketches;
  for (const XmlElement& element : elements) {
    if (!sketches.emplace(element["id"], Sketch{&element, element.number("length"), {}}).second) {
      element.fail("another has the same id, so a relation could mean either; give each its own");
    }
  }
  draw(root, sketches);
  for (const XmlElement& track : root.members("tracks", "track")) share_track_length(track, sketches);

  const Units units = units_of(root);
  for (const XmlElement& element : elements) {
    const Sketch& sketch = sketches.at(element["id"]);
    const RunId run = plan.add_run(element.identity(), length_of(sketch, units, plan.remarks));
    plan.runs[run].drawing = drawing_of(sketch.line, plan.runs[run].length);
    runs_.emplace(element["id"], run);
    elements_.add(&element);
  }
  for (const XmlElement& element : root.below("netElement")) {
    if (!runs_.emplace(element["id"], std::nullopt).second) continue;
    plan.remarks.list(Severity::note, "net elements of coarser levels than Micro are left out", element.identity());
  }
}

std::optional<RunId> NetElements::find(std::string_view id) const {
  const auto found = runs_.find(id);
  return found == runs_.end() ? std::nullopt : found->second;
}

bool NetElements::is_coarse(std::string_view id) const { return runs_.contains(id) && !find(id); }

Metres NetElements::offset_of(const XmlElement& location, RunId run) const {
  const Metres length = plan_.runs[run].length;
  const auto metres = location.number("pos");
  const auto share = location.number("intrinsicCoord");
  if (metres && (!share || elements_[run]->number("length"))) return {*metres};
  if (share) return length * *share;
  const XmlElement& mileage = location.child("linearCoordinate");
  const auto ends = mileages_of(*elements_[run], mileage["positioningSystemRef"]);
  if (!ends || !mileage.number("measure")) location.fail("it needs a position: give pos or intrinsicCoord");
  return length * std::clamp((*mileage.number("measure") - (*ends)[0]) / ((*ends)[1] - (*ends)[0]), -largest_number,
                             largest_number);
}

std::optional<NetElements::Location> NetElements::location_of(const XmlElement& location) const {
  const std::optional<RunId> run = find(location["netElementRef"]);
  if (!run) return std::nullopt;
  Location found{{*run, offset_of(location, *run)}, {}};
  if (location.is("applicationDirection", "normal")) found.towards = End::second;
  if (location.is("applicationDirection", "reverse")) found.towards = End::first;
  return found;
}

std::optional<NetElements::Location> NetElements::locate(const XmlElement& feature) const {
  for (const XmlElement& location : feature.each("spotLocation")) {
    if (const auto found = location_of(location)) return found;
  }
  return std::nullopt;
}

std::vector<NetElements::Location> NetElements::locate_all(const XmlElement& feature) const {
  std::vector<Location> all;
  for (const XmlElement& location : feature.each("spotLocation")) {
    if (const auto found = location_of(location)) all.push_back(*found);
  }
  return all;
}

}  // namespace tappet::railway::foreign
