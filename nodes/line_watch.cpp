#include "nodes/line_watch.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "railway/walk.hpp"

namespace tappet::nodes {
namespace {

using railway::HazardKind;

/// For what is a hazard as soon as it happens.
constexpr Duration at_once{-1};

/// Its lamp shows proceed, and its points lie for it.
bool signalled_over(const railway::Yard& yard, const railway::Route& route) {
  return yard.equipment().aspect(route.entry) != railway::Aspect::stop &&
         std::ranges::all_of(
             route.points, [&](railway::PointSetting setting) { return yard.lie(setting.point) == setting.position; });
}

}  // namespace

LineWatch::LineWatch(const railway::Layout& layout, const statecharts::Logic& logic)
    : layout_(&layout),
      logic_(&logic),
      bound_(logic.timing.reaction_bound()),
      states_(layout.lines.size()),
      presences_(layout.lines.size()) {
  for (const railway::Direction direction : directions_of(layout)) {
    const std::vector<railway::Heading> tracks = tracks_along(layout, direction);
    ways_.push_back({direction, blocks_along(layout, direction), {tracks.begin(), tracks.end()}});
    for (const railway::Route& route : logic.routes) {
      if (route.direction == direction && !is_automatic(layout, route)) ways_.back().departures.push_back(&route);
    }
  }
}

void LineWatch::observe_lines(const railway::Yard& yard, const runtime::Picture& picture, railway::Oracle& oracle) {
  for (const railway::TrainEvent& event : yard.events()) {
    using Kind = railway::TrainEventKind;
    if (event.kind == Kind::entered || event.kind == Kind::passed || event.kind == Kind::passed_at_stop) {
      signalled_.insert(event.train);
    }
    if (event.kind == Kind::completed || event.kind == Kind::removed) signalled_.erase(event.train);
  }
  const std::pair revisions{yard.revision(), picture.revision()};
  if (std::exchange(revisions_, revisions) != revisions || restless_ || !yard.changed().empty()) survey(yard, picture);

  for (Suspicion& suspicion : suspicions_) {
    if (yard.now() - suspicion.hazard.time <= suspicion.allowed || std::exchange(suspicion.recorded, true)) continue;
    railway::Hazard hazard = suspicion.hazard;
    hazard.time = yard.now();
    oracle.record(std::move(hazard));
  }
}

void LineWatch::survey(const railway::Yard& yard, const runtime::Picture& picture) {
  std::swap(suspicions_, earlier_);
  suspicions_.clear();
  restless_ = false;
  survey_blocks(yard);
  for (const railway::BlockLineId line : layout_->lines.ids())
    survey_direction(yard, line, state_of(*logic_, line, picture));
  for (const Way& way : ways_) {
    survey_signals(yard, way);
    survey_trains(yard, way);
  }
}

void LineWatch::survey_blocks(const railway::Yard& yard) {
  std::map<railway::SectionId, railway::TrainId> occupants;
  for (const railway::Train& train : yard.trains()) {
    for (const railway::Stretch& stretch : train.body) {
      const auto section = yard.ground().link(stretch.heading).section;
      if (!section || !layout_->sections[*section].block_of) continue;
      const std::string& id = layout_->sections[*section].id;
      const auto [first, alone] = occupants.emplace(*section, train.id);
      if (first->second != train.id) {
        suspect(yard, HazardKind::block_shared, at_once, {id},
                fmt::format("{} and {} were both in block {}", train_name(first->second), train_name(train.id), id));
      } else if (alone && !yard.occupied(*section)) {
        suspect(yard, HazardKind::block_undetected_train, bound_, {id},
                fmt::format("block {} read clear under {}", id, train_name(train.id)));
      }
    }
  }
  for (const railway::BlockLineId line : layout_->lines.ids()) {
    const auto occupant = std::ranges::find_if(
        occupants, [&](const auto& each) { return layout_->sections[each.first].block_of == line; });
    std::optional<Presence>& presence = presences_[line];
    const Duration since = presence ? presence->since : yard.now();
    presence = occupant != occupants.end() ? std::optional(Presence{occupant->second, since}) : std::nullopt;
  }
}

void LineWatch::survey_direction(const railway::Yard& yard, railway::BlockLineId line, LineState state) {
  if (!state.known) {
    states_[line].known = false;
    return;
  }
  // A line that had no direction before the stations forgot it can only be restored, on the operator's word.
  const LineState before = std::exchange(states_[line], state);
  const bool changed = before.from != state.from && (before.known || before.from);
  // One bound for the stations to learn of the train, and one for the watch to learn of the change.
  if (!changed || !presences_[line] || yard.now() - presences_[line]->since <= 2 * bound_) return;
  const std::string& id = layout_->lines[line].id;
  const std::string how =
      state.from ? "set from " + layout_->signals[home_of(*layout_, {line, *state.from})].id : "released";
  suspect(yard, HazardKind::direction_changed_under_train, at_once, {id},
          fmt::format("line {} was {} while {} was on it", id, how, train_name(presences_[line]->train)));
}

void LineWatch::survey_signals(const railway::Yard& yard, const Way& way) {
  for (const railway::Route* route : way.departures) {
    if (signalled_over(yard, *route)) survey_signal(yard, way, 0, route->entry);
  }
  for (std::size_t block = 1; block < way.blocks.size(); ++block) {
    const railway::SignalId signal = way.blocks[block].entry.value();
    if (yard.aspect(signal) != railway::Aspect::stop) survey_signal(yard, way, block, signal);
  }
}

/// The lamp shows proceed into that block.
void LineWatch::survey_signal(const railway::Yard& yard, const Way& way, std::size_t block, railway::Limit lamp) {
  const std::string& id = element_of(*layout_, lamp).id;
  const auto wrong = [&](HazardKind kind, Duration allowed, const std::string& other, const std::string& what) {
    suspect(yard, kind, allowed, {id, other}, fmt::format("{} showed proceed {}", limit_name(*layout_, lamp), what));
  };
  if (const railway::SectionId own = way.blocks[block].section; yard.equipment().shunted(own)) {
    const std::string& section = layout_->sections[own].id;
    wrong(HazardKind::block_unprotected, bound_, section, fmt::format("into block {}, which was occupied", section));
  }
  if (block + 1 < way.blocks.size()) {
    const railway::Block& next = way.blocks[block + 1];
    if (yard.equipment().shunted(next.section) && !yard.lamps(next.entry.value()).red) {
      const std::string& section = layout_->sections[next.section].id;
      wrong(
          HazardKind::next_block_unprotected, bound_, section,
          fmt::format("while block {} was occupied and {} did not show S1", section, layout_->signals[*next.entry].id));
    }
  }
  if (const LineState state = states_[way.direction.line]; state.known && state.from != way.direction.from) {
    const std::string& line = layout_->lines[way.direction.line].id;
    wrong(block == 0 ? HazardKind::departure_against_direction : HazardKind::signal_against_direction, 2 * bound_, line,
          fmt::format("while line {} was {}", line, state.from ? "set the other way" : "not set"));
  }
}

void LineWatch::survey_trains(const railway::Yard& yard, const Way& way) {
  const LineState state = states_[way.direction.line];
  if (!state.known || state.from == way.direction.from) return;
  const std::string& line = layout_->lines[way.direction.line].id;
  for (const railway::Train& train : yard.trains()) {
    if (!signalled_.contains(train.id) || !way.tracks.contains(train.body.back().heading)) continue;
    restless_ = true;
    const std::string name = train_name(train.id);
    if (state.from) {
      suspect(yard, HazardKind::train_against_direction, 2 * bound_, {line, name},
              fmt::format("{} was on line {}, which was set the other way", name, line));
    } else if (train.speed.value > 0) {
      suspect(yard, HazardKind::train_without_direction, 2 * bound_, {line, name},
              fmt::format("{} moved on line {}, which was not set", name, line));
    }
  }
}

void LineWatch::suspect(const railway::Yard& yard, HazardKind kind, Duration allowed, std::vector<std::string> elements,
                        std::string sentence) {
  const auto same = [&](const Suspicion& each) { return each.hazard.kind == kind && each.hazard.elements == elements; };
  if (std::ranges::any_of(suspicions_, same)) return;
  const auto earlier = std::ranges::find_if(earlier_, same);
  suspicions_.push_back(earlier != earlier_.end()
                            ? *earlier
                            : Suspicion{{kind, yard.now(), std::move(elements), std::move(sentence)}, allowed});
}

}  // namespace tappet::nodes
