// Where sections meet.
//
// The logic knows that a train has passed a signal only because the section beyond it becomes occupied, so every main
// signal needs a boundary. Real signals stand a little short of their detector, and many files have no detectors.
//
// Where boundaries must be derived, the aim is the fewest that hinder no parallel move. If the toe of a point leads to
// another junction, every move over that point also crosses that junction, and they lose nothing by sharing a section.
// Only track with no toe at either end, such as the middle of a crossover, needs a boundary.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <iterator>

#include "railway/import/groups.hpp"
#include "railway/import/stretches.hpp"

namespace tappet::railway::foreign {
namespace {

constexpr Metres reach_ahead{50};  ///< How far a signal may be moved forwards, to a detector.
constexpr Metres reach_back{10};   ///< How far backwards, or either way to share another signal's boundary.
constexpr Metres clearance{40};    ///< From a junction to a boundary that keeps standing trains off it.
constexpr Metres approach{200};    ///< Added in rear of a signal that stands at a line end.
constexpr Metres island{15};       ///< From a level crossing to a boundary that is added for it.

constexpr std::array both_ends{End::first, End::second};

Metres distance_to(const Stretch& stretch, End end, Metres offset) {
  return end == End::first ? offset : stretch.length - offset;
}

Cut& add_boundary(Stretch& stretch, Metres offset) {
  return stretch.cuts.emplace(offset.value, Cut{.boundary = true})->second;
}

/// The boundary that is nearest to one end of the stretch, if it has any.
const std::pair<const double, Cut>* outermost(const Stretch& stretch, End end) {
  const auto is_boundary = [](const auto& entry) { return entry.second.boundary; };
  if (end == End::first) {
    const auto found = std::ranges::find_if(stretch.cuts, is_boundary);
    return found == stretch.cuts.end() ? nullptr : &*found;
  }
  const auto found = std::find_if(stretch.cuts.rbegin(), stretch.cuts.rend(), is_boundary);
  return found == stretch.cuts.rend() ? nullptr : &*found;
}

class Cutter {
 public:
  Cutter(Plan& plan, std::vector<Stretch>& stretches) : plan_(plan), stretches_(stretches) {}

  Detection cut() {
    for (Stretch& stretch : stretches_) {
      place_detectors_and_derailers(stretch);
      for (const End towards : both_ends) place_main_signals(stretch, towards);
    }
    const bool sparse = detectors_ == 0 || 2 * without_detector_.size() > signals_at_cuts_;
    const Detection detection = sparse && !plan_.complete ? Detection::derived : Detection::given;
    report(detection);

    for (Stretch& stretch : stretches_) {
      if (detection == Detection::derived) derive_boundaries(stretch);
      for (const End end : both_ends) add_approach(stretch, end);
    }
    open_loops();
    for (Stretch& stretch : stretches_) place_roads(stretch, detection);
    for (Stretch& stretch : stretches_) place_lesser_signals(stretch);
    return detection;
  }

 private:
  [[nodiscard]] FeatureKind kind_of(FeatureId id) const { return plan_.features[id].kind; }

  /// The buffer stop or line end that lies at this very offset, if any.
  StretchEnd* end_at(Stretch& stretch, End end, Metres offset) const {
    StretchEnd& found = stretch.ends[index_of(end)];
    return is_end(kind_of(found.junction)) && distance_to(stretch, end, offset) < same_spot ? &found : nullptr;
  }

  void place_detectors_and_derailers(Stretch& stretch) {
    for (const Mark& mark : stretch.marks) {
      if (kind_of(mark.feature) == FeatureKind::derailer) {
        stretch.cuts.emplace(mark.offset.value, Cut{.derailer = mark.feature});
      } else if (kind_of(mark.feature) == FeatureKind::detector) {
        ++detectors_;
        detectors_at(stretch, mark.offset).push_back(mark.feature);
      }
    }
  }

  std::vector<FeatureId>& detectors_at(Stretch& stretch, Metres offset) const {
    for (const End end : both_ends) {
      if (StretchEnd* found = end_at(stretch, end, offset)) return found->detectors;
    }
    if (!stretch.cuts.empty()) {
      auto& [last_offset, last] = *stretch.cuts.rbegin();
      if (last.boundary && offset - Metres{last_offset} < same_spot) return last.detectors;
    }
    return add_boundary(stretch, offset).detectors;
  }

  /// The foremost signal chooses first, and none moves past another, so that their order is kept.
  void place_main_signals(Stretch& stretch, End towards) {
    std::vector<Mark> signals;
    std::ranges::copy_if(stretch.marks, std::back_inserter(signals), [&](const Mark& mark) {
      return kind_of(mark.feature) == FeatureKind::main_signal && mark.towards == towards;
    });
    if (towards == End::second) std::ranges::reverse(signals);
    for (std::size_t i = 0; i < signals.size(); ++i) {
      Metres room_behind = reach_back;
      if (i + 1 < signals.size()) {
        const Metres gap{std::abs((signals[i].offset - signals[i + 1].offset).value)};
        room_behind = std::min(room_behind, gap * 0.5);
        if (gap < same_spot) report_same_spot(signals[i], signals[i + 1]);
      }
      place_main_signal(stretch, signals[i], room_behind);
    }
  }

