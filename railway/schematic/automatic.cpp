// Lays a station out as a signaller would sketch it. Track that runs straight on through points is one level row;
// a diverging leg slopes to another row. Columns come from the least room that each track needs.

#include <algorithm>
#include <cmath>
#include <map>

#include "railway/schematic/grain.hpp"
#include "railway/schematic/stages.hpp"

namespace tappet::railway::schematic {
namespace {

constexpr double shortest_track = 44;
constexpr double room_for_signal = 44;
constexpr double gap_between_rows = 110;
constexpr std::size_t no_row = SIZE_MAX;
constexpr std::size_t longest_crossover = 3;

/// Something is at least this far to the right of something else.
struct Clearance {
  PlaceId left{};
  PlaceId right{};
  double width = 0;
};

/// Tracks joined end to end, from left to right. Its first and last place are another row's if it diverges there.
struct Strand {
  std::vector<TrackId> tracks;
  std::vector<PlaceId> places;
  bool diverges_left = false;
  bool diverges_right = false;
  bool crossover = false;  ///< Too short for a row of its own: one slope joins its two hosts.
};

class Sketch {
 public:
  explicit Sketch(const Layout& layout)
      : layout_(layout),
        grain_(grain_of(layout)),
        widths_(layout.tracks.size(), shortest_track),
        x_(layout.places.size()),
        row_of_(layout.places.size(), no_row) {
    for (const TrackId track : layout.tracks.ids())
      widths_[track] += std::min(layout.tracks[track].length.value, 500.0) / 8;
    Indexed<TrackId, bool> signalled(layout.tracks.size());
    for (const Signal& signal : layout.signals) {
      widths_[signal.heading.track] += room_for_signal;
      signalled[signal.heading.track] = true;
    }
    find_strands(signalled);
    set_columns({});
    stack();
    set_columns(clearances_for_levels());
  }

  void draw_into(Schematic& drawing) {
    for (const Strand& strand : strands_) share_slack(strand);
    for (const PlaceId place : layout_.places.ids())
      drawing.places.add({x_[place], row_of_[place] == no_row ? 0 : y_of(place)});
    drawing.tracks = Indexed<TrackId, std::vector<Coordinates>>(layout_.tracks.size());
    for (const Strand& strand : strands_) draw_strand(strand, drawing);

    double below = levels_.empty() ? 0 : std::ranges::max(levels_) * track_spacing;
    for (const TrackId track : layout_.tracks.ids()) {
      if (grain_.detour[track]) draw_detour(track, below += track_spacing / 2, drawing);
    }
  }

 private:
  [[nodiscard]] PlaceId end_of(TrackId track, End end) const { return layout_.tracks[track].ends[index_of(end)]; }
  [[nodiscard]] double y_of(PlaceId place) const { return levels_[row_of_[place]] * track_spacing; }

  /// The reverse leg of a point, or the second pair of a diamond.
  [[nodiscard]] bool diverges(Heading arrival) const {
    const Place& place = layout_.places[end_of(arrival.track, arrival.towards)];
    const bool derailer = place.point && !place.legs[normal_leg];
    return !derailer && (place.legs[2] == arrival || place.legs[3] == arrival);
  }

  [[nodiscard]] std::optional<TrackId> straight_on(Heading arrival) const {
    if (diverges(arrival)) return std::nullopt;
    for (const auto& leg : layout_.places[end_of(arrival.track, arrival.towards)].legs) {
      if (leg && leg != arrival && !diverges(*leg) && !grain_.detour[leg->track]) return leg->track;
    }
    return std::nullopt;
  }

  void find_strands(const Indexed<TrackId, bool>& signalled) {
    for (const TrackId first : grain_.order) {
      const Heading leftwards{first, grain_.left_end(first)};
      if (straight_on(leftwards)) continue;
      Strand strand{.places = {end_of(first, leftwards.towards)}, .diverges_left = diverges(leftwards)};
      bool plain = true;
      for (std::optional<TrackId> track = first; track;) {
        const Heading rightwards{*track, opposite(grain_.left_end(*track))};
        strand.tracks.push_back(*track);
        strand.places.push_back(end_of(*track, rightwards.towards));
        strand.diverges_right = diverges(rightwards);
        plain = plain && !signalled[*track];
        track = straight_on(rightwards);
        plain = plain && (!track || layout_.places[strand.places.back()].kind == PlaceKind::joint);
      }
      strand.crossover =
          plain && strand.diverges_left && strand.diverges_right && strand.tracks.size() <= longest_crossover;
      strands_.push_back(std::move(strand));
    }
    for (Strand& strand : strands_) {
      if (!strand.crossover) give_row(strand);
    }
    for (Strand& strand : strands_) {
      // A loop that leaves and rejoins one row needs a level after all.
      if (strand.crossover && row_of_[strand.places.front()] == row_of_[strand.places.back()]) give_row(strand);
    }
    give_rows_to_strays();
  }

