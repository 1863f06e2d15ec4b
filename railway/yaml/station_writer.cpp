#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

#include "base/text.hpp"
#include "railway/check/check.hpp"
#include "railway/path.hpp"
#include "railway/rows.hpp"
#include "railway/yaml/lines.hpp"
#include "railway/yaml/settings.hpp"
#include "railway/yaml/station_file.hpp"

namespace tappet::railway::yaml {
namespace {

using Lines = std::vector<std::string>;

std::string flow_list(const Lines& items) { return "[" + joined(items) + "]"; }
std::string flow_map(const Lines& entries) { return "{" + joined(entries) + "}"; }
std::string flow_pair(Coordinates at) { return fmt::format("[{}, {}]", at.x, at.y); }

std::string id_list(Lines ids) {
  for (std::string& id : ids) id = scalar(id);
  return flow_list(ids);
}

std::string block(std::string_view key, const Lines& lines) {
  return lines.empty() ? "" : fmt::format("\n{}:\n  {}\n", key, joined(lines, "\n  "));
}

Lines attributes_of(const Element& element) {
  return element.name.empty() ? Lines{} : Lines{"name: " + scalar(element.name)};
}

std::string declaration(const Element& element, const Lines& attributes) {
  return fmt::format("{}: {}", scalar(element.id), flow_map(attributes));
}

class LayoutWriter {
 public:
  explicit LayoutWriter(const Layout& layout) : layout_(layout) {
    for (const Place& place : layout.places) place_ids_.insert(place.id);
  }

  [[nodiscard]] std::string write() const {
    Lines sections;
    Lines tracks;
    Lines signals;
    Lines crossings;
    for (const Section& section : layout_.sections) sections.push_back(declaration(section, attributes_of(section)));
    for (const TrackId track : layout_.tracks.ids()) tracks.push_back(write_track(track));
    for (const Signal& signal : layout_.signals) signals.push_back(write_signal(signal));
    for (const LevelCrossing& crossing : layout_.crossings) crossings.push_back(write_crossing(crossing));
    return block("line_ends", write_places(PlaceKind::line_end)) +
           block("buffer_stops", write_places(PlaceKind::buffer_stop)) +
           block("points", write_places(PlaceKind::point)) + block("diamonds", write_places(PlaceKind::diamond)) +
           block("joints", write_places(PlaceKind::joint)) + block("sections", sections) + block("tracks", tracks) +
           block("signals", signals) + block("level_crossings", crossings);
  }

 private:
  [[nodiscard]] Lines write_places(PlaceKind kind) const {
    Lines lines;
    for (const Place& place : layout_.places) {
      if (place.kind != kind) continue;
      Lines attributes = attributes_of(place);
      if (place.at) attributes.push_back("xy: " + flow_pair(*place.at));
      if (place.point) add_point_attributes(layout_.points[*place.point], attributes);
      lines.push_back(declaration(place, attributes));
    }
    return lines;
  }

  void add_point_attributes(const Point& point, Lines& attributes) const {
    if (point.derailer) attributes.emplace_back("derailer: true");
    Lines partners;
    for (const PointId partner : point.coupled) partners.push_back(layout_.points[partner].id);
    if (!partners.empty()) attributes.push_back("coupled: " + id_list(partners));
  }

  [[nodiscard]] std::string leg_reference(const Place& place, Heading arrival) const {
    auto index = static_cast<std::size_t>(std::ranges::find(place.legs, arrival) - place.legs.begin());
    // The reader numbers a joint's legs in the order of their tracks.
    if (place.kind == PlaceKind::joint) index = arrival < place.legs.at(index ^ 1U) ? 0 : 1;
    const std::string leg = place.point ? std::array{"toe", "normal", "reverse"}.at(index) : std::to_string(index + 1);
    const std::string dotted = place.id + "." + leg;
    return place_ids_.contains(dotted) ? id_list({place.id, leg}) : scalar(dotted);
  }

  [[nodiscard]] std::string end_reference(Heading arrival) const {
    const Place& place = layout_.places[place_ahead(layout_, arrival)];
    return place.point || place.kind == PlaceKind::diamond ? leg_reference(place, arrival) : scalar(place.id);
  }