  void place_main_signal(Stretch& stretch, const Mark& signal, Metres room_behind) {
    if (StretchEnd* end = end_at(stretch, signal.towards, signal.offset); end != nullptr && !end->signal) {
      end->signal = signal.feature;
      return;
    }
    Cut* cut = near_boundary(stretch, signal, room_behind);
    if (cut == nullptr) cut = &add_boundary(stretch, signal.offset);
    cut->signals[index_of(signal.towards)] = signal.feature;
    ++signals_at_cuts_;
    if (cut->detectors.empty()) without_detector_.push_back(signal.feature);
  }

  /// The nearer of the cuts on either side of the signal that can take it.
  Cut* near_boundary(Stretch& stretch, const Mark& signal, Metres room_behind) {
    const auto above = stretch.cuts.lower_bound(signal.offset.value);
    const auto below = above == stretch.cuts.begin() ? stretch.cuts.end() : std::prev(above);
    Cut* best = nullptr;
    double moved = 0;
    for (const auto& candidate : {above, below}) {
      if (candidate == stretch.cuts.end()) continue;
      Cut& cut = candidate->second;
      if (!cut.boundary || cut.signals[index_of(signal.towards)]) continue;
      const double ahead = (candidate->first - signal.offset.value) * (signal.towards == End::second ? 1 : -1);
      if (ahead < -room_behind.value || ahead > (cut.detectors.empty() ? reach_back : reach_ahead).value) continue;
      if (best != nullptr && std::abs(ahead) >= moved) continue;
      best = &cut;
      moved = std::abs(ahead);
    }
    if (moved > same_spot.value) {
      plan_.remarks.list(Severity::note, "signals moved to a nearby section boundary", plan_.features[signal.feature]);
    }
    return best;
  }

  void report_same_spot(const Mark& one, const Mark& other) {
    const Feature& signal = plan_.features[one.feature];
    plan_.remarks.blame(Severity::warning, signal,
                        fmt::format("signals {} and {} stand at one spot and face the same way, and are read as one "
                                    "behind the other; check which track each belongs to",
                                    signal.id, plan_.features[other.feature].id));
  }

  void report(Detection detection) {
    if (detection == Detection::given) {
      for (const FeatureId id : without_detector_) {
        plan_.remarks.list(Severity::warning, "signals with no detector near, at which a section boundary is added",
                           plan_.features[id]);
      }
    } else if (detectors_ == 0) {
      plan_.remarks.say(Severity::note,
                        "the file has no train detectors, so sections are derived: they meet at main signals, and "
                        "wherever parallel moves need it");
    } else {
      plan_.remarks.say(Severity::warning,
                        fmt::format("the file's train detection is implausible: {} of {} main signals have no detector "
                                    "near. Sections are derived instead: they meet at detectors, at main signals, and "
                                    "wherever parallel moves need it",
                                    without_detector_.size(), signals_at_cuts_));
    }
  }

  /// Whether a move can cross the junction at this end without using this stretch, beside one that stands on it.
  [[nodiscard]] bool is_branch(const StretchEnd& end) const {
    const FeatureKind kind = kind_of(end.junction);
    return kind == FeatureKind::diamond || (kind == FeatureKind::point && end.leg != toe_leg);
  }

  void derive_boundaries(Stretch& stretch) const {
    if (stretch.inside_slip) return;
    if (is_branch(stretch.ends[0]) && is_branch(stretch.ends[1]) && outermost(stretch, End::first) == nullptr) {
      add_boundary(stretch, stretch.length * 0.5);
    }
    for (const End end : both_ends) {
      const StretchEnd& near = stretch.ends[index_of(end)];
      if (kind_of(near.junction) != FeatureKind::point && kind_of(near.junction) != FeatureKind::diamond) continue;

      // A train that stands at the next signal, or in a siding, should leave the junction free.
      const auto* next = outermost(stretch, end);
      const Metres room = next == nullptr ? stretch.length : distance_to(stretch, end, {next->first});
      const bool dead_end = next == nullptr && is_end(kind_of(stretch.ends[index_of(opposite(end))].junction));
      const bool trains_stand = dead_end || (next != nullptr && next->second.signals[index_of(opposite(end))]);
      if ((trains_stand && room >= clearance + plan_.settings.train_length) || (dead_end && is_branch(near))) {
        const Metres away = std::min(clearance, room * 0.25);
        add_boundary(stretch, distance_to(stretch, end, away)).clears = end;
      }
    }
  }

