#include "railway/traffic/plan.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "railway/block_line.hpp"

namespace tappet::railway {
namespace {

using Berths = Indexed<BerthId, Berth>;

/// How many moves each berth is from the end of a journey.
class Distances {
 public:
  static constexpr std::size_t endless = SIZE_MAX;

  /// At first, journeys end outside the area and in berths with no move.
  explicit Distances(const Berths& berths) : distances_(berths.size(), endless), before_(berths.size()) {
    std::vector<BerthId> dead_ends;
    std::vector<BerthId> last_berths;
    for (const BerthId id : berths.ids()) {
      if (berths[id].moves.empty()) dead_ends.push_back(id);
      for (const Move& move : berths[id].moves) (move.to ? before_[*move.to] : last_berths).push_back(id);
    }
    spread(std::move(dead_ends), 0);
    spread(std::move(last_berths), 1);
  }

  [[nodiscard]] bool ends(BerthId berth) const { return distances_[berth] != endless; }
  [[nodiscard]] const Indexed<BerthId, std::size_t>& all() const { return distances_; }

  void spread(std::vector<BerthId> queue, std::size_t distance) {
    for (const BerthId berth : queue) distances_[berth] = std::min(distances_[berth], distance);
    for (std::size_t next = 0; next < queue.size(); ++next) {
      const std::size_t further = distances_[queue[next]] + 1;
      for (const BerthId earlier : before_[queue[next]]) {
        if (distances_[earlier] <= further) continue;
        distances_[earlier] = further;
        queue.push_back(earlier);
      }
    }
  }

 private:
  Indexed<BerthId, std::size_t> distances_;
  Indexed<BerthId, std::vector<BerthId>> before_;
};

/// The routes that trains can take, as more first moves are opened to them.
class Reach {
 public:
  Reach(const BerthGraph& graph, const Berths& berths)
      : berths_(berths), visited_(berths.size(), false), taken_(graph.routes.size(), false) {
    open(graph.admissions);
  }

  void open(std::vector<Move> moves) {
    while (!moves.empty()) {
      const Move move = moves.back();
      moves.pop_back();
      taken_[move.route] = true;
      if (!move.to || visited_[*move.to]) continue;
      visited_[*move.to] = true;
      std::ranges::copy(berths_[*move.to].moves, std::back_inserter(moves));
    }
  }

  [[nodiscard]] const Indexed<RouteId, bool>& taken() const { return taken_; }

 private:
  const Berths& berths_;
  Indexed<BerthId, bool> visited_;
  Indexed<RouteId, bool> taken_;
};

bool leads_forward(const Berth& berth) { return !std::ranges::all_of(berth.moves, &Move::reverses); }

}  // namespace

Plan::Plan(const Station& station) : graph_(find_berths(station)), retreats_(berths().size()) {
  set_retreats_aside();
  choose_ends();
  choose_sources();
  for (const BerthId id : berths().ids()) berths_at_.emplace(berths()[id].at, id);
  for (const Berth& berth : berths()) {
    for (const Move& move : berth.moves) {
      if (is_automatic(station.layout, routes()[move.route])) automatic_moves_.emplace(berth.at, move);
    }
  }
}

std::optional<Move> Plan::automatic_move(Limit from) const {
  const auto found = automatic_moves_.find(from);
  return found != automatic_moves_.end() ? std::optional(found->second) : std::nullopt;
}

/// Trains that turned back whenever they could would seldom cross, so one that can go on reverses only for a reason.
void Plan::set_retreats_aside() {
  Berths onward(berths().size());
  for (const BerthId id : berths().ids()) {
    onward[id].moves = berths()[id].moves;
    if (leads_forward(onward[id])) std::erase_if(onward[id].moves, [](const Move& move) { return move.reverses; });
  }
  const Distances distances(onward);
  const Reach reach(graph_, onward);
  for (const BerthId id : berths().ids()) {
    if (!leads_forward(berths()[id]) || !distances.ends(id)) continue;
    const auto needless = [&](const Move& move) { return move.reverses && reach.taken()[move.route]; };
    std::ranges::copy_if(berths()[id].moves, std::back_inserter(retreats_[id]), needless);
    std::erase_if(graph_.berths[id].moves, needless);
  }
}

void Plan::choose_ends() {
  Distances distances(berths());
  // Where no way leads out, journeys end at the termini; on a circle, somewhere. The latest berths found are tried
  // first, since they lie deepest in the closed part.
  std::vector<BerthId> termini;
  for (const BerthId id : berths().ids()) {
    if (!distances.ends(id) && !leads_forward(berths()[id])) termini.push_back(id);
  }
  distances.spread(std::move(termini), 0);
  for (std::size_t index = berths().size(); index-- > 0;) {
    if (const auto id = static_cast<BerthId>(index); !distances.ends(id)) distances.spread({id}, 0);
  }

  moves_to_end_ = distances.all();
  for (Berth& berth : graph_.berths) {
    std::ranges::sort(berth.moves, {}, [&](const Move& move) { return std::pair(moves_after(move), move.route); });
  }
}

void Plan::choose_sources() {
  sources_.assign(graph_.admissions.begin(), graph_.admissions.end());
  Reach reach(graph_, berths());
  std::vector<Limit> exits;
  for (const Route& route : routes()) exits.push_back(route.exit);
  std::ranges::sort(exits);

  // Signals that no route leads to come first, since a train placed there may reach the rest.
  for (const bool led_to : {false, true}) {
    for (const BerthId id : berths().ids()) {
      const Berth& berth = berths()[id];
      const auto opens = [&](const Move& move) { return !move.reverses && !reach.taken()[move.route]; };
      if (!berth.placeable || std::ranges::binary_search(exits, berth.at) != led_to) continue;
      if (std::ranges::none_of(berth.moves, opens)) continue;
      sources_.emplace_back(id);
      reach.open(berth.moves);
    }
  }
  usable_ = reach.taken();
}

BerthId Plan::berth_of(const Train& train) const {
  const auto [first, last] = berths_at_.equal_range(train.standing_at.value());
  ensure(first != last, "each signal and buffer stop has a berth");
  const auto fitting = std::find_if(first, last, [&](const auto& entry) {
    return std::ranges::equal(berths()[entry.second].body, train.body, {}, {}, &Stretch::heading);
  });
  return (fitting != last ? fitting : first)->second;
}

std::vector<RouteId> Plan::journey_to(RouteId route) const {
  struct Step {
    Move move;
    std::optional<std::size_t> before;
  };
  std::vector<Step> steps;
  steps.reserve(routes().size());
  for (const Move& move : graph_.admissions) steps.push_back({move});
  Indexed<BerthId, bool> visited(berths().size(), false);

  std::vector<RouteId> journey;
  for (std::size_t next = 0; next < steps.size(); ++next) {
    const Move move = steps[next].move;
    if (move.route == route) {
      for (std::optional at = next; at; at = steps[*at].before) journey.push_back(steps[*at].move.route);
      break;
    }
    if (!move.to || visited[*move.to]) continue;
    visited[*move.to] = true;
    for (const Move& onward : berths()[*move.to].moves) steps.push_back({onward, next});
  }
  std::ranges::reverse(journey);
  return journey;
}

}  // namespace tappet::railway