  [[nodiscard]] std::string write_track(TrackId id) const {
    const Track& track = layout_.tracks[id];
    Lines attributes{"from: " + end_reference({id, End::first}), "to: " + end_reference({id, End::second}),
                     fmt::format("length: {} m", track.length.value)};
    if (track.section) attributes.push_back("section: " + scalar(layout_.sections[*track.section].id));
    Lines bends;
    for (const Coordinates bend : track.bends) bends.push_back(flow_pair(bend));
    if (!bends.empty()) attributes.push_back("bends: " + flow_list(bends));
    return "- " + flow_map(attributes);
  }

  [[nodiscard]] std::string write_position(Heading heading) const {
    const Place& place = layout_.places[place_ahead(layout_, heading)];
    if (place.kind != PlaceKind::joint) return "at: " + end_reference(heading);
    const auto section = layout_.tracks[heading.track].section;
    if (!section || layout_.tracks[ways_on(layout_, heading).begin()->heading.track].section == section) {
      return "at: " + leg_reference(place, heading);
    }
    return fmt::format("at: {}, from: {}", scalar(place.id), scalar(layout_.sections[*section].id));
  }

  [[nodiscard]] std::string write_signal(const Signal& signal) const {
    Lines attributes = attributes_of(signal);
    attributes.push_back(write_position(signal.heading));
    if (signal.kind == SignalKind::distant) attributes.emplace_back("kind: distant");
    if (signal.repeats) attributes.push_back("repeats: " + scalar(layout_.signals[*signal.repeats].id));
    return declaration(signal, attributes);
  }

  [[nodiscard]] std::string write_crossing(const LevelCrossing& crossing) const {
    Lines joints;
    for (const PlaceId place : crossing.places) joints.push_back(layout_.places[place].id);
    Lines attributes = attributes_of(crossing);
    attributes.push_back("at: " + id_list(joints));
    if (!crossing.barriers) attributes.emplace_back("barriers: false");
    return declaration(crossing, attributes);
  }

  const Layout& layout_;
  std::unordered_set<std::string_view> place_ids_;
};

void write_row(const Row& row, Lines& lines) {
  const auto add = [&](std::string_view key, const std::string& value) {
    lines.push_back(fmt::format("  {}: {}", key, value));
  };
  const auto add_ids = [&](std::string_view key, const Lines& ids) {
    if (!ids.empty()) add(key, id_list(ids));
  };
  const auto add_positions = [&](std::string_view key, const std::vector<NamedSetting>& settings) {
    Lines entries;
    for (const auto& [point, position] : settings) {
      entries.push_back(fmt::format("{}: {}", scalar(point), to_string(position)));
    }
    if (!entries.empty()) add(key, flow_map(entries));
  };
  lines.push_back(scalar(row.id) + ":");
  if (!row.name.empty()) add("name", scalar(row.name));
  add("entry", scalar(row.entry));
  add("exit", scalar(row.exit));
  add_ids("sections", row.sections);
  add_positions("points", row.points);
  add_ids("overlap_sections", row.overlap_sections);
  add_positions("overlap_points", row.overlap_points);
  add_positions("flank_points", row.flank_points);
  add_ids("held_signals", row.held_signals);
  add("conflicts", id_list(row.conflicts.value()));  // Even if empty, or the reader would derive them.
}

std::string write_remark(const Finding& remark) {
  Lines attributes{fmt::format("severity: {}", to_string(remark.severity))};
  if (!remark.element.empty()) attributes.push_back("element: " + scalar(remark.element));
  attributes.push_back("message: " + scalar(remark.message));
  return "- " + flow_map(attributes);
}

}  // namespace

std::string write_station_file(const Station& station) {
  Lines routes;
  if (!station.routes_derived) {
    for (const Route& route : station.routes) write_row(row_of(station, route), routes);
  }
  Lines trains;
  for (const PlacedTrain& train : station.trains)
    trains.push_back("- " + scalar(station.layout.signals[train.signal].id));
  Lines remarks;
  for (const Finding& remark : station.remarks) remarks.push_back(write_remark(remark));
  return fmt::format("tappet: {}\nname: {}\n", station_version, scalar(station.name)) +
         block("settings", write_settings(station.settings, !station.layout.crossings.empty())) +
         LayoutWriter(station.layout).write() + block("lines", write_lines(station.layout)) + block("routes", routes) +
         block("trains", trains) + block("remarks", remarks);
}

}  // namespace tappet::railway::yaml
