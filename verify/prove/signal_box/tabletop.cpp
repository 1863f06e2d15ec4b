#include "verify/prove/signal_box/tabletop.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "runtime/picture.hpp"
#include "statecharts/boundary.hpp"

namespace tappet::verify::prove::signal_box {
namespace {

using railway::SignalId;
using Stage = Piece::Stage;

/// Far more than any handshake takes. Rounds in which only timers run do not count.
constexpr int most_busy_rounds = 10'000;

std::optional<SignalId> signal_in(const railway::Limit& limit) {
  const auto* signal = std::get_if<SignalId>(&limit);
  return signal != nullptr ? std::optional(*signal) : std::nullopt;
}

}  // namespace

Tabletop::Tabletop(const railway::Station& station, const statecharts::Logic& logic, Routing routing)
    : layout_(&station.layout),
      specimen_(logic, 1),
      network_(statecharts::signal_box::network_of(station.layout, logic.routes)),
      routing_(routing),
      in_rear_(layout_->signals.size()) {
  for (const SignalId signal : layout_->signals.ids()) ways_[signal];
  for (const RouteId route : logic.routes.ids()) {
    const railway::Limit& entry = logic.routes[route].entry;
    ways_[entry].push_back(route);
    if (const auto* end = std::get_if<railway::PlaceId>(&entry)) entries_.insert(*end);
  }
  for (const statecharts::signal_box::Resource& resource : network_.resources) {
    if (const auto signal = signal_in(resource.end)) in_rear_[*signal] = resource.sections;
  }
}

void Tabletop::set_up(const Placement& placement) {
  compare::Field field;
  field.sections = {layout_->sections.size(), compare::Occupancy::clear};
  field.points = {layout_->points.size(), railway::Position::normal};
  specimen_.restart(field);
  trains_in_ = {layout_->sections.size(), 0};
  served_.clear();
  pieces_.clear();
  settle();
  for (const SignalId signal : placement) {
    tread(in_rear_[signal], 1);
    pieces_.push_back({signal});
  }
  for (const railway::PlaceId end : entries_) pieces_.push_back({end});
  std::ranges::sort(pieces_);
}

/// Points obey at once.
void Tabletop::settle() {
  for (int round = 0; round < most_busy_rounds; ++round) {
    specimen_.step();
    for (const railway::PointId point : layout_->points.ids()) {
      if (specimen_.output(point, statecharts::Line::drive_normal)) {
        specimen_.sense(compare::Detection{point, railway::Position::normal});
      } else if (specimen_.output(point, statecharts::Line::drive_reverse)) {
        specimen_.sense(compare::Detection{point, railway::Position::reverse});
      }
    }
    if (specimen_.idle_rounds() > UINT32_MAX) return;  // No timer is running.
    specimen_.skip(specimen_.idle_rounds());
  }
  throw InputError("the logic never settles, so its deadlocks cannot be decided; is a planted fault the cause?");
}

void Tabletop::tread(const std::vector<railway::SectionId>& sections, int trains) {
  for (const railway::SectionId section : sections) {
    trains_in_[section] += trains;
    specimen_.sense(
        compare::Reading{section, trains_in_[section] > 0 ? compare::Occupancy::occupied : compare::Occupancy::clear});
    settle();
  }
}

std::vector<Move> Tabletop::moves() const {
  std::vector<Move> moves;
  for (const Piece& piece : pieces_) {
    for (const RouteId route : ways_from(piece.at)) {
      const bool its_turn = piece.stage != Stage::waiting || !served_.contains(route);
      if (piece.route.value_or(route) == route && its_turn) moves.push_back({piece, route});
    }
  }
  return moves;
}

bool Tabletop::ask(RouteId route) {
  const statecharts::Order order{statecharts::Verb::set, route};
  const Term proceed = logic().route_indications[route].proceed;
  const bool for_another = specimen_.holds(proceed);
  for (const bool raised : {true, false}) {
    specimen_.signal(order, raised);
    settle();
  }
  if (for_another || !specimen_.holds(proceed)) return false;
  if (routing_ == Routing::free) return true;

  served_.insert(route);
  const std::vector<RouteId>& all = network_.boxes[network_.links[route].box].routes;
  if (std::ranges::all_of(all, [&](RouteId each) { return served_.contains(each); })) {
    for (const RouteId each : all) served_.erase(each);
  }
  return true;
}

void Tabletop::arrive(std::vector<Piece>::iterator piece, RouteId route) {
  const statecharts::signal_box::Link& link = network_.links[route];
  const statecharts::signal_box::Resource& resource = network_.resources[link.resource];
  const railway::Limit from = piece->at;
  pieces_.erase(piece);
  if (const auto signal = signal_in(from)) {
    tread(in_rear_[*signal], -1);
  } else {
    pieces_.push_back({from});  // There is always another.
  }
  tread(link.junction, -1);
  if (signal_in(resource.end) && !ways_from(resource.end).empty()) {
    pieces_.push_back({resource.end});
  } else {
    tread(resource.sections, -1);  // Its journey is over.
  }
}

bool Tabletop::play(const Move& move) {
  const auto piece = std::ranges::find(pieces_, move.piece);
  ensure(piece != pieces_.end(), "a move is played in the position that offered it");
  const railway::Route& row = logic().routes[move.route];
  bool came_off = true;
  switch (piece->stage) {
    case Stage::waiting:
      came_off = ask(move.route);
      // A refused train that has one way on has made no choice, and a position for it would only double the search.
      if (came_off || ways_from(piece->at).size() > 1) piece->route = move.route;
      if (came_off) piece->stage = Stage::let_go;
      break;
    case Stage::let_go:
      came_off = specimen_.output(statecharts::entrance_of(row), statecharts::Line::show_proceed);
      if (!came_off) break;
      tread(row.sections, 1);
      piece->stage = Stage::astride;
      break;
    case Stage::astride: arrive(piece, move.route); break;
  }
  std::ranges::sort(pieces_);
  return came_off;
}

std::string Tabletop::position() const {
  std::string text;
  for (const Piece& piece : pieces_) {
    text += fmt::format("{},{},{},{} ", piece.at.index(),
                        std::visit([](auto id) -> std::size_t { return index_of(id); }, piece.at),
                        piece.route ? index_of(*piece.route) + 1 : 0, index_of(piece.stage));
  }
  for (const RouteId route : served_) text += fmt::format("/{}", index_of(route));
  const runtime::Model& model = logic().model;
  std::vector<std::byte> values((model.variables.size() + 7) / 8);
  for (const VariableId variable : model.variables.ids()) {
    runtime::set_bit(values, index_of(variable), specimen_.holds(Term(variable)));
  }
  for (const std::byte value : values) text.push_back(static_cast<char>(value));
  return text;
}

std::string Tabletop::place_name(SignalId signal) const {
  const std::vector<railway::SectionId>& sections = in_rear_[signal];
  return sections.empty() ? "rear of " + layout_->signals[signal].id : layout_->sections[sections.back()].id;
}

std::string Tabletop::train_name(const Piece& piece) const {
  if (const auto signal = signal_in(piece.at)) return "the train in " + place_name(*signal);
  return "the train outside " + layout_->places[std::get<railway::PlaceId>(piece.at)].id;
}

std::string Tabletop::describe(const Move& move, bool came_off) const {
  const std::string train = train_name(move.piece);
  const std::string& route = logic().routes[move.route].id;
  const std::string& resource = network_.resources[network_.links[move.route].resource].name;
  switch (move.piece.stage) {
    case Stage::waiting:
      return fmt::format("{} asks for route {}, and {}", train, route, came_off ? "is let go" : "waits");
    case Stage::let_go: return fmt::format("{} {} {}", train, came_off ? "runs into" : "is held short of", resource);
    case Stage::astride: break;
  }
  return fmt::format("the train of route {} is now wholly in {}", route, resource);
}

std::vector<std::string> Tabletop::complaints() const {
  const runtime::Picture picture =
      picture_of(logic().model, [this](VariableId variable) { return specimen_.holds(Term(variable)); });
  std::vector<std::string> sentences;
  for (const Piece& piece : pieces_) {
    for (const RouteId route : ways_from(piece.at)) {
      if (piece.route.value_or(route) != route || piece.stage == Stage::astride) continue;
      const statecharts::RouteIndications& shown = logic().route_indications[route];
      std::vector<std::string> reasons = picture.why_not(shown.settable);
      if (served_.contains(route)) reasons = {"another way has its turn first"};
      if (reasons.empty()) reasons = picture.why_not(shown.proved);
      sentences.push_back(fmt::format("{} cannot take route {}: {}", train_name(piece), logic().routes[route].id,
                                      joined(reasons, "; ")));
    }
  }
  return sentences;
}

}  // namespace tappet::verify::prove::signal_box