  void give_row(Strand& strand) {
    strand.crossover = false;
    for (std::size_t index = strand.diverges_left ? 1 : 0;
         index + (strand.diverges_right ? 1 : 0) < strand.places.size(); ++index) {
      row_of_[strand.places[index]] = rows_.size();
    }
    row_of_first_track_[strand.tracks.front()] = rows_.size();
    rows_.emplace_back(strand.places.front(), strand.places.back());
  }

  /// A place with only detours and diverging legs.
  void give_rows_to_strays() {
    Indexed<PlaceId, bool> on_slope(layout_.places.size());
    for (const Strand& strand : strands_) {
      for (std::size_t index = 1; strand.crossover && index < strand.tracks.size(); ++index)
        on_slope[strand.places[index]] = true;
    }
    for (const PlaceId place : layout_.places.ids()) {
      if (row_of_[place] != no_row || on_slope[place]) continue;
      row_of_[place] = rows_.size();
      rows_.emplace_back(place, place);
    }
  }

  /// Every place as far left as its tracks allow; then sidings and their points are drawn back to what they lead to.
  void set_columns(const std::vector<Clearance>& further) {
    std::vector<Clearance> needs;
    needs.reserve(grain_.order.size() + further.size());
    for (const TrackId track : grain_.order) {
      needs.push_back(
          {end_of(track, grain_.left_end(track)), end_of(track, opposite(grain_.left_end(track))), widths_[track]});
    }
    needs.insert(needs.end(), further.begin(), further.end());
    // The present columns satisfy every clearance but for its width, so they give an order in which to settle them.
    if (!further.empty()) std::ranges::stable_sort(needs, {}, [&](const Clearance& need) { return x_[need.left]; });

    x_ = Indexed<PlaceId, double>(layout_.places.size());
    for (const Clearance& need : needs) x_[need.right] = std::max(x_[need.right], x_[need.left] + need.width);

    // A place that no facing point leads to has nothing to hold it on the left; nor has a facing point much.
    Indexed<PlaceId, bool> pinned(layout_.places.size());
    Indexed<PlaceId, double> limit(layout_.places.size(), HUGE_VAL);
    for (const Clearance& need : needs)
      pinned[need.right] = pinned[need.right] || pinned[need.left] || splits(need.left);
    for (auto need = needs.rbegin(); need != needs.rend(); ++need) {
      limit[need->left] = std::min(limit[need->left], x_[need->right] - need->width);
      if (!pinned[need->left] || splits(need->left)) x_[need->left] = limit[need->left];
    }
  }

  /// Whether more tracks leave the place to the right than to the left, with some on each side.
  [[nodiscard]] bool splits(PlaceId id) const {
    const Place& place = layout_.places[id];
    if (!place.point || !place.legs[normal_leg]) return false;
    return !grain_.leaves_rightwards[place.legs[toe_leg]->track][index_of(place.legs[toe_leg]->towards)];
  }

  void stack() {
    std::vector<Row> rows;
    rows.reserve(rows_.size());
    for (const auto& [left, right] : rows_) rows.push_back({x_[left] - 1, x_[right] + 1, std::nullopt});
    for (const PlaceId place : layout_.places.ids()) {
      if (row_of_[place] != no_row && layout_.places[place].at) rows[row_of_[place]].hint = layout_.places[place].at->y;
    }
    std::vector<Link> links;
    for (const Strand& strand : strands_) {
      const PlaceId left = strand.places.front();
      const PlaceId right = strand.places.back();
      if (strand.crossover) {
        links.push_back({row_of_[left], row_of_[right], (x_[left] + x_[right]) / 2});
        continue;
      }
      const std::size_t row = row_of_first_track_.at(strand.tracks.front());
      if (strand.diverges_left) links.push_back({row, row_of_[left], x_[left] + 2});
      if (strand.diverges_right) links.push_back({row, row_of_[right], x_[right] - 2});
    }
    std::erase_if(links, [](const Link& link) { return link.one == link.other; });
    levels_ = stack_rows(rows, links);
  }

  [[nodiscard]] double level_of(const Strand& strand) const {
    return levels_[row_of_first_track_.at(strand.tracks.front())] * track_spacing;
  }

