#include "railway/block_line.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "railway/conflicts.hpp"
#include "railway/limits.hpp"
#include "railway/path.hpp"

namespace tappet::railway {
namespace {

Heading heading_beyond(const Layout& layout, Heading heading) { return ways_on(layout, heading).begin()->heading; }

class LineSurvey {
 public:
  LineSurvey(const Layout& layout, const Element& element, const Origin& origin)
      : layout_(layout), signals_(layout), origin_(origin), line_{element} {}

  BlockLine survey(const std::vector<SectionId>& blocks) {
    if (blocks.empty()) refuse("it has no blocks; list its sections from one station to the other");
    if (blocks.size() > limits::blocks) refuse(fmt::format("it passes the limit of {} blocks", limits::blocks));
    for (const SectionId block : blocks) require_plain(block);
    if (blocks.size() > 1) std::ranges::for_each(blocks, [&](SectionId block) { require_no_road(block); });

    // The first end is the one that does not lead to the second block.
    const std::vector<Heading> exits = exits_of(blocks.front());
    Heading out = blocks.size() > 1 && section_beyond(exits[0]) == blocks[1] ? exits[1] : exits[0];
    line_.homes[0] = home_at(out);
    out = other_exit(blocks.front(), out);
    for (std::size_t next = 1; next < blocks.size(); ++next) {
      if (section_beyond(out) != blocks[next]) {
        refuse(fmt::format("block {} does not lead on to {}; list the blocks in order, and leave none out",
                           id(blocks[next - 1]), id(blocks[next])));
      }
      const Heading back = reversed(heading_beyond(layout_, out));
      line_.control_points.push_back({place_ahead(layout_, out), {block_signal_at(out), block_signal_at(back)}});
      out = other_exit(blocks[next], back);
    }
    line_.homes[1] = home_at(out);
    return line_;
  }

 private:
  [[noreturn]] void refuse(const std::string& reason) const {
    throw InputError(origin_, fmt::format("line {}: {}", line_.id, reason));
  }

  [[nodiscard]] const std::string& id(SectionId section) const { return layout_.sections[section].id; }

  [[nodiscard]] std::optional<SectionId> section_beyond(Heading heading) const {
    return layout_.tracks[heading_beyond(layout_, heading).track].section;
  }

  void require_plain(SectionId block) {
    const Section& section = layout_.sections[block];
    if (section.block_of) {
      refuse(fmt::format("section {} is a block of line {} already", section.id, layout_.lines[*section.block_of].id));
    }
    if (std::ranges::count(line_.blocks, block) > 0) refuse(fmt::format("block {} is listed twice", section.id));
    for (const TrackId track : section.tracks) {
      for (const PlaceId end : layout_.tracks[track].ends) {
        if (layout_.places[end].kind == PlaceKind::joint) continue;
        refuse(fmt::format("block {} reaches {}, which is not a joint; a line is plain track between two stations",
                           section.id, layout_.places[end].id));
      }
    }
    if (exits_of(block).size() != 2) refuse(fmt::format("block {} does not have two ends", section.id));
    line_.blocks.push_back(block);
  }

  void require_no_road(SectionId block) const {
    for (const TrackId track : layout_.sections[block].tracks) {
      for (const PlaceId end : layout_.tracks[track].ends) {
        const std::optional<CrossingId> road = layout_.places[end].crossing;
        if (!road) continue;
        refuse(
            fmt::format("level crossing {} lies in block {}, and a block signal cannot close a road; end the line "
                        "before it, or make the line one block",
                        layout_.crossings[*road].id, id(block)));
      }
    }
  }

  /// The headings by which a train leaves the block.
  [[nodiscard]] std::vector<Heading> exits_of(SectionId block) const {
    std::vector<Heading> exits;
    for (const TrackId track : layout_.sections[block].tracks) {
      for (const End end : {End::first, End::second}) {
        if (section_beyond({track, end}) != block) exits.push_back({track, end});
      }
    }
    return exits;
  }

  [[nodiscard]] Heading other_exit(SectionId block, Heading exit) const {
    const std::vector<Heading> exits = exits_of(block);
    return exits[0] == exit ? exits[1] : exits[0];
  }

  [[nodiscard]] SignalId signal_at(Heading exit, std::string_view what) const {
    if (const auto signal = signals_.at(exit)) return *signal;
    const std::string& block = id(layout_.tracks[exit.track].section.value());
    refuse(fmt::format("trains that leave block {0} at {1} meet no {2}; add a signal with {{at: {1}, from: {0}}}",
                       block, layout_.places[place_ahead(layout_, exit)].id, what));
  }

