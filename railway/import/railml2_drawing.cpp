// A railML 2 file may have a schematic, map coordinates, or both. A schematic makes the better panel, but some
// exporters write one in which tracks double back on themselves; the map is used then.

#include <algorithm>
#include <charconv>
#include <cmath>

#include "base/text.hpp"
#include "railway/import/railml2.hpp"

namespace tappet::railway::foreign {
namespace {

using Drawing = std::vector<std::vector<Anchor>>;  ///< For each track.

/// Signals stand beside the track, so their coordinates would bend it.
XmlElements elements_on_centre_line(const XmlElement& track) {
  XmlElements all;
  for (const std::string_view name :
       {"trackBegin", "switch", "crossing", "geoMapping", "trainDetector", "trackCircuitBorder", "trackEnd"}) {
    for (const XmlElement& element : track.below(name)) {
      if (element.name == "trackBegin" || !element["pos"].empty()) all.emplace_back(element);
    }
  }
  return all;
}

std::optional<Coordinates> on_map(const XmlElement& element) {
  const std::string_view text = element.child("geoCoord")["coord"];
  Coordinates at;
  const auto x = std::from_chars(text.data(), text.data() + text.size(), at.x);
  const std::string_view rest = trimmed(text.substr(static_cast<std::size_t>(x.ptr - text.data())));
  const auto y = std::from_chars(rest.data(), rest.data() + rest.size(), at.y);
  const bool readable = x.ec == std::errc{} && y.ec == std::errc{} && std::abs(at.x) + std::abs(at.y) <= largest_number;
  return readable ? std::optional(Coordinates{at.x, -at.y}) : std::nullopt;
}

template <class Locate>
Drawing draw(const std::vector<Railml2Track>& tracks, const Locate& locate) {
  Drawing drawing;
  for (const Railml2Track& track : tracks) {
    std::vector<Anchor>& anchors = drawing.emplace_back();
    for (const XmlElement& element : elements_on_centre_line(*track.element)) {
      const std::optional<Coordinates> at = locate(element);
      if (at) anchors.push_back({&element == track.begin ? Metres{} : track.spot_of(element).offset, *at});
    }
    std::ranges::stable_sort(anchors, {}, [](const Anchor& anchor) { return anchor.offset.value; });
  }
  return drawing;
}

bool is_whole(const Drawing& drawing) {
  return std::ranges::all_of(drawing, [](const std::vector<Anchor>& anchors) { return anchors.size() >= 2; });
}

bool doubles_back(const std::vector<Anchor>& anchors) {
  const auto x = [](const Anchor& anchor) { return anchor.at.x; };
  return !std::ranges::is_sorted(anchors, std::less{}, x) && !std::ranges::is_sorted(anchors, std::greater{}, x);
}

}  // namespace

void read_railml2_drawing(const XmlElement& root, const std::vector<Railml2Track>& tracks, Plan& plan) {
  std::map<std::string_view, Coordinates> positions;
  for (const XmlElement& each : root.below("trackElementVis")) {
    const auto x = each.child("position").number("x");
    const auto y = each.child("position").number("y");
    if (x && y && !each["ref"].empty()) positions.emplace(each["ref"], Coordinates{*x, *y});
  }
  const Drawing schematic = draw(tracks, [&](const XmlElement& element) -> std::optional<Coordinates> {
    for (const XmlElement* named : {&element, &element.child("bufferStop"), &element.child("openEnd")}) {
      if (const auto found = positions.find((*named)["id"]); found != positions.end()) return found->second;
    }
    return std::nullopt;
  });
  const Drawing map = draw(tracks, on_map);

  const bool use_map = is_whole(map) && (!is_whole(schematic) || std::ranges::any_of(schematic, doubles_back));
  const Drawing& chosen = use_map ? map : schematic;
  for (std::size_t i = 0; i < tracks.size(); ++i) {
    if (chosen[i].size() >= 2) plan.runs[tracks[i].run].drawing = chosen[i];
  }
}

}  // namespace tappet::railway::foreign
