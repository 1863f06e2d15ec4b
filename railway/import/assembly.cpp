#include "railway/import/assembly.hpp"

#include <algorithm>
#include <cmath>

#include "railway/import/sections.hpp"
#include "railway/import/stretches.hpp"
#include "railway/walk.hpp"

namespace tappet::railway::foreign {
namespace {

/// A distant signal is never further than this many tracks from the signal that it announces.
constexpr int most_tracks_to_main_signal = 100;

/// Keeps the noise of arithmetic out of the files that are written from the layout.
double rounded(double value, double steps_in_one) { return std::round(value * steps_in_one) / steps_in_one + 0.0; }

std::optional<Coordinates> rounded(std::optional<Coordinates> at) {
  return at ? std::optional(Coordinates{rounded(at->x, 1e6), rounded(at->y, 1e6)}) : at;
}

bool in_line(Coordinates from, Coordinates via, Coordinates to) {
  const double span = std::hypot(to.x - from.x, to.y - from.y);
  const double area = (via.x - from.x) * (to.y - from.y) - (via.y - from.y) * (to.x - from.x);
  return via == from || via == to || (span > 0 && std::abs(area) <= 0.01 * span * span);
}

std::vector<Coordinates> bends_between(const std::vector<Anchor>& drawing, Metres from, Metres to) {
  std::vector<Coordinates> bends;
  auto anchor = std::ranges::partition_point(drawing, [&](const Anchor& each) { return each.offset < from; });
  for (; anchor != drawing.end() && anchor->offset < to; ++anchor) {
    const Coordinates before = bends.empty() ? *drawn_at(drawing, from) : bends.back();
    const Coordinates after = std::next(anchor) == drawing.end() ? anchor->at : std::next(anchor)->at;
    if (!in_line(*rounded(before), *rounded(anchor->at), *rounded(after))) bends.push_back(*rounded(anchor->at));
  }
  return bends;
}

PlaceKind place_kind(FeatureKind kind) {
  switch (kind) {
    case FeatureKind::point: return PlaceKind::point;
    case FeatureKind::diamond: return PlaceKind::diamond;
    case FeatureKind::buffer_stop: return PlaceKind::buffer_stop;
    case FeatureKind::line_end: return PlaceKind::line_end;
    default: return PlaceKind::joint;
  }
}

std::string stand_in_id(const Feature& feature) {
  if (!feature.name.empty()) return feature.name;
  if (is_signal(feature.kind)) return "signal";
  if (is_end(feature.kind)) return "end";
  if (feature.kind == FeatureKind::level_crossing) return "crossing";
  return feature.kind == FeatureKind::detector ? "detector" : "junction";
}

void link_distant_signals(LayoutBuilder& builder) {
  const Layout& layout = builder.layout();
  const MainSignals main_signals(layout);
  for (const SignalId id : layout.signals.ids()) {
    if (layout.signals[id].kind != SignalKind::distant) continue;
    Ways ways = ways_on(layout, layout.signals[id].heading);
    for (int tracks = 0; ways.size() == 1 && tracks < most_tracks_to_main_signal; ++tracks) {
      const Heading heading = ways.begin()->heading;
      if (const auto main = main_signals.at(heading)) {
        builder.set_repeats(id, *main);
        break;
      }
      ways = ways_on(layout, heading);
    }
  }
}

class Assembler {
 public:
  explicit Assembler(Plan& plan)
      : plan_(plan),
        builder_(plan.file),
        elements_(plan.features.size()),
        headings_(plan.features.size()),
        result_{.places = decltype(result_.places)(plan.features.size()),
                .signals = decltype(result_.signals)(plan.features.size())} {}

  Assembly assemble() {
    std::vector<Stretch> stretches = find_stretches(plan_);
    const Detection detection = cut_stretches(plan_, stretches);
    name_features();
    add_junctions(stretches);
    for (const Stretch& stretch : stretches) lay(stretch);
    add_signals();
    add_level_crossings();
    for (const auto& [one, other] : plan_.coupled_points) {
      builder_.couple(builder_.point_at(*result_.places[one]), builder_.point_at(*result_.places[other]));
    }
    result_.sections = add_sections(plan_, borders_, detection == Detection::given, ids_, builder_);
    result_.layout = builder_.finish();
    return std::move(result_);
  }

 private:
  /// Where a detector has the id of a signal or point, it is the detector that gets the suffix.
  void name_features() {
    for (const Feature& feature : plan_.features) ids_.reserve(feature.id);
    for (const StatedSection& section : plan_.sections) ids_.reserve(section.id);
    for (const bool detectors : {false, true}) {
      for (const FeatureId id : plan_.features.ids()) {
        const Feature& feature = plan_.features[id];
        if (feature.kind == FeatureKind::joint || feature.kind == FeatureKind::level_crossing) continue;
        if ((feature.kind == FeatureKind::detector) == detectors) name(id);
      }
    }
    for (const StatedCrossing& crossing : plan_.crossings) {
      name(crossing.marks.front());
      for (const FeatureId mark : crossing.marks) elements_[mark] = elements_[crossing.marks.front()];
    }
  }

  void name(FeatureId id) {
    const Feature& feature = plan_.features[id];
    Element& element = elements_[id];
    element = {ids_.take(feature.id.empty() ? stand_in_id(feature) : feature.id), feature.name, feature.line};
    if (element.id != feature.id) {
      plan_.remarks.list(Severity::note, "ids made for elements that have none of their own", element);
    }
  }

