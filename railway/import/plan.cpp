#include "railway/import/plan.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"
#include "railway/limits.hpp"

namespace tappet::railway::foreign {
namespace {

/// Stops a huge file early. The layout has the limits that users meet.
constexpr std::size_t most_parts = 2 * limits::places;

std::string_view word_for(FeatureKind kind) {
  if (is_signal(kind)) return "signal";
  if (kind == FeatureKind::detector) return "detector";
  if (kind == FeatureKind::level_crossing) return "level crossing";
  return kind == FeatureKind::derailer ? "derailer" : "junction";
}

/// Something beyond its track's end is an error in the file. It is kept, at the end, so that the rest can be reviewed.
Spot on_track(Plan& plan, const Element& element, FeatureKind kind, Spot spot) {
  const Run& run = plan.runs[spot.run];
  const Metres kept = std::clamp(spot.offset, Metres{}, run.length);
  const Metres excess = std::max(spot.offset - kept, kept - spot.offset);
  if (excess > same_spot) {
    const bool unused = kind == FeatureKind::shunting_signal || kind == FeatureKind::other_signal;
    plan.remarks.blame(
        unused ? Severity::warning : Severity::error, element,
        fmt::format("{} {} lies {:g} m beyond the end of track {}, which is {:g} m long, and is taken to "
                    "stand at that end; correct its position",
                    word_for(kind), element.id, excess.value, run.id, run.length.value));
  }
  return {spot.run, kept};
}

FeatureId add_feature(Plan& plan, Feature feature) {
  if (plan.features.size() >= most_parts) {
    plan.fail(feature, fmt::format("the file has more than {} junctions, signals and detectors", most_parts));
  }
  return plan.features.add(std::move(feature));
}

}  // namespace

RunId Plan::add_run(const Element& element, Metres length) {
  if (length < Metres{}) fail(element, fmt::format("its length is {:g} m, and cannot be negative", length.value));
  if (runs.size() >= most_parts) fail(element, fmt::format("the file has more than {} tracks", most_parts));
  return runs.add({element, length, {ports.add({}), ports.add({})}});
}

Ports Plan::split(const Element& junction, Spot spot) {
  const Split made{on_track(*this, junction, FeatureKind::point, spot).offset, {ports.add({}), ports.add({})}};
  runs[spot.run].splits.push_back(made);
  return made.sides;
}

FeatureId Plan::add_junction(const Element& element, FeatureKind kind, const std::vector<PortId>& legs) {
  const FeatureId id = add_feature(*this, {element, kind, legs});
  for (const PortId leg : legs) {
    if (ports[leg]) {
      fail(element, fmt::format("it joins a track end that is already joined at line {}; each end has one connection",
                                features[*ports[leg]].line));
    }
    ports[leg] = id;
  }
  return id;
}

Ports Plan::add_inner_run(const Element& element) {
  Run& run = runs[add_run(element, {})];
  run.inside_slip = true;
  return run.ends;
}

std::array<FeatureId, 2> Plan::add_double_slip(const Element& element, Ports side_a, Ports side_b) {
  const Ports toes = add_inner_run(element);
  remarks.list(Severity::note, "double slips, each read as the two points .a and .b", element);
  return {add_junction(part_of(element, ".a"), FeatureKind::point, {toes[0], side_a[0], side_a[1]}),
          add_junction(part_of(element, ".b"), FeatureKind::point, {toes[1], side_b[0], side_b[1]})};
}

std::array<FeatureId, 2> Plan::add_single_slip(const Element& element, Ports one, Ports other) {
  const Ports slip_road = add_inner_run(element);
  const Ports from_one = add_inner_run(element);
  const Ports from_other = add_inner_run(element);
  remarks.list(Severity::note, "single slips, each read as a diamond and the two points .a and .b", element);
  add_junction(element, FeatureKind::diamond, {from_one[1], one[1], from_other[1], other[1]});
  return {add_junction(part_of(element, ".a"), FeatureKind::point, {one[0], from_one[0], slip_road[0]}),
          add_junction(part_of(element, ".b"), FeatureKind::point, {other[0], from_other[0], slip_road[1]})};
}

FeatureId Plan::add_mark(const Element& element, FeatureKind kind, Spot spot) {
  return add_feature(*this, {element, kind, {}, on_track(*this, element, kind, spot)});
}

std::optional<FeatureId> Plan::add_signal(const Element& element, FeatureKind kind, Spot spot,
                                          std::optional<End> towards) {
  if (towards) {
    const FeatureId id = add_mark(element, kind, spot);
    features[id].towards = *towards;
    return id;
  }
  if (kind == FeatureKind::main_signal || kind == FeatureKind::distant_signal) {
    remarks.blame(kind == FeatureKind::main_signal ? Severity::error : Severity::warning, element,
                  fmt::format("signal {} is left out; say which one way it faces", element.id));
  } else {
    leave_out_signal(element, kind);
  }
  return std::nullopt;
}

void Plan::leave_out_signal(const Element& element, FeatureKind kind) {
  if (kind == FeatureKind::shunting_signal) {
    remarks.list(Severity::warning, "shunting signals are left out, since only train movements are modelled", element);
  } else {
    remarks.list(Severity::note, "boards and signals that are neither main nor distant are left out", element);
  }
}

void Plan::add_level_crossing(const Element& element, const std::vector<Spot>& spots, RoadProtection protection) {
  if (protection == RoadProtection::none) {
    remarks.list(Severity::warning, "level crossings with neither lights nor barriers, which no signal waits for",
                 element);
    return;
  }
  if (protection == RoadProtection::unstated) {
    remarks.list(Severity::note, "level crossings of unknown protection, taken to have lights and barriers", element);
  }
  StatedCrossing crossing{element, {}, protection != RoadProtection::lights};
  crossing.marks.reserve(spots.size());
  for (const Spot spot : spots) crossing.marks.push_back(add_mark(element, FeatureKind::level_crossing, spot));
  crossings.push_back(std::move(crossing));
}

void Plan::leave_out_level_crossing(const Element& element) {
  remarks.list(Severity::warning, "level crossings are left out, so signals clear without them being closed", element);
}

void Plan::leave_out_route(const Element& route, std::string_view limit) {
  table_remarks.blame(
      Severity::error, route,
      fmt::format("route {} is left out: it begins or ends at \"{}\", which is no signal, buffer stop or line "
                  "end of this file",
                  route.id, limit));
}

void Plan::report_unknown(const Element& route, std::string_view what, std::string_view id) {
  table_remarks.blame(Severity::error, route,
                      fmt::format("route {} names \"{}\" as {}, and the file has no such thing; correct the reference",
                                  route.id, id, what));
}

void Plan::report_unknown_section(const Element& route) {
  table_remarks.list(Severity::warning, "routes that name a section which is not in the file", route);
}

void Plan::close_loose_ends() {
  for (const Run& run : runs) {
    for (const End end : {End::first, End::second}) {
      const PortId port = run.ends[index_of(end)];
      if (ports[port]) continue;
      const Element element = part_of({run.id, "", run.line}, end == End::first ? ".begin" : ".end");
      add_junction(element, FeatureKind::line_end, {port});
      remarks.list(Severity::warning, "track ends that the file leaves open, taken as line ends", element);
    }
  }
}

void Plan::fail(const Element& element, std::string_view problem) const {
  throw InputError({file, element.line}, fmt::format("{}{}{}", element.id, element.id.empty() ? "" : ": ", problem));
}

Element part_of(Element element, std::string_view suffix) {
  element.id += suffix;
  if (!element.name.empty()) element.name += suffix;
  return element;
}

std::optional<Coordinates> drawn_at(const std::vector<Anchor>& drawing, Metres offset) {
  if (drawing.empty()) return std::nullopt;
  const auto next = std::ranges::partition_point(drawing, [&](const Anchor& anchor) { return anchor.offset < offset; });
  if (next == drawing.begin()) return next->at;
  const Anchor& before = *std::prev(next);
  if (next == drawing.end()) return before.at;
  const double share = (offset - before.offset).value / (next->offset - before.offset).value;
  return Coordinates{before.at.x + share * (next->at.x - before.at.x),
                     before.at.y + share * (next->at.y - before.at.y)};
}

}  // namespace tappet::railway::foreign