  /// A train that enters the area must be detected before it reaches its first signal.
  void add_approach(Stretch& stretch, End end) {
    StretchEnd& line_end = stretch.ends[index_of(end)];
    const auto* first = outermost(stretch, end);
    if (kind_of(line_end.junction) != FeatureKind::line_end || first == nullptr) return;
    const std::optional<FeatureId> signal = first->second.signals[index_of(opposite(end))];
    if (!signal || distance_to(stretch, end, {first->first}) >= reach_back || plan_.complete) return;
    line_end.added = approach;
    plan_.remarks.list(Severity::note,
                       fmt::format("signals at a line end, in rear of which {:g} m of track are added", approach.value),
                       plan_.features[*signal]);
  }

  /// A lone boundary on a loop has the same section on both sides. A signal there needs a second one.
  void open_loops() {
    Groups<FeatureId> sections(plan_.features.size());
    for (const Stretch& stretch : stretches_) {
      if (outermost(stretch, End::first) == nullptr) sections.join(stretch.ends[0].junction, stretch.ends[1].junction);
    }
    for (Stretch& stretch : stretches_) {
      const auto* only = outermost(stretch, End::first);
      if (only == nullptr || only != outermost(stretch, End::second)) continue;
      if (sections.of(stretch.ends[0].junction) != sections.of(stretch.ends[1].junction)) continue;
      const End towards = only->second.signals[index_of(End::second)] ? End::second : End::first;
      const std::optional<FeatureId> signal = only->second.signals[index_of(towards)];
      if (!signal) continue;
      const End rear = opposite(towards);
      const Metres away = std::min(clearance, distance_to(stretch, rear, {only->first}) * 0.5);
      add_boundary(stretch, distance_to(stretch, rear, away)).clears = rear;
      plan_.remarks.list(Severity::warning,
                         "signals with one section on both sides, in rear of which a boundary is added",
                         plan_.features[*signal]);
    }
  }

  /// A road stays closed while its section is occupied, so that section should be none in which trains stand.
  void place_roads(Stretch& stretch, Detection detection) {
    for (const Mark& mark : stretch.marks) {
      if (kind_of(mark.feature) != FeatureKind::level_crossing) continue;
      const auto road = stretch.cuts.emplace(mark.offset.value, Cut{.road = mark.feature});
      const auto is_boundary = [](const auto& entry) { return entry.second.boundary; };
      const auto before = std::find_if(std::make_reverse_iterator(road), stretch.cuts.rend(), is_boundary);
      const auto after = std::find_if(road, stretch.cuts.end(), is_boundary);
      const std::array next{before == stretch.cuts.rend() ? nullptr : &*before,
                            after == stretch.cuts.end() ? nullptr : &*after};
      for (const End end : both_ends) bound_road(stretch, mark, end, next.at(index_of(end)), detection);
    }
  }

  /// `next` is the nearest boundary on that side, if the stretch has one.
  void bound_road(Stretch& stretch, const Mark& road, End side, const std::pair<const double, Cut>* next,
                  Detection detection) {
    const StretchEnd& end = stretch.ends[index_of(side)];
    const Metres room =
        next != nullptr ? Metres{std::abs(next->first - road.offset.value)} : distance_to(stretch, side, road.offset);
    const bool trains_stand = next != nullptr ? next->second.signals[index_of(side)].has_value()
                                              : end.signal || kind_of(end.junction) == FeatureKind::buffer_stop;
    const bool long_derived = detection == Detection::derived && room > approach;
    if (room < same_spot * 2 || (!trains_stand && !long_derived)) return;
    const Metres away = std::min(island, room * 0.5);
    add_boundary(stretch, side == End::first ? road.offset - away : road.offset + away).road = road.feature;
    if (detection == Detection::derived) return;
    plan_.remarks.list(Severity::warning,
                       "level crossings in a section where trains stand, beside which a section boundary is added",
                       plan_.features[road.feature]);
  }

  void place_lesser_signals(Stretch& stretch) {
    for (const Mark& mark : stretch.marks) {
      const Feature& feature = plan_.features[mark.feature];
      if (feature.kind == FeatureKind::distant_signal) {
        stretch.cuts.emplace(mark.offset.value, Cut{})->second.signals[index_of(mark.towards)] = mark.feature;
      } else if (is_signal(feature.kind) && feature.kind != FeatureKind::main_signal) {
        plan_.leave_out_signal(feature, feature.kind);
      }
    }
  }

  Plan& plan_;
  std::vector<Stretch>& stretches_;
  std::size_t detectors_ = 0;
  std::size_t signals_at_cuts_ = 0;
  std::vector<FeatureId> without_detector_;
};

}  // namespace

Detection cut_stretches(Plan& plan, std::vector<Stretch>& stretches) { return Cutter(plan, stretches).cut(); }

}  // namespace tappet::railway::foreign