  PlaceId add_place(const Element& element, PlaceKind kind, std::optional<Coordinates> at, Border border) {
    borders_.add(std::move(border));
    return builder_.add_place(element, kind, rounded(at));
  }

  void add_junctions(const std::vector<Stretch>& stretches) {
    struct Site {
      bool used = false;
      std::optional<Coordinates> at;
    };
    Indexed<FeatureId, Site> sites(plan_.features.size());
    for (const Stretch& stretch : stretches) {
      for (const End end : {End::first, End::second}) {
        const StretchEnd& here = stretch.ends[index_of(end)];
        Site& site = sites[here.junction];
        site.used = true;
        if (stretch.drawing.empty() || (site.at && here.leg != toe_leg)) continue;
        site.at = (end == End::first ? stretch.drawing.front() : stretch.drawing.back()).at;
      }
    }
    for (const FeatureId id : plan_.features.ids()) {
      if (!sites[id].used) continue;
      const FeatureKind kind = plan_.features[id].kind;
      const Border border = is_end(kind) ? Border{true, true, elements_[id].id, {id}} : Border{};
      result_.places[id] = add_place(elements_[id], place_kind(kind), sites[id].at, border);
    }
  }

  /// A boundary is known by its detector, else by its signal or road, else by the junctions that it parts.
  [[nodiscard]] std::string label_of(const Stretch& stretch, const Cut& cut) const {
    std::vector<FeatureId> known = cut.detectors;
    for (const auto& signal : cut.signals) {
      if (signal && cut.detectors.empty()) known.push_back(*signal);
    }
    if (known.empty() && cut.road) known.push_back(*cut.road);
    if (known.empty()) known.push_back(stretch.ends[index_of(cut.clears.value_or(End::first))].junction);
    return elements_[std::ranges::min(known, {}, [&](FeatureId id) { return elements_[id].id; })].id;
  }

  /// The legs of the new place that look back and onwards along the stretch.
  std::array<Leg, 2> add_cut(const Stretch& stretch, Metres offset, const Cut& cut) {
    const std::optional<Coordinates> at = drawn_at(stretch.drawing, offset);
    if (cut.derailer) {
      borders_.add({});
      const PlaceId place = builder_.add_derailer(elements_[*cut.derailer], rounded(at));
      result_.places[*cut.derailer] = place;
      return {{{place, toe_leg}, {place, reverse_leg}}};
    }
    const bool detected = !cut.detectors.empty();
    const PlaceId place = add_place(detected ? elements_[cut.detectors.front()] : Element{}, PlaceKind::joint, at,
                                    {cut.boundary, detected, label_of(stretch, cut), cut.detectors});
    for (const FeatureId detector : cut.detectors) result_.places[detector] = place;
    if (cut.road && !cut.boundary) result_.places[*cut.road] = place;
    return {{{place, 0}, {place, 1}}};
  }

  Leg leg_of(const StretchEnd& end) {
    const Leg leg{*result_.places[end.junction], end.leg};
    for (const FeatureId detector : end.detectors) {
      borders_[leg.place].features.push_back(detector);
      result_.places[detector] = leg.place;
    }
    if (end.signal) headings_[*end.signal] = leg;
    return leg;
  }

  void lay(const Stretch& stretch) {
    Leg from = leg_of(stretch.ends[0]);
    Metres laid = Metres{} - stretch.ends[0].added;
    const auto lay_to = [&](Leg to, Metres offset) {
      const Metres length = std::max(Metres{rounded((offset - laid).value, 1e3)}, same_spot);
      builder_.add_track(from, to, length, {}, bends_between(stretch.drawing, laid, offset));
      laid = offset;
    };
    for (const auto& [offset, cut] : stretch.cuts) {
      const std::array<Leg, 2> legs = add_cut(stretch, {offset}, cut);
      lay_to(legs[0], {offset});
      from = legs[1];
      if (const auto signal = cut.signals[index_of(End::second)]) headings_[*signal] = legs[0];
      if (const auto signal = cut.signals[index_of(End::first)]) headings_[*signal] = legs[1];
    }
    lay_to(leg_of(stretch.ends[1]), stretch.length + stretch.ends[1].added);
  }

  void add_signals() {
    for (const FeatureId id : plan_.features.ids()) {
      if (!headings_[id]) continue;
      const bool main = plan_.features[id].kind == FeatureKind::main_signal;
      result_.places[id] = headings_[id]->place;
      result_.signals[id] = builder_.add_signal(elements_[id], builder_.arriving(*headings_[id]),
                                                main ? SignalKind::main : SignalKind::distant);
    }
    link_distant_signals(builder_);
  }

  void add_level_crossings() {
    for (const StatedCrossing& stated : plan_.crossings) {
      LevelCrossing crossing{elements_[stated.marks.front()], {}, stated.barriers};
      for (const FeatureId mark : stated.marks) crossing.places.push_back(result_.places[mark].value());
      builder_.add_level_crossing(crossing);
    }
  }

  Plan& plan_;
  LayoutBuilder builder_;
  Ids ids_;
  Indexed<FeatureId, Element> elements_;             ///< With their final ids.
  Indexed<FeatureId, std::optional<Leg>> headings_;  ///< The leg by which trains arrive at each signal.
  Indexed<PlaceId, Border> borders_;
  Assembly result_;
};

}  // namespace

Assembly assemble(Plan& plan) { return Assembler(plan).assemble(); }

}  // namespace tappet::railway::foreign