  [[nodiscard]] SignalId block_signal_at(Heading exit) const { return signal_at(exit, "block signal"); }

  [[nodiscard]] SignalId home_at(Heading exit) const {
    const std::optional<SectionId> station = section_beyond(exit);
    if (station && (std::ranges::count(line_.blocks, *station) > 0 || layout_.sections[*station].block_of)) {
      refuse(fmt::format("it ends at block {}; a line needs a station's own track at each end", id(*station)));
    }
    return signal_at(exit, "home signal");
  }

  const Layout& layout_;
  MainSignals signals_;
  const Origin& origin_;
  BlockLine line_;
};

}  // namespace

void add_line(Layout& layout, const Element& element, const std::vector<SectionId>& blocks, const Origin& origin) {
  const BlockLineId id = layout.lines.add(LineSurvey(layout, element, origin).survey(blocks));
  for (const SectionId block : blocks) layout.sections[block].block_of = id;
  for (const ControlPoint& point : layout.lines[id].control_points) {
    for (const SignalId signal : point.signals) layout.signals[signal].automatic = true;
  }
}

std::vector<Direction> directions_of(const Layout& layout) {
  std::vector<Direction> directions;
  for (const BlockLineId line : layout.lines.ids()) {
    for (const End from : {End::first, End::second}) directions.push_back({line, from});
  }
  return directions;
}

SignalId home_of(const Layout& layout, Direction direction) {
  return layout.lines[direction.line].homes.at(index_of(direction.from));
}

std::optional<Direction> direction_from(const Layout& layout, SignalId home) {
  const std::optional<SectionId> section = layout.tracks[layout.signals[home].heading.track].section;
  const std::optional<BlockLineId> line = section ? layout.sections[*section].block_of : std::nullopt;
  for (const End from : {End::first, End::second}) {
    if (line && home_of(layout, {*line, from}) == home) return Direction{*line, from};
  }
  return std::nullopt;
}

std::vector<Block> blocks_along(const Layout& layout, Direction direction) {
  const BlockLine& line = layout.lines[direction.line];
  const auto along = [&](const auto& items, std::size_t index) {
    return items[direction.from == End::first ? index : items.size() - 1 - index];
  };
  std::vector<Block> blocks;
  blocks.reserve(line.blocks.size());
  for (std::size_t index = 0; index < line.blocks.size(); ++index) {
    const bool last = index == line.control_points.size();
    blocks.push_back({along(line.blocks, index), index > 0 ? std::optional(blocks.back().exit) : std::nullopt,
                      last ? home_of(layout, opposite(direction))
                           : along(line.control_points, index).signals.at(index_of(direction.from))});
  }
  return blocks;
}

std::vector<Heading> tracks_along(const Layout& layout, Direction direction) {
  std::vector<Heading> tracks{reversed(layout.signals[home_of(layout, direction)].heading)};
  const Heading last = layout.signals[home_of(layout, opposite(direction))].heading;
  while (tracks.back() != last) tracks.push_back(heading_beyond(layout, tracks.back()));
  return tracks;
}

bool is_automatic(const Layout& layout, const Route& route) {
  const auto* signal = std::get_if<SignalId>(&route.entry);
  return signal != nullptr && layout.signals[*signal].automatic;
}

std::optional<Direction> direction_of(const Layout& layout, const Route& route) {
  if (layout.lines.empty()) return std::nullopt;
  for (const Heading heading : follow(layout, route).path.tracks) {
    const std::optional<SectionId> section = layout.tracks[heading.track].section;
    if (!section || !layout.sections[*section].block_of) continue;
    const Direction forward{*layout.sections[*section].block_of, End::first};
    return std::ranges::count(tracks_along(layout, forward), heading) > 0 ? forward : opposite(forward);
  }
  return std::nullopt;
}

void fit_to_line(const Layout& layout, Route& route) {
  route.direction = direction_of(layout, route);
  if (!route.direction) return;
  const SignalId home = home_of(layout, *route.direction);
  if (is_automatic(layout, route)) {
    route.held_signals.clear();
  } else if (std::ranges::count(route.held_signals, home) == 0) {
    route.held_signals.push_back(home);
  }
}

void add_opposing_conflicts(Indexed<RouteId, Route>& routes) {
  std::map<Direction, std::vector<RouteId>> needing;
  for (const RouteId id : routes.ids()) {
    if (routes[id].direction) needing[*routes[id].direction].push_back(id);
  }
  for (Route& route : routes) {
    if (route.direction) merge_into(route.conflicts, needing[opposite(*route.direction)]);
  }
}

}  // namespace tappet::railway
