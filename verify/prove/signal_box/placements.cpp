// Deadlock and progress, decided by visiting every position that trains can reach on the tabletop.
//
// The real charts cannot be copied. So each position remembers the move that first led to it, and is made again from
// its placement whenever another move is to be tried in it.

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "base/error.hpp"
#include "base/text.hpp"
#include "verify/prove/signal_box/signal_box.hpp"
#include "verify/prove/signal_box/tabletop.hpp"

namespace tappet::verify::prove::signal_box {
namespace {

constexpr std::size_t most_placements = 1'000;

enum class PositionId : std::uint32_t {};

struct Step {
  PositionId from{};
  Move move;
  bool came_off = false;
  PositionId to{};
};

struct Position {
  std::vector<Piece> pieces;
  std::size_t placement = 0;     ///< From which it was first reached,
  std::optional<Step> first_by;  ///< and the last step of that way.
  std::vector<Step> steps;       ///< Those that lead to another position.
  std::vector<PositionId> before;
  bool explored = false;
  std::optional<railway::SignalId> stranded;  ///< The train there can never pass it, whatever the others do.
};

class Positions {
 public:
  Positions(Tabletop& table, const std::vector<Placement>& placements, std::size_t most)
      : table_(table), placements_(placements) {
    for (std::size_t index = 0; index < placements.size(); ++index) {
      table.set_up(placements[index]);
      starts_.push_back(note(index, std::nullopt));
    }
    for (std::size_t next = 0; next < std::min(all_.size(), most); ++next) explore(static_cast<PositionId>(next));
    std::set<railway::SignalId> signals;
    for (const Position& position : all_) {
      for (const Piece& piece : position.pieces) {
        if (const auto* signal = std::get_if<railway::SignalId>(&piece.at)) signals.insert(*signal);
      }
    }
    for (const railway::SignalId signal : signals) find_stranded(signal);
  }

  /// No deadlock, and progress.
  void judge(std::size_t placement, std::vector<Outcome>& outcomes) {
    std::vector<std::string> names;
    for (const railway::SignalId signal : placements_[placement]) names.push_back(table_.place_name(signal));
    std::ranges::sort(names);
    const std::string from = fmt::format("with {} in {}{}, ", names.size() == 1 ? "a train" : "trains", joined(names),
                                         table_.admits_trains() ? " and any number that enter" : "");
    Outcome alive{"no-deadlock", from + "some train can always move", Verdict::proved};
    Outcome moving{"progress", from + "each resource can always be freed", Verdict::proved};

    const auto is_dead = [](const Position& at) { return at.explored && at.steps.empty() && !at.pieces.empty(); };
    if (const auto way = way_to(placement, is_dead)) {
      refute(alive, placement, *way, "deadlock");
      moving.verdict = Verdict::refuted;
      moving.story = {{way->size(), "the deadlock above"}};
    } else {
      if (way_to(placement, [](const Position& at) { return !at.explored; })) {
        alive.verdict = moving.verdict = Verdict::undecided;
        alive.reason = moving.reason = "the trains reach more positions than the limit; raise --positions";
      }
      if (const auto last = way_to(placement, [](const Position& at) { return at.stranded.has_value(); })) {
        const Position& end = all_[last->empty() ? starts_[placement] : last->back().to];
        refute(moving, placement, *last,
               fmt::format("the train in {} can never leave it", table_.place_name(end.stranded.value())));
      }
    }
    outcomes.push_back(std::move(alive));
    outcomes.push_back(std::move(moving));
  }

 private:
  /// The position on the table.
  PositionId note(std::size_t placement, const std::optional<Step>& by) {
    const auto [found, is_new] = known_.try_emplace(table_.position());
    if (is_new) found->second = all_.add({table_.pieces(), placement, by});
    return on_table_ = found->second;
  }

  void make(PositionId id) {
    if (on_table_ == id) return;
    std::vector<Move> moves;
    for (auto step = all_[id].first_by; step; step = all_[step->from].first_by) moves.push_back(step->move);
    table_.set_up(placements_[all_[id].placement]);
    std::for_each(moves.rbegin(), moves.rend(), [&](const Move& move) { table_.play(move); });
    on_table_ = id;
  }

  void explore(PositionId id) {
    make(id);
    for (const Move& move : table_.moves()) {
      make(id);
      Step step{id, move, table_.play(move)};
      step.to = note(all_[id].placement, step);
      if (step.to == id) continue;
      all_[id].steps.push_back(step);
      all_[step.to].before.push_back(id);
    }
    all_[id].explored = true;
  }