  /// Widens the tracks that slope, and keeps apart the rows that share a level.
  [[nodiscard]] std::vector<Clearance> clearances_for_levels() {
    for (const Strand& strand : strands_) {
      if (strand.crossover) {
        const double rise = std::abs(y_of(strand.places.front()) - y_of(strand.places.back()));
        for (const TrackId track : strand.tracks) widths_[track] = rise / static_cast<double>(strand.tracks.size());
        continue;
      }
      const auto make_room = [&](TrackId track, PlaceId host) {
        widths_[track] += std::abs(level_of(strand) - y_of(host)) - (shortest_track / 2);
      };
      if (strand.diverges_left) make_room(strand.tracks.front(), strand.places.front());
      if (strand.diverges_right) make_room(strand.tracks.back(), strand.places.back());
    }
    std::map<std::pair<int, double>, std::size_t> along_levels;
    for (std::size_t row = 0; row < rows_.size(); ++row)
      along_levels.emplace(std::pair(levels_[row], x_[rows_[row].first]), row);
    std::vector<Clearance> clearances;
    std::size_t last = no_row;
    for (const auto& [position, row] : along_levels) {
      if (last != no_row && levels_[last] == levels_[row])
        clearances.push_back({rows_[last].second, rows_[row].first, gap_between_rows});
      last = row;
    }
    return clearances;
  }

  /// Spare width between two junctions goes to the tracks that are really long.
  void share_slack(const Strand& strand) {
    for (std::size_t from = 0, to = 1; to < strand.places.size(); ++to) {
      if (to + 1 < strand.places.size() && layout_.places[strand.places[to]].kind == PlaceKind::joint) continue;
      double slack = x_[strand.places[to]] - x_[strand.places[from]];
      double length = 0;
      for (std::size_t index = from; index < to; ++index) {
        slack -= widths_[strand.tracks[index]];
        length += layout_.tracks[strand.tracks[index]].length.value;
      }
      for (; from + 1 < to; ++from) {
        const TrackId track = strand.tracks[from];
        x_[strand.places[from + 1]] =
            x_[strand.places[from]] + widths_[track] + (slack * layout_.tracks[track].length.value / length);
      }
      from = to;
    }
  }

  void draw_strand(const Strand& strand, Schematic& drawing) const {
    const Coordinates first = drawing.places[strand.places.front()];
    const Coordinates last = drawing.places[strand.places.back()];
    for (std::size_t index = 1; strand.crossover && index < strand.tracks.size(); ++index) {
      const double share = static_cast<double>(index) / static_cast<double>(strand.tracks.size());
      drawing.places[strand.places[index]] = {std::lerp(first.x, last.x, share), std::lerp(first.y, last.y, share)};
    }
    for (std::size_t index = 0; index < strand.tracks.size(); ++index) {
      const Coordinates left = drawing.places[strand.places[index]];
      const Coordinates right = drawing.places[strand.places[index + 1]];
      std::vector<Coordinates> corners{left};
      if (!strand.crossover) {
        const double level = level_of(strand);
        if (left.y != level) corners.push_back({left.x + std::abs(level - left.y), level});
        if (right.y != level) corners.push_back({right.x - std::abs(level - right.y), level});
      }
      corners.push_back(right);
      if (grain_.left_end(strand.tracks[index]) == End::second) std::ranges::reverse(corners);
      drawing.tracks[strand.tracks[index]] = std::move(corners);
    }
  }

  void draw_detour(TrackId track, double level, Schematic& drawing) const {
    const auto way_out = [&](End end) {
      const Coordinates at = drawing.places[end_of(track, end)];
      const double reach = grain_.leaves_rightwards[track][index_of(end)] ? shortest_track : -shortest_track;
      return Coordinates{at.x + reach, at.y + (diverges({track, end}) ? track_spacing / 2 : 0)};
    };
    const Coordinates one = way_out(End::first);
    const Coordinates other = way_out(End::second);
    std::vector<Coordinates> turn{{one.x, level}, {other.x, level}};
    if (grain_.leaves_rightwards[track][0] == grain_.leaves_rightwards[track][1] && one.y != other.y) {
      const double x = grain_.leaves_rightwards[track][0] ? std::max(one.x, other.x) : std::min(one.x, other.x);
      turn = {{x, one.y}, {x, other.y}};
    }
    drawing.tracks[track] = {drawing.places[end_of(track, End::first)], one, turn[0], turn[1], other,
                             drawing.places[end_of(track, End::second)]};
  }

  const Layout& layout_;
  Grain grain_;
  Indexed<TrackId, double> widths_;
  Indexed<PlaceId, double> x_;
  Indexed<PlaceId, std::size_t> row_of_;
  std::vector<Strand> strands_;
  std::vector<std::pair<PlaceId, PlaceId>> rows_;  ///< The places at the two ends of each.
  std::map<TrackId, std::size_t> row_of_first_track_;
  std::vector<int> levels_;
};

}  // namespace

void lay_out(const Layout& layout, Schematic& drawing) { Sketch(layout).draw_into(drawing); }

}  // namespace tappet::railway::schematic
