// Puts signals beside their tracks, and each label in the nearest free space.

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <unordered_set>

#include "base/text.hpp"
#include "railway/schematic/stages.hpp"

namespace tappet::railway::schematic {
namespace {

constexpr double signal_offset = 14;
constexpr double line_height = 13;
constexpr std::size_t longest_label = 24;
constexpr int farthest_ring = 12;

/// What is drawn already, in coarse cells.
class Ink {
 public:
  void cover(Coordinates centre, double width, double height) {
    for_cells(centre, width, height, [&](std::uint64_t key) { return cells_.insert(key), true; });
  }
  [[nodiscard]] bool free(Coordinates centre, double width, double height) const {
    return for_cells(centre, width, height, [&](std::uint64_t key) { return !cells_.contains(key); });
  }
  void cover(const std::vector<Coordinates>& line) {
    for (std::size_t end = 1; end < line.size(); ++end) {
      const Coordinates from = line[end - 1];
      const int steps = 1 + static_cast<int>(std::hypot(line[end].x - from.x, line[end].y - from.y) / cell);
      for (int step = 0; step <= steps; ++step) {
        const double share = static_cast<double>(step) / steps;
        cover({std::lerp(from.x, line[end].x, share), std::lerp(from.y, line[end].y, share)}, cell, cell);
      }
    }
  }

 private:
  static constexpr double cell = 3;

  template <class Visit>
  static bool for_cells(Coordinates centre, double width, double height, const Visit& visit) {
    const auto index = [](double position) { return static_cast<std::int32_t>(std::floor(position / cell)); };
    for (std::int32_t column = index(centre.x - (width / 2)); column <= index(centre.x + (width / 2)); ++column) {
      for (std::int32_t row = index(centre.y - (height / 2)); row <= index(centre.y + (height / 2)); ++row) {
        if (!visit((std::uint64_t{static_cast<std::uint32_t>(column)} << 32U) | static_cast<std::uint32_t>(row)))
          return false;
      }
    }
    return true;
  }

  std::unordered_set<std::uint64_t> cells_;
};

SignalSite site_of(const Schematic& drawing, Heading heading) {
  std::vector<Coordinates> line = drawing.tracks[heading.track];
  if (heading.towards == End::second) std::ranges::reverse(line);
  const auto behind = std::ranges::find_if(line, [&](Coordinates corner) { return corner != line.front(); });
  const double angle = behind == line.end() ? 0 : std::atan2(line.front().y - behind->y, line.front().x - behind->x);
  const double ahead = -signal_symbol_length / 2;
  return {{line.front().x + (ahead * std::cos(angle)) + (signal_offset * std::sin(angle)),
           line.front().y + (ahead * std::sin(angle)) - (signal_offset * std::cos(angle))},
          angle * 180 / std::numbers::pi};
}

/// The middle of a section's widest stretch.
Coordinates middle_of(const Schematic& drawing, const Section& section) {
  Coordinates middle;
  double widest = -HUGE_VAL;
  for (const TrackId track : section.tracks) {
    const std::vector<Coordinates>& line = drawing.tracks[track];
    for (std::size_t end = 1; end < line.size(); ++end) {
      const double width = std::abs(line[end].x - line[end - 1].x) - std::abs(line[end].y - line[end - 1].y);
      if (width > widest) middle = {(line[end].x + line[end - 1].x) / 2, (line[end].y + line[end - 1].y) / 2};
      widest = std::max(widest, width);
    }
  }
  return middle;
}

class Labeller {
 public:
  Labeller(const Layout& layout, Schematic& drawing) : layout_(layout), drawing_(drawing) {
    for (const std::vector<Coordinates>& track : drawing.tracks) ink_.cover(track);
    for (const SignalSite& site : drawing.signals) {
      const bool upright = std::abs(std::sin(site.angle * std::numbers::pi / 180)) > 0.3;
      ink_.cover(site.centre, signal_symbol_length, upright ? signal_symbol_length : signal_symbol_height);
    }
    for (const LevelCrossing& crossing : layout.crossings) {
      ++uses_[crossing.name];
      for (const PlaceId id : crossing.places)
        ink_.cover(drawing.places[id], crossing_symbol_size, crossing_symbol_size);
    }
    for (const Signal& signal : layout.signals) ++uses_[signal.name];
    for (const Point& point : layout.points) ++uses_[point.name];
    for (const Section& section : layout.sections) ++uses_[section.name];
  }

  /// Tries above and below the anchor, `side` first, and then further and further off.
  void place(Device device, Coordinates anchor, double clearance, double side, int rings) {
    const std::string text = text_of(device_element(layout_, device));
    const double width = label_character_width * static_cast<double>(text.size());
    for (int ring = 0; ring < rings; ++ring) {
      for (const double across : {0.0, -0.3, 0.3, -0.6, 0.6}) {
        for (const double way : {side, -side}) {
          const Coordinates centre{anchor.x + (across * (width + (line_height * (ring + 1)))),
                                   anchor.y + (way * (clearance + (line_height * ring)))};
          if (!ink_.free(centre, width + 8, label_font_size - 2)) continue;
          ink_.cover(centre, width + 8, label_font_size - 2);
          drawing_.labels.push_back({device, text, centre, anchor, ring > 0});
          return;
        }
      }
    }
  }

 private:
  /// A name that several elements share tells a signaller nothing.
  [[nodiscard]] std::string text_of(const Element& element) {
    std::string text = element.name.empty() || uses_[element.name] > 1 ? element.id : element.name;
    if (text.size() <= longest_label) return text;
    return std::string(first_characters(text, longest_label - 3)) + "…";
  }

  const Layout& layout_;
  Schematic& drawing_;
  Ink ink_;
  std::map<std::string, std::size_t> uses_;
};

}  // namespace

void annotate(const Layout& layout, Schematic& drawing) {
  for (const Signal& signal : layout.signals) drawing.signals.add(site_of(drawing, signal.heading));

  Labeller labeller(layout, drawing);
  for (const SignalId id : layout.signals.ids()) {
    const SignalSite& site = drawing.signals[id];
    labeller.place(id, site.centre, 17, std::abs(site.angle) < 90 ? -1 : 1, farthest_ring);
  }
  for (const PointId id : layout.points.ids())
    labeller.place(id, drawing.places[layout.points[id].place], 13, -1, farthest_ring);
  for (const CrossingId id : layout.crossings.ids())
    labeller.place(id, drawing.places[layout.crossings[id].places.front()], 25, -1, farthest_ring);
  for (const PlaceId id : layout.places.ids()) {
    const PlaceKind kind = layout.places[id].kind;
    if (kind == PlaceKind::line_end || kind == PlaceKind::buffer_stop)
      labeller.place(id, drawing.places[id], 17, -1, 2);
  }
  for (const SectionId id : layout.sections.ids())
    labeller.place(id, middle_of(drawing, layout.sections[id]), 13, 1, 1);
}

}  // namespace tappet::railway::schematic