  /// Works back from each position in which a train passes the signal. One that was not explored is given the benefit.
  void find_stranded(railway::SignalId signal) {
    const auto leaves = [&](const Step& step) {
      return step.move.piece.at == railway::Limit(signal) && step.move.piece.stage == Piece::Stage::astride;
    };
    std::vector<PositionId> open;
    for (const PositionId id : all_.ids()) {
      if (!all_[id].explored || std::ranges::any_of(all_[id].steps, leaves)) open.push_back(id);
    }
    Indexed<PositionId, bool> hopeful(all_.size(), false);
    while (!open.empty()) {
      const PositionId id = open.back();
      open.pop_back();
      if (hopeful[id]) continue;
      hopeful[id] = true;
      open.insert(open.end(), all_[id].before.begin(), all_[id].before.end());
    }
    for (const PositionId id : all_.ids()) {
      const auto stands_there = [&](const Piece& piece) { return piece.at == railway::Limit(signal); };
      if (!hopeful[id] && std::ranges::any_of(all_[id].pieces, stands_there)) all_[id].stranded = signal;
    }
  }

  /// A shortest one, if there is any.
  [[nodiscard]] std::optional<std::vector<Step>> way_to(std::size_t placement, bool (*wanted)(const Position&)) const {
    std::unordered_map<PositionId, const Step*> reached_by{{starts_[placement], nullptr}};
    std::vector<PositionId> queue{starts_[placement]};
    for (std::size_t next = 0; next < queue.size(); ++next) {
      const PositionId id = queue[next];
      if (wanted(all_[id])) {
        std::vector<Step> way;
        for (const Step* step = reached_by.at(id); step != nullptr; step = reached_by.at(step->from))
          way.push_back(*step);
        std::ranges::reverse(way);
        return way;
      }
      for (const Step& step : all_[id].steps) {
        if (reached_by.emplace(step.to, &step).second) queue.push_back(step.to);
      }
    }
    return std::nullopt;
  }

  /// The way was pieced together from many runs, and counts only once it has been played as one.
  void refute(Outcome& outcome, std::size_t placement, const std::vector<Step>& way, const std::string& ending) {
    outcome.verdict = Verdict::refuted;
    outcome.reason.clear();
    table_.set_up(placements_[placement]);
    for (const Step& step : way) {
      const bool came_off = table_.play(step.move);
      ensure(came_off == step.came_off && known_.at(table_.position()) == step.to,
             "a position decides what follows it");
      outcome.story.push_back({outcome.story.size() + 1, table_.describe(step.move, came_off)});
    }
    outcome.story.push_back({way.size() + 1, ending});
    for (std::string& sentence : table_.complaints()) outcome.story.push_back({way.size() + 1, std::move(sentence)});
  }

  Tabletop& table_;
  const std::vector<Placement>& placements_;
  std::vector<PositionId> starts_;
  Indexed<PositionId, Position> all_;
  std::unordered_map<std::string, PositionId> known_;
  PositionId on_table_{};
};

/// Each way to put so many trains in the resources that have a way out.
void add_placements(const Tabletop& table, std::size_t trains, std::vector<Placement>& placements) {
  Placement signals;
  for (const statecharts::signal_box::Resource& resource : table.network().resources) {
    const auto* signal = std::get_if<railway::SignalId>(&resource.end);
    if (signal != nullptr && !resource.ways_out.empty()) signals.push_back(*signal);
  }
  if (trains > signals.size()) {
    throw InputError(
        fmt::format("--placements {}: only {} resources can hold a waiting train", trains, signals.size()));
  }
  std::ranges::sort(signals, {}, [&](railway::SignalId signal) { return table.place_name(signal); });
  std::vector<std::uint8_t> chosen(signals.size());
  std::fill_n(chosen.begin(), trains, 1);
  for (bool more = true; more; more = std::ranges::prev_permutation(chosen).found) {
    if (placements.size() == most_placements) {
      throw InputError(
          fmt::format("--placements {}: these are more than the limit of {}; decide the one that matters, "
                      "by giving it as \"trains\" in the station file",
                      trains, most_placements));
    }
    Placement& placement = placements.emplace_back();
    for (std::size_t index = 0; index < signals.size(); ++index) {
      if (chosen[index] != 0) placement.push_back(signals[index]);
    }
  }
}

}  // namespace

std::vector<Outcome> decide_placements(const railway::Station& station, const statecharts::Logic& logic,
                                       const ProofOptions& options) {
  Tabletop table(station, logic, options.routing);
  std::vector<Placement> placements;
  for (const std::size_t trains : options.placements) add_placements(table, trains, placements);
  if (options.placements.empty() && !station.trains.empty()) {
    placements.emplace_back();
    for (const railway::PlacedTrain& train : station.trains) placements.back().push_back(train.signal);
  }

  Positions positions(table, placements, options.most_positions);
  std::vector<Outcome> outcomes;
  for (std::size_t placement = 0; placement < placements.size(); ++placement) positions.judge(placement, outcomes);
  return outcomes;
}

}  // namespace tappet::verify::prove::signal_box
